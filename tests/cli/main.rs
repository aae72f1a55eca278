//! Drives the real binary, on small files that the tests write.

mod bench;
mod camera;
mod export;
mod files;
mod info;
mod materials;
mod models;
mod refusals;
mod render;
mod shell;
#[cfg(target_os = "linux")]
mod viewer;
