//! A mesh prim's topology, tags and points.

use super::paint::{self, Needs, Swatch};
use super::primvar::corner_faces;
use super::reader::Reader;
use super::stage::Prim;
use super::tags;
use crate::cage::validate;
use crate::formats::tally::{Read, Within};
use crate::limits::MAX_CORNERS;
use crate::scene::track::Track;
use crate::{BoundaryRule, Cage, CageDesc, CreaseRule, Rules, Scheme, TriangleRule, UvRule};
use glam::Vec3;
use std::sync::Arc;

/// What the instances of a mesh share.
pub(super) struct Shape {
    pub cage: Arc<Cage>,
    pub polygonal: bool,
    pub point_cache: Option<Arc<Track<Vec<Vec3>>>>,
    /// How each subset of the cage looks.
    pub swatches: Vec<Swatch>,
}

impl Shape {
    /// Reads a mesh whose GeomSubsets are `subsets`; `None` if it has no faces.
    pub fn read(
        reader: &Reader,
        prim: &Prim,
        subsets: &[Prim],
        needs: &Needs,
    ) -> Read<Option<Self>> {
        let face_sizes: Vec<u32> = reader.list(prim, "faceVertexCounts")?;
        let points =
            if face_sizes.iter().any(|&size| size >= 3) { points(reader, prim)? } else { None };
        let Some(Points { rest, cache }) = points else {
            reader.tally.warn(prim.path(), "it has no faces or no points, and is ignored");
            return Ok(None);
        };
        let mut desc = CageDesc::new(rest, face_sizes, reader.list(prim, "faceVertexIndices")?);
        let corners =
            desc.face_sizes.iter().fold(0usize, |sum, &it| sum.saturating_add(it as usize));
        if desc.face_vertices.len() > corners {
            let spare = validate::length("faceVertexIndices", desc.face_vertices.len(), corners);
            reader.tally.or_skip(prim.path(), "end of a list", spare.map_err(Into::into))?;
            desc.face_vertices.truncate(corners);
        }
        check_faces(&desc, corners).within(prim.path())?;
        let scheme = reader.one::<String>(prim, "subdivisionScheme")?;
        let polygonal = scheme.as_deref() == Some("none");
        desc.rules = rules(reader, prim)?;
        tags::read(reader, prim, &mut desc)?;
        paint::read_channels(reader, prim, needs, polygonal, &mut desc)?;
        let swatches = paint::read_subsets(reader, prim, subsets, needs, &mut desc)?;

        if desc.face_sizes.iter().any(|&size| size < 3) {
            reader.tally.warn(prim.path(), "faces with fewer than three vertices are ignored");
            drop_short_faces(&mut desc);
        }
        let handedness = [("rightHanded", false), ("leftHanded", true)];
        if choice(reader, prim, "orientation", &handedness)? {
            reverse_faces(&mut desc);
        }
        let cage = Arc::new(Cage::new(desc).within(prim.path())?);
        Ok(Some(Self { cage, polygonal, point_cache: cache.map(Arc::new), swatches }))
    }
}

struct Points {
    rest: Vec<Vec3>,
    cache: Option<Track<Vec<Vec3>>>,
}

fn points(reader: &Reader, prim: &Prim) -> Read<Option<Points>> {
    let Some(samples) = reader.samples::<Vec3>(prim, "points")? else { return Ok(None) };
    let first = &samples.values[0];
    let reshaped = reader.changes::<u32>(prim, "faceVertexIndices")?;
    let (rest, cache) =
        if reshaped || samples.values.iter().any(|points| points.len() != first.len()) {
            reader
                .tally
                .warn(prim.path(), "its topology changes over time, so it is held at the start");
            (reader.at_start(prim, "points")?, None)
        } else if samples.values.iter().all(|points| points == first) {
            (first.clone(), None)
        } else {
            let cache = reader.track(samples.times, samples.values).within(prim.place("points"))?;
            let mut rest = Vec::new();
            cache.points_at(0.0, &mut rest);
            (rest, Some(cache))
        };
    Ok((!rest.is_empty()).then_some(Points { rest, cache }))
}

