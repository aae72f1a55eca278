//! How a host describes a pass.

use crate::contract::{Kind, ShadingKind};
use ash::vk;

/// What a pipeline draws into.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Target<'a> {
    /// A subpass. The render pass must outlive the pipeline.
    RenderPass {
        /// The render pass.
        render_pass: vk::RenderPass,
        /// The subpass's number.
        subpass: u32,
        /// How many colour attachments the subpass has.
        color_attachments: u32,
    },
    /// Dynamic rendering, which the host has enabled.
    Dynamic {
        /// The colour attachments' formats.
        color_formats: &'a [vk::Format],
        /// The depth attachment's format, or `UNDEFINED`.
        depth_format: vk::Format,
        /// The stencil attachment's format, or `UNDEFINED`.
        stencil_format: vk::Format,
    },
}

/// A built-in fragment shader. All write linear colour to attachment 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// The [`Material`](crate::vulkan::Material) under studio lights.
    #[default]
    Lit,
    /// Grey, under a light along the camera's axis.
    Headlight,
    /// World-space normals as colours.
    Normals,
    /// Each polynomial piece, outlined and coloured by its level of refinement.
    Levels,
    /// Each hardware patch, outlined and coloured by its kind.
    Patches,
    /// Mirrored stripes, which show kinks and jumps in curvature.
    ReflectionLines,
    /// The material's colour, unlit, as for a wireframe.
    Flat,
}

/// The optional inputs of `glsl/interface.glsl` that a fragment shader reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outputs {
    /// Texture coordinates.
    pub uv: bool,
    /// The tangent.
    pub tangent: bool,
    /// Ptex coordinates, and the face, instance and patch numbers.
    pub ptex: bool,
    /// The previous clip position.
    pub motion: bool,
    /// How many of the cage's attributes.
    pub attributes: u32,
}

impl Outputs {
    /// Everything. What a shader does not read still costs time in the evaluation shader.
    pub const ALL: Self = Self {
        uv: true,
        tangent: true,
        ptex: true,
        motion: true,
        attributes: crate::limits::MAX_ATTRIBUTES as u32,
    };
}

/// The fragment stage.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Fragment<'a> {
    /// None: the pass writes only depth.
    None,
    /// One of ours. It leaves further colour attachments alone, which needs `independentBlend`.
    BuiltIn(Shading),
    /// The host's, with an entry point named `main`.
    Custom {
        /// Its SPIR-V.
        spirv: &'a [u32],
        /// What it reads besides position and normal.
        outputs: Outputs,
    },
}

/// Vulkan's depth bias.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DepthBias {
    /// In the depth format's smallest steps.
    pub constant: f32,
    /// Times the triangle's depth slope.
    pub slope: f32,
}

impl DepthBias {
    /// A bias with these two factors.
    pub const fn new(constant: f32, slope: f32) -> Self {
        Self { constant, slope }
    }
}

/// The state of one pass. Viewport and scissor are dynamic, and the host sets them.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PipelineDesc<'a> {
    /// What it draws into.
    pub target: Target<'a>,
    /// The fragment stage.
    pub fragment: Fragment<'a>,
    /// The host's descriptor sets, which must outlive the pipeline. They are numbered from 1.
    /// Default: none.
    pub set_layouts: &'a [vk::DescriptorSetLayout],
    /// Default: 1.
    pub samples: vk::SampleCountFlags,
    /// Default: none.
    pub cull_mode: vk::CullModeFlags,
    /// How the outside winds on screen. Default: counter-clockwise, which is right when y is up
    /// in the picture and the camera does not mirror.
    pub front_face: vk::FrontFace,
    /// Lines need `fillModeNonSolid`. Default: fill.
    pub polygon_mode: vk::PolygonMode,
    /// `None` turns the test off. Default: less or equal; reverse Z wants greater or equal.
    pub depth_compare: Option<vk::CompareOp>,
    /// Default: true.
    pub depth_write: bool,
    /// Needs `depthClamp`. Default: false.
    pub depth_clamp: bool,
    /// Default: none.
    pub depth_bias: Option<DepthBias>,
    /// The stencil test, for both faces. Default: none.
    pub stencil: Option<vk::StencilOpState>,
    /// One for each colour attachment. Default: empty, which writes them all without blending.
    pub blend: &'a [vk::PipelineColorBlendAttachmentState],
    /// [`Shading::Lit`] can draw materials with a cut-out. A shader that may discard loses some of
    /// the early depth test, so this is asked for. Default: false.
    pub cutouts: bool,
}

impl<'a> PipelineDesc<'a> {
    /// An opaque, depth-tested pass.
    pub fn new(target: Target<'a>, fragment: Fragment<'a>) -> Self {
        Self {
            target,
            fragment,
            set_layouts: &[],
            samples: vk::SampleCountFlags::TYPE_1,
            cull_mode: vk::CullModeFlags::NONE,
            front_face: vk::FrontFace::COUNTER_CLOCKWISE,
            polygon_mode: vk::PolygonMode::FILL,
            depth_compare: Some(vk::CompareOp::LESS_OR_EQUAL),
            depth_write: true,
            depth_clamp: false,
            depth_bias: None,
            stencil: None,
            blend: &[],
            cutouts: false,
        }
    }
}

impl Shading {
    pub(super) fn kind(self) -> ShadingKind {
        match self {
            Self::Lit => ShadingKind::Lit,
            Self::Headlight => ShadingKind::Headlight,
            Self::Normals => ShadingKind::Normals,
            Self::Levels => ShadingKind::Levels,
            Self::Patches => ShadingKind::Patches,
            Self::ReflectionLines => ShadingKind::ReflectionLines,
            Self::Flat => ShadingKind::Flat,
        }
    }

    pub(super) fn module_name(self, kind: Kind) -> &'static str {
        match self {
            Self::Lit if kind == Kind::Curve => "strand.frag",
            Self::Lit => "lit.frag",
            Self::Levels | Self::Patches => "structure.frag",
            Self::Headlight => "headlight.frag",
            _ => "plain.frag",
        }
    }

    pub(super) fn outputs(self) -> Outputs {
        match self {
            Self::Lit => Outputs { uv: true, tangent: true, attributes: 1, ..Outputs::default() },
            Self::Levels | Self::Patches => Outputs { ptex: true, ..Outputs::default() },
            _ => Outputs::default(),
        }
    }
}
