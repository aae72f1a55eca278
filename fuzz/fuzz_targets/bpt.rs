//! The reader of Bézier patch files.
#![no_main]

use vk_subdiv::Tables;
use vk_subdiv::formats::parse_bpt;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match parse_bpt(bytes) {
        Ok(patches) => {
            assert!(patches.desc().points.iter().all(|point| point.is_finite()));
            if let Ok(tables) = Tables::from_patches(&patches) {
                assert!(tables.stats().patch_count() > 0);
            }
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
