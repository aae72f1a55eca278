//! Files in and out, each format behind its feature.
