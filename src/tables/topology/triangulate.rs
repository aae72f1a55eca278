//! Triangles from polygons, for the schemes and methods that take nothing else.

use crate::{CageDesc, FaceVarying};

/// Cuts every polygon into triangles. Also returns the polygon that each came from.
pub(crate) fn triangulate(desc: &CageDesc) -> (CageDesc, Vec<u32>) {
    let (mut corners, mut sources) = (Vec::new(), Vec::new());
    let mut start = 0;
    for (face, &size) in (0..).zip(&desc.face_sizes) {
        let polygon: Vec<_> = (start..start + size as usize).collect();
        clip_ears(polygon, |corner| desc.points[desc.face_vertices[corner] as usize], &mut corners);
        sources.resize(corners.len() / 3, face);
        start += size as usize;
    }
    let pick = |indices: &[u32]| corners.iter().map(|&corner| indices[corner]).collect();
    let mut is_hole = vec![false; desc.face_sizes.len()];
    desc.holes.iter().for_each(|&hole| is_hole[hole as usize] = true);
    let holes = (0..).zip(&sources).filter(|&(_, &source)| is_hole[source as usize]);
    let subset = |&source: &u32| desc.subsets.get(source as usize).copied();
    let mut result = desc.clone();
    result.face_sizes = vec![3; sources.len()];
    result.face_vertices = pick(&desc.face_vertices);
    result.holes = holes.map(|(triangle, _)| triangle).collect();
    result.subsets = sources.iter().filter_map(subset).collect();
    if let Some(FaceVarying { indices, .. }) = &mut result.uvs {
        *indices = pick(indices);
    }
    if let Some(FaceVarying { indices, .. }) = &mut result.normals {
        *indices = pick(indices);
    }
    (result, sources)
}

/// Ear clipping, so that a concave polygon does not fold. A convex one becomes a fan.
fn clip_ears(mut polygon: Vec<usize>, at: impl Fn(usize) -> glam::Vec3, out: &mut Vec<usize>) {
    let origin = at(polygon[0]).as_dvec3();
    let at = |corner: usize| at(corner).as_dvec3() - origin;
    let normal: glam::DVec3 = polygon.windows(2).map(|side| at(side[0]).cross(at(side[1]))).sum();
    let turns_left = |a, b, c| (at(b) - at(a)).cross(at(c) - at(a)).dot(normal) > 0.0;
    // Tries only a few tips each time: a tangled polygon must not take cubic time.
    const TRIES: usize = 16;
    while polygon.len() >= 3 {
        let count = polygon.len();
        let ear = |tip: usize| [tip + count - 1, tip, tip + 1].map(|i| polygon[i % count]);
        let is_ear = |&tip: &usize| {
            let [a, b, c] = ear(tip);
            let inside =
                |&p: &usize| turns_left(a, b, p) && turns_left(b, c, p) && turns_left(c, a, p);
            turns_left(a, b, c) && !polygon.iter().any(inside)
        };
        let tip = (1..=count.min(TRIES)).find(|tip| count == 3 || is_ear(tip)).unwrap_or(1);
        out.extend(ear(tip));
        polygon.remove(tip % count);
    }
}
