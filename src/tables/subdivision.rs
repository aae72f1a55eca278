//! The path from a cage to patches, for the methods that follow a subdivision scheme.

use super::pack::{Packer, PatchList};
use super::stencils::Stencils;
use super::topology::{Depth, Hierarchy, Level, Role, base_level, is_semi_sharp};
use super::{Isolation, Method, Stats, TableError, methods};
use crate::CageDesc;
use crate::limits::MAX_ISOLATION;
use glam::Vec3;

/// [`Isolation::Auto`]'s tolerance, in diagonals of the cage's bounding box.
const AUTO_TOLERANCE: f32 = 0.5 / 2000.0;
/// Past this mean depth of its trees, a cage is drawn faster piece by piece.
const DEEPEST_MEAN_TREE: usize = 3;

pub(super) fn patches(
    desc: &CageDesc,
    chosen: Option<Method>,
    isolation: Isolation,
    packer: &mut Packer,
    stats: &mut Stats,
) -> Result<(PatchList, Stencils), TableError> {
    let mut method = chosen.unwrap_or(Method::Quadtree);
    let (mut base, defects) = base_level(desc);
    stats.add_defects(defects);
    let mut scalars = Default::default();
    if method == Method::Pm {
        scalars = methods::prepare_scalars(desc, &mut base);
        stats.note(semi_sharp(&base).count(), "semi-sharp features approximated by crease scalars");
    }
    let depth = depth(desc, &base, method, isolation)?;
    let mut hierarchy = Hierarchy::new(desc, base, depth)?;
    if chosen.is_none()
        && matches!(isolation, Isolation::Tolerance(_))
        && pieces_are_cheaper(&hierarchy)
    {
        let pieces = Depth { per_face: false, ..depth };
        if let Ok(other) = Hierarchy::new(desc, base_level(desc).0, pieces) {
            (method, hierarchy) = (Method::Fas, other);
        }
    }
    stats.method = Some(method);
    let list = methods::patches(&mut hierarchy, method, scalars, packer)?;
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

/// A tree's patch gets one grid, as fine as its worst corner needs. Deep trees mean faces that are
/// large in the picture, where that wastes many triangles.
fn pieces_are_cheaper(trees: &Hierarchy) -> bool {
    let mut depths = vec![0; trees.levels[0].faces.len()];
    for (depth, level) in trees.levels.iter().enumerate() {
        for face in level.faces.iter().filter(|face| face.role != Role::Support) {
            depths[face.source as usize] = depth;
        }
    }
    depths.iter().sum::<usize>() > DEEPEST_MEAN_TREE * depths.len()
}

fn semi_sharp(level: &Level) -> impl Iterator<Item = f32> {
    let edges = level.edges.iter().map(|edge| edge.sharpness);
    edges.chain(level.vertices.iter().map(|vertex| vertex.sharpness)).filter(|&s| is_semi_sharp(s))
}

fn depth(
    desc: &CageDesc,
    base: &Level,
    method: Method,
    isolation: Isolation,
) -> Result<Depth, TableError> {
    let (deepest, tolerance) = match isolation {
        Isolation::Levels(levels) if levels > MAX_ISOLATION => {
            return Err(TableError::isolation_levels());
        }
        Isolation::Tolerance(distance) if distance.is_nan() || distance <= 0.0 => {
            return Err(TableError::BadOption { option: "the tolerance", range: "above 0".into() });
        }
        _ if method == Method::Pm => (0, None),
        Isolation::Levels(levels) => (levels, None),
        _ if !method.is_exact() => (0, None),
        Isolation::Auto => (MAX_ISOLATION, Some(AUTO_TOLERANCE * diagonal(desc))),
        Isolation::Tolerance(distance) => (MAX_ISOLATION, Some(distance)),
        Isolation::Segments(segments) => {
            let needed = semi_sharp(base).fold((segments as f32).log2(), f32::max);
            ((needed.ceil() as u32).min(MAX_ISOLATION), None)
        }
    };
    Ok(Depth {
        deepest,
        tolerance,
        per_face: method == Method::Quadtree,
        rounds_sharpness: !method.is_exact() && method != Method::Pm,
        widest_patch: (method == Method::Pm).then_some(5),
    })
}

fn diagonal(desc: &CageDesc) -> f32 {
    let used = desc.face_vertices.iter().map(|&vertex| desc.points[vertex as usize]);
    let (low, high) = used.fold((Vec3::MAX, Vec3::MIN), |(low, high), p| (low.min(p), high.max(p)));
    low.as_dvec3().distance(high.as_dvec3()) as f32
}
