//! What the tests of animated formats share.

use super::{Folder, assert_says};
use std::path::Path;
use vk_subdiv::glam::Vec3;
use vk_subdiv::scene::{Sample, Scene};
use vk_subdiv::{Image, Texels, formats};

/// Checks an object's posed points, in the scene's space.
#[track_caller]
pub fn assert_posed(
    scene: &Scene,
    clip: usize,
    seconds: f32,
    object: usize,
    expected: &[[f32; 3]],
) {
    let mut sample = Sample::default();
    scene.sample(clip, seconds, object, &mut sample);
    let points = scene.posed_points(object, &sample).into_iter();
    let found: Vec<_> = points.map(|point| sample.transform.transform_point3(point)).collect();
    let near = |(found, &expected): (&Vec3, &[f32; 3])| found.abs_diff_eq(expected.into(), 1e-5);
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(near),
        "at {seconds} s: {found:?} should be {expected:?}"
    );
}

/// Reads a file that is damaged in part. A strict reading must fail, and the other warn, of `cause`.
#[track_caller]
pub fn read_damaged(path: &Path, cause: &str) -> Scene {
    assert_says(formats::read_with(path, &strictly()).unwrap_err(), cause);
    let scene = formats::read(path).unwrap();
    assert_says(scene.warnings.join("\n"), cause);
    scene
}

pub fn strictly() -> formats::ReadOptions {
    let mut options = formats::ReadOptions::default();
    options.strict = true;
    options
}

/// Writes a PNG of one texel, and returns its image.
pub fn write_texel(path: &Path, texel: [u8; 4]) -> Image {
    let image = Image::new(1, 1, Texels::Rgba8(vec![texel])).unwrap();
    formats::write_png(path, &image).unwrap();
    image
}

/// Reads a file with a few bytes changed, many times over. Whatever loads must also pose.
pub fn survives_damage(name: &str, bytes: &[u8]) {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(7));
    let mut refused = 0;
    for _ in 0..600 {
        let mut damaged = bytes.to_vec();
        for _ in 0..random.usize(1..4) {
            let byte = &mut damaged[random.usize(..bytes.len())];
            *byte = if byte.is_ascii_digit() { random.digit(10) as u8 } else { random.u8(..) };
        }
        match formats::read(folder.write(name, damaged)) {
            Ok(scene) => drop(scene.bounds(0, 0.5)),
            Err(error) => {
                assert!(error.path.is_some(), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 50, "only {refused} damaged files were refused");
}
