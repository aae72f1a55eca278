//! What may cross threads. Losing one of these bounds would break a host's build.

use vk_subdiv::formats::FormatError;
use vk_subdiv::headless::GpuError;
use vk_subdiv::scene::{Sample, Scene};
use vk_subdiv::vulkan::{
    Capture, Context, DisplacementFunction, Draw, Error, Material, Mesh, Pipeline, PipelineDesc,
    Pose, Surface, Tessellation, Texture,
};
use vk_subdiv::{Cage, CageError, Curves, Image, IndexedMesh, Patches, Rig, TableError, Tables};

const fn shared<T: Send + Sync + std::fmt::Debug>() {}
const fn error<T: Send + Sync + std::error::Error + 'static>() {}

const _: () = {
    shared::<(Cage, Curves, Patches, Rig, Image, Tables, IndexedMesh, Scene, Sample)>();
    shared::<(Context, Mesh, Surface, Texture, Material, Pipeline, Capture)>();
    shared::<(DisplacementFunction, Pose, Tessellation, Draw, PipelineDesc)>();
    error::<CageError>();
    error::<TableError>();
    error::<FormatError>();
    error::<GpuError>();
    error::<Error>();
};
