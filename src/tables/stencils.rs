//! Rows that make each new point an affine combination of earlier ones; `refine.comp` runs them.

use glam::Vec4;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// One new point. Indices and weights come in groups of four, the size of a texel.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub first_indices: u32,
    pub first_weights: u32,
    pub groups: u32,
}

#[derive(Default)]
pub(crate) struct Stencils {
    /// The first row's point; the cage's own come before it.
    pub first_point: u32,
    pub rows: Vec<Row>,
    pub indices: Vec<[u32; 4]>,
    /// Bits of floats. Rows with the same weights share them.
    pub weights: Vec<[u32; 4]>,
    /// Runs of rows that read no point of their own run.
    pub stages: Vec<Range<u32>>,
    known: FxHashMap<Vec<[u32; 4]>, u32>,
    scratch: Vec<[u32; 4]>,
}

impl Stencils {
    pub fn new(cage_points: usize) -> Self {
        Self { first_point: cage_points as u32, ..Self::default() }
    }

    pub fn point_count(&self) -> u32 {
        self.first_point + self.rows.len() as u32
    }

    /// Adds the point p₀ + Σ wᵢ (pᵢ − p₀) for `(point, weight)` terms; the first weight is moot.
    pub fn push(&mut self, terms: &[(u32, f32)]) -> u32 {
        let first_indices = self.indices.len() as u32;
        self.scratch.clear();
        for group in terms.chunks(4) {
            let term = |i: usize| group.get(i).copied().unwrap_or((terms[0].0, 0.0));
            self.indices.push(std::array::from_fn(|i| term(i).0));
            self.scratch.push(std::array::from_fn(|i| term(i).1.to_bits()));
        }
        // The first weight multiplies zero, so it is free to tell the kernel the row's length.
        self.scratch[0][0] = (self.scratch.len() as f32).to_bits();
        let first_weights = match self.rows.last() {
            Some(last) if self.weights_of(last) == self.scratch => last.first_weights,
            _ => self.share_weights(),
        };
        self.rows.push(Row { first_indices, first_weights, groups: self.scratch.len() as u32 });
        self.point_count() - 1
    }

    fn weights_of(&self, row: &Row) -> &[[u32; 4]] {
        &self.weights[row.first_weights as usize..][..row.groups as usize]
    }

    fn share_weights(&mut self) -> u32 {
        if let Some(&first) = self.known.get(&self.scratch) {
            return first;
        }
        let first = self.weights.len() as u32;
        self.weights.extend(&self.scratch);
        self.known.insert(self.scratch.clone(), first);
        first
    }

    /// Later rows may read the points of all rows so far.
    pub fn end_stage(&mut self) {
        let rows = self.stages.last().map_or(0, |stage| stage.end)..self.rows.len() as u32;
        if !rows.is_empty() {
            self.stages.push(rows);
        }
    }

    /// Extends `values`, which has at least the cage's, to every point. For data that no pose changes.
    pub fn apply(&self, values: &mut Vec<Vec4>) {
        for row in &self.rows[values.len() - self.first_point as usize..] {
            let indices = self.indices[row.first_indices as usize..].as_flattened();
            let origin = values[indices[0] as usize];
            let terms = self.weights_of(row).as_flattened().iter().zip(indices);
            let offset: Vec4 = terms
                .map(|(&weight, &index)| f32::from_bits(weight) * (values[index as usize] - origin))
                .sum();
            values.push(origin + offset);
        }
    }
}
