//! The tree of nodes, and the objects and cameras that hang from it.

use super::animation::Animation;
use super::material::Materials;
use super::skin::Skeleton;
use super::{Document, blend_shapes, matrix, mesh, place};
use crate::formats::tally::{Read, cached, fault};
use crate::limits::MAX_OBJECTS;
use crate::scene::motion::{Motion, Node};
use crate::scene::{Camera, Lens, Object, Scene, UpAxis};
use crate::{Rig, cage::validate};
use glam::{Mat4, Vec3};
use rustc_hash::FxHashMap;
use std::f32::consts::PI;
use std::sync::Arc;

/// What the instances of a mesh share.
struct Shared {
    /// It lacks a name, materials and a place.
    object: Object,
    skeleton: Option<Skeleton>,
}

struct Builder<'a> {
    document: Document<'a>,
    animation: Animation,
    /// Each node of the file; `None` where it or one above it is damaged.
    nodes: Vec<Option<Arc<Node>>>,
    materials: Materials,
    meshes: FxHashMap<u32, Option<Shared>>,
}

/// The scene, without its warnings.
pub(super) fn scene(document: Document) -> Read<Scene> {
    let Document { scene: file, tally, .. } = document;
    let mut animation = Animation::read(document)?;
    let nodes = link(document, &mut animation)?;
    let (materials, meshes) = Default::default();
    let mut builder = Builder { document, animation, nodes, materials, meshes };
    let mut scene = Scene::default();
    for source in &file.nodes {
        let Some(node) = builder.nodes[source.element.typed_id as usize].clone() else { continue };
        let place = place("node", &source.element);
        if let Some(lens) = &source.camera {
            scene.cameras.extend(tally.or_skip(&place, "camera", camera(source, lens, &node))?);
        }
        if !is_ever_shown(source, &builder.animation) {
            continue;
        }
        if let Some(mesh) = &source.mesh {
            let object = builder.object(source, mesh, &node);
            scene.objects.extend(tally.or_skip(&place, "mesh", object)?.flatten());
            validate::at_most("objects", scene.objects.len(), MAX_OBJECTS)?;
        }
        use ufbx::ElementType::{LineCurve, NurbsCurve, NurbsSurface, NurbsTrimSurface};
        if matches!(source.attrib_type, LineCurve | NurbsCurve | NurbsSurface | NurbsTrimSurface) {
            tally.warn(&place, "curves and NURBS surfaces are ignored");
        }
    }
    if file.settings.axes.up == ufbx::CoordinateAxis::PositiveZ {
        scene.up_axis = UpAxis::Z;
    }
    Ok(Scene { clips: builder.animation.clips, ..scene })
}

/// Makes every node, taking the transform keys out of `animation`. `ufbx` lists parents first.
fn link(document: Document, animation: &mut Animation) -> Read<Vec<Option<Arc<Node>>>> {
    // Blender works in metres, and scales its models up into the file's centimetres.
    let unit = document.scene.settings.unit_meters as f32;
    let unit = if document.is_from_blender() && unit.is_normal() { unit.abs() } else { 1.0 };
    let top = Node::fixed(None, Mat4::from_scale(Vec3::splat(unit)));
    let mut nodes: Vec<Option<Arc<Node>>> = vec![None; document.scene.nodes.len()];
    for source in &document.scene.nodes {
        let number = source.element.typed_id;
        let parent = source.parent.as_ref().map(|it| nodes[it.element.typed_id as usize].as_ref());
        let Some(parent) = parent.unwrap_or(Some(&top)) else { continue };
        let rest = Some(matrix(&source.node_to_parent)).filter(Mat4::is_finite);
        let rest = rest.ok_or_else(|| fault!("its transform is not finite"));
        let keys = animation.transforms.remove(&number).unwrap_or_default();
        let rest = document.tally.or_skip(place("node", &source.element), "node", rest)?;
        nodes[number as usize] = rest.map(|rest| Node::new(Some(parent), rest, keys));
    }
    Ok(nodes)
}

