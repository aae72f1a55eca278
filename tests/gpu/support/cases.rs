//! Tables of cases.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use vk_subdiv::vulkan::Spacing;
use vk_subdiv::{Isolation, Method, Scheme, TableOptions};

pub const SCHEMES: [Scheme; 3] = [Scheme::CatmullClark, Scheme::Loop, Scheme::Bilinear];
pub const SPACINGS: [Spacing; 3] =
    [Spacing::Equal, Spacing::FractionalEven, Spacing::FractionalOdd];
pub const EXACT: [Method; 2] = [Method::Quadtree, Method::Fas];
pub const APPROXIMATE: [Method; 4] =
    [Method::Acc, Method::Perturbation, Method::Pm, Method::Gregory];

pub fn auto(method: Method) -> TableOptions {
    TableOptions::new(method, Isolation::Auto)
}

pub fn levels(method: Method, levels: u32) -> TableOptions {
    TableOptions::new(method, Isolation::Levels(levels))
}

/// Each method that follows a subdivision scheme, with each scheme that it takes.
pub fn methods_and_schemes() -> Vec<(Method, Scheme)> {
    let mut all = pairs(EXACT, SCHEMES);
    all.extend(pairs(APPROXIMATE, [Scheme::CatmullClark]));
    all
}

pub fn pairs<A: Clone, B>(
    first: impl IntoIterator<Item = A>,
    second: impl IntoIterator<Item = B> + Clone,
) -> Vec<(A, B)> {
    let row = |a: A| second.clone().into_iter().map(move |b| (a.clone(), b));
    first.into_iter().flat_map(row).collect()
}

/// Runs every case, then fails with the names of all that did.
#[track_caller]
pub fn for_all<T: Debug>(cases: impl IntoIterator<Item = T>, mut test: impl FnMut(T)) {
    let mut failed = Vec::new();
    for case in cases {
        let name = format!("{case:?}");
        if catch_unwind(AssertUnwindSafe(|| test(case))).is_err() {
            eprintln!("^ in case {name}");
            failed.push(name);
        }
    }
    assert!(failed.is_empty(), "these cases failed: {}", failed.join(", "));
}
