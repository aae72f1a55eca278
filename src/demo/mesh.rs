//! The modelling tools: rings of vertices, bridged into tubes and capped.

use super::atlas::{Chart, Spot};
use crate::{CageDesc, Corner, Crease, UvRule};
use glam::Vec3;

/// What moves a point besides the spine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mover {
    Spine,
    Jaw,
    /// One of a flapping pair.
    Flap {
        pair: usize,
        mirrored: bool,
    },
}

/// How a point follows the rig.
#[derive(Clone, Copy)]
pub struct Binding {
    /// The body's ring that carries it; fractions lie between two.
    pub ring: f32,
    pub mover: Mover,
    /// How far `mover` takes over, from 0 to 1.
    pub share: f32,
}

#[derive(Default)]
pub struct Mesh {
    pub desc: CageDesc,
    pub bindings: Vec<Binding>,
}

/// Rings of equally many vertices, counter-clockwise seen from the last ring's end.
pub struct Tube {
    pub rings: Vec<Vec<u32>>,
    pub chart: Chart,
    /// The rings run clockwise instead.
    pub mirrored: bool,
}

impl Mesh {
    pub fn point(&self, vertex: u32) -> Vec3 {
        self.desc.points[vertex as usize]
    }

    pub fn add_point(&mut self, point: Vec3, binding: Binding) -> u32 {
        self.desc.points.push(point);
        self.bindings.push(binding);
        self.bindings.len() as u32 - 1
    }

    /// Sharpens the edges along a path.
    pub fn crease(&mut self, path: impl IntoIterator<Item = u32>, sharpness: f32) {
        let path: Vec<_> = path.into_iter().collect();
        let crease = |ends: &[u32]| Crease { vertices: [ends[0], ends[1]], sharpness };
        self.desc.creases.extend(path.windows(2).map(crease));
    }

    pub fn crease_ring(&mut self, ring: &[u32], sharpness: f32) {
        self.crease(ring.iter().chain(&ring[..1]).copied(), sharpness);
    }

    pub fn corner(&mut self, vertex: u32, sharpness: f32) {
        self.desc.corners.push(Corner { vertex, sharpness });
    }

    /// Joins the rings with the quads that `keep(ring, column)` accepts.
    pub fn bridge(&mut self, tube: &Tube, keep: impl Fn(usize, usize) -> bool) {
        let (length, sides) = (tube.rings.len() - 1, tube.rings[0].len());
        let first = self.add_uv_grid(tube.chart, length, sides, |along| along);
        for ring in 0..length {
            for column in (0..sides).filter(|&column| keep(ring, column)) {
                let corners = [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(i, j)| (ring + i, column + j));
                let vertices = corners.map(|(i, j)| tube.rings[i][j % sides]);
                let uvs = corners.map(|(i, j)| first + (i * (sides + 1) + j) as u32);
                self.add_quad(vertices, uvs, tube.mirrored);
            }
        }
    }

    /// Closes the first or last ring with a ladder of quads, whose rungs pair its two halves.
    pub fn cap(&mut self, tube: &Tube, ring: usize) {
        let (vertices, is_start) = (&tube.rings[ring], ring == 0);
        let count = vertices.len() / 2 - 1;
        let beyond = |along: f32| if is_start { -0.01 * along } else { 1.0 + 0.02 * along };
        let first = self.add_uv_grid(tube.chart, 1, count, beyond);
        for step in 0..count {
            let corners = [(0, step), (0, step + 1), (1, step + 1), (1, step)];
            let quad = corners.map(|(rail, k)| vertices[[k, vertices.len() - 1 - k][rail]]);
            let uvs = corners.map(|(rail, k)| first + (rail * (count + 1) + k) as u32);
            self.add_quad(quad, uvs, tube.mirrored != is_start);
        }
    }

    /// Drops the points that no face uses: those inside sockets.
    pub fn remove_unused(&mut self) {
        let mut numbers = vec![None; self.bindings.len()];
        let (points, bindings) =
            (std::mem::take(&mut self.desc.points), self.bindings.split_off(0));
        for at in 0..self.desc.face_vertices.len() {
            let old = self.desc.face_vertices[at] as usize;
            self.desc.face_vertices[at] =
                *numbers[old].get_or_insert_with(|| self.add_point(points[old], bindings[old]));
        }
        let ends = self.desc.creases.iter_mut().flat_map(|crease| &mut crease.vertices);
        for vertex in ends.chain(self.desc.corners.iter_mut().map(|corner| &mut corner.vertex)) {
            *vertex = numbers[*vertex as usize].expect("tagged vertices have faces");
        }
    }

    /// Adds the UVs of `length` × `sides` quads, and returns the number of the first.
    fn add_uv_grid(
        &mut self,
        chart: Chart,
        length: usize,
        sides: usize,
        place: impl Fn(f32) -> f32,
    ) -> u32 {
        self.desc.rules.uv = UvRule::CornersPlus1;
        let values = &mut self.desc.uvs.get_or_insert_default().values;
        let first = values.len() as u32;
        for ring in 0..=length {
            let along = place(ring as f32 / length as f32);
            let spot = |column| Spot { along, around: column as f32 / sides as f32 };
            values.extend((0..=sides).map(|column| chart.uv(spot(column))));
        }
        first
    }

    fn add_quad(&mut self, mut vertices: [u32; 4], mut uvs: [u32; 4], reversed: bool) {
        if reversed {
            vertices.reverse();
            uvs.reverse();
        }
        self.desc.face_sizes.push(4);
        self.desc.face_vertices.extend(vertices);
        self.desc.uvs.get_or_insert_default().indices.extend(uvs);
    }
}