/// A node and those above it.
fn lineage(node: &ufbx::Node) -> impl Iterator<Item = &ufbx::Node> {
    std::iter::successors(Some(node), |node| node.parent.as_deref())
}

/// A node is hidden with any above it, and so is every level of detail but the finest.
fn is_ever_shown(node: &ufbx::Node, animation: &Animation) -> bool {
    lineage(node).all(|node| {
        let group = node.parent.as_ref().filter(|it| it.attrib_type == ufbx::ElementType::LodGroup);
        match group.and_then(|group| group.children.first()) {
            // A group leaves all but the level that it last showed invisible.
            Some(finest) => finest.element.typed_id == node.element.typed_id,
            None => node.visible || animation.shown(node).is_some(),
        }
    })
}

fn camera(source: &ufbx::Node, lens: &ufbx::Camera, node: &Arc<Node>) -> Read<Camera> {
    let vertical_fov = lens.field_of_view_deg.y.to_radians() as f32;
    let height = lens.orthographic_size.y.abs() as f32;
    let lens = match lens.projection_mode {
        ufbx::ProjectionMode::Perspective if vertical_fov > 0.0 && vertical_fov < PI => {
            Lens::Perspective { vertical_fov }
        }
        ufbx::ProjectionMode::Orthographic if height.is_normal() => Lens::Orthographic { height },
        _ => return Err(fault!("it has no valid field of view")),
    };
    let mut camera = Camera::new(&*source.element.name, Mat4::IDENTITY, lens);
    camera.transform = camera.motion.follow(node);
    Ok(camera)
}

impl Builder<'_> {
    fn object(
        &mut self,
        source: &ufbx::Node,
        mesh: &ufbx::Mesh,
        node: &Arc<Node>,
    ) -> Read<Option<Object>> {
        let Self { document, animation, nodes, .. } = self;
        // Meshes often have no name of their own.
        let place = place("node", &source.element);
        let read = || {
            let shared = read_shared(*document, mesh, animation, nodes, &place);
            Ok(document.tally.or_skip(&place, "mesh", shared)?.flatten())
        };
        let Some(shared) = cached(&mut self.meshes, mesh.element.typed_id, read)? else {
            return Ok(None);
        };
        let offset = matrix(&source.geometry_to_node);
        if !offset.is_finite() {
            return Err(fault!("its geometric transform is not finite"));
        }
        let holder = Node::fixed(Some(node), offset);
        let mut object = shared.object.clone();
        object.name = source.element.name.to_string();
        object.motion.shown =
            lineage(source).filter_map(|it| animation.shown(it).cloned()).collect();
        match &shared.skeleton {
            Some(skeleton) => skeleton.bind(*document, &mut object, &holder)?,
            None => object.transform = object.motion.follow(&holder),
        }
        let materials = source.materials.iter().map(|it| self.materials.get(*document, it));
        object.materials = materials.collect::<Read<_>>()?;
        Ok(Some(object))
    }
}

fn read_shared(
    document: Document,
    source: &ufbx::Mesh,
    animation: &Animation,
    nodes: &[Option<Arc<Node>>],
    place: &str,
) -> Read<Option<Shared>> {
    let Some(cage) = mesh::read(document, source, place)? else { return Ok(None) };
    if !source.cache_deformers.is_empty() {
        document.tally.warn(place, "its geometry cache is ignored");
    }
    let mut motion = Motion::default();
    let morph_targets = blend_shapes::read(document, source, animation, &mut motion)?;
    let skeleton = Skeleton::read(document, source, nodes, place);
    let skeleton = document.tally.or_skip(place, "skin", skeleton)?.flatten();
    let rig = Rig { morph_targets, joints: skeleton.as_ref().map(|it| it.weights.clone()) };
    rig.validate(cage.points().len())?;
    let rig = (rig != Rig::default()).then(|| Arc::new(rig));
    Ok(Some(Shared { object: Object { rig, motion, ..Object::new("", cage) }, skeleton }))
}
