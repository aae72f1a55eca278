//! Triangles curved by their normals: "Curved PN Triangles" (Vlachos, Peters, Boyd and Mitchell)
//! and "Phong Tessellation" (Boubekeur and Alexa). The twin is `glsl/kinds/curved.glsl`.

mod normals;

pub(crate) use normals::NormalTable;

use super::pack::{EdgeUse, Packer, Patch, PatchList, Side};
use super::stencils::Stencils;
use super::topology::{Level, NONE, Role, base_level, triangulate};
use super::{Method, Parts, Stats, TableError, Tables, channels};
use crate::contract::Kind;
use crate::{BoundaryRule, Cage, Scheme};
use normals::Normals;

pub(super) fn tables(
    cage: &Cage,
    method: Method,
    kind: Kind,
    phong_shape: f32,
) -> Result<Tables, TableError> {
    if method == Method::Phong && !(0.0..=1.0).contains(&phong_shape) {
        return Err(TableError::BadOption { option: "the Phong shape", range: "0 to 1".into() });
    }
    let mut stats = Stats { method: Some(method), ..Stats::default() };
    let polygons = cage.faces().filter(|face| face.len() != 3).count();
    stats.note(polygons, "faces cut into triangles");
    let (mut desc, ptex_faces) = triangulate(cage.desc());
    // These rules make each triangle a Ptex face, and neither sharpen nor hide any.
    (desc.rules.scheme, desc.rules.boundary) = (Scheme::Loop, BoundaryRule::EdgeOnly);
    let cage = Cage::new(desc).map_err(TableError::Triangulated)?;
    let desc = cage.desc();
    let (level, defects) = base_level(desc);
    stats.add_defects(defects);

    let mut packer = Packer::default();
    let normals = Normals::new(desc, &level);
    let list = patches(&level, &normals, kind, phong_shape, &mut packer);
    let parts = Parts {
        points: &desc.points,
        subsets: &desc.subsets,
        ptex_faces,
        list,
        stencils: Stencils::new(desc.points.len()),
        normals: normals.pack(desc, &level, &mut packer),
        channels: channels::pack(&cage, true, &mut packer)?,
    };
    parts.finish(packer, stats)
}

fn patches(
    level: &Level,
    normals: &Normals,
    kind: Kind,
    phong_shape: f32,
    packer: &mut Packer,
) -> PatchList {
    let shared = edge_normals(level, normals);
    let mut list = PatchList {
        vertex_keys: level.vertices.len() as u32,
        edge_keys: level.edges.len() as u32,
        ..PatchList::default()
    };
    for (index, face) in (0..).zip(&level.faces) {
        let corners = level.face_corners(index);
        // Two of such a triangle's sides are one edge, so its neighbours close up without it.
        let collapsed = corners.clone().any(|c| level.point(c) == level.point(level.next(c)));
        if face.role == Role::Support || collapsed {
            continue;
        }
        let (source, detail) = (packer.indices.len() as u32, phong_shape.to_bits());
        let mut patch = Patch { source, detail, ..Patch::new(kind, index, face.cell) };
        for (side, corner) in corners.enumerate() {
            let (next, previous) = (level.next(corner), level.previous(corner));
            let (edge, start) = (level.corner(corner).edge, level.start_end(corner));
            let ahead = shared[edge as usize][start];
            let behind =
                shared[level.corner(previous).edge as usize][1 - level.start_end(previous)];
            let [own, next, previous] = [corner, next, previous].map(|at| level.point(at));
            packer.indices([
                [own, next, previous, normals.point(corner)],
                [ahead[0], ahead[1], behind[0], behind[1]],
            ]);
            patch.corners[side] = own;
            patch.sides[side] = Side::Whole(EdgeUse {
                key: edge,
                forward: start == 0,
                smooth: false,
                collapsed: level.is_collapsed(edge),
            });
        }
        list.patches.push(patch);
    }
    list
}

/// For each end of each edge, the two normals that shape its curve for all of its faces.
fn edge_normals(level: &Level, normals: &Normals) -> Vec<[[u32; 2]; 2]> {
    let mut shared = vec![[[NONE; 2]; 2]; level.edges.len()];
    for side in 0..level.corners.len() as u32 {
        let start = level.start_end(side);
        for (end, corner) in [(start, side), (1 - start, level.next(side))] {
            let [first, second] = &mut shared[level.corner(side).edge as usize][end];
            if first == second {
                *second = normals.point(corner);
            }
            if *first == NONE {
                *first = *second;
            }
        }
    }
    shared
}
