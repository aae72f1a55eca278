//! A mesh's creases, corners and holes. Those that are damaged are skipped, and the rest stay.

use super::reader::Reader;
use super::stage::Prim;
use crate::cage::validate;
use crate::formats::tally::{Read, fault};
use crate::{CageDesc, Corner, Crease};
use rustc_hash::FxHashSet;

/// A mesh that was edited after it was creased may have thousands of stale tags. This many are named.
const MAX_NAMED: usize = 4;

/// Sets the tags of `desc`, whose faces must be sound.
pub(super) fn read(reader: &Reader, prim: &Prim, desc: &mut CageDesc) -> Read<()> {
    let tags = Tags { reader, prim };
    let (points, faces) = (desc.points.len(), desc.face_sizes.len());
    let creases = creases(reader, prim);
    let edges =
        if creases.as_ref().is_ok_and(Vec::is_empty) { Default::default() } else { edges(desc) };
    desc.creases = tags.sound("crease", creases, |&Crease { vertices: [a, b], .. }| {
        (!edges.contains(&[a.min(b), a.max(b)]))
            .then(|| format!("vertices {a} and {b} share no edge"))
    })?;
    desc.corners = tags.sound("corner", corners(reader, prim), |&Corner { vertex, .. }| {
        (vertex as usize >= points).then(|| format!("there is no vertex {vertex}"))
    })?;
    let holes = tags.sound("hole", reader.list::<i64>(prim, "holeIndices"), |&face| {
        (!(0..faces as i64).contains(&face)).then(|| format!("there is no face {face}"))
    })?;
    desc.holes = holes.into_iter().map(|face| face as u32).collect();
    desc.holes.sort_unstable();
    desc.holes.dedup();
    Ok(())
}

struct Tags<'a> {
    reader: &'a Reader,
    prim: &'a Prim,
}

impl Tags<'_> {
    /// The tags in which `flaw` finds nothing; none if the list as a whole is damaged.
    fn sound<T>(
        &self,
        kind: &str,
        list: Read<Vec<T>>,
        flaw: impl Fn(&T) -> Option<String>,
    ) -> Read<Vec<T>> {
        let (tally, place) = (&self.reader.tally, self.prim.path());
        let mut list = tally.or_skip(place, &format!("list of {kind}s"), list)?.unwrap_or_default();
        let mut flaws = Vec::new();
        list.retain(|tag| flaw(tag).map(|flaw| flaws.push(flaw)).is_none());
        for (number, flaw) in flaws.iter().enumerate().take(MAX_NAMED) {
            let error = match flaws.len() - MAX_NAMED.min(flaws.len()) {
                more if more > 0 && number + 1 == MAX_NAMED => fault!("{flaw}; so are {more} more"),
                _ => fault!("{flaw}"),
            };
            tally.or_skip::<()>(place, kind, Err(error))?;
        }
        Ok(list)
    }
}

/// Each with its lesser vertex first.
fn edges(desc: &CageDesc) -> FxHashSet<[u32; 2]> {
    let (mut edges, mut rest) = (FxHashSet::default(), desc.face_vertices.as_slice());
    for &size in &desc.face_sizes {
        let face;
        (face, rest) = rest.split_at(size as usize);
        let sides = face.iter().zip(face.iter().cycle().skip(1)).filter(|_| size >= 3);
        edges.extend(sides.map(|(&a, &b)| [a.min(b), a.max(b)]));
    }
    edges
}

/// A crease is a chain of vertices. There is one sharpness for each chain, or for each edge.
fn creases(reader: &Reader, prim: &Prim) -> Read<Vec<Crease>> {
    let indices: Vec<u32> = reader.list(prim, "creaseIndices")?;
    let lengths: Vec<u32> = reader.list(prim, "creaseLengths")?;
    let sharpnesses: Vec<f32> = reader.list(prim, "creaseSharpnesses")?;
    let total = lengths.iter().fold(0usize, |sum, &length| sum.saturating_add(length as usize));
    validate::length("creaseIndices", indices.len(), total)?;
    let edges = lengths.iter().map(|length| length.saturating_sub(1) as usize).sum();
    let per_chain = sharpnesses.len() == lengths.len();
    if !per_chain && sharpnesses.len() != edges {
        let (found, chains) = (sharpnesses.len(), lengths.len());
        return Err(fault!(
            "there are {found} creaseSharpnesses for {chains} creases of {edges} edges"
        ));
    }
    let (mut creases, mut rest) = (Vec::with_capacity(edges), indices.as_slice());
    for (number, &length) in lengths.iter().enumerate() {
        let chain;
        (chain, rest) = rest.split_at(length as usize);
        for &vertices in chain.array_windows() {
            let sharpness = sharpnesses[if per_chain { number } else { creases.len() }];
            creases.push(Crease { vertices, sharpness });
        }
    }
    Ok(creases)
}

fn corners(reader: &Reader, prim: &Prim) -> Read<Vec<Corner>> {
    let vertices: Vec<u32> = reader.list(prim, "cornerIndices")?;
    let sharpnesses: Vec<f32> = reader.list(prim, "cornerSharpnesses")?;
    validate::length("cornerSharpnesses", sharpnesses.len(), vertices.len())?;
    let corner = |(vertex, sharpness)| Corner { vertex, sharpness };
    Ok(vertices.into_iter().zip(sharpnesses).map(corner).collect())
}
