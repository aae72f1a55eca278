//! What the targets of whole model files share.

use std::sync::LazyLock;
use tempfile::TempDir;
use vk_subdiv::scene::Sample;
use vk_subdiv::{Cage, formats};

/// The readers take a path, as a model may name other files.
static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().expect("a temporary folder"));

/// Any bytes are refused, or give valid cages and rigs that can be posed.
pub fn check(bytes: &[u8], extension: &str) {
    let path = FOLDER.path().join("model").with_extension(extension);
    std::fs::write(&path, bytes).expect("the folder can be written");
    let Ok(scene) = formats::read(path) else { return };
    assert!(!scene.objects.is_empty());
    let mut sample = Sample::default();
    for (number, object) in scene.objects.iter().enumerate() {
        let count = object.cage.points().len();
        // Hard edges are added after the cage's checks.
        Cage::new(object.cage.desc().clone()).expect("the cage is valid");
        object.rig.iter().for_each(|rig| rig.validate(count).expect("the rig is valid"));
        scene.sample(0, 0.3, number, &mut sample);
        assert_eq!(scene.posed_points(number, &sample).len(), count);
    }
}
