//! The room that Vulkan guarantees between stages (VUID-RuntimeSpirv-Location-06272).
//!
//! Patch and per-vertex variables share one set of locations, which the per-vertex limit bounds.
//! Within it, the limits of 120 components for a patch and 2,048 in all cannot be reached.

use super::super::shipped;
use super::{Line, Listing, assemble, names};
use std::collections::HashSet;

/// The least limit of every interface is 64 components, or 16 vertex attributes.
const LOCATIONS: u32 = 16;
const FRAGMENT_OUTPUTS: u32 = 4;

/// How many components a type uses in each of its locations. Drivers before conformance version
/// 1.4.6 may give an array's elements whole locations.
fn widths(listing: &Listing, of: &Line) -> Vec<u32> {
    let part = |place: usize| widths(listing, listing.definition(&of.operands[place]));
    match &*of.op {
        "OpTypeInt" | "OpTypeFloat" if of.operands[0] == "32" => vec![1],
        "OpTypeVector" => vec![part(0)[0] * of.operands[1].parse::<u32>().unwrap()],
        "OpTypeMatrix" => vec![4; of.operands[1].parse().unwrap()],
        "OpTypeArray" => {
            let length = listing.definition(&of.operands[1]);
            assert_eq!(length.op, "OpConstant", "a length that is specialised has no bound");
            vec![4; part(0).len() * length.operands[1].parse::<usize>().unwrap()]
        }
        "OpTypeStruct" => (0..of.operands.len()).flat_map(part).collect(),
        _ => panic!("no interface of ours was known to have {of:?}"),
    }
}

/// The locations that a module's inputs or outputs need.
fn needed(listing: &Listing, class: &str) -> u32 {
    let per_vertex = matches!(
        (listing.stage(), class),
        ("TessellationControl", _) | ("TessellationEvaluation", "Input")
    );
    let (mut taken, mut built_ins) = (HashSet::new(), 0);
    for variable in listing.variables(class) {
        let (id, mut content) = (&variable.result, listing.content(variable));
        let Some(first) = listing.number(id, "Location") else {
            let count = listing.built_ins(variable).len() as u32;
            assert!(count > 0 || per_vertex, "{id} has its locations on its members");
            // The validation layer counts none around the tessellator, nor before a vertex shader.
            let counts = !per_vertex && (listing.stage(), class) != ("Vertex", "Input");
            built_ins += if counts { count } else { 0 };
            continue;
        };
        if per_vertex && listing.decoration(id, "Patch").is_none() {
            content = listing.definition(&content.operands[0]);
        }
        let start = listing.number(id, "Component").unwrap_or(0);
        for (location, width) in (first..).zip(widths(listing, content)) {
            let apart = (start..start + width).all(|component| taken.insert((location, component)));
            assert!(apart, "two variables overlap in location {location}");
        }
    }
    taken.iter().map(|(location, _)| location + 1).max().unwrap_or(0) + built_ins
}

#[test]
fn no_stage_uses_more_locations_than_vulkan_guarantees() {
    let mut faults = Vec::new();
    for name in names(&[".vert", ".tesc", ".tese", ".frag"]) {
        let listing = Listing::new(&shipped(name));
        let outputs = if listing.stage() == "Fragment" { FRAGMENT_OUTPUTS } else { LOCATIONS };
        for (class, most) in [("Input", LOCATIONS), ("Output", outputs)] {
            let needed = needed(&listing, class);
            faults.extend((needed > most).then(|| format!("{name}: {needed} for {class}")));
        }
    }
    assert!(faults.is_empty(), "too many locations: {faults:#?}");
}

#[test]
fn locations_are_counted_without_the_array_over_the_vertices() {
    let listing = Listing::new(&assemble(
        r#"OpEntryPoint TessellationControl %main "main" %rows %parts %corners
        OpDecorate %rows Patch
        OpDecorate %rows Location 0
        OpDecorate %parts Location 6
        OpDecorate %corners Location 2
        %float = OpTypeFloat 32
        %uint = OpTypeInt 32 0
        %vec3 = OpTypeVector %float 3
        %6 = OpConstant %uint 6
        %32 = OpConstant %uint 32
        %six = OpTypeArray %vec3 %6
        %six_each = OpTypeArray %six %32
        %one_each = OpTypeArray %vec3 %32
        %to_six = OpTypePointer Output %six
        %to_six_each = OpTypePointer Output %six_each
        %to_one_each = OpTypePointer Input %one_each
        %rows = OpVariable %to_six Output
        %parts = OpVariable %to_six_each Output
        %corners = OpVariable %to_one_each Input"#,
    ));
    assert_eq!([needed(&listing, "Input"), needed(&listing, "Output")], [3, 12]);
}
