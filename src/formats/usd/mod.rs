//! USD stages. The `openusd` crate parses and composes; the schemas are read here.

mod blend_shapes;
mod crate_check;
mod instancer;
mod layers;
mod material;
mod mesh;
mod objects;
mod paint;
mod primvar;
mod reader;
mod skeleton;
mod text_check;
mod transform;
mod value;

use super::ReadOptions;
use super::tally::{Read, Tally, fault};
use crate::scene::Scene;
use std::path::Path;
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
        objects::scene(layers::open(path)?, Tally::new(options))
    };
    thread::scope(|scope| {
        builder.spawn_scoped(scope, work)?.join().unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let why =
                text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
            Err(fault!("the file is damaged, or uses what the USD parser lacks: {why}"))
        })
    })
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
