//! The tree of nodes, and which of them are shown.

use super::animation::{self, NodeKeys};
use super::document::{Document, VISIBILITY, place};
use crate::formats::tally::{Read, fault};
use crate::limits::MAX_SCENE_DEPTH;
use crate::scene::motion::Node;
use gltf::json::{self, Index};
use std::sync::Arc;

/// Each node of the file; `None` where it or one above it is damaged.
pub(super) type Nodes = Vec<Option<Arc<Node>>>;

fn children(node: &json::Node) -> impl Iterator<Item = Index<json::Node>> {
    node.children.iter().flatten().copied()
}

fn parents(document: &Document) -> Read<Vec<Option<usize>>> {
    let mut parents = vec![None; document.root.nodes.len()];
    for (number, node) in document.root.nodes.iter().enumerate() {
        for child in children(node) {
            let linked = document.get(child, "node").and_then(|_| match parents[child.value()] {
                Some(other) => {
                    Err(fault!("node {child} is a child of both node {other} and node {number}"))
                }
                None => Ok(()),
            });
            if document.tally.or_skip(format_args!("node {number}"), "child", linked)?.is_some() {
                parents[child.value()] = Some(number);
            }
        }
    }
    Ok(parents)
}

/// Makes every node, parents first, taking the transform keys out of `keys`.
pub(super) fn link(document: &Document, keys: &mut [NodeKeys]) -> Read<Nodes> {
    let (parents, all) = (parents(document)?, &document.root.nodes);
    let (mut nodes, mut reached): (Nodes, _) = (vec![None; all.len()], vec![false; all.len()]);
    let skip = |number: usize, why| {
        let place = place("node", number, &all[number].name);
        document.tally.or_skip::<()>(place, "node", Err(why)).map(drop)
    };
    let mut level: Vec<_> = (0..all.len()).filter(|&node| parents[node].is_none()).collect();
    for _ in 0..MAX_SCENE_DEPTH {
        for number in std::mem::take(&mut level) {
            if std::mem::replace(&mut reached[number], true) {
                continue;
            }
            let rest = animation::rest_transform(&all[number]);
            let parent = parents[number].map(|parent| nodes[parent].as_ref());
            if !rest.is_finite() {
                skip(number, fault!("its transform is not finite"))?;
            } else if parent.is_none_or(|parent| parent.is_some()) {
                let keys = std::mem::take(&mut keys[number].transform);
                nodes[number] = Some(Node::new(parent.flatten(), rest, keys));
            }
            let children = children(&all[number]).map(|child| child.value());
            level.extend(children.filter(|&child| parents.get(child) == Some(&Some(number))));
        }
    }
    for number in (0..all.len()).filter(|&number| !reached[number]) {
        skip(number, fault!("it is in a cycle, or below more than {MAX_SCENE_DEPTH} others"))?;
    }
    Ok(nodes)
}

/// The visible nodes of the default scene, in the order of the file; of all if it has no scene.
pub(super) fn shown(document: &Document) -> Read<Vec<usize>> {
    let root = &document.root;
    let roots = if root.scenes.is_empty() {
        (0..root.nodes.len() as u32).map(Index::new).collect()
    } else {
        let scene = root.scene.unwrap_or(Index::new(0));
        let place = format!("scene {scene}");
        if root.scenes.len() > 1 {
            document.tally.warn(&place, "the file's other scenes are ignored");
        }
        let roots = document.get(scene, "scene")?.nodes.clone();
        for &node in &roots {
            document.tally.or_skip(&place, "node", document.get(node, "node"))?;
        }
        roots
    };
    let is_hidden = |node: &json::Node| {
        let fields = node.extensions.as_ref().and_then(|all| all.others.get(VISIBILITY));
        fields.is_some_and(|fields| fields["visible"] == false)
    };
    let hidden = (0..).zip(&root.nodes).filter(|(_, node)| is_hidden(node));
    let hidden = with_descendants(document, hidden.map(|(node, _)| Index::new(node)).collect());
    let in_scene = with_descendants(document, roots);
    Ok((0..root.nodes.len()).filter(|&node| in_scene[node] && !hidden[node]).collect())
}

/// For each node, whether it is one of these or below one.
fn with_descendants(document: &Document, mut pending: Vec<Index<json::Node>>) -> Vec<bool> {
    let mut reached = vec![false; document.root.nodes.len()];
    while let Some(index) = pending.pop() {
        if let Some(node) = document.root.get(index)
            && !std::mem::replace(&mut reached[index.value()], true)
        {
            pending.extend(children(node));
        }
    }
    reached
}
