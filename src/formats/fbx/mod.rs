//! FBX, binary and text. The `ufbx` crate parses it, and resolves pivots and animation layers.

mod animation;
mod blend_shapes;
mod material;
mod mesh;
mod objects;
mod skin;

use super::input::read_bytes;
use super::tally::{Read, Tally, fault};
use super::{ReadOptions, folder_of};
use crate::limits::{MAX_SCENE_DEPTH, MAX_SCENE_NUMBERS};
use crate::scene::Scene;
use glam::{DMat4, DVec3, Mat4, Vec3};
use std::path::Path;
use ufbx::{AllocatorOpts, CoordinateAxes, ErrorType, Exporter, WarningType};

/// What every part of the reader needs.
#[derive(Clone, Copy)]
struct Document<'a> {
    scene: &'a ufbx::Scene,
    tally: &'a Tally,
    folder: &'a Path,
}

pub(super) fn read(path: &Path, options: &ReadOptions) -> Read<Scene> {
    let (file, tally) = (load(&read_bytes(path)?)?, Tally::new(options));
    let document = Document { scene: &file, tally: &tally, folder: folder_of(path) };
    document.pass_on_warnings()?;
    let scene = objects::scene(document)?;
    if scene.objects.is_empty() {
        return Err(tally.no_surface());
    }
    Ok(Scene { warnings: tally.take_warnings(), ..scene })
}

/// `ufbx` holds numbers in double precision.
fn bounded_memory() -> AllocatorOpts {
    AllocatorOpts {
        memory_limit: MAX_SCENE_NUMBERS.saturating_mul(size_of::<f64>()),
        ..Default::default()
    }
}

fn load(bytes: &[u8]) -> Read<ufbx::SceneRoot> {
    let options = ufbx::LoadOpts {
        temp_allocator: bounded_memory(),
        result_allocator: bounded_memory(),
        file_format: ufbx::FileFormat::Fbx,
        node_depth_limit: MAX_SCENE_DEPTH as u32,
        // Clamping them, the default, would give a face another's UVs or normals.
        index_error_handling: ufbx::IndexErrorHandling::NoIndex,
        // With these nodes added, every transform is its parent's times its own.
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        target_axes: CoordinateAxes::right_handed_y_up(),
        target_camera_axes: CoordinateAxes::right_handed_y_up(),
        use_blender_pbr_material: true,
        ..Default::default()
    };
    // A text file may have been through an editor.
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    ufbx::load_memory(bytes, options).map_err(|error| match error.type_ {
        _ if bytes.is_empty() => fault!("the file is empty"),
        _ if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) => {
            fault!("the file is UTF-16 text; save it as UTF-8")
        }
        ErrorType::TruncatedFile => fault!("the file is cut short or not FBX"),
        ErrorType::MemoryLimit => {
            fault!("the scene holds more than the limit of {MAX_SCENE_NUMBERS} numbers")
        }
        ErrorType::NodeDepthLimit => fault!("its nodes nest deeper than {MAX_SCENE_DEPTH}"),
        ErrorType::UnsupportedVersion => fault!("its version of FBX cannot be read"),
        _ => fault!("the file is damaged or not FBX"),
    })
}

impl Document<'_> {
    fn is_from_blender(&self) -> bool {
        matches!(self.scene.metadata.exporter, Exporter::BlenderBinary | Exporter::BlenderAscii)
    }

    fn pass_on_warnings(&self) -> Read<()> {
        for warning in &self.scene.metadata.warnings {
            let element = self.scene.elements.get(warning.element_id as usize);
            let place = element.map_or("the file".into(), |element| place("element", element));
            let text = warning.description.replace(char::is_control, " ");
            match warning.type_ {
                WarningType::TruncatedArray => {
                    self.tally.or_skip::<()>(place, "missing data", Err(fault!("{text}")))?;
                }
                // Smoothing groups are not read; the normals say the same.
                WarningType::MissingGeometryData if text.ends_with("Smoothing") => {}
                WarningType::MissingGeometryData
                | WarningType::MissingPolygonMapping
                | WarningType::UnsupportedVersion => {
                    self.tally.warn(place, text);
                }
                // The others change nothing that is drawn, or come up again where it is read.
                _ => {}
            }
        }
        Ok(())
    }
}

/// An element as messages name it.
fn place(kind: &str, element: &ufbx::Element) -> String {
    match &*element.name {
        "" => format!("{kind} {}", element.typed_id),
        name => format!("{kind} {name:?}"),
    }
}

fn vec3(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> Vec3 {
    DVec3::new(x, y, z).as_vec3()
}

fn matrix(m: &ufbx::Matrix) -> Mat4 {
    let columns = [
        [m.m00, m.m10, m.m20, 0.0],
        [m.m01, m.m11, m.m21, 0.0],
        [m.m02, m.m12, m.m22, 0.0],
        [m.m03, m.m13, m.m23, 1.0],
    ];
    DMat4::from_cols_array_2d(&columns).as_mat4()
}
