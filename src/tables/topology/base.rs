//! From a cage's face list to level 0: edges, tags, boundary rules and non-manifold places.

use super::level::{Corner, Edge, Face, Vertex};
use super::{Cell, Level, NONE, Role, is_infinite, ptex_face_count};
use crate::{BoundaryRule, CageDesc, CreaseRule, INFINITELY_SHARP, Scheme};
use rustc_hash::{FxHashMap, FxHashSet};

/// Imperfections that are drawn as sharp features, or left out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Defects {
    pub non_manifold_edges: usize,
    pub opposed_edges: usize,
    pub collapsed_edges: usize,
    pub non_manifold_vertices: usize,
    pub unused_vertices: usize,
    pub duplicate_faces: usize,
    pub zero_area_faces: usize,
}

#[derive(Clone, Copy)]
struct EdgeUse {
    first_side: u32,
    faces: u32,
    manifold: bool,
    last_face: u32,
    /// One face has it as two of its sides.
    folded: bool,
}

pub(crate) fn base_level(desc: &CageDesc) -> (Level, Defects) {
    let mut defects = Defects::default();
    let mut level = faces(desc);
    let uses = connect(desc, &mut level, &mut defects);
    count_odd_faces(desc, &level, &uses, &mut defects);
    for corner in &desc.corners {
        level.vertices[corner.vertex as usize].sharpness = clamped(corner.sharpness);
    }
    for &hole in &desc.holes {
        level.faces[hole as usize].role = Role::Support;
    }
    let bilinear = desc.rules.scheme == Scheme::Bilinear;
    if desc.rules.boundary == BoundaryRule::None && !bilinear {
        hide_boundary_faces(&mut level, &uses);
    }
    for (edge, used) in level.edges.iter_mut().zip(&uses) {
        if used.faces != 2 || !used.manifold || bilinear {
            edge.sharpness = INFINITELY_SHARP;
        }
    }
    pin_vertices(desc, &mut level, &uses, &mut defects);
    if desc.rules.crease == CreaseRule::Chaikin {
        level.chaikin = vec![Default::default(); level.vertices.len()];
        for edge in &level.edges {
            edge.ends.iter().for_each(|&end| level.chaikin[end as usize].add(edge.sharpness));
        }
    }
    (level, defects)
}

fn clamped(sharpness: f32) -> f32 {
    if sharpness > 0.0 { sharpness.min(INFINITELY_SHARP) } else { 0.0 }
}

fn faces(desc: &CageDesc) -> Level {
    let mut level = Level::default();
    let vertex = |index| Vertex { point: index, identity: index, sharpness: 0.0 };
    level.vertices = (0..desc.points.len() as u32).map(vertex).collect();
    level.face_starts.push(0);
    let mut vertices = desc.face_vertices.iter();
    let mut ptex = 0;
    for (face, &size) in (0..).zip(&desc.face_sizes) {
        let corner = |&vertex| Corner { vertex, edge: NONE, face, twin: NONE };
        level.corners.extend(vertices.by_ref().take(size as usize).map(corner));
        level.face_starts.push(level.corners.len() as u32);
        level.faces.push(Face { role: Role::Cap, cell: Cell::whole(ptex), source: face });
        ptex += ptex_face_count(desc.rules.scheme, size);
    }
    level.index_fans();
    level
}

/// Finds the edges and twins, and applies the crease tags.
fn connect(desc: &CageDesc, level: &mut Level, defects: &mut Defects) -> Vec<EdgeUse> {
    let key = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let mut known = FxHashMap::default();
    known.reserve(level.corners.len() / 2);
    let mut uses: Vec<EdgeUse> = Vec::with_capacity(level.corners.len() / 2);
    for side in 0..level.corners.len() as u32 {
        let ends = [side, level.next(side)].map(|corner| level.corner(corner).vertex);
        let (face, collapsed) = (level.corner(side).face, ends[0] == ends[1]);
        let fresh = uses.len() as u32;
        let edge = if collapsed { fresh } else { *known.entry(key(ends)).or_insert(fresh) };
        level.corners[side as usize].edge = edge;
        if edge == fresh {
            level.edges.push(Edge { ends, sharpness: 0.0 });
            uses.push(EdgeUse {
                first_side: side,
                faces: 1,
                manifold: !collapsed,
                last_face: face,
                folded: false,
            });
            continue;
        }
        let used = &mut uses[edge as usize];
        used.faces += 1;
        used.folded |= std::mem::replace(&mut used.last_face, face) == face;
        used.manifold &=
            used.faces == 2 && !used.folded && level.corner(used.first_side).vertex != ends[0];
    }
    for side in 0..level.corners.len() as u32 {
        let used = uses[level.corner(side).edge as usize];
        if used.manifold && used.first_side != side {
            level.corners[side as usize].twin = used.first_side;
            level.corners[used.first_side as usize].twin = side;
        }
    }
    for used in uses.iter().filter(|used| !used.manifold) {
        *match used.faces {
            1 => &mut defects.collapsed_edges,
            2 => &mut defects.opposed_edges,
            _ => &mut defects.non_manifold_edges,
        } += 1;
    }
    for crease in &desc.creases {
        if let Some(&edge) = known.get(&key(crease.vertices)) {
            level.edges[edge as usize].sharpness = clamped(crease.sharpness);
        }
    }
    uses
}

