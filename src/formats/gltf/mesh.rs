//! A mesh's primitives, welded into one cage.

use super::document::{Document, known};
use super::material::UvSource;
use crate::formats::seams::{bits, mean_colors, share_equal};
use crate::formats::tally::{Read, Within, fault};
use crate::limits::{MAX_CORNERS, MAX_MORPH_TARGETS};
use crate::{Cage, CageDesc, Joints, MorphTarget, Rig, Scheme, UvRule};
use glam::{Vec2, Vec3, Vec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{self, Accessor, Index};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A mesh, whichever nodes use it.
pub(super) struct Mesh {
    pub cage: Arc<Cage>,
    /// The material of each subset.
    pub materials: Vec<Option<Index<json::Material>>>,
    target_count: usize,
    /// What each point of the cage was welded by.
    identities: Vec<Identity>,
}

/// A joint's share in a vertex, as [`bits`].
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Influence {
    joint: u32,
    weight: u32,
}

/// A morph target's offset of a vertex, as [`bits`].
#[derive(Clone, PartialEq, Eq, Hash)]
struct Offset {
    target: usize,
    by: [u32; 3],
}

/// All that decides where a vertex is in any pose. Zero weights and offsets are left out.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Identity {
    position: [u32; 3],
    influences: Vec<Influence>,
    offsets: Vec<Offset>,
}

/// A primitive's vertices as the file has them. A list that the file lacks is empty.
struct Vertices {
    identities: Vec<Identity>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    colors: Vec<Vec4>,
}

/// The cage so far, with values corner by corner.
#[derive(Default)]
struct Welder {
    points: FxHashMap<Identity, u32>,
    face_vertices: Vec<u32>,
    subsets: Vec<u32>,
    uvs: Vec<Option<Vec2>>,
    normals: Vec<Option<Vec3>>,
    colors: Vec<(u32, Vec4)>,
}

impl Mesh {
    /// Reads a mesh; `None` if it has no triangles.
    pub fn read(document: &Document, mesh: &json::Mesh, place: &str) -> Read<Option<Self>> {
        let mut welder = Welder::default();
        let (mut materials, mut target_count) = (Vec::new(), 0);
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let mut read = || -> Read<()> {
                let mode = known(&primitive.mode, "mode")?;
                if !matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
                    document.tally.warn(place, "points and lines are ignored");
                    return Ok(());
                }
                let vertices = Vertices::read(document, primitive)?;
                let triangles = triangles(document, primitive, mode, vertices.identities.len())?;
                let subset = materials.iter().position(|&held| held == primitive.material);
                let subset = subset.unwrap_or_else(|| {
                    materials.push(primitive.material);
                    materials.len() - 1
                });
                target_count = target_count.max(primitive.targets.as_ref().map_or(0, Vec::len));
                let before = welder.points.len();
                welder.add(vertices, &triangles, subset as u32)?;
                let added = (welder.points.len() - before) * size_of::<Identity>()
                    + size_of_val(&triangles[..]);
                document.tally.spend(added / size_of::<f32>())
            };
            read().within(format_args!("primitive {number}"))?;
        }
        if welder.subsets.is_empty() {
            document.tally.warn(place, "it has no triangles and is ignored");
            return Ok(None);
        }
        let (desc, identities) = welder.finish();
        let cage = Arc::new(Cage::new(desc)?);
        Ok(Some(Self { cage, materials, target_count, identities }))
    }

    /// Whether any point has a joint.
    pub fn has_weights(&self) -> bool {
        self.identities.iter().any(|point| !point.influences.is_empty())
    }

    /// The rig under a skin of `joint_count` joints, or under none; `None` if nothing deforms.
    pub fn rig(&self, document: &Document, joint_count: Option<usize>) -> Read<Option<Arc<Rig>>> {
        let mut morph_targets = vec![MorphTarget::default(); self.target_count];
        for (point, identity) in (0..).zip(&self.identities) {
            for offset in &identity.offsets {
                morph_targets[offset.target].points.push(point);
                morph_targets[offset.target].offsets.push(offset.by.map(f32::from_bits).into());
            }
        }
        let joints = joint_count.map(|count| self.joints(document, count)).transpose()?;
        let rig = Rig { morph_targets, joints };
        rig.validate(self.identities.len())?;
        Ok((rig != Rig::default()).then(|| Arc::new(rig)))
    }

    fn joints(&self, document: &Document, count: usize) -> Read<Joints> {
        let per_point =
            self.identities.iter().map(|point| point.influences.len()).max().unwrap_or(0);
        document.tally.spend(2 * per_point * self.identities.len())?;
        let slots = self
            .identities
            .iter()
            .flat_map(|point| (0..per_point).map(|at| point.influences.get(at)));
        let (indices, weights) = slots
            .map(|slot| slot.map_or((0, 0.0), |held| (held.joint, f32::from_bits(held.weight))))
            .unzip();
        Ok(Joints { count: count as u32, per_point: per_point as u32, indices, weights })
    }
}

