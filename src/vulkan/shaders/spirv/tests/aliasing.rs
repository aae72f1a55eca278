//! Vulkan does not order accesses to one texel through two descriptors.

use super::super::shipped;
use super::{Line, Listing, names};

/// The variables behind the images of every `op`, which has its image at `operand`.
fn images<'a>(listing: &'a Listing, op: &'a str, operand: usize) -> impl Iterator<Item = &'a Line> {
    let variable = move |image: &str| listing.definition(&listing.definition(image).operands[1]);
    listing.all(op).map(move |line| variable(&line.operands[operand]))
}

#[test]
fn a_survey_reads_its_old_motion_samples_through_the_image_that_it_writes() {
    let kinds = names(&[".vert"]);
    let has_survey = |name: &&str| {
        *name != "curve.comp" && kinds.iter().any(|it| *it == name.replace(".comp", ".vert"))
    };
    let surveys: Vec<_> = names(&[".comp"]).into_iter().filter(has_survey).collect();
    assert!(surveys.contains(&"quadtree.comp"));
    for name in surveys {
        let listing = Listing::new(&shipped(name));
        // The state has four words a texel, and the work buffer one.
        let is_state =
            |it: &&Line| listing.content(it).operands.iter().any(|word| word == "Rgba32ui");
        let read = images(&listing, "OpImageRead", 1).find(is_state);
        let read = read.unwrap_or_else(|| panic!("{name} only fetches its state"));
        let same = images(&listing, "OpImageWrite", 0).any(|it| it.result == read.result);
        assert!(same, "{name} writes through another image");
    }
}
