//! The built-in model: a swimming sea dragon, modelled, painted and rigged by this module.

mod atlas;
mod body;
mod limbs;
mod mesh;
mod paint;
mod swim;

use crate::Cage;
use crate::scene::{Clip, Object, Scene};
use std::sync::Arc;

/// One closed Catmull-Clark cage of quads, with irregular vertices, sharp and semi-sharp creases,
/// UV seams, a colour map and a height map. Its one clip loops, and drives a skin and a morph target.
pub fn scene() -> Scene {
    let mut mesh = mesh::Mesh::default();
    let sockets = limbs::sockets();
    body::build(&mut mesh, &sockets);
    limbs::build(&mut mesh);
    mesh.remove_unused();

    let rig = swim::rig(&mesh);
    let cage = Cage::new(mesh.desc).expect("the demo's cage is valid");
    let mut object = Object::new("sea dragon", cage);
    object.rig = Some(Arc::new(rig));
    object.motion = swim::motion();
    object.materials.push(paint::material(&sockets));
    let clip = Clip { name: "swim".into(), duration: swim::PERIOD };
    Scene { objects: vec![object], clips: vec![clip], ..Scene::default() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Sample;
    use rustc_hash::FxHashSet;

    #[test]
    fn the_dragon_is_a_closed_solid_that_faces_outwards() {
        let cage = &scene().objects[0].cage;
        let sides = |face: &[u32]| [0, 1, 2, 3].map(|k| [face[k], face[(k + 1) % 4]]);
        let all: FxHashSet<_> = cage.faces().flat_map(sides).collect();
        assert_eq!(all.len(), 4 * cage.face_count());
        assert!(all.iter().all(|&[a, b]| all.contains(&[b, a])));
        assert_eq!(cage.points().len() + cage.face_count() - all.len() / 2, 2);
        let volume = |face: &[u32]| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|k| cage.points()[face[k] as usize]);
            a.dot((c - a).cross(d - b)) / 6.0
        };
        assert!(cage.faces().map(volume).sum::<f32>() > 1.0);
    }

    #[test]
    fn the_clip_moves_and_loops() {
        let scene = scene();
        let Object { cage, rig, .. } = &scene.objects[0];
        rig.as_ref().unwrap().validate(cage.points().len()).unwrap();
        let at = |seconds| {
            let mut sample = Sample::default();
            scene.sample(0, seconds, 0, &mut sample);
            sample
        };
        let (start, later) = (at(0.0), at(1.0));
        assert_eq!(start, at(scene.clips[0].duration));
        assert_ne!(start.joints, later.joints);
        assert_ne!(start.morph_weights, later.morph_weights);
    }
}
