//! Turns a refined cage into hardware patches: which faces get one, of which kind, and how their
//! sides meet.

use super::bspline::bspline;
use super::{Approach, Forest, MakeCorners, gregory, loop_patch, pm};
use crate::contract::{Kind, RingDetail};
use crate::tables::TableError;
use crate::tables::pack::{CornerPacker, EdgeUse, Packer, Patch, PatchList, Side};
use crate::tables::rings::{RingTopology, Rings};
use crate::tables::topology::{Hierarchy, Level, Role};
use rustc_hash::FxHashMap;

pub(crate) fn patches(
    hierarchy: &mut Hierarchy,
    approach: Approach,
    scalars: FxHashMap<[u32; 2], f32>,
    packer: &mut Packer,
) -> Result<PatchList, TableError> {
    let mut rings = Rings::default();
    rings.scalars = scalars;
    let reads_rest_pose = match approach {
        Approach::Pieces => true,
        Approach::OnePatch(patch) => patch.reads_rest_pose,
        Approach::Trees | Approach::Polygons | Approach::Curved(_) => false,
    };
    if reads_rest_pose {
        hierarchy.refine_rest_pose();
        rings.rest = Some(hierarchy.rest().to_vec());
    }
    let mut list = PatchList { vertex_keys: hierarchy.identities, ..PatchList::default() };
    let mut first_edges = Vec::new();
    for level in &hierarchy.levels {
        first_edges.push(list.edge_keys);
        list.edge_keys += level.edges.len() as u32;
    }
    let forest = Forest::for_patches(hierarchy);
    let corners = CornerPacker::default();
    let mut builder =
        Builder { hierarchy, approach, packer, rings, corners, forest, first_edges, list };
    for depth in 0..builder.hierarchy.levels.len() {
        builder.add_level(depth)?;
    }
    builder.hierarchy.stencils.end_stage();
    builder.list.plans = builder.forest.plan_count();
    Ok(builder.list)
}

struct Builder<'a> {
    hierarchy: &'a mut Hierarchy,
    approach: Approach,
    packer: &'a mut Packer,
    rings: Rings,
    corners: CornerPacker,
    forest: Forest,
    /// The key of each level's edge 0.
    first_edges: Vec<u32>,
    list: PatchList,
}

