//! A prim of a composed stage: its place, its metadata and the targets of its properties.

use super::opinions::{Opinions, Site};
use crate::formats::tally::{Read, Within};
use crate::formats::usd::layer::Fields;
use crate::formats::usd::value::Element;
use openusd::sdf::{self, Path, Value};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Turns the paths in the first instance of a kind into those in another.
#[derive(Clone)]
pub(super) struct Rename {
    pub from: Path,
    pub to: Path,
}

#[derive(Clone)]
pub(crate) struct Prim(Rc<Entry>);

struct Entry {
    path: Path,
    parent: Option<Prim>,
    depth: usize,
    source: Path,
    /// One for each instance that holds the prim, innermost first.
    renames: Rc<[Rename]>,
    opinions: Rc<Opinions>,
}

impl Prim {
    pub(super) fn root(opinions: Opinions) -> Self {
        let (path, source) = (Path::abs_root(), Path::abs_root());
        let (renames, opinions) = (Rc::default(), Rc::new(opinions));
        Self(Rc::new(Entry { path, parent: None, depth: 0, source, renames, opinions }))
    }

    pub(super) fn child(
        &self,
        path: Path,
        source: Path,
        rename: Option<Rename>,
        opinions: Rc<Opinions>,
    ) -> Self {
        let outer = &self.0.renames;
        let renames = rename.map_or_else(
            || outer.clone(),
            |rename| [rename].into_iter().chain(outer.iter().cloned()).collect(),
        );
        let (parent, depth) = (Some(self.clone()), self.0.depth + 1);
        Self(Rc::new(Entry { path, parent, depth, source, renames, opinions }))
    }

    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// The path of this prim in the first instance of its kind. Prims that share it are equal.
    pub fn source(&self) -> &Path {
        &self.0.source
    }

    /// Names a property, for a message.
    pub fn place(&self, property: &str) -> String {
        format!("{}.{property}", self.path())
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub(super) fn opinions(&self) -> &Opinions {
        &self.0.opinions
    }

    /// Empty for a prim without a type, or one that does not exist.
    pub fn type_name(&self) -> &str {
        &self.opinions().type_name
    }

    /// This prim and those above it, nearest first, without the stage's root.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |prim| prim.0.parent.as_ref()).take(self.depth())
    }

    /// The first thing that `find` gives on this prim or those above it.
    pub fn inherited<T>(&self, mut find: impl FnMut(&Self) -> Read<Option<T>>) -> Read<Option<T>> {
        self.lineage().find_map(|prim| find(prim).transpose()).transpose()
    }

    /// The names of the properties that start with `prefix`, in USD's order.
    pub fn property_names(&self, prefix: &str) -> Read<Vec<String>> {
        let sites = || self.opinions().sites();
        let names = sites().flat_map(|site| site.spec.properties.keys());
        let names: BTreeSet<_> = names.filter(|name| name.starts_with(prefix)).collect();
        let mut names: Vec<_> = names.into_iter().cloned().collect();
        names.sort_by(|a, b| sdf::element_cmp(a, b));
        if names.len() > 1
            && let Some(order) = sites().find_map(|site| site.field("propertyOrder").transpose())
        {
            sdf::apply_ordering(&mut names, &String::list(&*order?).within(self.path())?);
        }
        Ok(names)
    }

    /// Each layer's fields of a property, strongest first.
    fn property(&self, name: &str) -> impl DoubleEndedIterator<Item = (&Site, &Fields)> {
        let sites = self.opinions().sites();
        sites.filter_map(move |site| Some((site, &**site.spec.properties.get(name)?)))
    }

    /// The first element of a property's metadata.
    pub fn metadata<T: Element>(&self, property: &str, key: &str) -> Read<Option<T>> {
        let read = || {
            let mut opinions = self.property(property);
            let value =
                opinions.find_map(|(site, fields)| site.layer.field(fields, key).transpose());
            value.map_or(Ok(Vec::new()), |value| T::list(&*value?))
        };
        let list = read().within(format_args!("{}.{property} ({key})", self.path()))?;
        Ok(list.into_iter().next())
    }

    /// What a relationship names; `None` if no layer says.
    pub fn target_paths(&self, relationship: &str) -> Read<Option<Vec<Path>>> {
        self.paths(relationship, "targetPaths")
    }

    /// The first property that an attribute is connected to.
    pub fn connection(&self, attribute: &str) -> Read<Option<Path>> {
        Ok(self.paths(attribute, "connectionPaths")?.and_then(|paths| paths.into_iter().next()))
    }

    fn paths(&self, property: &str, field: &str) -> Read<Option<Vec<Path>>> {
        let mut paths: Option<Vec<Path>> = None;
        for (site, fields) in self.property(property).rev() {
            let value = site.layer.field(fields, field);
            let value = value.within(format_args!("{}.{property}", self.path()))?;
            let Some(Value::PathListOp(edit)) = value.as_deref() else { continue };
            let on_stage = |path: Path| {
                let path =
                    site.to_stage.translate_to_target(&path.strip_all_variant_selections())?;
                let rename = |path: Path, Rename { from, to }: &Rename| {
                    path.replace_prefix(from, to).unwrap_or(path)
                };
                Some(self.0.renames.iter().fold(path.strip_all_variant_selections(), rename))
            };
            paths =
                Some(edit.clone().filter_map(on_stage).compose_over(&paths.unwrap_or_default()));
        }
        Ok(paths)
    }

    /// The ids that a point instancer has switched off.
    pub fn inactive_ids(&self) -> Read<Vec<i64>> {
        let mut ids = Vec::new();
        for site in self.opinions().sites().rev() {
            if let Some(Value::Int64ListOp(edit)) = site.field("inactiveIds")?.as_deref() {
                ids = edit.compose_over(&ids);
            }
        }
        Ok(ids)
    }

    /// The variants to choose from, each as a set and a name.
    pub(super) fn variants(&self) -> Read<Vec<(String, String)>> {
        let names = |value: Option<Rc<Value>>| value.map_or(Ok(Vec::new()), |it| String::list(&it));
        let mut variants = Vec::new();
        for site in self.opinions().sites() {
            for set in names(site.field("variantSetChildren")?)? {
                let spec = site.layer.spec(&site.path.append_variant_selection(&set, ""));
                let Some(spec) = spec else { continue };
                let offered = names(site.layer.field(&spec.fields, "variantChildren")?)?;
                variants.extend(offered.into_iter().map(|name| (set.clone(), name)));
            }
        }
        Ok(variants)
    }
}
