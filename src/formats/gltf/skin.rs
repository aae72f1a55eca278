//! A skin's joints.

use super::document::Document;
use super::hierarchy::Nodes;
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_JOINTS;
use crate::scene::motion::{Joint, Skin};
use glam::Mat4;
use gltf::json::{self, Index};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Skeleton {
    pub skin: Arc<Skin>,
    /// For each joint, whether it was read. The others have a stand-in, and must get no weight.
    pub sound: Arc<[bool]>,
}

impl Skeleton {
    pub fn read(document: &Document, index: Index<json::Skin>, nodes: &Nodes) -> Read<Self> {
        let skin = document.get(index, "skin")?;
        let count = skin.joints.len();
        if !(1..=MAX_JOINTS).contains(&count) {
            return Err(fault!("it has {count} joints, but needs 1 to {MAX_JOINTS}"));
        }
        let matrices = match skin.inverse_bind_matrices {
            Some(matrices) => document.vectors::<[f32; 16], 16>(matrices)?,
            None => vec![Mat4::IDENTITY.to_cols_array(); count],
        };
        let mut joints = Vec::new();
        for (number, &node) in skin.joints.iter().enumerate() {
            let read = || {
                document.get(node, "node")?;
                let linked = nodes[node.value()].clone();
                let matrix = matrices.get(number).map(Mat4::from_cols_array);
                Ok(Joint {
                    node: linked.ok_or_else(|| fault!("node {node} is damaged"))?,
                    inverse_bind: matrix.ok_or_else(|| fault!("it has no inverse bind matrix"))?,
                })
            };
            let place = format_args!("skin {index}, joint {number}");
            joints.push(document.tally.or_skip(place, "joint", read())?);
        }
        let stand_in = joints.iter().flatten().next().ok_or_else(|| fault!("no joint is sound"))?;
        let filled: Vec<_> =
            joints.iter().map(|it| it.as_ref().unwrap_or(stand_in).clone()).collect();
        let sound = joints.iter().map(Option::is_some).collect();
        Ok(Self { skin: Skin::about_first_joint(&filled), sound })
    }
}
