//! Graphics pipelines: one pass's state, times the kinds of patch that it meets.

mod depth_note;
mod desc;
mod state;

#[cfg(feature = "headless")]
pub(crate) use depth_note::take_forward_depth_note;
pub use desc::{DepthBias, Fragment, Outputs, PipelineDesc, Shading, Target};

use super::descriptors::DRAW_STAGES;
use super::device::Device;
use super::shaders::{Module, spirv};
use super::{Context, Error, Result, Surface};
use crate::contract::{Constants, Domain, DrawConstants, Kind};
use ash::prelude::VkResult;
use ash::vk::{self, ShaderStageFlags as Stage};
use rustc_hash::FxHashMap;
use state::{FragmentCode, State};
use std::sync::Arc;

const PUSH_BYTES: u32 = size_of::<DrawConstants>() as u32;

/// Makes one Vulkan pipeline, given the name of its kind of patch.
type Create<'a> = &'a mut dyn FnMut(&str, vk::GraphicsPipelineCreateInfo) -> VkResult<vk::Pipeline>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Variant {
    kind: Kind,
    /// The tessellator's.
    domain: Domain,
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
    host_sets: u32,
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
        let (device, state) = (&context.device, State::new(desc, &context.device.limits)?);
        let mut sets = vec![context.surface_set.handle];
        sets.extend(desc.set_layouts);
        if matches!(state.fragment, FragmentCode::BuiltIn(Shading::Lit)) {
            sets.push(context.material_set.handle);
        }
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
        let host_sets = desc.set_layouts.len() as u32;
        Ok(Self { layout, state, host_sets, captures: false, made: FxHashMap::default() })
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
        let mut make = |(kind, domain)| self.get(&context.device, surface, kind, domain).map(drop);
        Self::needed(surface).try_for_each(&mut make)
    }

    /// Like [`prepare`](Self::prepare), but the host makes each missing Vulkan pipeline.
    ///
    /// `create` gets the name of a kind of patch and what the library would have passed to
    /// Vulkan. It may change any state, and swap or add stages compiled from the package's `glsl/`.
    /// This pipeline owns what it returns.
    ///
    /// # Errors
    /// That of `create`, or the device is out of memory.
    ///
    /// # Safety
    /// The [module's rules](super#safety). `create` returns a new pipeline that keeps the layout,
    /// the topology and the number of control points.
    pub unsafe fn prepare_with(
        &mut self,
        context: &Context,
        surface: &Surface,
        mut create: impl FnMut(&str, vk::GraphicsPipelineCreateInfo) -> VkResult<vk::Pipeline>,
    ) -> Result<()> {
        let mut make = |(kind, domain)| {
            self.get_with(&context.device, surface, kind, domain, &mut create).map(drop)
        };
        Self::needed(surface).try_for_each(&mut make)
    }

    /// What any rate may draw a surface with.
    fn needed(surface: &Surface) -> impl Iterator<Item = (Kind, Domain)> {
        surface.kinds().flat_map(|(kind, _)| {
            let square = (kind.domain() == Domain::Triangle).then_some(Domain::Quad);
            std::iter::once(kind.domain()).chain(square).map(move |domain| (kind, domain))
        })
    }

    /// The Vulkan pipelines made so far, each with its kind of patch, for tools that inspect them.
    /// Not part of the stable API: it shows how the work is split into shaders.
    #[doc(hidden)]
    pub fn variants(&self) -> impl Iterator<Item = (String, vk::Pipeline)> {
        self.made.iter().map(|(it, &pipeline)| (it.kind.shader_name(it.domain), pipeline))
    }

    pub(super) fn uses_material_set(&self) -> bool {
        matches!(self.state.fragment, FragmentCode::BuiltIn(Shading::Lit))
    }

    /// The material comes last, so that the host's sets have the same numbers in every pass.
    pub(super) fn material_set_number(&self) -> u32 {
        1 + self.host_sets
    }

    pub(super) fn has_cutouts(&self) -> bool {
        self.state.desc.cutouts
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
        domain: Domain,
    ) -> Result<vk::Pipeline> {
        depth_note::note(&self.state.desc);
        self.get_with(device, surface, kind, domain, &mut |_, info| {
            let cache = device.desc.pipeline_cache;
            // SAFETY: the host vouched for its description in `new`.
            let made = unsafe { device.create_graphics_pipelines(cache, &[info], None) };
            Ok(made.map_err(|(_, error)| error)?[0])
        })
    }

    fn get_with(
        &mut self,
        device: &Device,
        surface: &Surface,
        kind: Kind,
        domain: Domain,
        create: Create,
    ) -> Result<vk::Pipeline> {
        let variant = Variant {
            kind,
            domain,
            constants: self.constants(surface.constants),
            function: surface.function.clone(),
        };
        if let Some(&pipeline) = self.made.get(&variant) {
            return Ok(pipeline);
        }
        let pipeline = self.build(device, &variant, create)?;
        device.name(pipeline, kind.name());
        self.made.insert(variant, pipeline);
        Ok(pipeline)
    }

    /// Drops what this pass does not read, so that more surfaces share a pipeline.
    fn constants(&self, surface: Constants) -> Constants {
        let outputs = self.state.outputs;
        let reads_uv = outputs.uv || outputs.tangent || surface.is_displaced() || self.captures;
        let attributes = surface.attributes.min(outputs.attributes);
        Constants {
            uv_basis: if reads_uv { surface.uv_basis } else { 0 },
            attribute_basis: if attributes > 0 { surface.attribute_basis } else { 0 },
            attributes,
            output_attributes: outputs.attributes,
            motion: surface.motion & u32::from(outputs.motion),
            output_motion: outputs.motion.into(),
            cutouts: self.has_cutouts().into(),
            output_uv: outputs.uv.into(),
            output_tangent: outputs.tangent.into(),
            output_ptex: outputs.ptex.into(),
            shading: match self.state.fragment {
                FragmentCode::BuiltIn(shading) => shading.kind() as u32,
                _ => 0,
            },
            ..surface
        }
    }

    fn build(&self, device: &Device, variant: &Variant, create: Create) -> Result<vk::Pipeline> {
        let name = variant.kind.shader_name(variant.domain);
        let shipped = |stage: &str| spirv::shipped(&format!("{name}.{stage}"));
        let mut evaluation = match &variant.function {
            #[cfg(feature = "shaderc")]
            Some(function) => {
                let mut code = super::shaders::custom::compile(function, &name, self.captures)?;
                if let Some(set) = spirv::set_numbers(&mut code).find(|set| **set > self.host_sets)
                {
                    return Err(Error::Invalid(format!(
                        "the displacement function declares set {set}, which `set_layouts` lacks"
                    )));
                }
                code
            }
            _ => shipped(if self.captures { "capture.tese" } else { "tese" }),
        };
        let fragment = match &self.state.fragment {
            FragmentCode::None => None,
            FragmentCode::BuiltIn(shading) => {
                let mut code = spirv::shipped(shading.module_name(variant.kind));
                let material = spirv::set_numbers(&mut code).filter(|set| **set > 0);
                material.for_each(|set| *set = self.material_set_number());
                Some(code)
            }
            FragmentCode::Custom(code) => Some(code.clone()),
        };
        if !self.captures {
            evaluation = spirv::linked(&evaluation, fragment.as_deref().unwrap_or_default());
        }
        // SAFETY: our modules stay valid through these edits, and the host vouched for its own.
        let module = |code: &[u32]| unsafe { Module::new(device, code) };
        let vertex = module(&spirv::shipped(&format!("{}.vert", variant.kind.name())))?;
        let control = module(&shipped("tesc"))?;
        let (evaluation, fragment) =
            (module(&evaluation)?, fragment.as_deref().map(module).transpose()?);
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
        let shaders = vk::GraphicsPipelineCreateInfo::default()
            .flags(device.desc.pipeline_flags)
            .stages(&stages)
            .layout(self.layout);
        let create = |info: vk::GraphicsPipelineCreateInfo| create(&name, info);
        Ok(self.state.build(shaders, variant.kind.info().corners, self.captures, create)?)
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
