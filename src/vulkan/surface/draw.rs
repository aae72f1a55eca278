//! Once per pass: the draws.

use super::Surface;
use super::tessellate::Tessellated;
use crate::tables::Kind;
use crate::vulkan::descriptors::DRAW_STAGES;
use crate::vulkan::material::CLAY;
use crate::vulkan::pipeline::PUSH_BYTES;
use crate::vulkan::{Camera, Context, Error, Material, Pipeline, Result};
use ash::vk;
use bytemuck::{Pod, Zeroable, bytes_of};
use glam::{Mat4, Vec4};
use std::ops::Range;

// `Draw::flags` in `stages/draw.glsl` and `stages/lit.frag`.
const CULL_FRUSTUM: u32 = 1;
const CULL_BACK: u32 = 2;
const BASE_NORMALS: u32 = 8;
const HAS_NORMAL_MAP: u32 = 16;

/// Which patches are dropped before they are tessellated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Culling {
    /// None.
    None,
    /// Those outside the camera's view.
    #[default]
    Frustum,
    /// Also those that face away from it everywhere. A displaced patch never counts as one.
    FrustumAndBackFaces,
}

/// One draw of a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draw<'a> {
    /// The view to draw and to cull for.
    pub camera: Camera,
    /// Default: by the frustum.
    pub culling: Culling,
    /// Only the faces of this subset, which may have none. Default: all.
    pub subset: Option<u32>,
    /// Only these of the tessellation's instances. Default: all.
    pub instances: Option<Range<u32>>,
    /// For the built-in shading modes. Default: plain clay.
    pub material: Option<&'a Material>,
    /// Gives the fragment shader the undisplaced surface's normal and tangent, as a normal map
    /// baked with the displacement expects. Default: only if `material` has a normal map.
    pub base_normals: bool,
    /// For a host's shaders: the push constants at offset 112.
    pub push_constants: [u32; 4],
}

impl Draw<'_> {
    /// The whole surface, as `camera` sees it.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            culling: Culling::default(),
            subset: None,
            instances: None,
            material: None,
            base_normals: false,
            push_constants: [0; 4],
        }
    }
}

/// Mirrors `Draw` in `stages/draw.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct DrawConstants {
    view_projection: Mat4,
    eye: Vec4,
    first_patch: u32,
    patch_count: u32,
    chunk: u32,
    chunks: u32,
    first_instance: u32,
    instance_count: u32,
    flags: u32,
    kind: u32,
    user: [u32; 4],
}
const _: () = assert!(size_of::<DrawConstants>() == PUSH_BYTES as usize);

/// A checked draw, whose pipelines all exist.
pub(in crate::vulkan) struct Plan {
    constants: DrawConstants,
    tessellated: Tessellated,
    material_set: Option<vk::DescriptorSet>,
}

/// One draw call: patches of one kind, or the tiles of those among them that have any.
pub(in crate::vulkan) struct Run {
    kind: Kind,
    patches: Range<u32>,
    tiles: bool,
}

impl Plan {
    pub fn runs(
        &self,
        patches: impl Iterator<Item = (Kind, Range<u32>)>,
    ) -> impl Iterator<Item = Run> {
        let passes = Pipeline::passes(self.tessellated.may_have_tiles);
        patches.flat_map(move |(kind, patches)| {
            passes.iter().map(move |&tiles| Run { kind, patches: patches.clone(), tiles })
        })
    }
}

impl Surface {
    /// Records the draws of the last [`tessellate`](Self::tessellate)'s triangles.
    ///
    /// # Errors
    /// There was no tessellation, the camera or the instances are invalid, or a pipeline could
    /// not be made. Nothing is then recorded.
    ///
    /// # Safety
    /// The [module's rules](crate::vulkan#safety). `commands` is inside a pass that fits the
    /// pipeline's target, with the viewport, the scissor and the host's own sets in place.
    pub unsafe fn draw(
        &self,
        context: &Context,
        commands: vk::CommandBuffer,
        pipeline: &mut Pipeline,
        draw: &Draw,
    ) -> Result<()> {
        let plan = self.plan(context, pipeline, draw)?;
        let batches = self.outline.batches.iter().filter(|batch| Some(batch.subset) == draw.subset);
        let whole = self.kinds().filter(|_| draw.subset.is_none());
        let patches = whole.chain(batches.map(|batch| (batch.kind, batch.patches.clone())));
        for run in plan.runs(patches) {
            // SAFETY: the caller's.
            unsafe {
                self.bind(context, commands, pipeline, &plan, &run)?;
                self.draw_run(context, commands, pipeline, &plan, &run);
            }
        }
        Ok(())
    }