fn count_odd_faces(desc: &CageDesc, level: &Level, uses: &[EdgeUse], defects: &mut Defects) {
    let mut seen = FxHashSet::default();
    for face in 0..level.faces.len() as u32 {
        let corners = level.face_corners(face);
        let at = |corner: u32| desc.points[level.point(corner) as usize].as_dvec3();
        let spoke = |corner: u32| at(corner) - at(corners.start);
        let flat = |corner: u32| spoke(corner).cross(spoke(corner + 1)) == glam::DVec3::ZERO;
        defects.zero_area_faces += usize::from((corners.start + 1..corners.end - 1).all(flat));
        let edges = corners.map(|side| level.corner(side).edge);
        if edges.clone().all(|edge| !uses[edge as usize].manifold) {
            let mut key: Vec<_> = edges.collect();
            key.sort_unstable();
            defects.duplicate_faces += usize::from(!seen.insert(key));
        }
    }
}

fn hide_boundary_faces(level: &mut Level, uses: &[EdgeUse]) {
    let mut exposed = vec![false; level.vertices.len()];
    for (edge, used) in level.edges.iter().zip(uses) {
        if used.faces == 1 && !is_infinite(edge.sharpness) {
            edge.ends.iter().for_each(|&end| exposed[end as usize] = true);
        }
    }
    for corner in level.corners.iter().filter(|corner| exposed[corner.vertex as usize]) {
        level.faces[corner.face as usize].role = Role::Support;
    }
}

/// Makes boundary corners and non-manifold vertices infinitely sharp.
fn pin_vertices(desc: &CageDesc, level: &mut Level, uses: &[EdgeUse], defects: &mut Defects) {
    #[derive(Clone, Copy, Default)]
    struct Spokes {
        all: u32,
        /// Boundary and folded edges, where a sheet ends.
        ending: u32,
        non_manifold: u32,
    }
    let mut spokes = vec![Spokes::default(); level.vertices.len()];
    for (edge, used) in level.edges.iter().zip(uses) {
        for end in edge.ends {
            let at = &mut spokes[end as usize];
            at.all += 1;
            at.ending += u32::from(used.faces == 1 || used.folded);
            at.non_manifold += u32::from(!used.manifold);
        }
    }
    for (vertex, at) in (0..).zip(spokes) {
        let fan = level.fan(vertex);
        if fan.is_empty() {
            defects.unused_vertices += 1;
            continue;
        }
        let manifold = at.non_manifold == 0 && is_one_fan(level, fan);
        defects.non_manifold_vertices += usize::from(!manifold);
        // Where sheets meet along a line of non-manifold edges, that line is a crease.
        let on_line = at.non_manifold == 2 && at.ending == 0 && fan.len() > at.all as usize;
        let corner = fan.len() == 1 && desc.rules.boundary == BoundaryRule::EdgeAndCorner;
        if corner || !(manifold || on_line) || desc.rules.scheme == Scheme::Bilinear {
            level.vertices[vertex as usize].sharpness = INFINITELY_SHARP;
        }
    }
}

fn is_one_fan(level: &Level, fan: &[u32]) -> bool {
    let first = *fan.iter().find(|&&corner| level.corner(corner).twin == NONE).unwrap_or(&fan[0]);
    let onward = |&corner: &u32| level.turn_left(corner).filter(|&next| next != first);
    std::iter::successors(Some(first), onward).count() == fan.len()
}
