//! The path from a cage to patches, for the methods that follow a subdivision scheme.

use super::methods::{self, Approach};
use super::pack::{Packer, PatchList};
use super::stencils::Stencils;
use super::topology::{Depth, Enough, Hierarchy, Level, base_level, is_semi_sharp};
use super::{Isolation, Method, Stats, TableError};
use crate::CageDesc;
use crate::limits::MAX_ISOLATION;

/// [`Isolation::Auto`] keeps this bound, in pixels, on edges of up to `AUTO_SPAN` / √faces pixels.
/// That is three times their length when an even cage spans 2,000 pixels.
const AUTO_BOUND: f32 = 0.5;
const AUTO_SPAN: f32 = 6000.0;
/// Few screens show more of one edge.
const AUTO_LONGEST: f32 = 2048.0;
/// The tri/quad/pent method's widest patch.
const PENTAGON: usize = 5;

/// [`Isolation::Auto`]'s error bound, as a share of a cage edge.
pub(super) fn auto_share(faces: usize) -> f32 {
    AUTO_BOUND / (AUTO_SPAN / (faces as f32).sqrt()).min(AUTO_LONGEST)
}

pub(super) fn patches(
    desc: &CageDesc,
    method: Method,
    isolation: Isolation,
    auto_share: f32,
    packer: &mut Packer,
    stats: &mut Stats,
) -> Result<(PatchList, Stencils), TableError> {
    let approach = method.info().approach;
    let (mut base, defects) = base_level(desc);
    stats.method = Some(method);
    stats.add_defects(defects);
    let mut scalars = Default::default();
    if matches!(approach, Approach::Polygons) {
        scalars = methods::prepare_scalars(desc, &mut base);
        stats.note(semi_sharp(&base).count(), "semi-sharp features approximated by crease scalars");
    }
    let depth = depth(&base, method, isolation, auto_share)?;
    let mut hierarchy = Hierarchy::new(desc, base, depth)?;
    let list = methods::patches(&mut hierarchy, approach, scalars, packer)?;
    stats.add_hierarchy(&hierarchy);
    if depth.deepest == 0 && hierarchy.levels.len() > 1 {
        stats.note(
            stats.levels[0].refined,
            "faces refined once, as the method has no patch for some",
        );
    }
    if method.is_exact() {
        let left = hierarchy.levels.last().map_or(0, |level| semi_sharp(level).count());
        stats.note(left, "semi-sharp edges and vertices left to the end caps at the deepest level");
    }
    Ok((list, hierarchy.stencils))
}

fn semi_sharp(level: &Level) -> impl Iterator<Item = f32> {
    let edges = level.edges.iter().map(|edge| edge.sharpness);
    edges.chain(level.vertices.iter().map(|vertex| vertex.sharpness)).filter(|&s| is_semi_sharp(s))
}

fn depth(
    base: &Level,
    method: Method,
    isolation: Isolation,
    auto_share: f32,
) -> Result<Depth, TableError> {
    let approach = method.info().approach;
    let polygons = matches!(approach, Approach::Polygons);
    let (deepest, enough) = match isolation {
        Isolation::Levels(levels) if levels > MAX_ISOLATION => {
            return Err(TableError::isolation_levels());
        }
        Isolation::Tolerance(distance) if distance.is_nan() || distance <= 0.0 => {
            return Err(TableError::BadOption { option: "the tolerance", range: "above 0".into() });
        }
        _ if polygons => (0, Enough::Never),
        Isolation::Levels(levels) => (levels, Enough::Never),
        _ if !method.is_exact() => (0, Enough::Never),
        Isolation::Auto => (MAX_ISOLATION, Enough::Share(auto_share)),
        Isolation::Tolerance(distance) => (MAX_ISOLATION, Enough::Distance(distance)),
        Isolation::Segments(segments) => {
            let needed = semi_sharp(base).fold((segments as f32).log2(), f32::max);
            ((needed.ceil() as u32).min(MAX_ISOLATION), Enough::Never)
        }
    };
    Ok(Depth {
        deepest,
        enough,
        per_face: matches!(approach, Approach::Trees),
        rounds_sharpness: matches!(approach, Approach::OnePatch(_)),
        widest_patch: polygons.then_some(PENTAGON),
    })
}
