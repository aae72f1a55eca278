//! The cameras on nodes.

use super::document::Document;
use crate::formats::tally::{Read, fault};
use crate::scene::motion::Node;
use crate::scene::{Camera, Lens};
use glam::Mat4;
use gltf::json::{self, Index};
use std::f32::consts::PI;
use std::sync::Arc;

/// Both a node and its camera can have a name. Where they differ, ours is `node/camera`.
pub(super) fn read(
    document: &Document,
    index: Index<json::Camera>,
    node_name: Option<&str>,
    node: &Arc<Node>,
) -> Read<Camera> {
    let source = document.get(index, "camera")?;
    let lens = match (&source.perspective, &source.orthographic) {
        (Some(lens), _) if lens.yfov > 0.0 && lens.yfov < PI => {
            Lens::Perspective { vertical_fov: lens.yfov }
        }
        (None, Some(lens)) if (2.0 * lens.ymag).is_normal() => {
            Lens::Orthographic { height: 2.0 * lens.ymag.abs() }
        }
        _ => return Err(fault!("camera {index} has no valid yfov or ymag")),
    };
    let name = match (node_name, source.name.as_deref()) {
        (Some(node), Some(own)) if node != own => format!("{node}/{own}"),
        (Some(name), _) | (_, Some(name)) => name.to_owned(),
        (None, None) => format!("camera {index}"),
    };
    let mut camera = Camera::new(name, Mat4::IDENTITY, lens);
    camera.transform = camera.motion.follow(node);
    Ok(camera)
}