fn attribute(primitive: &Primitive, semantic: Semantic) -> Option<Index<Accessor>> {
    primitive.attributes.get(&Checked::Valid(semantic)).copied()
}

/// Passes on `values` if there is one for each of `count` vertices.
fn one_each<T>(values: Read<Vec<T>>, count: usize, name: &str) -> Read<Vec<T>> {
    match values.within(name)? {
        values if values.len() == count => Ok(values),
        values => Err(fault!("{name} has {} values, but {count} are needed", values.len())),
    }
}

impl Vertices {
    fn read(document: &Document, primitive: &Primitive) -> Read<Self> {
        let positions = attribute(primitive, Semantic::Positions)
            .ok_or_else(|| fault!("it has no POSITION"))?;
        let positions: Vec<[f32; 3]> = document.vectors(positions).within("POSITION")?;
        let count = positions.len();
        let placed =
            |position: &[f32; 3]| Identity { position: position.map(bits), ..Identity::default() };
        let mut identities: Vec<_> = positions.iter().map(placed).collect();
        read_influences(document, primitive, &mut identities)?;
        read_offsets(document, primitive, &mut identities)?;

        let mut vertices =
            Self { identities, uvs: Vec::new(), normals: Vec::new(), colors: Vec::new() };
        let source = UvSource::of(document, primitive.material)?;
        if let Some(uvs) = attribute(primitive, Semantic::TexCoords(source.set)) {
            let uvs = one_each(document.vectors::<Vec2, 2>(uvs), count, "TEXCOORD")?;
            vertices.uvs = uvs.into_iter().map(|uv| source.convert(uv)).collect();
        }
        if let Some(normals) = attribute(primitive, Semantic::Normals) {
            let normals = one_each(document.vectors::<Vec3, 3>(normals), count, "NORMAL")?;
            vertices.normals = normals;
        }
        if let Some(colors) = attribute(primitive, Semantic::Colors(0)) {
            let opaque = |colors: Vec<Vec3>| colors.iter().map(|color| color.extend(1.0)).collect();
            let colors = match document.width(colors)? {
                3 => document.vectors::<Vec3, 3>(colors).map(opaque),
                _ => document.vectors::<Vec4, 4>(colors),
            };
            vertices.colors = one_each(colors, count, "COLOR_0")?;
        }
        Ok(vertices)
    }
}

fn read_influences(
    document: &Document,
    primitive: &Primitive,
    vertices: &mut [Identity],
) -> Read<()> {
    for set in 0.. {
        let Some(joints) = attribute(primitive, Semantic::Joints(set)) else { break };
        let weights = attribute(primitive, Semantic::Weights(set))
            .ok_or_else(|| fault!("it has JOINTS_{set} but no WEIGHTS_{set}"))?;
        let joints = one_each(document.integers(joints, 4), 4 * vertices.len(), "JOINTS")?;
        let weights = one_each(document.floats(weights, 4), 4 * vertices.len(), "WEIGHTS")?;
        for (at, (joint, weight)) in joints.into_iter().zip(weights).enumerate() {
            if weight != 0.0 {
                vertices[at / 4].influences.push(Influence { joint, weight: bits(weight) });
            }
        }
    }
    vertices.iter_mut().for_each(|vertex| vertex.influences.sort());
    Ok(())
}

