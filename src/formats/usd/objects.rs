//! Walks a stage and makes an object of each mesh that would be drawn.

use super::material::{Look, Looks};
use super::mesh::Shape;
use super::paint::{Needs, Swatch};
use super::reader::Reader;
use super::skeleton::Skeletons;
use super::stage::{Prim, Stage};
use super::transform::{Transforms, keyed};
use super::{camera, instancer, visibility};
use crate::cage::validate;
use crate::formats::tally::{Read, Tally, fault};
use crate::limits::MAX_OBJECTS;
use crate::scene::motion::{Keys, Motion, Node, first_clip};
use crate::scene::{Clip, Material, Object, Scene, UpAxis};
use glam::Vec3;
use openusd::sdf::Path;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// Point instancers within the prototypes of others. A scene seldom has three levels.
const MAX_NESTED_INSTANCERS: usize = 32;
/// What an object takes in memory, in numbers.
const OBJECT_NUMBERS: usize = 128;

/// The types that are drawn, that group, or that are read through the meshes that refer to them.
const UNDERSTOOD: [&str; 14] = [
    "",
    "BlendShape",
    "Camera",
    "GeomSubset",
    "Material",
    "Mesh",
    "NodeGraph",
    "PointInstancer",
    "Scope",
    "Shader",
    "SkelAnimation",
    "SkelRoot",
    "Skeleton",
    "Xform",
];

pub(super) fn scene(stage: Stage, tally: Tally) -> Read<Scene> {
    let root = stage.root().clone();
    let prims = stage.walk(&root, |_| true)?;
    let reader = Reader::new(stage, tally, &prims)?;
    let up = reader.stage.root_layer.metadata("upAxis")?;
    let up_axis = if up.is_some_and(|up| up.as_str() == Some("Z")) { UpAxis::Z } else { UpAxis::Y };
    let mut builder = Builder {
        reader: &reader,
        transforms: Transforms::new(up_axis),
        skeletons: Skeletons::default(),
        looks: Looks::default(),
        shapes: FxHashMap::default(),
        prototypes: FxHashMap::default(),
        open_prototypes: Vec::new(),
    };
    let objects = builder.objects(&root)?;
    let mut cameras = Vec::new();
    for prim in prims.iter().filter(|prim| prim.type_name() == "Camera") {
        let camera = camera::read(&reader, &mut builder.transforms, prim);
        cameras.extend(reader.tally.or_skip(prim.path(), "camera", camera)?);
    }
    reader.stage.report_broken_arcs(&reader.tally)?;
    if objects.is_empty() {
        return Err(reader.tally.no_surface());
    }
    let clips = reader.duration().map(|duration| Clip { name: "stage".into(), duration });
    let warnings = reader.tally.take_warnings();
    Ok(Scene { objects, clips: clips.into_iter().collect(), warnings, cameras, up_axis })
}

/// A prototype's mesh, as read for instances with these needs.
struct Shared {
    needs: Needs,
    shape: Option<Rc<Shape>>,
}

struct Builder<'a> {
    reader: &'a Reader,
    transforms: Transforms,
    skeletons: Skeletons,
    looks: Looks,
    shapes: FxHashMap<Path, Vec<Shared>>,
    prototypes: FxHashMap<Path, Rc<[Object]>>,
    /// The prototypes that are being read, outermost first.
    open_prototypes: Vec<Path>,
}

