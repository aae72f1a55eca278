//! All that the layers say of one prim, strongest first.

use super::Stage;
use super::clips::{self, ClipSet};
use crate::formats::tally::{Read, fault};
use crate::formats::usd::guarded;
use crate::formats::usd::layer::{Layer, Spec};
use openusd::pcp::{ArcType, MapFunction, Node, PrimIndex};
use openusd::sdf::{LayerOffset, Path, Specifier, Value};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// One layer's spec of a prim.
#[derive(Clone)]
pub(super) struct Site {
    pub layer: Rc<Layer>,
    pub spec: Rc<Spec>,
    /// The spec's path in the layer.
    pub path: Path,
    /// From the layer's time to the stage's.
    pub offset: LayerOffset,
    /// From the layer's paths to the stage's.
    pub to_stage: MapFunction,
    /// Whether it came with an arc of this prim, and not with one of an ancestor or with none.
    direct: bool,
}

impl Site {
    pub fn field(&self, name: &str) -> Read<Option<Rc<Value>>> {
        self.layer.field(&self.spec.fields, name)
    }
}

/// Where attributes may get their values.
pub(super) enum Source {
    Spec(Site),
    /// Value clips, with the prim's path in their layers.
    Clips(Rc<ClipSet>, Path),
}

/// Equal for instances that have the same prims below them: each spec that their arcs bring in,
/// by its address, with the bits of its offset in time.
pub(super) type InstanceKey = Vec<(*const Spec, [u64; 2])>;

#[derive(Default)]
pub(super) struct Opinions {
    pub sources: Vec<Source>,
    pub type_name: String,
    /// Active, and defined by `def`.
    pub is_present: bool,
    pub children: Vec<String>,
    child_set: FxHashSet<String>,
    is_instance: bool,
    /// How many levels up each instance that holds the prim is.
    instance_levels: Vec<usize>,
    /// The prim's own, then its ancestors'.
    clip_sets: Vec<Rc<ClipSet>>,
}

fn child_names(prim: &openusd::usd::Prim) -> Read<Vec<String>> {
    let names = guarded(|| prim.child_names().ok()).ok_or_else(not_composed)?;
    let names: Vec<_> = names.iter().map(ToString::to_string).collect();
    match names.iter().find(|name| name.is_empty() || name.contains(['/', '.', '{', '}'])) {
        Some(name) => Err(fault!("the child {name:?} has no valid name")),
        None => Ok(names),
    }
}

fn not_composed() -> crate::formats::FormatError {
    fault!("its references, variants or classes cannot be composed")
}

impl Opinions {
    pub fn of_root(composer: &openusd::usd::Stage) -> Read<Self> {
        let children = child_names(&composer.prim(Path::abs_root()))?;
        Ok(Self { child_set: children.iter().cloned().collect(), children, ..Self::default() })
    }

    pub fn compose(stage: &Stage, path: &Path, parent: &Self) -> Read<Self> {
        let prim = stage.composer.prim(path.clone());
        let index = guarded(|| prim.prim_index().graph().ok()).ok_or_else(not_composed)?;
        let levels = parent.instance_levels.iter().copied().chain(parent.is_instance.then_some(0));
        let instance_levels: Vec<_> = levels.map(|level| level + 1).collect();
        // Nothing that is said of a prim from outside its instance counts.
        let counts = |node: &&Node| {
            !node.is_inert() && instance_levels.iter().all(|&level| is_shared(&index, node, level))
        };
        let mut places = Vec::new();
        for node in index.all_nodes().filter(counts) {
            for (id, offset) in stage.composer.node_layer_stack(node) {
                let name = stage.composer.layer_identifier(id).ok_or_else(not_composed)?;
                let offset = node.map_to_root().time_offset().concatenate(&offset);
                places.push((node, stage.library.named(&name)?, offset));
            }
        }
        let sites = places.iter().map(|(node, layer, offset)| {
            Some(Site {
                spec: layer.spec(node.path()).filter(|_| !node.is_culled())?.clone(),
                layer: layer.clone(),
                path: node.path().clone(),
                offset: *offset,
                to_stage: node.map_to_root().clone(),
                direct: is_shared(&index, node, 0),
            })
        });
        let sites: Vec<_> = sites.collect();
        let mut clip_sets = clips::clip_sets(&stage.library, sites.iter().flatten())?;
        clip_sets.extend(parent.clip_sets.iter().cloned());

        // Clips are just weaker than the layer that names them.
        let mut sources = Vec::new();
        for ((node, layer, _), site) in places.iter().zip(sites) {
            sources.extend(site.map(Source::Spec));
            for set in &clip_sets {
                let path = set.path_in_clips(layer, node.path());
                sources.extend(path.map(|path| Source::Clips(set.clone(), path)));
            }
        }
        let mut opinions = Self { sources, instance_levels, clip_sets, ..Self::default() };
        opinions.read_status(&prim)?;
        Ok(opinions)
    }

    fn read_status(&mut self, prim: &openusd::usd::Prim) -> Read<()> {
        let mut type_name = None;
        for site in self.sites() {
            let name = site.field("typeName")?.and_then(|name| name.as_str().map(str::to_owned));
            type_name = type_name.or(name.filter(|name| !name.is_empty()));
        }
        self.type_name = type_name.unwrap_or_default();
        let flag = |name| Read::Ok(self.field(name)?.map(|value| *value == Value::Bool(true)));
        let (active, instanceable) = (flag("active")?, flag("instanceable")?);
        if self.sites().next().is_none() || active == Some(false) {
            return Ok(());
        }
        self.is_instance = instanceable == Some(true) && self.sites().any(|site| site.direct);
        self.is_present = guarded(|| prim.specifier().ok()?) == Some(Specifier::Def);
        self.children = child_names(prim)?;
        self.child_set = self.children.iter().cloned().collect();
        Ok(())
    }

    pub fn sites(&self) -> impl DoubleEndedIterator<Item = &Site> {
        self.sources.iter().filter_map(|source| match source {
            Source::Spec(site) => Some(site),
            Source::Clips(..) => None,
        })
    }

    /// The strongest opinion on a field of the prim.
    fn field(&self, name: &str) -> Read<Option<Rc<Value>>> {
        self.sites().find_map(|site| site.field(name).transpose()).transpose()
    }

    pub fn has_child(&self, name: &str) -> bool {
        self.child_set.contains(name)
    }

    /// `None` unless this is an instance. One under value clips may have values of its own.
    pub fn instance_key(&self) -> Option<InstanceKey> {
        let part = |site: &Site| {
            (Rc::as_ptr(&site.spec), [site.offset.offset, site.offset.scale].map(f64::to_bits))
        };
        let shares = self.is_instance && self.clip_sets.is_empty();
        shares.then(|| self.sites().filter(|site| site.direct).map(part).collect())
    }
}

/// Whether a node came in through an arc of the prim `level` levels up, or through a class that
/// something within that arc inherits.
fn is_shared(index: &PrimIndex, node: &Node, level: usize) -> bool {
    let mut child = node;
    while let Some(parent) = child.parent().map(|id| index.node(id))
        && child.arc() != ArcType::Root
    {
        let arc_level =
            parent.path().prim_element_count().saturating_sub(child.namespace_depth().into());
        let implied = child.origin().is_some_and(|origin| Some(origin) != child.parent());
        if arc_level == level || arc_level < level && implied {
            return true;
        }
        child = parent;
    }
    false
}
