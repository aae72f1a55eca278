//! One primitive of a mesh. Without its positions or indices it is lost; any other damaged
//! attribute is left out by itself.

use super::accessor::Array;
use super::document::{Document, known};
#[cfg(feature = "draco")]
use super::draco::Draco;
use super::material::UvSource;
use crate::cage::validate;
use crate::formats::seams::bits;
use crate::formats::tally::{Read, Within, fault};
use crate::limits::MAX_MORPH_TARGETS;
use glam::{Vec2, Vec3, Vec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;

/// A joint's share in a vertex, as [`bits`].
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Influence {
    pub joint: u32,
    pub weight: u32,
}

/// A morph target's offset of a vertex, as [`bits`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Offset {
    pub target: usize,
    pub by: [u32; 3],
}

/// All that decides where a vertex is in any pose. Zero weights and offsets are left out.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub position: [u32; 3],
    pub influences: Vec<Influence>,
    pub offsets: Vec<Offset>,
}

/// A primitive's vertices and triangles as the file has them. A list that the file lacks is empty.
pub(super) struct Part {
    pub identities: Vec<Identity>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub colors: Vec<Vec4>,
    pub triangles: Vec<[u32; 3]>,
}

impl Part {
    /// `None` for points and lines.
    pub fn read(document: &Document, primitive: &Primitive, place: &str) -> Read<Option<Self>> {
        let mode = known(&primitive.mode, "mode")?;
        if !matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
            return Ok(None);
        }
        let source = Source {
            document,
            primitive,
            #[cfg(feature = "draco")]
            draco: Draco::decode(document, primitive)?,
        };
        let positions: Option<Vec<Vec3>> = source.vectors::<_, 3>(Semantic::Positions, None)?;
        let positions = positions.ok_or_else(|| fault!("it has no POSITION"))?;
        validate::numbers("position", &positions, validate::is_coordinate)?;
        let count = positions.len();
        let triangles = source.triangles(mode, count)?;

        let tally = &document.tally;
        let placed =
            |at: &Vec3| Identity { position: at.to_array().map(bits), ..Identity::default() };
        let mut identities: Vec<_> = positions.iter().map(placed).collect();
        let influences = tally.or_skip(place, "skin", source.influences(count))?;
        for (vertex, influences) in identities.iter_mut().zip(influences.unwrap_or_default()) {
            vertex.influences = influences;
        }
        source.add_offsets(&mut identities, place)?;
        let normals = source.vectors::<_, 3>(Semantic::Normals, Some(count));
        Ok(Some(Self {
            identities,
            uvs: tally.or_skip(place, "UV set", source.uvs(count))?.unwrap_or_default(),
            normals: tally.or_skip(place, "normal set", normals)?.flatten().unwrap_or_default(),
            colors: tally.or_skip(place, "colour set", source.colors(count))?.unwrap_or_default(),
            triangles,
        }))
    }
}

/// Where a primitive's arrays come from.
struct Source<'a> {
    document: &'a Document,
    primitive: &'a Primitive,
    #[cfg(feature = "draco")]
    draco: Option<Draco<'a>>,
}

/// Passes on `values` if there is one for each of `count` vertices.
fn one_each<T>(values: Read<Vec<T>>, count: usize, name: &str) -> Read<Vec<T>> {
    match values.within(name)? {
        values if values.len() == count => Ok(values),
        values => Err(fault!("{name} has {} values, but {count} are needed", values.len())),
    }
}

