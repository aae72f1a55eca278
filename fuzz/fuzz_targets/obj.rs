//! The OBJ parser.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vk_subdiv::formats::fuzzing::obj(bytes));
