//! Reading the tessellator's triangles back.

use anyhow::{Result, ensure};
use vk_subdiv::headless::Gpu;
use vk_subdiv::limits::MAX_CAPTURE_BYTES;
use vk_subdiv::vulkan::{Capture, CaptureCounts, CaptureDesc, CaptureTarget, Context, Surface};
use vk_subdiv::{CapturedVertex, IndexedMesh};

use super::Renderer;
use super::prototypes::check_triangles;

/// For a whole model.
pub const MAX_CAPTURED_TRIANGLES: u64 = MAX_CAPTURE_BYTES / size_of::<[CapturedVertex; 3]>() as u64;
/// Enough for most surfaces, which are then captured only once.
const FIRST_ROOM: CaptureTarget = CaptureTarget::ReadBack { max_triangles: 1 << 18 };

impl Renderer<'_> {
    /// All triangles of the last tessellation, which has been submitted, in the scene's space.
    pub fn capture(&mut self) -> Result<IndexedMesh> {
        let (gpu, context) = (self.gpu, &*self.context);
        let capture = match &mut self.capture {
            Some(capture) => capture,
            // SAFETY: the context is this device's.
            none => none.insert(unsafe {
                Capture::new(context, &mut gpu.allocator(), &CaptureDesc::new(FIRST_ROOM))
            }?),
        };
        let (mut all, mut total) = (IndexedMesh::default(), 0);
        for (_, surface) in self.stage.posed() {
            let counts = run(gpu, context, surface, capture)?;
            total += counts.needed;
            check_triangles(total, MAX_CAPTURED_TRIANGLES)?;
            if counts.needed > counts.written {
                let room = CaptureTarget::ReadBack { max_triangles: counts.needed };
                // SAFETY: `run` waited for the last capture.
                unsafe { capture.set_target(context, &mut gpu.allocator(), room) }?;
                run(gpu, context, surface, capture)?;
            }
            // SAFETY: `run` waited for the last capture.
            let mesh = unsafe { capture.read(context) }?;
            if all.indices.is_empty() {
                all = mesh;
            } else {
                let alike = mesh.indices.is_empty() || mesh.primitive == all.primitive;
                ensure!(alike, "one mesh cannot hold both curves and surfaces");
                all.append(&mesh);
            }
        }
        Ok(all)
    }
}

fn run(
    gpu: &Gpu,
    context: &Context,
    surface: &Surface,
    capture: &mut Capture,
) -> Result<CaptureCounts> {
    // SAFETY: no pass is open, and the capture has finished when its counts are read.
    unsafe {
        gpu.try_submit(|commands, _| anyhow::Ok(surface.capture(context, commands, capture)?))?;
        Ok(capture.counts(context)?)
    }
}
