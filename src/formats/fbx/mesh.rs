//! A mesh as a Catmull-Clark cage, with its creases and rules.

use super::material::leading_texture;
use super::{Document, matrix, vec3};
use crate::cage::validate;
use crate::formats::seams::{mean_colors, share_equal};
use crate::formats::tally::{Read, fault};
use crate::limits::{MAX_CORNERS, MAX_POINTS};
use crate::{
    BoundaryRule, Cage, CageDesc, Corner, Crease, INFINITELY_SHARP, UvRule, srgb_to_linear,
};
use glam::{DVec2, Vec2, Vec3};
use rustc_hash::FxHashSet;
use ufbx::SubdivisionBoundary;

/// A round trip through single precision can leave a full crease a little short of 1.
const FULL_CREASE: f64 = 0.9999;

/// A face corner that is in the cage.
#[derive(Clone, Copy)]
struct FaceCorner {
    /// Its number in the file.
    index: usize,
    subset: u32,
}

/// The value that an attribute has at a face corner, unless its index is damaged.
fn at<T: Copy>(values: &[T], indices: &[u32], corner: FaceCorner) -> Option<T> {
    values.get(*indices.get(corner.index)? as usize).copied()
}

/// `None` if the mesh has no polygons.
pub(super) fn read(document: Document, mesh: &ufbx::Mesh, place: &str) -> Read<Option<Cage>> {
    validate::at_most("points", mesh.num_vertices, MAX_POINTS)?;
    validate::at_most("face corners", mesh.num_indices, MAX_CORNERS)?;
    // Points, and an index, a UV and a normal with their own indices for each corner.
    document.tally.spend(3 * mesh.num_vertices + 8 * mesh.num_indices)?;
    if mesh.num_point_faces + mesh.num_line_faces > 0 {
        document.tally.warn(place, "points and lines are ignored");
    }
    let mut desc = CageDesc::default();
    let corners = read_faces(mesh, &mut desc)?;
    if corners.is_empty() {
        document.tally.warn(place, "it has no polygons and is ignored");
        return Ok(None);
    }
    let vertices = desc.face_vertices.iter().map(|&vertex| [vertex]);
    validate::indices("face corner", vertices, "vertex", desc.points.len())?;
    read_attributes(mesh, &corners, &mut desc);
    read_creases(document, mesh, &mut desc, place)?;
    read_corners(document, mesh, &corners, &mut desc, place)?;
    desc.rules.boundary = boundary_rule(mesh);
    // What Blender does by default; Maya differs only along the seams.
    desc.rules.uv = UvRule::Boundaries;
    Ok(Some(Cage::new(desc)?))
}

fn read_faces(mesh: &ufbx::Mesh, desc: &mut CageDesc) -> Read<Vec<FaceCorner>> {
    desc.points = mesh.vertices.iter().copied().map(vec3).collect();
    let mut corners = Vec::new();
    for (number, face) in mesh.faces.iter().enumerate().filter(|(_, face)| face.num_indices >= 3) {
        let span = face.index_begin as usize..face.index_begin as usize + face.num_indices as usize;
        let vertices = mesh.vertex_indices.get(span.clone());
        desc.face_vertices.extend(vertices.ok_or_else(|| fault!("face {number} is cut short"))?);
        if mesh.face_hole.get(number) == Some(&true) {
            desc.holes.push(desc.face_sizes.len() as u32);
        }
        desc.face_sizes.push(face.num_indices);
        let subset = mesh.face_material.get(number).copied().unwrap_or(0);
        desc.subsets.push(subset);
        corners.extend(span.map(|index| FaceCorner { index, subset }));
    }
    if desc.subsets.iter().all(|&subset| subset == 0) {
        desc.subsets.clear();
    }
    Ok(corners)
}