impl Source<'_> {
    fn array(&self, semantic: &Semantic) -> Read<Option<Array>> {
        let index = self.primitive.attributes.get(&Checked::Valid(semantic.clone()));
        let Some(&index) = index else { return Ok(None) };
        #[cfg(feature = "draco")]
        if let Some(draco) = &self.draco {
            let name = semantic.to_string();
            let unpacked = draco.attribute(self.document, &name).within(name)?;
            return Ok(Some(Array { index, unpacked }));
        }
        Ok(Some(index.into()))
    }

    /// An attribute, if the primitive has it. It must have `count` values, where that is given.
    fn vectors<T: From<[f32; N]>, const N: usize>(
        &self,
        semantic: Semantic,
        count: Option<usize>,
    ) -> Read<Option<Vec<T>>> {
        let Some(array) = self.array(&semantic)? else { return Ok(None) };
        let (values, name) = (self.document.vectors(array), semantic.to_string());
        match count {
            Some(count) => one_each(values, count, &name).map(Some),
            None => values.within(name).map(Some),
        }
    }

    fn uvs(&self, count: usize) -> Read<Vec<Vec2>> {
        let source = UvSource::of(self.document, self.primitive.material);
        let uvs = self.vectors::<Vec2, 2>(Semantic::TexCoords(source.set), Some(count))?;
        Ok(uvs.into_iter().flatten().map(|uv| source.convert(uv)).collect())
    }

    fn colors(&self, count: usize) -> Read<Vec<Vec4>> {
        let Some(array) = self.array(&Semantic::Colors(0))? else { return Ok(Vec::new()) };
        let opaque = |colors: Vec<Vec3>| colors.iter().map(|color| color.extend(1.0)).collect();
        let colors = match self.document.width(array.index)? {
            3 => self.document.vectors::<Vec3, 3>(array).map(opaque),
            _ => self.document.vectors::<Vec4, 4>(array),
        };
        one_each(colors, count, "COLOR_0")
    }

    fn influences(&self, count: usize) -> Read<Vec<Vec<Influence>>> {
        let mut all = Vec::new();
        for set in 0.. {
            let Some(joints) = self.array(&Semantic::Joints(set))? else { break };
            let weights = (self.array(&Semantic::Weights(set))?)
                .ok_or_else(|| fault!("it has JOINTS_{set} but no WEIGHTS_{set}"))?;
            let joints = one_each(self.document.integers(joints, 4), 4 * count, "JOINTS")?;
            let weights = one_each(self.document.floats(weights, 4), 4 * count, "WEIGHTS")?;
            all.resize(count, Vec::new());
            for (at, (joint, weight)) in joints.into_iter().zip(weights).enumerate() {
                if weight != 0.0 {
                    all[at / 4].push(Influence { joint, weight: bits(weight) });
                }
            }
        }
        all.iter_mut().for_each(|influences| influences.sort());
        Ok(all)
    }

    fn add_offsets(&self, vertices: &mut [Identity], place: &str) -> Read<()> {
        let (targets, tally) =
            (self.primitive.targets.as_deref().unwrap_or_default(), &self.document.tally);
        validate::at_most("morph targets", targets.len(), MAX_MORPH_TARGETS)?;
        for (target, attributes) in targets.iter().enumerate() {
            let Some(offsets) = attributes.positions else { continue };
            let offsets = self.document.vectors::<[f32; 3], 3>(offsets);
            let offsets = one_each(offsets, vertices.len(), &format!("morph target {target}"));
            let offsets = tally.or_skip(place, "morph target", offsets)?.unwrap_or_default();
            for (vertex, offset) in vertices.iter_mut().zip(offsets) {
                if offset != [0.0; 3] {
                    tally.spend(size_of::<Offset>() / size_of::<f32>())?;
                    vertex.offsets.push(Offset { target, by: offset.map(bits) });
                }
            }
        }
        Ok(())
    }

    /// The indices, and the mode in which they make triangles.
    fn indices(&self, mode: Mode, count: usize) -> Read<(Vec<u32>, Mode)> {
        #[cfg(feature = "draco")]
        if let Some(draco) = &self.draco {
            return Ok((draco.indices(), Mode::Triangles));
        }
        let indices = match self.primitive.indices {
            Some(indices) => self.document.integers(indices, 1).within("indices")?,
            None => (0..count as u32).collect(),
        };
        Ok((indices, mode))
    }

    fn triangles(&self, mode: Mode, count: usize) -> Read<Vec<[u32; 3]>> {
        let (indices, mode) = self.indices(mode, count)?;
        if let Some(at) = indices.iter().position(|&index| index as usize >= count) {
            let vertex = indices[at];
            return Err(fault!("index {at} refers to vertex {vertex}, but there are only {count}"));
        }
        let runs = indices.windows(3);
        Ok(match mode {
            Mode::TriangleStrip => runs
                .enumerate()
                .map(|(at, run)| [run[0], run[1 + at % 2], run[2 - at % 2]])
                .collect(),
            Mode::TriangleFan => runs.map(|run| [run[1], run[2], indices[0]]).collect(),
            _ => match indices.as_chunks() {
                (triangles, []) => triangles.to_vec(),
                _ => return Err(fault!("{} indices do not make whole triangles", indices.len())),
            },
        })
    }
}
