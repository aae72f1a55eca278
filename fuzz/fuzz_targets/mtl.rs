//! The MTL parser.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vk_subdiv::formats::fuzzing::mtl(bytes));