impl Builder<'_> {
    /// The objects of `top` and the prims below it.
    fn objects(&mut self, top: &Prim) -> Read<Vec<Object>> {
        let (reader, mut objects) = (self.reader, Vec::new());
        // The meshes below a point instancer are its prototypes, which are not drawn where they are.
        for prim in reader.stage.walk(top, |prim| prim.type_name() != "PointInstancer")? {
            let part = match prim.type_name() {
                "Mesh" => "mesh",
                "PointInstancer" => "point instancer",
                kind if UNDERSTOOD.contains(&kind) => continue,
                kind => {
                    reader.tally.warn(prim.path(), format!("{kind} prims are ignored"));
                    continue;
                }
            };
            let read = self.shown_objects(&prim, top);
            objects.extend(reader.tally.or_skip(prim.path(), part, read)?.unwrap_or_default());
            validate::at_most("objects", objects.len(), MAX_OBJECTS)?;
        }
        Ok(objects)
    }

    /// The objects of a mesh or a point instancer at or below `top`.
    fn shown_objects(&mut self, prim: &Prim, top: &Prim) -> Read<Vec<Object>> {
        let Some(shown) = visibility::shown(self.reader, prim, top)? else { return Ok(Vec::new()) };
        let mut objects = match prim.type_name() {
            "Mesh" => Vec::from_iter(self.object(prim)?),
            _ => self.instances(prim)?,
        };
        objects.iter_mut().for_each(|object| object.motion.shown.extend(shown.iter().cloned()));
        Ok(objects)
    }

    fn object(&mut self, prim: &Prim) -> Read<Option<Object>> {
        let reader = self.reader;
        let subsets = material_subsets(reader, prim)?;
        let parts = [prim].into_iter().chain(&subsets);
        let looks: Vec<_> = parts.map(|part| self.looks.of(reader, part)).collect::<Read<_>>()?;
        let Some(shape) = self.shape(prim, &subsets, needs(reader, prim, &looks))? else {
            return Ok(None);
        };

        let points = shape.point_cache.clone().map(first_clip).unwrap_or_default();
        let mut motion = Motion { points, ..Motion::default() };
        let points = shape.cage.points();
        let rig = self.skeletons.bind(reader, &mut self.transforms, prim, points, &mut motion)?;
        // A skin has set the node already: its skeleton places the mesh.
        let node = motion.node.take().map_or_else(|| self.transforms.node(reader, prim), Ok)?;
        let transform = motion.follow(&node);
        if !transform.is_finite() {
            return Err(fault!("its transform is not finite"));
        }
        let materials =
            shape.swatches.iter().map(|swatch| material(reader, prim, &looks[swatch.part], swatch));
        Ok(Some(Object {
            name: prim.path().to_string(),
            cage: shape.cage.clone(),
            patches: None,
            rig: rig.map(Arc::new),
            materials: materials.collect(),
            polygonal: shape.polygonal,
            triangulated: false,
            transform,
            motion,
        }))
    }

    fn instances(&mut self, instancer: &Prim) -> Read<Vec<Object>> {
        let roots = self.reader.targets(instancer, "prototypes")?.unwrap_or_default();
        let prototypes: Vec<_> =
            roots.iter().map(|root| self.prototype(root)).collect::<Read<_>>()?;
        let parent = self.transforms.node(self.reader, instancer)?;
        let instances = instancer::instances(self.reader, instancer, &parent, roots.len())?;
        let count = instances.iter().map(|instance| prototypes[instance.prototype].len()).sum();
        validate::at_most("objects", count, MAX_OBJECTS)?;
        self.reader.tally.spend(count * OBJECT_NUMBERS)?;
        let mut objects = Vec::with_capacity(count);
        for instance in instances {
            for mut object in prototypes[instance.prototype].iter().cloned() {
                let node = match object.motion.node.take() {
                    Some(moving) => keyed(&instance.node, Keys::Chain(moving)),
                    None => Node::fixed(Some(&instance.node), object.transform),
                };
                object.name = format!("{}[{}]", object.name, instance.number);
                object.transform = object.motion.follow(&node);
                object.motion.shown.extend(instance.shown.iter().cloned());
                objects.push(object);
            }
        }
        Ok(objects)
    }

    /// The objects of a point instancer's prototype, in the space of an instance.
    fn prototype(&mut self, root: &Prim) -> Read<Rc<[Object]>> {
        if let Some(objects) = self.prototypes.get(root.path()) {
            return Ok(objects.clone());
        }
        if self.open_prototypes.contains(root.path()) {
            return Err(fault!("its prototype {} holds the instancer itself", root.path()));
        }
        validate::at_most("nested instancers", self.open_prototypes.len(), MAX_NESTED_INSTANCERS)?;
        self.open_prototypes.push(root.path().clone());
        let outer = std::mem::replace(&mut self.transforms, Transforms::around(root));
        let objects = self.objects(root);
        self.transforms = outer;
        self.open_prototypes.pop();
        Ok(self.prototypes.entry(root.path().clone()).or_insert(objects?.into()).clone())
    }

    fn shape(&mut self, prim: &Prim, subsets: &[Prim], needs: Needs) -> Read<Option<Rc<Shape>>> {
        let known = self.shapes.entry(prim.source().clone()).or_default();
        if let Some(shared) = known.iter().find(|shared| shared.needs == needs) {
            return Ok(shared.shape.clone());
        }
        let shape = Shape::read(self.reader, prim, subsets, &needs)?.map(Rc::new);
        known.push(Shared { needs, shape: shape.clone() });
        Ok(shape)
    }
}

/// The GeomSubsets that give faces a material.
fn material_subsets(reader: &Reader, mesh: &Prim) -> Read<Vec<Prim>> {
    let mut subsets = Vec::new();
    for child in reader.stage.children(mesh)? {
        if child.type_name() == "GeomSubset"
            && reader.one::<String>(&child, "elementType")?.is_none_or(|kind| kind == "face")
            && (reader
                .one::<String>(&child, "familyName")?
                .is_some_and(|family| family == "materialBind")
                || !child.property_names("material:binding")?.is_empty())
        {
            subsets.push(child);
        }
    }
    Ok(subsets)
}

fn needs(reader: &Reader, mesh: &Prim, looks: &[Look]) -> Needs {
    let mut sources = looks.iter().filter_map(|look| look.uvs.as_ref());
    let uvs = sources.next().cloned().unwrap_or_default();
    if sources.any(|other| *other != uvs) {
        reader
            .tally
            .warn(mesh.path(), "its materials have different UVs; all get those of the first");
    }
    Needs { uvs, colors: looks.iter().map(|look| look.color_primvar.clone()).collect() }
}

/// A subset's material, with the colour that the mesh gives it or inherits.
fn material(reader: &Reader, mesh: &Prim, look: &Look, swatch: &Swatch) -> Material {
    let constant = || {
        let name = format!("primvars:{}", look.color_primvar.as_ref()?);
        // A malformed colour on the mesh has had its warning.
        mesh.inherited(|owner| reader.one::<Vec3>(owner, &name)).ok()?
    };
    let color = swatch
        .color
        .or_else(constant)
        .map(|color| color.extend(look.material.color.map_or(1.0, |own| own.w)));
    Material { color: color.or(look.material.color), ..look.material.clone() }
}
