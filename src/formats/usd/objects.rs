//! Walks a stage and makes an object of each mesh that would be drawn.

use super::instancer;
use super::material::{Look, Looks};
use super::mesh::Shape;
use super::paint::{Needs, Swatch};
use super::reader::{Reader, inherited, property_names, targets, type_name};
use super::skeleton::Skeletons;
use super::transform::Transforms;
use super::value::foreign;
use crate::cage::validate;
use crate::formats::tally::{Read, Tally, Within, fault};
use crate::limits::{MAX_OBJECTS, MAX_SCENE_DEPTH};
use crate::scene::motion::{Motion, Node, first_clip};
use crate::scene::{Clip, Material, Object, Scene};
use glam::Vec3;
use openusd::sdf::{Path, Specifier};
use openusd::usd::{Prim, Stage};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The types that are drawn, that group, or that are read through the meshes that refer to them.
const UNDERSTOOD: [&str; 13] = [
    "",
    "BlendShape",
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
    let prims = prims(children(&stage.prim(Path::abs_root()))?, &tally)?;
    let reader = Reader::new(stage, tally, prims.iter())?;
    let mut builder = Builder {
        reader: &reader,
        transforms: Transforms::new(&reader)?,
        skeletons: Skeletons::default(),
        looks: Looks::default(),
        shapes: FxHashMap::default(),
    };
    let mut objects = Vec::new();
    for prim in &prims {
        match type_name(prim)?.as_str() {
            "Mesh" if is_drawn(&reader, prim)? => objects
                .extend(reader.tally.or_skip(prim.path(), "mesh", builder.object(prim))?.flatten()),
            "PointInstancer" if is_drawn(&reader, prim)? => {
                builder.add_instances(prim, &mut objects)?
            }
            _ => {}
        }
    }
    for error in reader.stage.composition_errors() {
        reader.tally.warn("composition", format!("{error:#}"));
    }
    if objects.is_empty() {
        return Err(reader.tally.no_surface());
    }
    let clips = reader.duration().map(|duration| Clip { name: "stage".into(), duration });
    Ok(Scene {
        objects,
        clips: clips.into_iter().collect(),
        warnings: reader.tally.take_warnings(),
        ..Scene::default()
    })
}

/// A prim's children that are active and defined: neither classes nor bare overrides.
fn children(prim: &Prim) -> Read<Vec<Prim>> {
    let mut kept = Vec::new();
    for child in prim.children().map_err(foreign).within(prim.path())? {
        if child.path().parent().as_ref() != Some(prim.path()) {
            return Err(fault!("the child {:?} has no valid name", child.path().as_str()))
                .within(prim.path());
        }
        let defined =
            child.specifier().map_err(foreign).within(child.path())? == Some(Specifier::Def);
        if defined && child.is_active().map_err(foreign).within(child.path())? {
            kept.push(child);
        }
    }
    Ok(kept)
}

/// The prims in `pending` and all below them, in order, with instances expanded.
fn prims(mut pending: Vec<Prim>, tally: &Tally) -> Read<Vec<Prim>> {
    let mut prims = Vec::new();
    pending.reverse();
    while let Some(prim) = pending.pop() {
        if prims.len() == MAX_OBJECTS || prim.path().prim_element_count() > MAX_SCENE_DEPTH {
            return Err(fault!(
                "the stage is past the limit of {MAX_OBJECTS} prims or {MAX_SCENE_DEPTH} levels"
            ));
        }
        let kind = type_name(&prim)?;
        if !UNDERSTOOD.contains(&kind.as_str()) {
            tally.warn(prim.path(), format!("{kind} prims are ignored"));
        }
        // The meshes below a point instancer are its prototypes, which are not drawn where they are.
        if kind != "PointInstancer" {
            pending.extend(children(&prim)?.into_iter().rev());
        }
        prims.push(prim);
    }
    Ok(prims)
}

