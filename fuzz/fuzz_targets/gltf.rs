//! The reader of glTF and GLB files.
#![no_main]

mod model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| model::check(bytes, "gltf"));
