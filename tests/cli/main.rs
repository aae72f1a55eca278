//! Drives the real binary, on small files that the tests write.

mod bench;
mod export;
mod files;
mod info;
mod refusals;
mod render;
mod shell;
#[cfg(target_os = "linux")]
mod viewer;