/// The checks that primvars rely on, ahead of the cage's own.
fn check_faces(desc: &CageDesc, corners: usize) -> Read<()> {
    validate::at_most("face corners", corners, MAX_CORNERS)?;
    validate::length("faceVertexIndices", desc.face_vertices.len(), corners)?;
    let held = desc.face_vertices.iter().map(|&vertex| [vertex]);
    Ok(validate::indices("faceVertexIndices element", held, "point", desc.points.len())?)
}

/// The value that a token attribute chooses. The first option is USD's default.
fn choice<T: Copy>(reader: &Reader, prim: &Prim, name: &str, options: &[(&str, T)]) -> Read<T> {
    let Some(token) = reader.one::<String>(prim, name)? else { return Ok(options[0].1) };
    let chosen = options.iter().find(|(option, _)| *option == token).unwrap_or_else(|| {
        reader.tally.warn(
            prim.path(),
            format!("{name} {token:?} is unknown and read as {:?}", options[0].0),
        );
        &options[0]
    });
    Ok(chosen.1)
}

fn rules(reader: &Reader, prim: &Prim) -> Read<Rules> {
    let schemes = [
        ("catmullClark", Scheme::CatmullClark),
        ("loop", Scheme::Loop),
        ("bilinear", Scheme::Bilinear),
        ("none", Scheme::Bilinear),
    ];
    let boundaries = [
        ("edgeAndCorner", BoundaryRule::EdgeAndCorner),
        ("edgeOnly", BoundaryRule::EdgeOnly),
        ("none", BoundaryRule::None),
    ];
    let uv_rules = [
        ("cornersPlus1", UvRule::CornersPlus1),
        ("none", UvRule::None),
        ("cornersOnly", UvRule::CornersOnly),
        ("cornersPlus2", UvRule::CornersPlus2),
        ("boundaries", UvRule::Boundaries),
        ("all", UvRule::All),
    ];
    let triangles =
        [("catmullClark", TriangleRule::CatmullClark), ("smooth", TriangleRule::Smooth)];
    Ok(Rules {
        scheme: choice(reader, prim, "subdivisionScheme", &schemes)?,
        boundary: choice(reader, prim, "interpolateBoundary", &boundaries)?,
        uv: choice(reader, prim, "faceVaryingLinearInterpolation", &uv_rules)?,
        triangle: choice(reader, prim, "triangleSubdivisionRule", &triangles)?,
        crease: CreaseRule::Uniform,
    })
}

/// The lists that have an entry for each face corner.
fn corner_lists(desc: &mut CageDesc) -> impl Iterator<Item = &mut Vec<u32>> {
    let uvs = desc.uvs.iter_mut().map(|uvs| &mut uvs.indices);
    let normals = desc.normals.iter_mut().map(|normals| &mut normals.indices);
    uvs.chain(normals).chain([&mut desc.face_vertices])
}

fn drop_short_faces(desc: &mut CageDesc) {
    fn keep(list: &mut Vec<u32>, kept: &[bool]) {
        let mut kept = kept.iter();
        list.retain(|_| kept.next() == Some(&true));
    }
    let faces: Vec<_> = desc.face_sizes.iter().map(|&size| size >= 3).collect();
    let corners: Vec<_> = corner_faces(desc).map(|face| faces[face as usize]).collect();
    corner_lists(desc).for_each(|list| keep(list, &corners));
    keep(&mut desc.face_sizes, &faces);
    keep(&mut desc.subsets, &faces);
    let dropped: Vec<_> = (0..faces.len() as u32).filter(|&face| !faces[face as usize]).collect();
    let renumber =
        |&hole: &u32| dropped.binary_search(&hole).err().map(|before| hole - before as u32);
    desc.holes = desc.holes.iter().filter_map(renumber).collect();
}

/// Keeps each face's first corner, as OpenSubdiv does, so that ptex origins stay.
fn reverse_faces(desc: &mut CageDesc) {
    let sizes = desc.face_sizes.clone();
    for list in corner_lists(desc) {
        let mut start = 0;
        for &size in &sizes {
            list[start + 1..start + size as usize].reverse();
            start += size as usize;
        }
    }
}
