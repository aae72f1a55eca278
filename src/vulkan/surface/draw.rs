//! Once per pass: the draws.

use super::Surface;
use super::tessellate::Tessellated;
use crate::contract::{DRAW_WORDS, Domain, DrawConstants, DrawFlags, FEWEST_CORNERS, Kind, Word};
use crate::vulkan::descriptors::DRAW_STAGES;
use crate::vulkan::material::CLAY;
use crate::vulkan::{Camera, Context, Error, Material, Pipeline, Result};
use ash::vk;
use bytemuck::bytes_of;
use glam::Vec4;
use std::ops::Range;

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

/// A draw whose arguments are sound, and whose pipelines all exist.
pub(in crate::vulkan) struct CheckedDraw {
    constants: DrawConstants,
    flags: DrawFlags,
    tessellated: Tessellated,
    material_set: Option<vk::DescriptorSet>,
}

/// What a draw call takes of its patches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Those that the tessellator can take whole.
    Whole,
    /// The tiles of the others.
    Tiles,
}

/// One draw call.
pub(in crate::vulkan) struct Run {
    kind: Kind,
    /// The tessellator's.
    domain: Domain,
    patches: Range<u32>,
    extent: Extent,
}

impl Tessellated {
    /// A kind's draw calls. The tessellator's triangle has one count and no tiles, so a graded or
    /// tiled triangle is drawn in its square.
    fn calls(self, kind: Kind) -> impl Iterator<Item = (Extent, Domain)> {
        let whole = if self.is_graded() { Domain::Quad } else { kind.domain() };
        [(Extent::Whole, whole), (Extent::Tiles, Domain::Quad)]
            .into_iter()
            .take(1 + usize::from(self.may_have_tiles))
    }
}

impl CheckedDraw {
    pub fn runs(
        &self,
        patches: impl Iterator<Item = (Kind, Range<u32>)>,
    ) -> impl Iterator<Item = Run> {
        let tessellated = self.tessellated;
        patches.flat_map(move |(kind, patches)| {
            let run =
                move |(extent, domain)| Run { kind, domain, patches: patches.clone(), extent };
            tessellated.calls(kind).map(run)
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
        let checked = self.check_draw(context, pipeline, draw)?;
        let batches = self.info.batches.iter().filter(|batch| Some(batch.subset) == draw.subset);
        let whole = self.kinds().filter(|_| draw.subset.is_none());
        let patches = whole.chain(batches.map(|batch| (batch.kind, batch.patches.clone())));
        for run in checked.runs(patches) {
            // SAFETY: the caller's.
            unsafe {
                self.bind(context, commands, pipeline, &checked, &run)?;
                self.draw_run(context, commands, pipeline, &checked, &run);
            }
        }
        Ok(())
    }

    pub(in crate::vulkan) fn check_draw(
        &self,
        context: &Context,
        pipeline: &mut Pipeline,
        draw: &Draw,
    ) -> Result<CheckedDraw> {
        let missing =
            || Error::Invalid("tessellate the surface after posing and before drawing".into());
        let tessellated = self.tessellated.ok_or_else(missing)?;
        draw.camera.check()?;
        let instances = draw.instances.clone().unwrap_or(0..tessellated.instances);
        Error::unless(instances.start <= instances.end, "the range of instances is reversed")?;
        Error::at_most("instances to draw", instances.end.into(), tessellated.instances.into())?;
        for (kind, _) in self.kinds() {
            for (_, domain) in tessellated.calls(kind) {
                pipeline.get(&context.device, self, kind, domain)?;
            }
        }
        let material = draw.material.unwrap_or(&context.plain);
        let mapped = material.has_normal_map && pipeline.uses_material_set();
        let flags = DrawFlags {
            cull_frustum: draw.culling != Culling::None,
            cull_back: draw.culling == Culling::FrustumAndBackFaces,
            base_normals: draw.base_normals || mapped,
            has_normal_map: mapped,
            tiles: false,
        };
        let painted = self.constants.attributes > 0 && pipeline.uses_material_set();
        let mut color = material.color.unwrap_or(if painted { Vec4::ONE } else { CLAY });
        if pipeline.uses_material_set() {
            let drawable = material.cutout.is_none() || pipeline.has_cutouts();
            Error::unless(drawable, "a material with a cut-out needs `PipelineDesc::cutouts`")?;
            color.w = material.least_map_opacity();
        }
        let constants = DrawConstants {
            view_projection: draw.camera.view_projection,
            eye: draw.camera.eye(pipeline.is_counter_clockwise()),
            first_instance: instances.start,
            instance_count: instances.len() as u32,
            user: if pipeline.is_built_in() { color } else { bytemuck::cast(draw.push_constants) },
            ..DrawConstants::default()
        };
        Ok(CheckedDraw {
            constants,
            flags,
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
        checked: &CheckedDraw,
        run: &Run,
    ) -> Result<()> {
        let (device, point) = (&context.device, vk::PipelineBindPoint::GRAPHICS);
        let layout = pipeline.layout();
        // SAFETY: the caller's; the pipeline's layout has these sets at these numbers.
        unsafe {
            device.cmd_bind_pipeline(
                commands,
                point,
                pipeline.get(device, self, run.kind, run.domain)?,
            );
            device.cmd_bind_descriptor_sets(commands, point, layout, 0, &self.sets.sets[..1], &[]);
            if let Some(set) = checked.material_set {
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
        checked: &CheckedDraw,
        run: &Run,
    ) {
        let Run { kind, ref patches, extent, .. } = *run;
        let flags = DrawFlags { tiles: extent == Extent::Tiles, ..checked.flags };
        let (device, patch_count) = (&context.device, patches.len() as u32);
        let most = device
            .quirks
            .patches_per_instance(checked.tessellated.most_segments, pipeline.captures());
        let chunks = patch_count.div_ceil(most);
        let chunk = patch_count.div_ceil(chunks);
        let constants = DrawConstants {
            first_patch: patches.start,
            patch_count,
            chunk,
            chunks,
            kind: kind as u32,
            flags: flags.pack().expect("a flag fits its bit"),
            ..checked.constants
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
            let corners = kind.info().corners;
            match extent {
                Extent::Whole => {
                    let instances = chunks * constants.instance_count;
                    device.cmd_draw(commands, chunk * corners, instances, 0, 0);
                }
                Extent::Tiles if device.quirks.indirect_tessellation_is_costly() => {
                    device.cmd_draw(commands, corners, self.layout.tile_capacity, 0, 0);
                }
                Extent::Tiles => {
                    let offset = 4 * u64::from(DRAW_WORDS * (corners - FEWEST_CORNERS));
                    device.cmd_draw_indirect(commands, self.work.handle, offset, 1, 0);
                }
            }
        }
    }
}
