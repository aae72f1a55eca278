//! The flat tables that the shaders read. `contract/tables.rs` declares their records.

mod corners;
mod patches;

pub(crate) use corners::CornerPacker;
pub(crate) use patches::{Batch, EdgeUse, Patch, PatchList, Side};

use super::TableError;
use super::stencils::{Row, Stencils};
use crate::contract::{Overflow, TableLayout, Word};
use crate::limits::MAX_TABLE_BYTES;
use glam::Vec4;

/// Two growing arrays of four-word texels: point indices, and everything else.
#[derive(Default)]
pub(crate) struct Packer {
    pub texels: Vec<[u32; 4]>,
    pub indices: Vec<[u32; 4]>,
    pub layout: TableLayout,
    /// The first value that did not fit its field.
    overflow: Option<Overflow>,
}

impl Packer {
    /// Appends texels and returns where they start.
    pub fn texels(&mut self, texels: impl IntoIterator<Item = [u32; 4]>) -> u32 {
        let start = self.texels.len() as u32;
        self.texels.extend(texels);
        start
    }

    pub fn vectors(&mut self, vectors: impl IntoIterator<Item = Vec4>) -> u32 {
        self.texels(vectors.into_iter().map(|vector| vector.to_array().map(f32::to_bits)))
    }

    /// Appends words and returns the number of the first.
    pub fn words(&mut self, words: &[u32]) -> u32 {
        4 * self.texels(groups(words, 0))
    }

    pub fn indices(&mut self, indices: impl IntoIterator<Item = [u32; 4]>) -> u32 {
        let start = self.indices.len() as u32;
        self.indices.extend(indices);
        start
    }

    /// A value that does not fit fails the next [`check`](Self::check).
    #[inline]
    pub fn word(&mut self, word: impl Word) -> u32 {
        word.pack().unwrap_or_else(|overflow| {
            self.overflow.get_or_insert(overflow);
            0
        })
    }

    /// Whether all that was packed so far fits its fields and the limit on size.
    pub fn check(&self) -> Result<(), TableError> {
        if let Some(Overflow { field, value, most }) = self.overflow {
            return Err(TableError::Overflow { field, value, most });
        }
        match 16 * (self.texels.len() + self.indices.len()) > MAX_TABLE_BYTES {
            true => Err(TableError::TooLarge),
            false => Ok(()),
        }
    }

    /// A row is one word: where its indices start within its block of rows, above where its
    /// weights start. Blocks are as long as leaves room for both.
    pub fn stencils(&mut self, stencils: &Stencils) -> Result<(), TableError> {
        let weight_bits = stencils.weights.len().next_power_of_two().ilog2();
        let blocks = |bits: u32| stencils.rows.chunks(1 << bits);
        let span = |block: &[Row]| {
            u64::from(block[block.len() - 1].first_indices - block[0].first_indices)
        };
        let fits = |&bits: &u32| blocks(bits).all(|block| span(block) << weight_bits >> 32 == 0);
        let block_bits = (0..=8).rev().find(fits).unwrap_or(0);
        let word = |block: &[Row], row: &Row| {
            (row.first_indices - block[0].first_indices) << weight_bits | row.first_weights
        };
        let words: Vec<_> = blocks(block_bits)
            .flat_map(|block| block.iter().map(move |row| word(block, row)))
            .collect();
        let starts: Vec<_> = blocks(block_bits).map(|block| block[0].first_indices).collect();
        (self.layout.row_block_bits, self.layout.row_weight_bits) = (block_bits, weight_bits);
        self.layout.row_block_words = self.words(&starts);
        self.layout.row_words = self.words(&words);
        self.layout.row_weights = self.texels(stencils.weights.iter().copied());
        self.layout.row_indices = self.indices(stencils.indices.iter().copied());
        self.check()
    }
}

/// Words in fours, the last group filled with `padding`.
pub(crate) fn groups(words: &[u32], padding: u32) -> impl Iterator<Item = [u32; 4]> {
    words
        .chunks(4)
        .map(move |group| std::array::from_fn(|i| group.get(i).copied().unwrap_or(padding)))
}

/// Point indices, in half the space when they allow it. The buffer view's format hides which.
#[derive(Debug)]
pub(crate) enum Indices {
    Narrow(Vec<[u16; 4]>),
    Wide(Vec<[u32; 4]>),
}

impl Indices {
    pub fn new(mut indices: Vec<[u32; 4]>) -> Self {
        // A buffer cannot be empty.
        indices.push([0; 4]);
        match indices.as_flattened().iter().fold(0, |bits, index| bits | index) >> 16 {
            0 => {
                Self::Narrow(indices.iter().map(|group| group.map(|index| index as u16)).collect())
            }
            _ => Self::Wide(indices),
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Narrow(indices) => bytemuck::cast_slice(indices),
            Self::Wide(indices) => bytemuck::cast_slice(indices),
        }
    }
}