impl Builder<'_> {
    fn level(&self, depth: usize) -> &Level {
        &self.hierarchy.levels[depth]
    }

    fn plants_trees(&self) -> bool {
        matches!(self.approach, Approach::Trees)
    }

    /// Whether the face's children are patches of their own.
    fn hands_down(&self, depth: usize, face: u32) -> bool {
        let level = self.level(depth);
        level.faces[face as usize].role == Role::Refined
            && (!self.plants_trees() || level.face_corners(face).len() != self.hierarchy.sides)
    }

    fn add_level(&mut self, depth: usize) -> Result<(), TableError> {
        if self.plants_trees() && depth > 1 {
            return Ok(());
        }
        let level = self.level(depth);
        let mut split = vec![false; level.edges.len()];
        for corner in level.corners.iter().filter(|corner| self.hands_down(depth, corner.face)) {
            split[corner.edge as usize] = true;
        }
        for index in 0..level.faces.len() as u32 {
            let face = self.level(depth).faces[index as usize];
            let in_a_tree = self.plants_trees() && depth > 0 && !face.cell.sub_face;
            if face.role != Role::Support && !in_a_tree && !self.hands_down(depth, index) {
                self.add_face(depth, index, &split);
                self.packer.check()?;
            }
        }
        Ok(())
    }

    fn add_face(&mut self, depth: usize, index: u32, split: &[bool]) {
        let (mut patch, mut detail) = self.describe(depth, index);
        let level = &self.hierarchy.levels[depth];
        let corners = level.face_corners(index);
        patch.polygon = corners.len() != self.hierarchy.sides;
        let identity = |corner: u32| level.vertices[level.corner(corner).vertex as usize].identity;
        if patch.kind == Kind::Pentagon {
            let (centre, spokes) = (self.list.vertex_keys, self.list.edge_keys);
            self.list.vertex_keys += 1;
            self.list.edge_keys += 5;
            for (sector, corner) in (0..).zip(corners) {
                let spoke = |at: u32, forward| {
                    Side::Whole(EdgeUse {
                        key: spokes + at % 5,
                        forward,
                        smooth: true,
                        collapsed: false,
                    })
                };
                detail.sector = sector;
                patch.detail = self.packer.word(detail);
                patch.corners = [identity(corner), identity(level.next(corner)), centre, 0];
                let outer = self.side(depth, corner, split);
                patch.sides = [outer, spoke(sector + 1, true), spoke(sector, false), outer];
                self.list.patches.push(patch);
            }
            return;
        }
        for (index, corner) in corners.enumerate() {
            patch.corners[index] = identity(corner);
            patch.sides[index] = self.side(depth, corner, split);
        }
        self.list.patches.push(patch);
    }

    fn side(&self, depth: usize, corner: u32, split: &[bool]) -> Side {
        let level = self.level(depth);
        let (edge, start) = (level.corner(corner).edge, level.start_end(corner));
        let smooth = level.side_sharpness(corner) == 0.0;
        let collapsed = level.is_collapsed(edge);
        let used = |depth: usize, edge: u32| EdgeUse {
            key: self.first_edges[depth] + edge,
            forward: start == 0,
            smooth,
            collapsed,
        };
        if !split[edge as usize] {
            return Side::Whole(used(depth, edge));
        }
        let halves = level.child_edges[edge as usize];
        Side::Split([start, 1 - start].map(|end| used(depth + 1, halves[end])))
    }

    /// Chooses a face's kind of patch, and packs what that kind's shaders read. A patch made from
    /// rings also comes with its detail unpacked.
    fn describe(&mut self, depth: usize, index: u32) -> (Patch, RingDetail) {
        let level = self.level(depth);
        let (face, corners) = (level.faces[index as usize], level.face_corners(index));
        let patch = |kind, source, detail| Patch {
            source,
            detail,
            ..Patch::new(kind, face.source, face.cell)
        };
        let (regular, triangles) = (face.role == Role::Regular, self.hierarchy.sides == 3);
        let mut detail =
            RingDetail { polygon_sides: corners.len() as u32, ..RingDetail::default() };
        let (kind, masks): (_, MakeCorners) = match self.approach {
            _ if regular && triangles => (Kind::Quartic, loop_patch::corners),
            _ if regular => {
                let net = bspline(level, index);
                return (patch(Kind::Regular, self.packer.indices(net.rows), net.basis), detail);
            }
            Approach::Trees => {
                let kind = if triangles { Kind::TriangleTree } else { Kind::QuadTree };
                let tree = self.forest.plant(self.hierarchy, depth, index, self.packer);
                return (patch(kind, tree.root, tree.first_leaf), detail);
            }
            Approach::Pieces => {
                detail.cap_error = level.cap_error(index);
                match triangles {
                    true => (Kind::Quartic, loop_patch::corners),
                    false => (Kind::Gregory, gregory::cap_corners),
                }
            }
            Approach::OnePatch(one) => (one.kind, one.corners),
            Approach::Polygons => {
                let kind;
                (kind, detail.pole) = self.pm_kind(depth, index);
                (kind, pm::corners)
            }
            Approach::Curved(_) => unreachable!("curved triangles have no hierarchy"),
        };
        let levels = &self.hierarchy.levels;
        let corners: Vec<_> = corners.map(|c| self.rings.ring_corner(levels, depth, c)).collect();
        let source = self.corners.pack(&self.rings, &corners, masks, self.packer);
        (patch(kind, source, self.packer.word(detail)), detail)
    }

    /// The kind, and for a polar patch the corner at the pole.
    fn pm_kind(&mut self, depth: usize, face: u32) -> (Kind, u32) {
        let corners = self.level(depth).face_corners(face);
        match corners.len() {
            3 => match corners.clone().find(|&corner| self.is_pole(depth, corner)) {
                Some(pole) => (Kind::Polar, pole - corners.start),
                None => (Kind::Triangle, 0),
            },
            4 if corners
                .into_iter()
                .all(|corner| pm::valence(self.topology(depth, corner)) == 4) =>
            {
                (Kind::Bicubic, 0)
            }
            4 => (Kind::Quadrilateral, 0),
            _ => (Kind::Pentagon, 0),
        }
    }

    fn topology(&mut self, depth: usize, corner: u32) -> &RingTopology {
        let ring_corner = self.rings.ring_corner(&self.hierarchy.levels, depth, corner);
        &self.rings.topologies[self.rings.rings[ring_corner.ring].topology]
    }

    /// Two neighbours that could both be poles, as on an octahedron, are both not.
    fn is_pole(&mut self, depth: usize, corner: u32) -> bool {
        self.could_be_pole(depth, corner)
            && !self.neighbours(depth, corner).into_iter().any(|at| self.could_be_pole(depth, at))
    }

    fn could_be_pole(&mut self, depth: usize, corner: u32) -> bool {
        pm::may_be_pole(self.topology(depth, corner))
            && self
                .neighbours(depth, corner)
                .into_iter()
                .all(|at| pm::valence(self.topology(depth, at)) == 4)
    }

    /// A corner at each vertex of the closed ring round this corner's.
    fn neighbours(&self, depth: usize, corner: u32) -> Vec<u32> {
        let level = self.level(depth);
        level.fan(level.corner(corner).vertex).iter().map(|&c| level.next(c)).collect()
    }
}
