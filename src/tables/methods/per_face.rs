//! Turns a refined cage into hardware patches: which faces get one, of which kind, and how their
//! sides meet.

use super::bspline::bspline;
use super::{Forest, acc, gregory, loop_patch, perturbation, pm};
use crate::tables::pack::{CornerPacker, EdgeUse, Kind, Packer, Patch, PatchList, Polygon, Side};
use crate::tables::rings::{Rings, Shape};
use crate::tables::topology::{Hierarchy, Level, Role};
use crate::tables::{Method, TableError};
use rustc_hash::FxHashMap;

pub(crate) fn patches(
    hierarchy: &mut Hierarchy,
    method: Method,
    scalars: FxHashMap<[u32; 2], f32>,
    packer: &mut Packer,
) -> Result<PatchList, TableError> {
    let mut rings = Rings::default();
    rings.scalars = scalars;
    if matches!(method, Method::Fas | Method::Gregory | Method::Perturbation) {
        hierarchy.refine_rest_pose();
        rings.rest = Some(hierarchy.rest().to_vec());
    }
    let mut list = PatchList { vertex_keys: hierarchy.identities, ..PatchList::default() };
    let mut first_edges = Vec::new();
    for level in &hierarchy.levels {
        first_edges.push(list.edge_keys);
        list.edge_keys += level.edges.len() as u32;
    }
    let forest = Forest::new(hierarchy);
    let corners = CornerPacker::default();
    let mut builder =
        Builder { hierarchy, method, packer, rings, corners, forest, first_edges, list };
    for depth in 0..builder.hierarchy.levels.len() {
        builder.add_level(depth)?;
    }
    builder.hierarchy.stencils.end_stage();
    builder.list.plans = builder.forest.plan_count();
    let mut faces = builder.hierarchy.levels.iter().flat_map(|level| &level.faces);
    builder.list.creased_leaves = faces.any(|face| face.role == Role::Creased);
    Ok(builder.list)
}

struct Builder<'a> {
    hierarchy: &'a mut Hierarchy,
    method: Method,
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

    /// Whether the face's children are patches of their own.
    fn hands_down(&self, depth: usize, face: u32) -> bool {
        let level = self.level(depth);
        level.faces[face as usize].role == Role::Refined
            && (self.method != Method::Quadtree
                || level.face_corners(face).len() != self.hierarchy.sides)
    }

    fn add_level(&mut self, depth: usize) -> Result<(), TableError> {
        if self.method == Method::Quadtree && depth > 1 {
            return Ok(());
        }
        let level = self.level(depth);
        let mut split = vec![false; level.edges.len()];
        for corner in level.corners.iter().filter(|corner| self.hands_down(depth, corner.face)) {
            split[corner.edge as usize] = true;
        }
        for index in 0..level.faces.len() as u32 {
            let face = self.level(depth).faces[index as usize];
            let in_a_tree = self.method == Method::Quadtree && depth > 0 && !face.cell.sub_face;
            if face.role != Role::Support && !in_a_tree && !self.hands_down(depth, index) {
                self.add_face(depth, index, &split);
                self.packer.check_size()?;
            }
        }
        Ok(())
    }

    fn add_face(&mut self, depth: usize, index: u32, split: &[bool]) {
        let (kind, data) = self.describe(depth, index);
        let level = &self.hierarchy.levels[depth];
        let (face, corners) = (level.faces[index as usize], level.face_corners(index));
        let mut patch =
            Patch { kind, data, face: face.source, cell: face.cell, ..Patch::default() };
        let identity = |corner: u32| level.vertices[level.corner(corner).vertex as usize].identity;
        if kind == Kind::Pentagon {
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
                patch.polygon = Some(Polygon { sides: 5, sector });
                patch.corners = [identity(corner), identity(level.next(corner)), centre, 0];
                let outer = self.side(depth, corner, split);
                patch.sides = [outer, spoke(sector + 1, true), spoke(sector, false), outer];
                self.list.patches.push(patch);
            }
            return;
        }
        if corners.len() != self.hierarchy.sides {
            patch.polygon = Some(Polygon { sides: 3, sector: 0 });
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

    /// Chooses a face's kind of patch, and packs what that kind's shaders read.
    fn describe(&mut self, depth: usize, face: u32) -> (Kind, [u32; 2]) {
        let regular = self.level(depth).faces[face as usize].role == Role::Regular;
        let triangles = self.hierarchy.sides == 3;
        if regular && !triangles {
            let net = bspline(self.level(depth), face);
            return (Kind::Regular, [self.packer.indices(net.rows), net.basis]);
        }
        if self.method == Method::Quadtree && !regular {
            let kind = if triangles { Kind::TriangleTree } else { Kind::QuadTree };
            return (kind, self.forest.plant(self.hierarchy, depth, face, self.packer));
        }
        let (masks, (kind, detail)): (fn(&Shape) -> _, _) = match self.method {
            _ if triangles => (loop_patch::corners, (Kind::Quartic, 0)),
            Method::Acc => (acc::corners, (Kind::Acc, 0)),
            Method::Perturbation => (perturbation::corners, (Kind::Perturbed, 0)),
            Method::Pm => (pm::corners, self.pm_kind(depth, face)),
            Method::Fas => (gregory::cap_corners, (Kind::Gregory, 0)),
            _ => (gregory::corners, (Kind::Gregory, 0)),
        };
        let levels = &self.hierarchy.levels;
        let seats: Vec<_> =
            levels[depth].face_corners(face).map(|c| self.rings.seat(levels, depth, c)).collect();
        (kind, [self.corners.pack(&self.rings, &seats, masks, self.packer), detail])
    }

    /// The kind, and for a polar patch the corner at the pole.
    fn pm_kind(&mut self, depth: usize, face: u32) -> (Kind, u32) {
        let corners = self.level(depth).face_corners(face);
        match corners.len() {
            3 => match corners.clone().find(|&corner| self.is_pole(depth, corner)) {
                Some(pole) => (Kind::Polar, pole - corners.start),
                None => (Kind::Triangle, 0),
            },
            4 if corners.into_iter().all(|corner| pm::valence(self.shape(depth, corner)) == 4) => {
                (Kind::Bicubic, 0)
            }
            4 => (Kind::Quadrilateral, 0),
            _ => (Kind::Pentagon, 0),
        }
    }

    fn shape(&mut self, depth: usize, corner: u32) -> &Shape {
        let seat = self.rings.seat(&self.hierarchy.levels, depth, corner);
        &self.rings.shapes[self.rings.rings[seat.ring].shape]
    }

    /// Two neighbours that could both be poles, as on an octahedron, are both not.
    fn is_pole(&mut self, depth: usize, corner: u32) -> bool {
        self.could_be_pole(depth, corner)
            && !self.neighbours(depth, corner).into_iter().any(|at| self.could_be_pole(depth, at))
    }

    fn could_be_pole(&mut self, depth: usize, corner: u32) -> bool {
        pm::may_be_pole(self.shape(depth, corner))
            && self
                .neighbours(depth, corner)
                .into_iter()
                .all(|at| pm::valence(self.shape(depth, at)) == 4)
    }

    /// A corner at each vertex of the closed ring round this corner's.
    fn neighbours(&self, depth: usize, corner: u32) -> Vec<u32> {
        let level = self.level(depth);
        level.fan(level.corner(corner).vertex).iter().map(|&c| level.next(c)).collect()
    }
}
