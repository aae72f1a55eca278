//! What the targets in `fuzz/` run. It exists only under `cargo fuzz`, and opens no file.

use super::warnings::Warnings;
use super::{mtl, parse_obj, write_cage};

/// Any bytes are refused, or give a cage that survives being written and read again.
pub fn obj(bytes: &[u8]) {
    if let Ok(cage) = parse_obj(bytes) {
        let mut written = Vec::new();
        write_cage::write_cage(&mut written, &cage).expect("memory can be written");
        assert_eq!(parse_obj(written).expect("a written cage can be read"), cage);
    }
}

/// Any bytes are refused, or give materials whose numbers are finite.
pub fn mtl(bytes: &[u8]) {
    let mut warnings = Warnings::default();
    for material in mtl::parse(bytes, &mut warnings).unwrap_or_default() {
        assert!(material.diffuse.is_none_or(|color| color.is_finite()));
        let maps = [material.color, material.normal, material.bump, material.height];
        for map in maps.into_iter().flatten() {
            assert!([map.base, map.gain, map.strength].iter().all(|value| value.is_finite()));
        }
    }
    assert!(warnings.sentences().iter().all(|text| !text.contains(char::is_control)));
}
