//! USD stages.
//!
//! `layer` decodes files and `stage` composes them, both with the help of the `openusd` crate.
//! `reader` gives attributes their values in time, and the other modules each read one schema.

mod assets;
mod blend_shapes;
mod camera;
#[cfg(fuzzing)]
pub mod fuzzing;
mod instancer;
mod layer;
mod material;
mod mesh;
mod objects;
mod paint;
mod primvar;
mod reader;
mod skeleton;
mod stage;
mod tags;
mod transform;
mod value;
mod visibility;

use super::tally::{Read, Tally, fault};
use super::{FormatError, ReadOptions};
use crate::scene::Scene;
use assets::Location;
use layer::Layer;
use stage::{Library, Stage};
use std::path::Path;
use std::rc::Rc;
use std::sync::Once;
use std::{panic, thread};

const THREAD_NAME: &str = "vk-subdiv USD reader";
/// The crate recurses at each level of nesting. Only the pages in use are ever committed.
const STACK_BYTES: usize = 256 << 20;

/// Reads on a thread of its own, because the crate panics on some damaged files.
pub(super) fn read(path: &Path, options: &ReadOptions) -> Read<Scene> {
    let builder = thread::Builder::new().name(THREAD_NAME.into()).stack_size(STACK_BYTES);
    let work = || {
        silence_reader_panics();
        let library = Rc::new(Library::default());
        // The system resolves the folder, since a link may lie before a "..".
        let file =
            super::folder_of(path).canonicalize()?.join(path.file_name().unwrap_or_default());
        let root = library.open(Location::on_disk(file.clone()));
        // The file itself is called as the caller wrote it.
        let root = root.map_err(|error| FormatError {
            path: error.path.filter(|named| *named != file),
            ..error
        })?;
        scene(library, root, options)
    };
    thread::scope(|scope| {
        let damaged = |_| Err(fault!("the file is damaged in a way that stopped its reading"));
        builder.spawn_scoped(scope, work)?.join().unwrap_or_else(damaged)
    })
}

fn scene(library: Rc<Library>, root: Rc<Layer>, options: &ReadOptions) -> Read<Scene> {
    objects::scene(Stage::open(library, root, &options.variants)?, Tally::new(options))
}

/// Calls into the `openusd` crate; `None` if it fails or panics. Its own words would mean nothing
/// to the user.
fn guarded<T>(call: impl FnOnce() -> Option<T>) -> Option<T> {
    panic::catch_unwind(panic::AssertUnwindSafe(call)).ok()?
}

/// Keeps the reader's panics, which become errors, from the process's hook. All others reach it.
fn silence_reader_panics() {
    static WRAPPED: Once = Once::new();
    WRAPPED.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if thread::current().name() != Some(THREAD_NAME) {
                hook(info);
            }
        }));
    });
}