fn read_offsets(document: &Document, primitive: &Primitive, vertices: &mut [Identity]) -> Read<()> {
    let targets = primitive.targets.as_deref().unwrap_or_default();
    if targets.len() > MAX_MORPH_TARGETS {
        return Err(fault!("it has more than the limit of {MAX_MORPH_TARGETS} morph targets"));
    }
    for (target, attributes) in targets.iter().enumerate() {
        let Some(offsets) = attributes.positions else { continue };
        let offsets = document.vectors::<[f32; 3], 3>(offsets);
        let offsets = one_each(offsets, vertices.len(), &format!("morph target {target}"))?;
        for (vertex, offset) in vertices.iter_mut().zip(offsets) {
            if offset != [0.0; 3] {
                document.tally.spend(size_of::<Offset>() / size_of::<f32>())?;
                vertex.offsets.push(Offset { target, by: offset.map(bits) });
            }
        }
    }
    Ok(())
}

fn triangles(
    document: &Document,
    primitive: &Primitive,
    mode: Mode,
    count: usize,
) -> Read<Vec<[u32; 3]>> {
    let indices = match primitive.indices {
        Some(indices) => document.integers(indices, 1).within("indices")?,
        None => (0..count as u32).collect(),
    };
    if let Some(at) = indices.iter().position(|&index| index as usize >= count) {
        return Err(fault!(
            "index {at} refers to vertex {}, but there are only {count}",
            indices[at]
        ));
    }
    let runs = indices.windows(3);
    Ok(match mode {
        Mode::TriangleStrip => {
            runs.enumerate().map(|(at, run)| [run[0], run[1 + at % 2], run[2 - at % 2]]).collect()
        }
        Mode::TriangleFan => runs.map(|run| [run[1], run[2], indices[0]]).collect(),
        _ => match indices.as_chunks() {
            (triangles, []) => triangles.to_vec(),
            _ => return Err(fault!("{} indices do not make whole triangles", indices.len())),
        },
    })
}

impl Welder {
    fn add(&mut self, mut vertices: Vertices, triangles: &[[u32; 3]], subset: u32) -> Read<()> {
        if self.face_vertices.len() + 3 * triangles.len() > MAX_CORNERS {
            return Err(fault!("the mesh has more than the limit of {MAX_CORNERS} face corners"));
        }
        // Primitives may share one list of vertices, so only those in use become points.
        let mut used = vec![false; vertices.identities.len()];
        triangles.as_flattened().iter().for_each(|&vertex| used[vertex as usize] = true);
        let mut welded = vec![0; used.len()];
        for (vertex, identity) in
            vertices.identities.drain(..).enumerate().filter(|(at, _)| used[*at])
        {
            let next = self.points.len() as u32;
            welded[vertex] = *self.points.entry(identity).or_insert(next);
            self.colors.extend(vertices.colors.get(vertex).map(|&color| (welded[vertex], color)));
        }
        for triangle in triangles.iter().map(|triangle| triangle.map(|vertex| vertex as usize)) {
            let [a, b, c] = triangle.map(|vertex| welded[vertex]);
            // Strips are stitched, and poles closed, with triangles that have no area in any pose.
            if a != b && b != c && c != a {
                self.face_vertices.extend([a, b, c]);
                self.subsets.push(subset);
                self.uvs.extend(triangle.map(|vertex| vertices.uvs.get(vertex).copied()));
                self.normals.extend(triangle.map(|vertex| vertices.normals.get(vertex).copied()));
            }
        }
        Ok(())
    }

    fn finish(self) -> (CageDesc, Vec<Identity>) {
        let mut identities = vec![Identity::default(); self.points.len()];
        self.points.into_iter().for_each(|(identity, point)| identities[point as usize] = identity);
        let points = identities.iter().map(|point| point.position.map(f32::from_bits).into());
        let mut desc =
            CageDesc::new(points.collect(), vec![3; self.subsets.len()], self.face_vertices);
        if self.uvs.iter().any(Option::is_some) {
            let uvs = self.uvs.into_iter().map(Option::unwrap_or_default);
            desc.uvs = Some(share_equal::<_, 2>(&desc.face_vertices, uvs));
        }
        if self.normals.iter().all(Option::is_some) {
            let normals = self.normals.into_iter().flatten();
            desc.normals = Some(share_equal::<_, 3>(&desc.face_vertices, normals));
        }
        if !self.colors.is_empty() {
            desc.attributes.push(mean_colors(identities.len(), self.colors.into_iter()));
        }
        if self.subsets.iter().any(|&subset| subset > 0) {
            desc.subsets = self.subsets;
        }
        desc.rules.scheme = Scheme::Loop;
        // Maps were painted for the triangles, so each UV island must keep its outline.
        desc.rules.uv = UvRule::Boundaries;
        (desc, identities)
    }
}
