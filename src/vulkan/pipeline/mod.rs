//! Graphics pipelines: one pass's state, times the kinds of patch that it meets.

mod desc;
mod state;

pub use desc::{DepthBias, Fragment, Outputs, PipelineDesc, Shading, Target};

use super::context::Device;
use super::descriptors::DRAW_STAGES;
use super::shaders::{Constants, DisplacementKind, Module};
use super::{Context, Error, Result, Surface};
use crate::tables::Kind;
use ash::vk::{self, ShaderStageFlags as Stage};
use rustc_hash::FxHashMap;
use state::{FragmentCode, State};
use std::sync::Arc;

/// Bytes of push constants: the least that Vulkan guarantees.
pub(super) const PUSH_BYTES: u32 = 128;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Variant {
    kind: Kind,
    constants: Constants,
    /// A host's displacement function.
    function: Option<Arc<str>>,
}

/// One pass: a target, a fragment shader and fixed state. It draws any surface.
///
/// It makes a Vulkan pipeline for each kind of patch when first needed, or at
/// [`prepare`](Self::prepare).
#[derive(Debug)]
pub struct Pipeline {
    layout: vk::PipelineLayout,
    state: State,
    captures: bool,
    made: FxHashMap<Variant, vk::Pipeline>,
}

impl Pipeline {
    /// Copies the description, and makes the pipeline layout.
    ///
    /// # Errors
    /// The description contradicts itself or has too many sets, or the device is out of memory.
    ///
    /// # Safety
    /// The [module's rules](super#safety). The description is valid Vulkan for the device.
    pub unsafe fn new(context: &Context, desc: &PipelineDesc) -> Result<Self> {
        let (device, state) = (&context.device, State::new(desc)?);
        let mut sets = vec![context.surface_set.handle];
        if matches!(state.fragment, FragmentCode::BuiltIn(Shading::Lit)) {
            sets.push(context.material_set.handle);
        }
        sets.extend(desc.set_layouts);
        Error::at_most(
            "descriptor sets",
            sets.len() as u64,
            device.limits.max_bound_descriptor_sets.into(),
        )?;
        let push =
            [vk::PushConstantRange { stage_flags: DRAW_STAGES, offset: 0, size: PUSH_BYTES }];
        let info =
            vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&push);
        // SAFETY: the caller's.
        let layout = unsafe { device.create_pipeline_layout(&info, None)? };
        device.name(layout, "draw");
        Ok(Self { layout, state, captures: false, made: FxHashMap::default() })
    }

    /// Makes the pipeline feed transform feedback instead of the rasteriser.
    pub(super) fn into_capturing(self) -> Self {
        Self { captures: true, ..self }
    }

    /// The layout with which the host binds its own descriptor sets, before [`Surface::draw`].
    pub fn layout(&self) -> vk::PipelineLayout {
        self.layout
    }

    /// Makes now what drawing `surface` needs, so that its first frame does not stall.
    ///
    /// # Errors
    /// The device is out of memory.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn prepare(&mut self, context: &Context, surface: &Surface) -> Result<()> {
        surface.kinds().try_for_each(|(kind, _)| self.get(&context.device, surface, kind).map(drop))
    }

    /// The Vulkan pipelines made so far, each with its kind of patch, for tools that inspect them.
    pub fn variants(&self) -> impl Iterator<Item = (String, vk::Pipeline)> {
        self.made.iter().map(|(variant, &pipeline)| (variant.kind.name().into(), pipeline))
    }

    pub(super) fn uses_material_set(&self) -> bool {
        matches!(self.state.fragment, FragmentCode::BuiltIn(Shading::Lit))
    }

    pub(super) fn is_built_in(&self) -> bool {
        matches!(self.state.fragment, FragmentCode::BuiltIn(_))
    }

    pub(super) fn is_counter_clockwise(&self) -> bool {
        self.state.desc.front_face == vk::FrontFace::COUNTER_CLOCKWISE
    }

    pub(super) fn captures(&self) -> bool {
        self.captures
    }

    pub(super) fn get(
        &mut self,
        device: &Device,
        surface: &Surface,
        kind: Kind,
    ) -> Result<vk::Pipeline> {
        let variant = Variant {
            kind,
            constants: self.constants(surface.constants),
            function: surface.function.clone(),
        };
        if let Some(&pipeline) = self.made.get(&variant) {
            return Ok(pipeline);
        }
        let pipeline = self.build(device, &variant)?;
        device.name(pipeline, kind.name());
        self.made.insert(variant, pipeline);
        Ok(pipeline)
    }

    /// Drops what this pass does not read, so that more surfaces share a pipeline.
    fn constants(&self, surface: Constants) -> Constants {
        let outputs = self.state.outputs;
        let displaced = surface.displacement != DisplacementKind::None as u32;
        let reads_uv = outputs.uv || outputs.tangent || displaced || self.captures;
        let attributes = surface.attributes.min(outputs.attributes);
        Constants {
            uv_basis: if reads_uv { surface.uv_basis } else { 0 },
            attribute_basis: if attributes > 0 { surface.attribute_basis } else { 0 },
            attributes,
            attribute_outputs: outputs.attributes,
            motion: surface.motion & u32::from(outputs.motion),
            output_motion: outputs.motion.into(),
            output_uv: outputs.uv.into(),
            output_tangent: outputs.tangent.into(),
            output_ptex: outputs.ptex.into(),
            shading: match self.state.fragment {
                FragmentCode::BuiltIn(shading) => shading as u32,
                _ => 0,
            },
            ..surface
        }
    }

    fn build(&self, device: &Device, variant: &Variant) -> Result<vk::Pipeline> {
        let shipped =
            |stage: &str| Module::shipped(device, &format!("{}.{stage}", variant.kind.name()));
        let evaluation = match &variant.function {
            #[cfg(feature = "shaderc")]
            Some(function) => {
                let code = super::shaders::custom::compile(function, variant.kind, self.captures)?;
                // SAFETY: the compiler's output is valid.
                unsafe { Module::new(device, &code)? }
            }
            _ => shipped(if self.captures { "capture.tese" } else { "tese" })?,
        };
        let (vertex, control) = (shipped("vert")?, shipped("tesc")?);
        let fragment = match &self.state.fragment {
            FragmentCode::None => None,
            FragmentCode::BuiltIn(shading) => Some(Module::shipped(device, shading.module_name())?),
            // SAFETY: the host vouched for its shader in `new`.
            FragmentCode::Custom(code) => Some(unsafe { Module::new(device, code)? }),
        };
        let constants = variant.constants.info();
        let mut stages = vec![
            vertex.stage(Stage::VERTEX).specialization_info(&constants),
            control.stage(Stage::TESSELLATION_CONTROL).specialization_info(&constants),
            evaluation.stage(Stage::TESSELLATION_EVALUATION).specialization_info(&constants),
        ];
        // The constants of a host's shader keep their defaults.
        stages.extend(fragment.iter().map(|module| match self.is_built_in() {
            true => module.stage(Stage::FRAGMENT).specialization_info(&constants),
            false => module.stage(Stage::FRAGMENT),
        }));
        self.state.build(device, self.layout, &stages, variant.kind.corners(), self.captures)
    }

    /// Frees everything.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn destroy(self, context: &Context) {
        // SAFETY: the caller's.
        unsafe {
            self.made
                .values()
                .for_each(|&pipeline| context.device.destroy_pipeline(pipeline, None));
            context.device.destroy_pipeline_layout(self.layout, None);
        }
    }
}
