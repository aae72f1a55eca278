//! What the USD targets in `fuzz/` run. It exists only under `cargo fuzz`, and opens no file.

use super::assets::Location;
use super::layer::Layer;
use super::stage::Library;
use crate::formats::ReadOptions;
use crate::scene::Sample;
use std::panic;
use std::rc::Rc;
use std::sync::Once;

/// Any bytes, as a text, binary or MaterialX layer, are refused or give a scene that can be posed.
pub fn layer(bytes: &[u8]) {
    // The fuzzer's hook aborts at once, even at the crate's panics, which we catch. One that
    // nothing catches still ends the run.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        panic::set_hook(Box::new(|info| {
            if info.location().is_some_and(|at| !at.file().contains("openusd")) {
                eprintln!("{info}");
            }
        }));
    });
    let library = Rc::new(Library::default());
    let Ok(layer) = Layer::decode(&library.assets, Location::default(), bytes.to_vec()) else {
        return;
    };
    let root = library.add(layer);
    let Ok(scene) = super::scene(library, root, &ReadOptions::default()) else { return };
    let mut sample = Sample::default();
    for (number, object) in scene.objects.iter().enumerate() {
        scene.sample(0, 0.3, number, &mut sample);
        assert_eq!(scene.posed_points(number, &sample).len(), object.cage.points().len());
    }
}