    pub(in crate::vulkan) fn plan(
        &self,
        context: &Context,
        pipeline: &mut Pipeline,
        draw: &Draw,
    ) -> Result<Plan> {
        let missing =
            || Error::Invalid("tessellate the surface after posing and before drawing".into());
        let tessellated = self.tessellated.ok_or_else(missing)?;
        draw.camera.check()?;
        let instances = draw.instances.clone().unwrap_or(0..tessellated.instances);
        Error::unless(instances.start <= instances.end, "the range of instances is reversed")?;
        Error::at_most("instances to draw", instances.end.into(), tessellated.instances.into())?;
        pipeline.make_all(&context.device, self, tessellated.may_have_tiles)?;
        let material = draw.material.unwrap_or(&context.plain);
        let mapped = material.has_normal_map && pipeline.uses_material_set();
        let culling = match draw.culling {
            Culling::None => 0,
            Culling::Frustum => CULL_FRUSTUM,
            Culling::FrustumAndBackFaces => CULL_FRUSTUM | CULL_BACK,
        };
        let painted = self.constants.attributes > 0 && pipeline.uses_material_set();
        let color = material.color.unwrap_or(if painted { Vec4::ONE } else { CLAY });
        let constants = DrawConstants {
            view_projection: draw.camera.view_projection,
            eye: draw.camera.eye(pipeline.is_counter_clockwise()),
            first_instance: instances.start,
            instance_count: instances.len() as u32,
            flags: culling
                + u32::from(draw.base_normals || mapped) * BASE_NORMALS
                + u32::from(mapped) * HAS_NORMAL_MAP,
            user: if pipeline.is_built_in() { bytemuck::cast(color) } else { draw.push_constants },
            ..DrawConstants::zeroed()
        };
        Ok(Plan {
            constants,
            tessellated,
            material_set: pipeline.uses_material_set().then(|| material.sets.sets[0]),
        })
    }

    /// # Safety
    /// As for [`draw`](Self::draw).
    pub(in crate::vulkan) unsafe fn bind(
        &self,
        context: &Context,
        commands: vk::CommandBuffer,
        pipeline: &mut Pipeline,
        plan: &Plan,
        run: &Run,
    ) -> Result<()> {
        let (device, point) = (&context.device, vk::PipelineBindPoint::GRAPHICS);
        let layout = pipeline.layout();
        // SAFETY: the caller's; the pipeline's layout has these sets at these numbers.
        unsafe {
            device.cmd_bind_pipeline(
                commands,
                point,
                pipeline.get(device, self, run.kind, run.tiles)?,
            );
            device.cmd_bind_descriptor_sets(commands, point, layout, 0, &self.sets.sets[..1], &[]);
            if let Some(set) = plan.material_set {
                let number = pipeline.material_set_number();
                device.cmd_bind_descriptor_sets(commands, point, layout, number, &[set], &[]);
            }
        }
        Ok(())
    }

    /// # Safety
    /// As for [`draw`](Self::draw), after [`bind`](Self::bind) for the same run.
    pub(in crate::vulkan) unsafe fn draw_run(
        &self,
        context: &Context,
        commands: vk::CommandBuffer,
        pipeline: &Pipeline,
        plan: &Plan,
        run: &Run,
    ) {
        let Run { kind, ref patches, tiles } = *run;
        let (device, patch_count) = (&context.device, patches.len() as u32);
        let most =
            device.quirks.patches_per_instance(plan.tessellated.most_segments, pipeline.captures());
        let chunks = patch_count.div_ceil(most);
        let chunk = patch_count.div_ceil(chunks);
        let constants = DrawConstants {
            first_patch: patches.start,
            patch_count,
            chunk,
            chunks,
            kind: kind as u32,
            ..plan.constants
        };
        // SAFETY: the caller's. The shaders ignore every patch and instance outside these ranges.
        unsafe {
            device.cmd_push_constants(
                commands,
                pipeline.layout(),
                DRAW_STAGES,
                0,
                bytes_of(&constants),
            );
            if tiles {
                device.cmd_draw_indirect(commands, self.work.handle, 0, 1, 0);
            } else {
                device.cmd_draw(
                    commands,
                    chunk * kind.corners(),
                    chunks * constants.instance_count,
                    0,
                    0,
                );
            }
        }
    }
}
