//! USD's text, binary and MaterialX layers, and the stage made of one.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vk_subdiv::formats::usd_fuzzing::layer(bytes));
