use super::super::{linked, shipped};
use super::{Listing, assemble, assert_valid, names};

/// The locations of the outputs that an evaluation shader keeps.
fn kept(fragment: &[u32]) -> Vec<u32> {
    let name = names(&[".tese"]).into_iter().find(|name| !name.contains("capture")).unwrap();
    let code = linked(&shipped(name), fragment);
    assert_valid(&code);
    let listing = Listing::new(&code);
    let outputs = listing.variables("Output");
    let mut kept: Vec<_> =
        outputs.filter_map(|it| listing.number(&it.result, "Location")).collect();
    kept.sort_unstable();
    kept
}

/// The declarations of a fragment shader with one `%input`, whose type is `%type`.
fn reading(decorations: &str, types: &str) -> Vec<u32> {
    assemble(&format!(
        "{decorations}
        %float = OpTypeFloat 32
        %double = OpTypeFloat 64
        %uint = OpTypeInt 32 0
        %vec4 = OpTypeVector %float 4
        %two = OpConstant %uint 2
        {types}
        %pointer = OpTypePointer Input %type
        %input = OpVariable %pointer Input"
    ))
}

#[test]
fn just_the_outputs_that_are_read_are_kept() {
    assert_eq!(kept(&shipped("plain.frag")), [0, 1]);
    assert_eq!(kept(&shipped("lit.frag")), [0, 1, 2, 4, 6]);
    assert_eq!(kept(&[]), [0u32; 0]);
}

#[test]
fn an_input_of_another_type_gets_one_output_in_place_of_ours() {
    for types in [
        "%type = OpTypeVector %float 2",
        "%type = OpTypeArray %vec4 %two",
        "%type = OpTypeMatrix %vec4 3",
        "%pair = OpTypeArray %float %two %type = OpTypeStruct %pair %vec4",
        "%both = OpTypeStruct %float %vec4 %type = OpTypeArray %both %two",
    ] {
        assert_eq!(kept(&reading("OpDecorate %input Location 4", types)), [4], "{types}");
    }
}

#[test]
fn an_input_that_ours_cannot_fill_keeps_all_that_it_may_cover() {
    let cases: [(&str, &[u32]); 4] = [
        // Location 3 has integers.
        ("%type = OpTypeArray %vec4 %two", &[2, 3]),
        ("%type = OpTypeVector %double 3", &[2, 3, 4, 5, 6, 7]),
        ("%n = OpSpecConstant %uint 1 %type = OpTypeArray %vec4 %n", &[2, 3, 4, 5, 6, 7]),
        ("%type = OpTypeStruct %type", &[2, 3, 4, 5, 6, 7]),
    ];
    for (types, expected) in cases {
        assert_eq!(kept(&reading("OpDecorate %input Location 2", types)), expected, "{types}");
    }
    let members = "OpMemberDecorate %type 0 Location 6 OpMemberDecorate %type 1 Location 1";
    let block = "%pair = OpTypeArray %vec4 %two %type = OpTypeStruct %pair %uint";
    assert_eq!(kept(&reading(members, block)), [1, 6, 7]);
}

#[test]
fn every_evaluation_shader_is_valid_without_its_outputs() {
    for name in names(&[".tese"]).into_iter().filter(|name| !name.contains("capture")) {
        assert_valid(&linked(&shipped(name), &[]));
    }
}

#[test]
fn a_damaged_fragment_shader_causes_no_panic() {
    let (evaluation, whole) = (shipped(names(&[".tese"])[0]), shipped("plain.frag"));
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut damaged = whole.clone();
        for _ in 0..20 {
            damaged[rng.usize(..whole.len())] = [rng.u32(..40), u32::MAX][rng.usize(..2)];
        }
        assert!(super::super::is_whole(&linked(&evaluation, &damaged)));
    }
}
