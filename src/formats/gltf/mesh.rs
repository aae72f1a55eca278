//! A mesh's primitives, welded into one cage.

use super::document::Document;
use super::primitive::{Identity, Part};
use crate::formats::seams::{mean_colors, share_equal};
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_CORNERS;
use crate::{Cage, CageDesc, Joints, MorphTarget, Rig, Scheme, UvRule};
use glam::{Vec2, Vec3, Vec4};
use gltf::json::{self, Index};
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
        let mut is_damaged = false;
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let own_place = format!("{place}, primitive {number}");
            let part = Part::read(document, primitive, &own_place);
            let Some(part) = document.tally.or_skip(&own_place, "primitive", part)? else {
                is_damaged = true;
                continue;
            };
            let Some(part) = part else {
                document.tally.warn(place, "points and lines are ignored");
                continue;
            };
            let subset = materials.iter().position(|&held| held == primitive.material);
            let subset = subset.unwrap_or_else(|| {
                materials.push(primitive.material);
                materials.len() - 1
            });
            target_count = target_count.max(primitive.targets.as_ref().map_or(0, Vec::len));
            let (before, index_bytes) = (welder.points.len(), size_of_val(&part.triangles[..]));
            welder.add(part, subset as u32)?;
            let added = (welder.points.len() - before) * size_of::<Identity>() + index_bytes;
            document.tally.spend(added / size_of::<f32>())?;
        }
        if welder.subsets.is_empty() {
            if !is_damaged {
                document.tally.warn(place, "it has no triangles and is ignored");
            }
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

    /// The rig under a skin whose joints are each `sound` or not, or under none; `None` if nothing
    /// deforms.
    pub fn rig(
        &self,
        document: &Document,
        sound: Option<&[bool]>,
        place: &str,
    ) -> Read<Option<Arc<Rig>>> {
        let mut morph_targets = vec![MorphTarget::default(); self.target_count];
        for (point, identity) in (0..).zip(&self.identities) {
            for offset in &identity.offsets {
                morph_targets[offset.target].points.push(point);
                morph_targets[offset.target].offsets.push(offset.by.map(f32::from_bits).into());
            }
        }
        let joints = sound.map(|sound| self.joints(document, sound, place)).transpose()?;
        let rig = Rig { morph_targets, joints };
        rig.validate(self.identities.len())?;
        Ok((rig != Rig::default()).then(|| Arc::new(rig)))
    }

    fn joints(&self, document: &Document, sound: &[bool], place: &str) -> Read<Joints> {
        let count = sound.len();
        let used = self.identities.iter().flat_map(|point| &point.influences);
        if let Some(joint) = used.map(|it| it.joint).find(|&joint| joint as usize >= count) {
            let why = fault!("a vertex refers to joint {joint}, but there are only {count}");
            document.tally.or_skip::<()>(place, "joint", Err(why))?;
        }
        let per_point =
            self.identities.iter().map(|point| point.influences.len()).max().unwrap_or(0);
        document.tally.spend(2 * per_point * self.identities.len())?;
        let slots = self
            .identities
            .iter()
            .flat_map(|point| (0..per_point).map(|at| point.influences.get(at)));
        let (indices, weights) = slots
            .map(|slot| slot.filter(|held| sound.get(held.joint as usize) == Some(&true)))
            .map(|slot| slot.map_or((0, 0.0), |held| (held.joint, f32::from_bits(held.weight))))
            .unzip();
        Ok(Joints { count: count as u32, per_point: per_point as u32, indices, weights })
    }
}

impl Welder {
    fn add(&mut self, mut vertices: Part, subset: u32) -> Read<()> {
        let triangles = &vertices.triangles;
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
