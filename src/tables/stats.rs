//! What tables hold, for people.

use super::Method;
use super::topology::{Defects, Hierarchy, Role};

/// Counts that describe a set of [`Tables`](crate::Tables).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// The method; `None` for explicit patches and curves.
    pub method: Option<Method>,
    /// The drawn faces of each level, the cage's first.
    pub levels: Vec<LevelStats>,
    /// Hardware patches by kind.
    pub patches: Vec<PatchCount>,
    /// Faces that uniform subdivision to the deepest level would make.
    pub uniform_faces: u64,
    /// Points that the compute kernels make for each pose.
    pub refined_points: usize,
    /// Distinct quadtree plans.
    pub plans: usize,
    /// The tables' size on the GPU.
    pub bytes: u64,
    /// What was repaired or approximated, one sentence each.
    pub notes: Vec<String>,
}

/// The drawn faces of one level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LevelStats {
    /// Faces whose limit surface is evaluated directly.
    pub regular: usize,
    /// Irregular faces that the next level refines.
    pub refined: usize,
    /// Irregular faces that an approximating patch stands in for.
    pub caps: usize,
}

/// The hardware patches of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatchCount {
    /// The kind's name, such as `regular` or `gregory`.
    pub kind: &'static str,
    /// How many there are.
    pub count: usize,
}

impl Stats {
    /// Hardware patches of all kinds.
    pub fn patch_count(&self) -> usize {
        self.patches.iter().map(|kind| kind.count).sum()
    }

    pub(super) fn note(&mut self, count: usize, what: &str) {
        if count > 0 {
            self.notes.push(format!("{what}: {count}"));
        }
    }

    pub(super) fn add_hierarchy(&mut self, hierarchy: &Hierarchy) {
        for level in &hierarchy.levels {
            let count = |role| level.faces.iter().filter(|face| face.role == role).count();
            let [regular, refined, caps] = [Role::Regular, Role::Refined, Role::Cap].map(count);
            self.levels.push(LevelStats { regular: regular + count(Role::Creased), refined, caps });
        }
        let base = &hierarchy.levels[0];
        let first = if hierarchy.sides == 3 { 4 * base.faces.len() } else { base.corners.len() };
        self.uniform_faces = match hierarchy.levels.len() {
            1 => base.faces.len() as u64,
            levels => (first as u64) << (2 * (levels - 2)),
        };
        self.refined_points = hierarchy.stencils.rows.len();
        self.note(
            hierarchy.rounded,
            "semi-sharp edges and vertices rounded to sharp (from 1) or smooth",
        );
    }

    pub(super) fn add_defects(&mut self, defects: Defects) {
        self.note(defects.non_manifold_edges, "edges with more than two faces, made sharp");
        self.note(defects.opposed_edges, "edges between faces of opposite winding, made sharp");
        self.note(defects.collapsed_edges, "edges from a vertex to itself, made sharp");
        self.note(defects.non_manifold_vertices, "non-manifold vertices, made sharp");
        self.note(defects.unused_vertices, "vertices in no face, ignored");
        self.note(defects.duplicate_faces, "faces that repeat another, drawn with sharp edges");
        self.note(defects.zero_area_faces, "faces of no area, kept");
    }
}
