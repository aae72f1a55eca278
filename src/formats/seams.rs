//! Finds the seams of values that a file gives corner by corner.

use crate::FaceVarying;
use rustc_hash::FxHashMap;

/// Bits that are the same for equal numbers: -0 counts as 0.
pub(super) fn bits(number: f32) -> u32 {
    (number + 0.0).to_bits()
}

/// Gives the corners of a vertex one index wherever their values are equal.
pub(super) fn share_equal<T: Copy + Into<[f32; N]>, const N: usize>(
    face_vertices: &[u32],
    corner_values: impl Iterator<Item = T>,
) -> FaceVarying<T> {
    let mut values = Vec::new();
    let mut seen = FxHashMap::default();
    let index = |(&vertex, value): (&u32, T)| {
        *seen.entry((vertex, value.into().map(bits))).or_insert_with(|| {
            values.push(value);
            values.len() as u32 - 1
        })
    };
    let indices = face_vertices.iter().zip(corner_values).map(index).collect();
    FaceVarying { values, indices }
}

/// For each of `count` vertices, the mean of the colours given for it; white without any.
pub(super) fn mean_colors(
    count: usize,
    colors: impl Iterator<Item = (u32, glam::Vec4)>,
) -> Vec<glam::Vec4> {
    let (mut means, mut counts) = (vec![glam::Vec4::ONE; count], vec![0.0; count]);
    for (vertex, color) in colors {
        let (mean, count) = (&mut means[vertex as usize], &mut counts[vertex as usize]);
        *count += 1.0;
        *mean = if *count == 1.0 { color } else { *mean + (color - *mean) / *count };
    }
    means
}
