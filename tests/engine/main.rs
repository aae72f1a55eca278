//! The library as an engine uses it: through the public API, with frames in flight, under the
//! validation layer.

#[path = "../gpu/support/mod.rs"]
#[allow(dead_code, reason = "the other test binaries use the rest")]
mod support;

// The `engine` example, whose modules find each other at the root.
#[cfg(target_os = "linux")]
#[path = "../../examples/engine/device.rs"]
mod example_device;
#[path = "../../examples/common/in_flight.rs"]
mod in_flight;
#[path = "../../examples/engine/passes.rs"]
mod passes;
#[path = "../../examples/engine/renderer.rs"]
mod renderer;
#[path = "../../examples/common/resources.rs"]
mod resources;
#[path = "../../examples/engine/scene.rs"]
mod scene;

mod host;

mod cameras;
mod capture;
mod device;
mod dropped;
mod example;
mod frames;
mod inputs;
mod memory;
mod offscreen;
mod portability;
mod poses;
mod refusals;
mod shaders;
mod shortfalls;
mod threads;
