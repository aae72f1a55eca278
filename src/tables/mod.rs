//! Topology in, flat tables out. Runs once per topology, never per pose, and knows no Vulkan.

mod channels;
mod curved;
mod curves;
mod error;
mod explicit;
mod methods;
mod options;
mod pack;
mod rings;
mod stats;
mod stencils;
mod subdivision;
mod topology;

pub use error::TableError;
pub use options::{Isolation, Method, TableOptions};
pub use stats::{LevelStats, PatchCount, Stats};

pub(crate) use channels::Channels;
pub(crate) use curved::NormalTable;
pub(crate) use pack::{Batch, Indices, groups};

use crate::contract::{Kind, TableLayout};
use crate::{Cage, Primitive, Scheme};
use glam::Vec3;
use methods::Approach;
use pack::{Packer, PatchList};
use std::ops::Range;
use std::sync::Arc;
use stencils::Stencils;

/// Everything the GPU needs to draw one topology, in any pose.
///
/// Building takes milliseconds to seconds and touches no device, so do it on any thread, and once
/// for all surfaces that share the topology.
#[derive(Debug)]
pub struct Tables {
    pub(crate) texels: Vec<[u32; 4]>,
    pub(crate) indices: Indices,
    pub(crate) info: Arc<TableInfo>,
    stats: Stats,
}

/// What the host side needs to know of tables in order to record commands.
#[derive(Debug)]
pub(crate) struct TableInfo {
    pub layout: TableLayout,
    pub channels: Channels,
    /// Sorted by kind.
    pub batches: Vec<Batch>,
    /// Runs of stencil rows, with a barrier after each.
    pub stages: Vec<Range<u32>>,
    pub normals: NormalTable,
    pub cage_points: u32,
    /// The cage's, then the refined ones or the normals.
    pub points: u32,
    pub patches: u32,
    pub rim_edges: u32,
    /// The first of them, which are one curve each. Trees own the rest.
    pub curve_edges: u32,
    pub rim_vertices: u32,
    pub edge_degree: u32,
    /// Some patch covers parts of several Ptex faces.
    pub polygons: bool,
    /// Some side meets two finer patches.
    pub transitions: bool,
}

impl TableInfo {
    pub fn has(&self, kind: Kind) -> bool {
        self.batches.iter().any(|batch| batch.kind == kind)
    }

    /// Curves never share tables with surfaces.
    pub fn primitive(&self) -> Primitive {
        if self.batches[0].kind == Kind::Curve { Primitive::Lines } else { Primitive::Triangles }
    }
}

impl Tables {
    /// Builds the tables for a cage.
    ///
    /// # Errors
    /// The method does not fit the scheme, an option is out of range, no face has a surface, or
    /// the result would pass a [limit](crate::limits).
    pub fn new(cage: &Cage, options: &TableOptions) -> Result<Self, TableError> {
        let method = options.method.unwrap_or(Method::Quadtree);
        let scheme = cage.desc().rules.scheme;
        if !method.supports(scheme) {
            return Err(TableError::WrongScheme { method, scheme });
        }
        if let Approach::Curved(kind) = method.info().approach {
            return curved::tables(cage, method, kind, options.phong_shape);
        }
        // The automatic depth gives way before a limit does. Views then report what they miss.
        let mut share = subdivision::auto_share(cage.face_count());
        let may_give_way = options.isolation == Isolation::Auto && method.is_exact();
        loop {
            match Self::subdivided(cage, method, options.isolation, share) {
                Err(TableError::TooRefined { .. } | TableError::TooLarge)
                    if may_give_way && share < 1.0 =>
                {
                    share *= 4.0;
                }
                built => return built,
            }
        }
    }

    fn subdivided(
        cage: &Cage,
        method: Method,
        isolation: Isolation,
        auto_share: f32,
    ) -> Result<Self, TableError> {
        let (scheme, mut stats) = (cage.desc().rules.scheme, Stats::default());
        let polygons = cage.desc().face_sizes.iter().filter(|&&size| size != 3).count();
        let triangulated;
        let (cage, ptex_faces) = if scheme == Scheme::Loop && polygons > 0 {
            stats.note(polygons, "faces cut into triangles");
            let (desc, sources) = topology::triangulate(cage.desc());
            triangulated = Cage::new(desc).map_err(TableError::Triangulated)?;
            (&triangulated, sources)
        } else {
            (cage, ptex_faces(cage))
        };

        let desc = cage.desc();
        let mut packer = Packer::default();
        let (list, stencils) =
            subdivision::patches(desc, method, isolation, auto_share, &mut packer, &mut stats)?;
        let channels = channels::pack(cage, false, &mut packer)?;
        let parts = Parts {
            points: &desc.points,
            subsets: &desc.subsets,
            ptex_faces,
            list,
            stencils,
            normals: NormalTable::default(),
            channels,
        };
        parts.finish(packer, stats)
    }

    /// Patch counts, memory, and what was repaired or approximated.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// How many points a pose has.
    pub fn point_count(&self) -> usize {
        self.info.cage_points as usize
    }
}

/// The cage face of each Ptex face.
fn ptex_faces(cage: &Cage) -> Vec<u32> {
    let desc = cage.desc();
    let parts = |size: u32| topology::ptex_face_count(desc.rules.scheme, size) as usize;
    (0..)
        .zip(&desc.face_sizes)
        .flat_map(|(face, &size)| std::iter::repeat_n(face, parts(size)))
        .collect()
}

/// What every source of patches hands over for the last steps of packing.
struct Parts<'a> {
    points: &'a [Vec3],
    subsets: &'a [u32],
    ptex_faces: Vec<u32>,
    list: PatchList,
    stencils: Stencils,
    normals: NormalTable,
    channels: Channels,
}

impl Parts<'_> {
    fn finish(self, mut packer: Packer, mut stats: Stats) -> Result<Tables, TableError> {
        if self.list.patches.is_empty() {
            return Err(TableError::NoSurface);
        }
        let packed = self.list.pack(self.subsets, &mut packer);
        packer.layout.ptex_face_words = packer.words(&self.ptex_faces);
        packer.layout.rest_points =
            packer.vectors(self.points.iter().map(|point| point.extend(1.0)));
        packer.stencils(&self.stencils)?;

        let Packer { texels, indices, layout, .. } = packer;
        let indices = Indices::new(indices);
        for run in packed.batches.chunk_by(|a, b| a.kind == b.kind) {
            let count = run.iter().map(|batch| batch.patches.len()).sum();
            stats.patches.push(PatchCount { kind: run[0].kind.name(), count });
        }
        stats.plans = self.list.plans;
        stats.bytes = (size_of_val(texels.as_slice()) + indices.bytes().len()) as u64;
        let info = TableInfo {
            layout,
            channels: self.channels,
            cage_points: self.stencils.first_point,
            points: self.stencils.point_count() + self.normals.count,
            normals: self.normals,
            stages: self.stencils.stages,
            patches: self.list.patches.len() as u32,
            rim_edges: packed.edges,
            curve_edges: packed.curve_edges,
            rim_vertices: packed.vertices,
            edge_degree: packed
                .batches
                .iter()
                .map(|batch| batch.kind.info().edge_degree)
                .fold(3, u32::max),
            transitions: self
                .list
                .patches
                .iter()
                .flat_map(|patch| patch.sides)
                .any(|side| matches!(side, pack::Side::Split(_))),
            polygons: self.list.patches.iter().any(|patch| patch.polygon),
            batches: packed.batches,
        };
        Ok(Tables { texels, indices, info: Arc::new(info), stats })
    }
}
