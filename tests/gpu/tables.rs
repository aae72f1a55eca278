//! What the table builders count and refuse.

use crate::support::cases::{APPROXIMATE, EXACT, auto, levels, pairs};
use crate::support::shapes::{self, cage, cube, with_crease, with_scheme};
use vk_subdiv::limits::{MAX_ISOLATION, MAX_VALENCE};
use vk_subdiv::{
    BoundaryRule, CageDesc, Isolation, Method, Scheme, TableError, TableOptions, Tables,
};

#[track_caller]
fn refusal(desc: CageDesc, options: TableOptions) -> TableError {
    Tables::new(&cage(desc), &options).map(drop).unwrap_err()
}

#[test]
fn approximations_of_catmull_clark_refuse_other_schemes() {
    for (method, scheme) in pairs(APPROXIMATE, [Scheme::Loop, Scheme::Bilinear]) {
        let error = refusal(with_scheme(shapes::tetrahedron(), scheme), auto(method));
        assert_eq!(error, TableError::WrongScheme { method, scheme });
    }
}

#[test]
fn an_isolation_out_of_range_is_refused() {
    let mut wrong = [0.0, -1.0, f32::NAN].map(Isolation::Tolerance).to_vec();
    wrong.push(Isolation::Levels(MAX_ISOLATION + 1));
    for (method, isolation) in pairs(EXACT.into_iter().chain(APPROXIMATE), wrong) {
        let error = refusal(cube(), TableOptions::new(method, isolation));
        assert!(matches!(error, TableError::BadOption { .. }), "{method} {isolation:?}: {error}");
    }
}

#[test]
fn a_cage_without_a_surface_is_refused() {
    let mut holes = cube();
    holes.holes = (0..6).collect();
    let mut all_boundary = shapes::grid(2, 2);
    all_boundary.rules.boundary = BoundaryRule::None;
    for (desc, method) in pairs([holes, all_boundary], EXACT.into_iter().chain(APPROXIMATE)) {
        assert_eq!(refusal(desc, auto(method)), TableError::NoSurface, "{method}");
    }
}

#[test]
fn refinement_past_the_limits_is_refused() {
    let torus = shapes::torus(40, 40);
    let creased =
        shapes::edges(&torus).iter().fold(torus, |desc, edge| with_crease(desc, edge, 9.5));
    let error = refusal(creased, levels(Method::Fas, MAX_ISOLATION));
    assert!(matches!(error, TableError::TooRefined { .. } | TableError::TooLarge), "{error}");
}

#[test]
fn the_highest_valence_has_tables_in_every_method() {
    let pole = cage(shapes::pole(MAX_VALENCE as u32));
    for method in EXACT.into_iter().chain(APPROXIMATE) {
        let tables = Tables::new(&pole, &levels(method, 2)).unwrap();
        assert!(tables.stats().patch_count() >= MAX_VALENCE, "{method}");
    }
}

#[test]
fn stats_count_the_faces_of_each_level() {
    let tables = Tables::new(&cage(cube()), &levels(Method::Fas, 3)).unwrap();
    let stats = tables.stats();
    let counts: Vec<_> = stats.levels.iter().map(|l| [l.regular, l.refined, l.caps]).collect();
    // From level 1 on, each of the 24 face corners keeps one irregular child of four.
    assert_eq!(counts, [[0, 6, 0], [0, 24, 0], [72, 24, 0], [72, 0, 24]]);
    assert_eq!((stats.patch_count(), stats.uniform_faces), (168, 6 * 64));
    assert_eq!(stats.notes, [""; 0]);
}

#[test]
fn a_bipyramids_tips_are_poles_unless_it_is_an_octahedron() {
    for (valence, kind) in [(6, "polar"), (4, "p3")] {
        let tables = Tables::new(&cage(shapes::bipyramid(valence)), &auto(Method::Pm)).unwrap();
        let kinds: Vec<_> = tables.stats().patches.iter().map(|patches| patches.kind).collect();
        assert_eq!(kinds, [kind]);
    }
}
