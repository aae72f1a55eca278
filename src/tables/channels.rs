//! UVs and per-vertex attributes as functions of Ptex coordinates, whatever patches draw the
//! geometry. No pose changes them, so their control values are refined once, here.

use super::TableError;
use super::methods::{Forest, Tree};
use super::pack::Packer;
use super::topology::{Depth, Enough, Hierarchy, Role, base_level};
use crate::cage::seams::uv_cage;
use crate::contract::{Basis, FIRST_ATTRIBUTE_CHANNEL, UV_CHANNEL};
use crate::{Cage, CageDesc, Scheme, UvRule};
use glam::Vec4;

/// Smooth UVs are refined until they are this close to their limit: a texel of a 4096² map.
const UV_TOLERANCE: f32 = 2.5e-4;
const UV_DEPTH: u32 = 7;
/// Attributes have no unit to state a tolerance in.
const ATTRIBUTE_DEPTH: u32 = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channels {
    pub uv: Basis,
    pub attribute: Basis,
    pub attributes: u32,
}

impl Default for Channels {
    fn default() -> Self {
        Self { uv: Basis::Absent, attribute: Basis::Absent, attributes: 0 }
    }
}

const UV: usize = UV_CHANNEL as usize;
const FIRST_ATTRIBUTE: usize = FIRST_ATTRIBUTE_CHANNEL as usize;

/// `linear` is for methods that have no subdivision basis to follow.
pub(super) fn pack(cage: &Cage, linear: bool, packer: &mut Packer) -> Result<Channels, TableError> {
    let desc = cage.desc();
    let linear = linear || desc.rules.scheme == Scheme::Bilinear;
    let tree =
        if desc.rules.scheme == Scheme::Loop { Basis::TriangleTree } else { Basis::QuadTree };
    let mut channels = Channels { attributes: desc.attributes.len() as u32, ..Channels::default() };

    if let Some(uvs) = desc.uvs.as_ref().filter(|_| linear || desc.rules.uv == UvRule::All) {
        let value =
            |corner: usize| uvs.values[uvs.indices[corner] as usize].extend(0.0).extend(0.0);
        let corners = ptex_corners(desc, value);
        let pairs =
            corners.chunks(2).map(|pair| Vec4::new(pair[0].x, pair[0].y, pair[1].x, pair[1].y));
        packer.layout.channel_records[UV] = packer.vectors(pairs);
        channels.uv = Basis::Linear;
    } else if let Some(cut) = uv_cage(cage) {
        let values = [cut.points.iter().map(|uv| uv.extend(0.0)).collect()];
        pack_trees(&cut, &values, UV, depth(UV_DEPTH, Enough::Static(UV_TOLERANCE)), packer)?;
        channels.uv = tree;
    }

    if linear {
        for (index, values) in desc.attributes.iter().enumerate() {
            let value = |corner: usize| values[desc.face_vertices[corner] as usize];
            packer.layout.channel_records[FIRST_ATTRIBUTE + index] =
                packer.vectors(ptex_corners(desc, value));
            channels.attribute = Basis::Linear;
        }
    } else if !desc.attributes.is_empty() {
        pack_trees(
            desc,
            &desc.attributes,
            FIRST_ATTRIBUTE,
            depth(ATTRIBUTE_DEPTH, Enough::Never),
            packer,
        )?;
        channels.attribute = tree;
    }
    Ok(channels)
}

fn depth(deepest: u32, enough: Enough) -> Depth {
    Depth { deepest, enough, per_face: true, rounds_sharpness: false, widest_patch: None }
}

/// Four values for each Ptex face, whose bilinear blend is the linear interpolation of `value`.
fn ptex_corners(desc: &CageDesc, value: impl Fn(usize) -> Vec4) -> Vec<Vec4> {
    let mut corners = Vec::with_capacity(desc.face_vertices.len());
    let mut first = 0;
    for size in desc.face_sizes.iter().map(|&size| size as usize) {
        let at = |corner: usize| value(first + corner % size);
        if desc.rules.scheme == Scheme::Loop {
            corners.extend([at(0), at(1), at(1) + at(2) - at(0), at(2)]);
        } else if size == 4 {
            corners.extend((0..4).map(at));
        } else {
            let centre = (0..size).map(at).sum::<Vec4>() / size as f32;
            let middle = |side: usize| at(side).midpoint(at(side + 1));
            corners
                .extend((0..size).flat_map(|i| [at(i), middle(i), centre, middle(i + size - 1)]));
        }
        first += size;
    }
    corners
}

/// Packs one tree per Ptex face, shared by the channels from `first_channel` on.
fn pack_trees(
    desc: &CageDesc,
    channels: &[Vec<Vec4>],
    first_channel: usize,
    depth: Depth,
    packer: &mut Packer,
) -> Result<(), TableError> {
    let mut hierarchy = Hierarchy::new(desc, base_level(desc).0, depth)?;
    let mut forest = Forest::new(&hierarchy);
    let mut roots = Vec::new();
    for face in 0..desc.face_sizes.len() as u32 {
        let base = &hierarchy.levels[0];
        let (corners, drawn) =
            (base.face_corners(face), base.faces[face as usize].role != Role::Support);
        let whole = corners.len() == hierarchy.sides;
        for corner in corners.take(if whole { 1 } else { usize::MAX }) {
            let Tree { root, first_leaf } = match (drawn, whole) {
                (false, _) => Tree::default(),
                (true, true) => forest.plant(&mut hierarchy, 0, face, packer),
                (true, false) => {
                    let child = hierarchy.levels[0].child_corners[corner as usize];
                    let sub_face = hierarchy.levels[1].corner(child).face;
                    forest.plant(&mut hierarchy, 1, sub_face, packer)
                }
            };
            roots.push([root, first_leaf]);
        }
        packer.check()?;
    }
    let records = packer.words(roots.as_flattened());
    for (channel, values) in (first_channel..).zip(channels) {
        let mut values = values.clone();
        hierarchy.stencils.apply(&mut values);
        packer.layout.channel_records[channel] = records;
        packer.layout.channel_values[channel] = packer.vectors(values);
    }
    packer.check()
}
