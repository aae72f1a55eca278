//! All that sets one method apart from the others.

use super::{acc, gregory, perturbation};
use crate::Method;
use crate::contract::Kind;
use crate::tables::rings::{CornerMasks, RingTopology};

/// A corner's masks for each face of a ring.
pub(crate) type MakeCorners = fn(&RingTopology) -> Vec<CornerMasks>;

/// A patch whose corners are sums over their rings.
#[derive(Clone, Copy)]
pub(crate) struct RingPatch {
    pub kind: Kind,
    pub corners: MakeCorners,
    /// It tells convex corners from others, by the rest pose.
    pub reads_rest_pose: bool,
}

/// What becomes of an irregular face.
#[derive(Clone, Copy)]
pub(crate) enum Approach {
    /// It is refined, and one patch descends the tree of its pieces.
    Trees,
    /// It is refined, and each piece is a patch.
    Pieces,
    /// This patch approximates it; sharpness is rounded.
    OnePatch(RingPatch),
    /// The tri/quad/pent method chooses a patch by the face's sides.
    Polygons,
    /// There is no subdivision: every triangle is curved by its normals.
    Curved(Kind),
}

pub(crate) struct MethodInfo {
    pub name: &'static str,
    pub approach: Approach,
}

impl Method {
    pub(crate) fn info(self) -> MethodInfo {
        let one = |kind, corners, reads_rest_pose| {
            Approach::OnePatch(RingPatch { kind, corners, reads_rest_pose })
        };
        let (name, approach) = match self {
            Self::Quadtree => ("quadtree", Approach::Trees),
            Self::Fas => ("fas", Approach::Pieces),
            Self::Acc => ("acc", one(Kind::Acc, acc::corners as MakeCorners, false)),
            Self::Perturbation => {
                ("perturbation", one(Kind::Perturbed, perturbation::corners, true))
            }
            Self::Pm => ("pm", Approach::Polygons),
            Self::Gregory => ("gregory", one(Kind::Gregory, gregory::corners, true)),
            Self::Pn => ("pn", Approach::Curved(Kind::Pn)),
            Self::Phong => ("phong", Approach::Curved(Kind::Phong)),
        };
        MethodInfo { name, approach }
    }
}