/// Whether a final render would show a mesh at the start of the clip.
fn is_drawn(reader: &Reader, mesh: &Prim) -> Read<bool> {
    let hidden = |owner: &Prim| {
        Ok(reader.one::<String>(owner, "visibility")?.filter(|token| token == "invisible"))
    };
    let purpose = inherited(mesh, |owner| reader.one::<String>(owner, "purpose"))?;
    let why = inherited(mesh, hidden)?
        .or(purpose.filter(|purpose| purpose == "guide" || purpose == "proxy"));
    if let Some(why) = &why {
        reader.tally.warn(mesh.path(), format!("{why} meshes are left out"));
    }
    Ok(why.is_none())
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
}

impl Builder<'_> {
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
        let point_count = shape.cage.points().len();
        let rig =
            self.skeletons.bind(reader, &mut self.transforms, prim, point_count, &mut motion)?;
        // A skin has set the node already: its skeleton places the mesh.
        let node = motion.node.take().map_or_else(|| self.transforms.node(reader, prim), Ok)?;
        let transform = motion.follow(&node);
        if !transform.is_finite() {
            return Err(fault!("its transform is not finite")).within(prim.path());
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

    fn add_instances(&mut self, instancer: &Prim, objects: &mut Vec<Object>) -> Read<()> {
        let roots = targets(instancer, "prototypes")?.unwrap_or_default();
        let prototypes: Vec<_> =
            roots.iter().map(|root| self.prototype(root)).collect::<Read<_>>()?;
        let parent = self.transforms.node(self.reader, instancer)?;
        let instances = instancer::instances(self.reader, instancer, &parent, roots.len())?;
        let added: usize =
            instances.iter().map(|instance| prototypes[instance.prototype].len()).sum();
        validate::at_most("objects", objects.len() + added, MAX_OBJECTS)
            .within(instancer.path())?;
        for instance in instances {
            for mut object in prototypes[instance.prototype].iter().cloned() {
                object.name = format!("{}[{}]", object.name, instance.number);
                object.transform =
                    object.motion.follow(&Node::fixed(Some(&instance.node), object.transform));
                objects.push(object);
            }
        }
        Ok(())
    }

    /// The objects of a point instancer's prototype, in the space of an instance.
    fn prototype(&mut self, root: &Prim) -> Read<Vec<Object>> {
        let reader = self.reader;
        let outer = std::mem::replace(&mut self.transforms, Transforms::around(root));
        let mut objects = Vec::new();
        for prim in prims(vec![root.clone()], &reader.tally)? {
            match type_name(&prim)?.as_str() {
                "Mesh" if is_drawn(reader, &prim)? => objects.extend(self.object(&prim)?),
                "PointInstancer" => {
                    reader.tally.warn(prim.path(), "point instancers within others are ignored")
                }
                _ => {}
            }
        }
        if objects.iter().any(|object| object.motion.node.is_some()) {
            reader
                .tally
                .warn(root.path(), "the transforms within a prototype are held at the start");
        }
        self.transforms = outer;
        Ok(objects)
    }

    fn shape(&mut self, prim: &Prim, subsets: &[Prim], needs: Needs) -> Read<Option<Rc<Shape>>> {
        let prototype = prim.prim_in_prototype().map_err(foreign).within(prim.path())?;
        let known =
            self.shapes.entry(prototype.as_ref().unwrap_or(prim).path().clone()).or_default();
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
    for child in children(mesh)? {
        if type_name(&child)? == "GeomSubset"
            && reader.one::<String>(&child, "elementType")?.is_none_or(|kind| kind == "face")
            && (reader
                .one::<String>(&child, "familyName")?
                .is_some_and(|family| family == "materialBind")
                || property_names(&child)?.iter().any(|name| name.starts_with("material:binding")))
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
        inherited(mesh, |owner| reader.one::<Vec3>(owner, &name)).ok()?
    };
    let color = swatch.color.or_else(constant).map(|color| color.extend(1.0));
    Material { color: color.or(look.material.color), ..look.material.clone() }
}
