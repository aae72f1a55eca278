//! A rig, point by point, as `pose.comp` reads it.

use crate::Rig;

/// What a pose must supply, and where the rig's tables start.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::vulkan) struct RigInfo {
    /// Per point, the texels at which its morph offsets and its influences start.
    pub start_words: u32,
    pub morph_targets: u32,
    pub joints: u32,
}

/// Packs texels that will follow `first_texel` others.
pub(super) fn pack(rig: &Rig, points: usize, first_texel: u32) -> (RigInfo, Vec<[u32; 4]>) {
    let mut offsets = Vec::new();
    for (index, target) in (0..).zip(&rig.morph_targets) {
        for (&point, offset) in target.points.iter().zip(&target.offsets) {
            offsets.push((
                point as usize,
                [offset.x.to_bits(), offset.y.to_bits(), offset.z.to_bits(), index],
            ));
        }
    }
    offsets.sort_by_key(|&(point, _)| point);
    let mut offsets = offsets.into_iter().peekable();

    let (mut texels, mut starts) = (Vec::new(), Vec::new());
    for point in 0..points {
        starts.push(first_texel + texels.len() as u32);
        texels.extend(
            std::iter::from_fn(|| offsets.next_if(|offset| offset.0 == point))
                .map(|offset| offset.1),
        );
        starts.push(first_texel + texels.len() as u32);
        let Some(joints) = &rig.joints else { continue };
        let own = point * joints.per_point as usize..(point + 1) * joints.per_point as usize;
        let total: f32 = joints.weights[own.clone()].iter().sum();
        let used = own.filter(|&at| total != 0.0 && joints.weights[at] != 0.0);
        let pairs: Vec<_> = used
            .flat_map(|at| [joints.indices[at], (joints.weights[at] / total).to_bits()])
            .collect();
        texels.extend(crate::tables::groups(&pairs, 0));
    }
    starts.push(first_texel + texels.len() as u32);
    let info = RigInfo {
        start_words: 4 * (first_texel + texels.len() as u32),
        morph_targets: rig.morph_targets.len() as u32,
        joints: rig.joints.as_ref().map_or(0, |joints| joints.count),
    };
    texels.extend(crate::tables::groups(&starts, 0));
    (info, texels)
}
