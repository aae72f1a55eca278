//! What moves an object: a chain of transforms, a skeleton, morph weights and a point cache.

use super::Sample;
use super::dual::DualSkin;
use super::track::Track;
use glam::{Mat4, Quat, Vec3};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Keys by the number of their clip. In a clip that has none, the thing stays at rest.
pub(crate) type ByClip<T> = FxHashMap<usize, T>;

/// `keys` for a scene's first clip alone.
pub(crate) fn first_clip<T>(keys: T) -> ByClip<T> {
    ByClip::from_iter([(0, keys)])
}

/// A time in a clip. Where one is optional, `None` is the rest state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub clip: usize,
    pub seconds: f32,
}

/// The keys that apply at `moment`, with the time to read them at.
fn playing<T>(clips: &ByClip<T>, moment: Option<Moment>) -> Option<(&T, f32)> {
    moment.and_then(|moment| Some((clips.get(&moment.clip)?, moment.seconds)))
}

/// A transform over time.
#[derive(Clone, Debug)]
pub(crate) enum Keys {
    /// Scale, then rotation, then translation.
    Parts { translation: Track<Vec3>, rotation: Track<Quat>, scale: Track<Vec3> },
    /// An angle about a unit axis. Unlike a rotation, it can pass half a turn between two keys.
    Turn { axis: Vec3, radians: Track<f32> },
    /// A matrix, blended element by element.
    Matrix(Track<Mat4>),
    /// What undoes another transform.
    Inverse(Box<Keys>),
    /// A node and all those above it, in the first clip. Many instances can share them.
    Chain(Arc<Node>),
}

impl Keys {
    /// A joint that turns about a fixed place in its parent.
    pub fn pivoting(translation: Vec3, rotation: Track<Quat>) -> Self {
        let (translation, scale) = (Track::constant(translation), Track::constant(Vec3::ONE));
        Self::Parts { translation, rotation, scale }
    }

    /// The transform at a time.
    pub fn at(&self, seconds: f32) -> Mat4 {
        match self {
            Self::Parts { translation, rotation, scale } => Mat4::from_scale_rotation_translation(
                scale.at(seconds),
                rotation.at(seconds),
                translation.at(seconds),
            ),
            Self::Turn { axis, radians } => Mat4::from_axis_angle(*axis, radians.at(seconds)),
            Self::Matrix(matrix) => matrix.at(seconds),
            Self::Inverse(keys) => inverse(keys.at(seconds)).unwrap_or(Mat4::IDENTITY),
            Self::Chain(node) => node.world(Some(Moment { clip: 0, seconds })),
        }
    }
}

/// The inverse of a matrix that has one.
pub(crate) fn inverse(matrix: Mat4) -> Option<Mat4> {
    // In double precision, since the determinant of a small scale underflows in single.
    let matrix = matrix.as_dmat4();
    (matrix.determinant() != 0.0).then(|| matrix.inverse().as_mat4()).filter(Mat4::is_finite)
}

/// A transform in a hierarchy.
#[derive(Debug)]
pub(crate) struct Node {
    parent: Option<Arc<Node>>,
    rest: Mat4,
    clips: ByClip<Keys>,
}

impl Node {
    /// A node whose transform to its parent's space is `rest`, except in `clips`.
    pub fn new(parent: Option<&Arc<Node>>, rest: Mat4, clips: ByClip<Keys>) -> Arc<Self> {
        Arc::new(Self { parent: parent.cloned(), rest, clips })
    }

    /// A node that never moves in its parent.
    pub fn fixed(parent: Option<&Arc<Node>>, rest: Mat4) -> Arc<Self> {
        Self::new(parent, rest, ByClip::default())
    }

    fn local(&self, moment: Option<Moment>) -> Mat4 {
        playing(&self.clips, moment).map_or(self.rest, |(keys, seconds)| keys.at(seconds))
    }

    fn lineage(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |node| node.parent.as_deref())
    }

    /// From this node's space to the one that its root stands in.
    pub fn world(&self, moment: Option<Moment>) -> Mat4 {
        self.lineage().fold(Mat4::IDENTITY, |below, node| node.local(moment) * below)
    }

    /// Whether any clip moves this node or one above it.
    fn moves(&self) -> bool {
        self.lineage().any(|node| !node.clips.is_empty())
    }
}

impl Drop for Node {
    /// Frees the ancestors in a loop: recursion would overflow the stack on a long chain.
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut node) = next.and_then(Arc::into_inner) {
            next = node.parent.take();
        }
    }
}

/// One joint of a rig.
#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub node: Arc<Node>,
    /// From the cage's rest pose to the node's space.
    pub inverse_bind: Mat4,
}

/// A node, with its parent's place in [`Skin::steps`].
#[derive(Debug)]
struct Step {
    node: Arc<Node>,
    parent: Option<usize>,
}

/// A joint, with its node's place in [`Skin::steps`].
#[derive(Debug)]
struct Binding {
    step: usize,
    inverse_bind: Mat4,
}

