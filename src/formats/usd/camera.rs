//! Camera prims.

use super::reader::Reader;
use super::stage::Prim;
use super::transform::Transforms;
use crate::formats::tally::{Read, fault};
use crate::scene::{Camera, Lens};
use glam::Mat4;

// USD's defaults: a 50 mm lens on the film of a 35 mm Academy camera.
const FOCAL_LENGTH: f32 = 50.0;
const VERTICAL_APERTURE: f32 = 15.2908;
/// An aperture is given in tenths of the scene's unit.
const APERTURE_UNIT: f32 = 0.1;

pub(super) fn read(reader: &Reader, transforms: &mut Transforms, prim: &Prim) -> Read<Camera> {
    let positive = |name, default| match reader.one(prim, name)?.unwrap_or(default) {
        length if length > 0.0 && f32::is_finite(length) => Ok(length),
        length => Err(fault!("its {name} is {length}")),
    };
    let aperture = positive("verticalAperture", VERTICAL_APERTURE)?;
    let lens = if reader.one::<String>(prim, "projection")?.as_deref() == Some("orthographic") {
        Lens::Orthographic { height: aperture * APERTURE_UNIT }
    } else {
        let focal_length = positive("focalLength", FOCAL_LENGTH)?;
        Lens::Perspective { vertical_fov: 2.0 * (0.5 * aperture / focal_length).atan() }
    };
    let mut camera = Camera::new(prim.path().as_str(), Mat4::IDENTITY, lens);
    camera.transform = camera.motion.follow(&transforms.node(reader, prim)?);
    Ok(camera)
}
