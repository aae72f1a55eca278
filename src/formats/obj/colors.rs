//! Vertex colours: after a `v` line's position, or in ZBrush's `#MRGB` comments.

use crate::cage::srgb::srgb_to_linear;
use crate::limits::MAX_POINTS;
use glam::Vec4;

#[derive(Default)]
pub(super) struct Colors {
    /// Linear; it stops at the last vertex that has a colour.
    linear: Vec<Vec4>,
    /// The same colours, for as long as all of them could be levels from 0 to 255.
    levels: Vec<Option<Levels>>,
    fractional: bool,
    /// ZBrush's blocks each colour the vertices just before them.
    block: Vec<[u8; 3]>,
}

#[derive(Clone, Copy)]
struct Levels {
    rgb: [u8; 3],
    alpha: Option<u8>,
}

impl Colors {
    /// Sets a vertex's colour from sRGB values.
    pub fn set(&mut self, vertex: usize, rgb: [f64; 3], alpha: Option<f32>) {
        let [r, g, b] = rgb.map(srgb_to_linear);
        self.set_linear(vertex, Vec4::new(r, g, b, alpha.unwrap_or(1.0)));
        let is_level = |value: f64| f64::from(value as u8) == value;
        self.fractional |= !rgb.into_iter().chain(alpha.map(f64::from)).all(is_level);
        if !self.fractional {
            let levels = Levels { rgb: rgb.map(|x| x as u8), alpha: alpha.map(|x| x as u8) };
            self.levels.resize(vertex, None);
            self.levels.push(Some(levels));
        }
    }

    fn set_linear(&mut self, vertex: usize, color: Vec4) {
        if self.linear.len() <= vertex {
            self.linear.resize(vertex + 1, Vec4::ONE);
        }
        self.linear[vertex] = color;
    }

    /// Takes a run of `MMRRGGBB` groups, whose first byte is a mask.
    pub fn add_to_block(&mut self, hex: &[u8]) {
        let groups = hex.as_chunks::<8>().0.iter();
        let values =
            groups.map_while(|hex| u32::from_str_radix(str::from_utf8(hex).ok()?, 16).ok());
        let colors = values.map(u32::to_be_bytes).map(|[_mask, rgb @ ..]| rgb);
        self.block.extend(colors.take(MAX_POINTS - self.block.len()));
    }

    /// Gives an open block to the last of the `vertex_count` vertices read so far.
    pub fn end_block(&mut self, vertex_count: usize) {
        if !self.block.is_empty() {
            let first = vertex_count.saturating_sub(self.block.len());
            for (vertex, rgb) in (first..vertex_count).zip(std::mem::take(&mut self.block)) {
                self.set_linear(vertex, Levels { rgb, alpha: None }.linear());
            }
        }
    }

    /// A colour for each vertex, white where the file has none; `None` if it has none at all.
    pub fn finish(mut self, vertex_count: usize) -> Option<Vec<Vec4>> {
        self.end_block(vertex_count);
        let past_one = |levels: &Levels| levels.rgb.iter().any(|&level| level > 1);
        if !self.fractional && self.levels.iter().flatten().any(past_one) {
            for (color, levels) in self.linear.iter_mut().zip(self.levels) {
                *color = levels.map_or(*color, Levels::linear);
            }
        }
        (!self.linear.is_empty()).then(|| {
            self.linear.resize(vertex_count, Vec4::ONE);
            self.linear
        })
    }
}

impl Levels {
    fn linear(self) -> Vec4 {
        let [r, g, b] = self.rgb.map(|level| srgb_to_linear(f64::from(level) / 255.0));
        Vec4::new(r, g, b, self.alpha.map_or(1.0, |level| f32::from(level) / 255.0))
    }
}
