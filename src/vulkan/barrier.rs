//! The few kinds of access that the library's commands make, and barriers between them.

use ash::vk::{self, AccessFlags as Access, PipelineStageFlags as Stage};

#[derive(Clone, Copy)]
pub(super) struct Use {
    pub stages: Stage,
    pub access: Access,
}

impl Use {
    pub const NOTHING: Self = Self::new(&[Stage::TOP_OF_PIPE], &[]);
    pub const HOST_READ: Self = Self::new(&[Stage::HOST], &[Access::HOST_READ]);
    pub const TRANSFER: Self =
        Self::new(&[Stage::TRANSFER], &[Access::TRANSFER_READ, Access::TRANSFER_WRITE]);
    pub const COMPUTE: Self = Self::new(
        &[Stage::COMPUTE_SHADER],
        &[Access::SHADER_READ, Access::SHADER_WRITE, Access::UNIFORM_READ],
    );
    /// Apart from `COMPUTE`, as waiting at this stage also stalls a GPU's command processor.
    pub const INDIRECT: Self = Self::new(&[Stage::DRAW_INDIRECT], &[Access::INDIRECT_COMMAND_READ]);
    pub const DRAW: Self = Self::new(
        &[
            Stage::DRAW_INDIRECT,
            Stage::VERTEX_SHADER,
            Stage::TESSELLATION_CONTROL_SHADER,
            Stage::TESSELLATION_EVALUATION_SHADER,
            Stage::FRAGMENT_SHADER,
        ],
        &[Access::SHADER_READ, Access::UNIFORM_READ, Access::INDIRECT_COMMAND_READ],
    );
    pub const CAPTURE: Self = Self::new(
        &[Stage::TRANSFORM_FEEDBACK_EXT, Stage::DRAW_INDIRECT],
        &[
            Access::TRANSFORM_FEEDBACK_WRITE_EXT,
            Access::TRANSFORM_FEEDBACK_COUNTER_READ_EXT,
            Access::TRANSFORM_FEEDBACK_COUNTER_WRITE_EXT,
        ],
    );
    pub const SHADERS: Self = Self::COMPUTE.and(Self::DRAW);

    const fn new(stages: &[Stage], access: &[Access]) -> Self {
        let (mut stage_bits, mut access_bits, mut index) = (0, 0, 0);
        while index < stages.len() {
            stage_bits |= stages[index].as_raw();
            index += 1;
        }
        index = 0;
        while index < access.len() {
            access_bits |= access[index].as_raw();
            index += 1;
        }
        Self { stages: Stage::from_raw(stage_bits), access: Access::from_raw(access_bits) }
    }

    pub const fn and(self, other: Self) -> Self {
        Self::new(&[self.stages, other.stages], &[self.access, other.access])
    }
}

/// Makes all earlier uses of the first sort finish, and be visible to later ones of the second.
///
/// # Safety
/// `commands` is recording outside a render pass.
pub(super) unsafe fn barrier(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    before: Use,
    after: Use,
) {
    let memory =
        vk::MemoryBarrier::default().src_access_mask(before.access).dst_access_mask(after.access);
    let flags = vk::DependencyFlags::empty();
    // SAFETY: the caller's.
    unsafe {
        device.cmd_pipeline_barrier(
            commands,
            before.stages,
            after.stages,
            flags,
            &[memory],
            &[],
            &[],
        )
    };
}
