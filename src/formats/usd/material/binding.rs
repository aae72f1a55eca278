//! Which material a prim has: by direct bindings, and by those to collections.

use crate::formats::tally::Read;
use crate::formats::usd::reader::Reader;
use crate::formats::usd::stage::Prim;
use openusd::sdf::Path;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a collection says of a prim that it lists.
#[derive(Clone, Copy, PartialEq)]
enum Member {
    Alone,
    WithDescendants,
    Excluded,
}

type Collection = FxHashMap<Path, Member>;

/// The collections read so far, by their paths.
#[derive(Default)]
pub(super) struct Bindings(FxHashMap<Path, Collection>);

impl Bindings {
    /// The nearest binding, unless one further up overrules it. Those for previews come first.
    pub fn material(&mut self, reader: &Reader, prim: &Prim) -> Read<Option<Prim>> {
        for purpose in [":preview", "", ":full"] {
            let mut bound = None;
            for owner in prim.lineage() {
                let Some((name, material)) = self.binding(reader, owner, purpose, prim)? else {
                    continue;
                };
                let strength = owner.metadata::<String>(&name, "bindMaterialAs")?;
                if bound.is_none() || strength.as_deref() == Some("strongerThanDescendants") {
                    bound = Some(material);
                }
            }
            if let Some(material) = bound {
                return reader.stage.prim(&material).map(Some);
            }
        }
        Ok(None)
    }

    /// The relationship by which `owner` gives `prim` a material, and that material. Collections
    /// come before the direct binding.
    fn binding(
        &mut self,
        reader: &Reader,
        owner: &Prim,
        purpose: &str,
        prim: &Prim,
    ) -> Read<Option<(String, Path)>> {
        let prefix = format!("material:binding:collection{purpose}:");
        for name in owner.property_names(&prefix)? {
            let targets = reader.target_paths(owner, &name)?.unwrap_or_default();
            let (collections, materials): (Vec<_>, _) =
                targets.into_iter().partition(Path::is_property_path);
            if let ([collection], [material]) = (&collections[..], &materials[..])
                && !name[prefix.len()..].contains(':')
                && self.includes(reader, collection, prim)?
            {
                return Ok(Some((name, material.clone())));
            }
        }
        let name = format!("material:binding{purpose}");
        let material = reader.target_paths(owner, &name)?.and_then(|all| all.into_iter().next());
        Ok(material.map(|material| (name, material)))
    }

    fn includes(&mut self, reader: &Reader, collection: &Path, prim: &Prim) -> Read<bool> {
        if !self.0.contains_key(collection) {
            let mut members = Collection::default();
            add_members(reader, collection, &mut members, &mut FxHashSet::default())?;
            self.0.insert(collection.clone(), members);
        }
        let (members, root) = (&self.0[collection], Path::abs_root());
        let paths = prim.lineage().map(Prim::path).chain([&root]);
        let mut said = paths.filter_map(|path| Some((*members.get(path)?, path == prim.path())));
        let nearest = said.find(|&(member, is_own)| is_own || member != Member::Alone);
        Ok(nearest.is_some_and(|(member, _)| member != Member::Excluded))
    }
}

/// Adds what a collection and those that it includes list. `seen` ends cycles.
fn add_members(
    reader: &Reader,
    path: &Path,
    members: &mut Collection,
    seen: &mut FxHashSet<Path>,
) -> Read<()> {
    let Some((owner, name)) = reader.property(path)? else { return Ok(()) };
    if !seen.insert(path.clone()) {
        return Ok(());
    }
    let part = |part: &str| format!("{name}:{part}");
    let member = match reader.one::<String>(&owner, &part("expansionRule"))?.as_deref() {
        Some("explicitOnly") => Member::Alone,
        _ => Member::WithDescendants,
    };
    if reader.one(&owner, &part("includeRoot"))? == Some(true) {
        members.insert(Path::abs_root(), member);
    }
    if reader.one::<String>(&owner, &part("membershipExpression"))?.is_some_and(|it| !it.is_empty())
    {
        reader.tally.warn(path, "a collection's membershipExpression is ignored");
    }
    for included in owner.target_paths(&part("includes"))?.unwrap_or_default() {
        if included.as_str().contains(".collection:") {
            add_members(reader, &included, members, seen)?;
        } else {
            members.insert(included, member);
        }
    }
    let excluded = owner.target_paths(&part("excludes"))?.unwrap_or_default();
    members.extend(excluded.into_iter().map(|path| (path, Member::Excluded)));
    Ok(())
}
