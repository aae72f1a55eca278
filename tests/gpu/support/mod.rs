//! What the GPU tests share: a device, cages, the reference surface and checks of a mesh.

pub mod bench;
pub mod cases;
pub mod maps;
pub mod measure;
pub mod pixels;
pub mod random;
pub mod reference;
pub mod shapes;
pub mod views;
pub mod watertight;