/// A rig's joints, ordered so that a pose visits each node once.
#[derive(Debug)]
pub(crate) struct Skin {
    /// The joints' nodes and their ancestors, parents first.
    steps: Vec<Step>,
    bindings: Vec<Binding>,
    to_cage: Mat4,
}

impl Skin {
    /// `to_cage` leads from the space that the joints' roots stand in to the posed cage's.
    pub fn new(joints: &[Joint], to_cage: Mat4) -> Arc<Self> {
        let mut steps = Vec::new();
        let mut places = FxHashMap::default();
        let mut bindings = Vec::new();
        for joint in joints {
            let new: Vec<_> = std::iter::successors(Some(&joint.node), |node| node.parent.as_ref())
                .take_while(|node| !places.contains_key(&Arc::as_ptr(node)))
                .collect();
            for node in new.into_iter().rev() {
                let parent = node.parent.as_ref().map(|parent| places[&Arc::as_ptr(parent)]);
                places.insert(Arc::as_ptr(node), steps.len());
                steps.push(Step { node: node.clone(), parent });
            }
            let step = places[&Arc::as_ptr(&joint.node)];
            bindings.push(Binding { step, inverse_bind: joint.inverse_bind });
        }
        Arc::new(Self { steps, bindings, to_cage })
    }

    /// A skin that poses the cage in the space where the first joint holds it at rest. The cage's
    /// size and handedness are then in [`Skin::placement`], as they are for a still object.
    pub fn about_first_joint(joints: &[Joint]) -> Arc<Self> {
        let held = joints.first().map(|joint| joint.node.world(None) * joint.inverse_bind);
        Self::new(joints, held.and_then(inverse).unwrap_or(Mat4::IDENTITY))
    }

    /// From the posed cage's space to the one that the joints' roots stand in.
    pub fn placement(&self) -> Mat4 {
        inverse(self.to_cage).unwrap_or(Mat4::IDENTITY)
    }

    /// Fills the empty `out`, which also holds the steps' matrices for a while.
    pub(super) fn pose(&self, moment: Option<Moment>, out: &mut Vec<Mat4>) {
        for step in &self.steps {
            let above = step.parent.map_or(self.to_cage, |parent| out[parent]);
            out.push(above * step.node.local(moment));
        }
        for binding in &self.bindings {
            out.push(out[binding.step] * binding.inverse_bind);
        }
        out.drain(..self.steps.len());
    }
}

/// All that moves one object. The default moves nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Motion {
    /// Places the object instead of [`Object::transform`](super::Object::transform).
    pub node: Option<Arc<Node>>,
    /// Turns the space that the node's root stands in.
    pub turn: Option<Mat4>,
    /// The rig's joints.
    pub skin: Option<Arc<Skin>>,
    /// A skin that is posed on the CPU, in place of a rig.
    pub dual_skin: Option<Arc<DualSkin>>,
    /// Steps between 0 and 1 in the first clip. The object is hidden while any is 0; at rest, as it
    /// is at the start.
    pub shown: Vec<Arc<Track<f32>>>,
    /// The morph weights at rest; those left out are 0.
    pub rest_weights: Vec<f32>,
    /// A track for each morph target.
    pub weights: ByClip<Arc<[Track<f32>]>>,
    /// A point cache: each key holds all the cage's points.
    pub points: ByClip<Arc<Track<Vec<Vec3>>>>,
}

impl Motion {
    /// Lets `node` place the object, and returns the object's transform at rest.
    pub fn follow(&mut self, node: &Arc<Node>) -> Mat4 {
        self.node = node.moves().then(|| node.clone());
        node.world(None)
    }

    /// Where the node puts the object, if there is one.
    pub(super) fn placement(&self, moment: Option<Moment>) -> Option<Mat4> {
        let world = self.node.as_ref()?.world(moment);
        Some(self.turn.map_or(world, |turn| turn * world))
    }

    /// Fills the empty lists of `out`, and sets its transform if there is a node.
    pub(super) fn sample(&self, moment: Option<Moment>, out: &mut Sample) {
        out.transform = self.placement(moment).unwrap_or(out.transform);
        if let Some(skin) = &self.skin {
            skin.pose(moment, &mut out.joints);
        }
        match playing(&self.weights, moment) {
            Some((tracks, seconds)) => {
                out.morph_weights.extend(tracks.iter().map(|track| track.at(seconds)));
            }
            None => out.morph_weights.extend(&self.rest_weights),
        }
        if let Some((cache, seconds)) = playing(&self.points, moment) {
            cache.points_at(seconds, &mut out.points);
        }
        if let Some(skin) = &self.dual_skin {
            skin.pose(moment, out);
        }
        let seconds = moment.filter(|moment| moment.clip == 0).map_or(0.0, |moment| moment.seconds);
        out.hidden = self.shown.iter().any(|shown| shown.at(seconds) == 0.0);
    }
}
