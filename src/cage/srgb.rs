//! The sRGB transfer function.

/// Where the line meets the power curve. The standard's rounded 0.04045 leaves a step between
/// them, across which values would not survive a round trip.
const KNEE: f64 = 0.040_448_236_277_108_2;
const SLOPE: f64 = 12.92;

/// Decodes one sRGB channel, from 0 to 1, to the linear value that materials and attributes take.
pub fn srgb_to_linear(encoded: f64) -> f32 {
    (if encoded <= KNEE { encoded / SLOPE } else { ((encoded + 0.055) / 1.055).powf(2.4) }) as f32
}

/// In double precision, so that [`srgb_to_linear`] gives `linear` back exactly.
#[cfg(feature = "obj")]
pub(crate) fn linear_to_srgb(linear: f32) -> f64 {
    let linear = f64::from(linear);
    if linear <= KNEE / SLOPE { linear * SLOPE } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}
