//! A composed stage: prims, with the opinions of all their layers in order of strength.

mod clips;
mod composer;
mod opinions;
mod prim;
pub(super) mod timeline;

pub(super) use composer::Library;
pub(super) use prim::Prim;

use super::guarded;
use super::layer::Layer;
use crate::formats::Variant;
use crate::formats::tally::{Read, Tally, Within, fault};
use crate::limits::{MAX_OBJECTS, MAX_SCENE_DEPTH};
use openusd::sdf::Path;
use opinions::{InstanceKey, Opinions};
use prim::Rename;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Each round of choosing variants may bring in prims that have the same sets.
const MAX_VARIANT_ROUNDS: usize = 32;

pub(super) struct Stage {
    pub library: Rc<Library>,
    pub root_layer: Rc<Layer>,
    composer: openusd::usd::Stage,
    root: Prim,
    prims: RefCell<FxHashMap<Path, Prim>>,
    /// By the path where they were composed.
    opinions: RefCell<FxHashMap<Path, Rc<Opinions>>>,
    /// The first instance of each kind. Only the prims below it are composed.
    first_instances: RefCell<FxHashMap<InstanceKey, Path>>,
}

impl Stage {
    /// Composes a stage, with each of `variants` selected on every prim that has it.
    pub fn open(library: Rc<Library>, root_layer: Rc<Layer>, variants: &[Variant]) -> Read<Self> {
        // Of two choices for one set, the later counts.
        let wanted: FxHashMap<_, _> = variants.iter().map(|it| (&it.set, &it.name)).collect();
        let mut selections = Vec::new();
        for _ in 0..MAX_VARIANT_ROUNDS {
            let composer = library.compose(&root_layer, Layer::selecting(&selections)?)?;
            let stage = Self::new(library.clone(), root_layer.clone(), composer)?;
            if variants.is_empty() {
                return Ok(stage);
            }
            let (known, mut offered) = (selections.len(), BTreeSet::new());
            let mut chosen: BTreeSet<_> = selections.drain(..).collect();
            for prim in stage.walk(&stage.root, |_| true)? {
                for (set, name) in prim.variants()? {
                    if wanted.get(&set) == Some(&&name) {
                        chosen.insert((prim.source().clone(), set.clone(), name.clone()));
                    }
                    offered.insert((set, name));
                }
            }
            selections.extend(chosen);
            if selections.len() == known {
                return variants
                    .iter()
                    .try_for_each(|it| check_offered(it, &offered))
                    .map(|()| stage);
            }
        }
        Err(fault!("variants nest deeper than the limit of {MAX_VARIANT_ROUNDS}"))
    }

    fn new(
        library: Rc<Library>,
        root_layer: Rc<Layer>,
        composer: openusd::usd::Stage,
    ) -> Read<Self> {
        let root = Prim::root(Opinions::of_root(&composer)?);
        let (prims, opinions, first_instances) = Default::default();
        Ok(Self { library, root_layer, composer, root, prims, opinions, first_instances })
    }

    pub fn root(&self) -> &Prim {
        &self.root
    }

    /// The prim at a path. Where there is none, it has no type and no opinions.
    pub fn prim(&self, path: &Path) -> Read<Prim> {
        let mut names = path.as_str().split('/').filter(|name| !name.is_empty());
        names.try_fold(self.root.clone(), |parent, name| self.child(&parent, name))
    }

    fn child(&self, parent: &Prim, name: &str) -> Read<Prim> {
        let below = |path: &Path| match path.as_str() {
            "/" => Path::from(format!("/{name}").as_str()),
            path => Path::from(format!("{path}/{name}").as_str()),
        };
        let path = below(parent.path());
        if let Some(prim) = self.prims.borrow().get(&path) {
            return Ok(prim.clone());
        }
        if self.prims.borrow().len() == MAX_OBJECTS || parent.depth() == MAX_SCENE_DEPTH {
            return Err(fault!(
                "the stage is past the limit of {MAX_OBJECTS} prims or {MAX_SCENE_DEPTH} levels"
            ));
        }
        let (source, rename) = match parent.opinions().instance_key() {
            Some(key) => {
                let mut firsts = self.first_instances.borrow_mut();
                let first = firsts.entry(key).or_insert_with(|| parent.source().clone());
                let rename = Rename { from: first.clone(), to: parent.source().clone() };
                (below(first), Some(rename))
            }
            None => (below(parent.source()), None),
        };
        let known = self.opinions.borrow().get(&source).cloned();
        let opinions = match known {
            Some(opinions) => opinions,
            None if !parent.opinions().has_child(name) => Rc::default(),
            None => {
                let composed = Opinions::compose(self, &source, parent.opinions()).within(&path)?;
                self.opinions.borrow_mut().entry(source.clone()).or_insert(composed.into()).clone()
            }
        };
        let prim = parent.child(path.clone(), source, rename, opinions);
        self.prims.borrow_mut().insert(path, prim.clone());
        Ok(prim)
    }

    /// A prim's children that are active and defined: neither classes nor bare overrides.
    pub fn children(&self, parent: &Prim) -> Read<Vec<Prim>> {
        let mut kept = Vec::new();
        for name in &parent.opinions().children {
            kept.extend(
                Some(self.child(parent, name)?).filter(|child| child.opinions().is_present),
            );
        }
        Ok(kept)
    }

    /// `top` and the prims below it, in order. `enter` says whose children are wanted.
    pub fn walk(&self, top: &Prim, enter: impl Fn(&Prim) -> bool) -> Read<Vec<Prim>> {
        let (mut prims, mut pending) = (Vec::new(), vec![top.clone()]);
        while let Some(prim) = pending.pop() {
            if enter(&prim) {
                pending.extend(self.children(&prim)?.into_iter().rev());
            }
            prims.push(prim);
        }
        Ok(prims)
    }

    /// Tells of the layers and prims that arcs name in vain, among the prims composed so far.
    pub fn report_broken_arcs(&self, tally: &Tally) -> Read<()> {
        for error in guarded(|| Some(self.composer.composition_errors())).unwrap_or_default() {
            let error = fault!("{}", composer::in_plain_names(error));
            tally.or_skip::<()>("composition", "arc", Err(error))?;
        }
        for fault in self.library.clip_faults.take() {
            tally.or_skip::<()>("composition", "value clip", Err(fault!("{fault}")))?;
        }
        Ok(())
    }
}

fn check_offered(
    Variant { set, name }: &Variant,
    offered: &BTreeSet<(String, String)>,
) -> Read<()> {
    let in_set = offered.iter().filter(|(held, _)| held == set);
    let names: Vec<_> = in_set.map(|(_, name)| name.as_str()).collect();
    if names.contains(&name.as_str()) {
        return Ok(());
    }
    let mut sets: Vec<_> = offered.iter().map(|(set, _)| set.as_str()).collect();
    sets.dedup();
    Err(match (names.is_empty(), sets.is_empty()) {
        (false, _) => {
            fault!("the set {set:?} has no variant {name:?}; it has {}", names.join(", "))
        }
        (_, false) => fault!("there is no variant set {set:?}; there are {}", sets.join(", ")),
        (_, true) => fault!("there is no variant set {set:?}, nor any other"),
    })
}