fn read_attributes(mesh: &ufbx::Mesh, corners: &[FaceCorner], desc: &mut CageDesc) {
    if mesh.vertex_uv.exists {
        let source = |material: &ufbx::Ref<ufbx::Material>| {
            let texture = leading_texture(material)?;
            let set = mesh.uv_sets.iter().find(|set| *set.name == *texture.uv_set);
            let transform = texture.has_uv_transform.then(|| matrix(&texture.texture_to_uv));
            Some((set.map_or(&mesh.vertex_uv, |set| &set.vertex_uv), transform))
        };
        let sources: Vec<_> = mesh.materials.iter().map(source).collect();
        let uvs = corners.iter().map(|&corner| {
            let source = sources.get(corner.subset as usize).copied().flatten();
            let (set, transform) = source.unwrap_or((&mesh.vertex_uv, None));
            let uv =
                at(&set.values, &set.indices, corner).map(|it| DVec2::new(it.x, it.y).as_vec2());
            let moved = |uv: Vec2| {
                transform.map_or(uv, |by| by.transform_point3(uv.extend(0.0)).truncate())
            };
            // Maya leaves the faces that were never unwrapped without an index.
            uv.map(moved).filter(|uv| uv.is_finite()).unwrap_or_default()
        });
        desc.uvs = Some(share_equal::<_, 2>(&desc.face_vertices, uvs));
    }
    if let ufbx::VertexVec3 { exists: true, values, indices, .. } = &mesh.vertex_normal {
        let normals = corners.iter().map(|&corner| {
            at(values, indices, corner).map(vec3).filter(|it| it.is_finite()).unwrap_or_default()
        });
        desc.normals = Some(share_equal::<_, 3>(&desc.face_vertices, normals));
    }
    if let ufbx::VertexVec4 { exists: true, values, indices, .. } = &mesh.vertex_color {
        let colors = desc.face_vertices.iter().zip(corners).filter_map(|(&vertex, &corner)| {
            let ufbx::Vec4 { x, y, z, w } = at(values, indices, corner)?;
            let color = Vec3::from([x, y, z].map(srgb_to_linear)).extend(w as f32);
            color.is_finite().then_some((vertex, color))
        });
        desc.attributes.push(mean_colors(desc.points.len(), colors));
    }
}

/// FBX runs from 0 to 1 where sharpness runs to 10. Maya divides its own values by 10 for that.
/// Blender's sharpness goes with the square of its slider, so its exporter writes the square.
fn sharpness(crease: f64) -> Read<f32> {
    match crease {
        FULL_CREASE.. => Ok(INFINITELY_SHARP),
        ..FULL_CREASE => Ok((crease * f64::from(INFINITELY_SHARP)) as f32),
        _ => Err(fault!("its sharpness is not a number")),
    }
}

fn read_creases(
    document: Document,
    mesh: &ufbx::Mesh,
    desc: &mut CageDesc,
    place: &str,
) -> Read<()> {
    if mesh.edge_crease.iter().all(|&crease| crease <= 0.0) {
        return Ok(());
    }
    let mut edges = FxHashSet::default();
    let mut rest = &desc.face_vertices[..];
    for &size in &desc.face_sizes {
        let face = rest.split_off(..size as usize).unwrap_or_default();
        edges.extend(
            face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)]),
        );
    }
    for (number, (edge, &crease)) in mesh.edges.iter().zip(&mesh.edge_crease).enumerate() {
        if crease <= 0.0 {
            continue;
        }
        let ends = [edge.a, edge.b].map(|corner| mesh.vertex_indices.get(corner as usize));
        let read = match ends {
            [Some(&a), Some(&b)] if edges.contains(&[a.min(b), a.max(b)]) => {
                sharpness(crease).map(|sharpness| Crease { vertices: [a, b], sharpness })
            }
            _ => Err(fault!("no polygon has that edge")),
        };
        let place = format_args!("{place}, edge {number}");
        desc.creases.extend(document.tally.or_skip(place, "crease", read)?);
    }
    Ok(())
}

fn read_corners(
    document: Document,
    mesh: &ufbx::Mesh,
    corners: &[FaceCorner],
    desc: &mut CageDesc,
    place: &str,
) -> Read<()> {
    let ufbx::VertexReal { exists: true, values, indices, .. } = &mesh.vertex_crease else {
        return Ok(());
    };
    let mut creases = vec![0.0; desc.points.len()];
    for (&vertex, &corner) in desc.face_vertices.iter().zip(corners) {
        creases[vertex as usize] = at(values, indices, corner).unwrap_or(0.0);
    }
    for (vertex, crease) in (0..).zip(creases) {
        if crease <= 0.0 {
            continue;
        }
        let read = sharpness(crease).map(|sharpness| Corner { vertex, sharpness });
        let place = format_args!("{place}, vertex {vertex}");
        desc.corners.extend(document.tally.or_skip(place, "crease", read)?);
    }
    Ok(())
}

fn boundary_rule(mesh: &ufbx::Mesh) -> BoundaryRule {
    let is_smoothed = mesh.subdivision_display_mode != ufbx::SubdivisionDisplayMode::Disabled
        || mesh.subdivision_preview_levels.max(mesh.subdivision_render_levels) > 0;
    match mesh.subdivision_boundary {
        // `ufbx` gives its default both for FBX's "crease edge" rule and where there is none. A mesh
        // that was never smoothed keeps its corners, so that a floor stays square.
        SubdivisionBoundary::Default if !is_smoothed => BoundaryRule::EdgeAndCorner,
        SubdivisionBoundary::SharpCorners => BoundaryRule::EdgeAndCorner,
        _ => BoundaryRule::EdgeOnly,
    }
}
