//! One posed copy of a mesh, and the three steps of its frame.

mod compute;
mod draw;
mod layout;
mod pose;
mod shortfall;
mod survey;
mod tessellate;
mod view;

pub use draw::{Culling, Draw};
pub use pose::{Points, Pose};
pub use shortfall::Shortfall;
pub use view::{Instance, Rate, Spacing, Tessellation};

use super::descriptors::{Resource, Sets};
use super::memory::{Buffer, TEXEL};
use super::mesh::RigInfo;
use super::shaders::Kernel;
use super::texture::Detail;
use super::{Context, Error, Mesh, Result, Texture, TextureUse};
use crate::Primitive;
use crate::contract::{Binding, Constants, DisplacementKind, Kind, Params, StateLayout};
use crate::limits::MAX_INSTANCES;
use crate::tables::TableInfo;
use ash::vk::{self, BufferUsageFlags as Usage};
use compute::Dispatch;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::Allocator;
use pose::Uploads;
use shortfall::Reports;
use std::borrow::Borrow;
use std::ops::Range;
use std::sync::Arc;
use tessellate::Tessellated;

const PARAMS_BYTES: u64 = size_of::<Params>() as u64;

/// A frame being recorded.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Where its commands go.
    pub command_buffer: vk::CommandBuffer,
    /// Counts up by one each frame. The host has waited for frame `index − frames_in_flight`.
    pub index: u64,
}

impl Frame {
    /// Frame number `index`, recorded into `command_buffer`.
    pub const fn new(command_buffer: vk::CommandBuffer, index: u64) -> Self {
        Self { command_buffer, index }
    }

    /// Which of the frames in flight this is.
    fn slot(self, context: &Context) -> usize {
        (self.index % u64::from(context.device.desc.frames_in_flight)) as usize
    }
}

/// What moves a surface's points off it.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Displacement<'a> {
    /// Nothing.
    #[default]
    None,
    /// A map made for heights or vectors. A cage without UVs uses each Ptex face's own (u, v).
    Map(&'a Texture),
    /// The host's own GLSL.
    #[cfg(feature = "shaderc")]
    Function(&'a super::DisplacementFunction),
}

/// What a [`Surface`] makes room for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SurfaceDesc<'a> {
    /// The most instances in one [`Tessellation`]. Default 1.
    pub max_instances: u32,
    /// A patch that needs more than 64 segments a side, or 32 under an error bound,
    /// is drawn in tiles. If a
    /// view needs more tiles than this, the whole surface is held to 31 segments an edge, still
    /// watertight, and [`Surface::shortfall`] says so. Room for graded grids grows with it.
    /// Default 2,048.
    pub max_tiles: u32,
    /// Default: none.
    pub displacement: Displacement<'a>,
    /// Keeps the previous pose, so that motion vectors include deformation. Default false.
    pub motion: bool,
}

impl Default for SurfaceDesc<'_> {
    fn default() -> Self {
        Self { max_instances: 1, max_tiles: 2048, displacement: Displacement::None, motion: false }
    }
}

/// What bounds a displacement's length.
#[derive(Debug)]
enum Reach {
    Fixed(f32),
    Map(Arc<Detail>),
}

#[derive(Debug, Default)]
struct Kernels {
    pose: vk::Pipeline,
    refine: vk::Pipeline,
    normals: Option<vk::Pipeline>,
    /// One for each kind of patch, in their order.
    surveys: Vec<SurveyKernels>,
    needs: vk::Pipeline,
    edges: vk::Pipeline,
    tiles: vk::Pipeline,
}

#[derive(Debug)]
struct SurveyKernels {
    bounds: vk::Pipeline,
    curvature: vk::Pipeline,
}

/// A [`Mesh`] in one pose, drawn at any number of places.
///
/// Its calls change the bound pipelines, descriptor sets and push constants, and with them any
/// dynamic state but the viewport and the scissor. They allocate nothing once the pipelines exist.
#[derive(Debug)]
pub struct Surface {
    pub(super) constants: Constants,
    /// The source of a host's displacement function.
    pub(super) function: Option<Arc<str>>,
    info: Arc<TableInfo>,
    rig: RigInfo,
    layout: StateLayout,
    max_instances: u32,
    reach: Reach,
    kernels: Kernels,
    params: Buffer,
    state: Buffer,
    work: Buffer,
    uploads: Uploads,
    reports: Reports,
    /// The surface's set, then a pose set for each frame in flight.
    sets: Sets,
    /// The frame of the last pose.
    posed: Option<u64>,
    surveys: survey::Surveys,
    tessellated: Option<Tessellated>,
    /// The surface's part in the batch being recorded; it means nothing between calls.
    pending: Option<Dispatch>,
}

/// The surfaces that take part in a batch, each with its job.
fn pending(surfaces: &[impl Borrow<Surface>]) -> impl Iterator<Item = (&Surface, Dispatch)> {
    surfaces.iter().map(Borrow::borrow).filter_map(|surface| Some((surface, surface.pending?)))
}

impl Surface {
    /// Allocates the buffers, and makes any compute pipelines that the context lacks.
    ///
    /// # Errors
    /// The description is out of range, a buffer is past the device's limit, or memory ran out.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn new(
        context: &mut Context,
        allocator: &mut Allocator,
        mesh: &Mesh,
        desc: &SurfaceDesc,
    ) -> Result<Self> {
        Error::unless(desc.max_instances > 0, "a surface needs room for at least one instance")?;
        Error::at_most("instances", desc.max_instances.into(), MAX_INSTANCES.into())?;
        if mesh.info.primitive() == Primitive::Lines && !context.device.has_isolines {
            return Err(Error::Unsupported("tessellationIsolines, which curves need"));
        }
        let mut map = &context.white;
        let (kind, reach) = match desc.displacement {
            Displacement::None => (DisplacementKind::None, Reach::Fixed(0.0)),
            Displacement::Map(texture) => {
                let wrong =
                    || Error::Invalid("the displacement map was made for another use".into());
                let kind = match texture.purpose {
                    TextureUse::ObjectVector => DisplacementKind::ObjectVector,
                    TextureUse::TangentVector => DisplacementKind::TangentVector,
                    _ => DisplacementKind::Height,
                };
                map = texture;
                (kind, Reach::Map(texture.detail.clone().ok_or_else(wrong)?))
            }
            #[cfg(feature = "shaderc")]
            Displacement::Function(own) => (DisplacementKind::Custom, Reach::Fixed(own.reach)),
        };
        Error::unless(
            kind == DisplacementKind::None || mesh.info.primitive() == Primitive::Triangles,
            "curves cannot be displaced; move their points instead",
        )?;
        let function = match desc.displacement {
            #[cfg(feature = "shaderc")]
            Displacement::Function(own) => Some(own.source.clone()),
            _ => None,
        };
        let map = map.descriptor(&context.displacement_samplers);
        let (layout, sizes) = layout::lay_out(&mesh.info, desc, kind);
        let mut surface = Self {
            constants: Constants::of_surface(&mesh.info, kind, desc.motion),
            function,
            info: mesh.info.clone(),
            rig: mesh.rig,
            layout,
            max_instances: desc.max_instances,
            reach,
            kernels: Kernels::default(),
            params: Buffer::default(),
            state: Buffer::default(),
            work: Buffer::default(),
            uploads: Uploads::default(),
            reports: Reports::default(),
            sets: Sets::default(),
            posed: None,
            surveys: Default::default(),
            tessellated: None,
            pending: None,
        };
        let made = surface.create(context, allocator, mesh, &sizes, map);
        if let Err(error) = made.and_then(|()| surface.find_kernels(context)) {
            // SAFETY: nothing was recorded.
            unsafe { surface.destroy(context, allocator) };
            return Err(error);
        }
        Ok(surface)
    }

    fn create(
        &mut self,
        context: &Context,
        allocator: &mut Allocator,
        mesh: &Mesh,
        sizes: &layout::Sizes,
        map: vk::DescriptorImageInfo,
    ) -> Result<()> {
        let device = &context.device;
        let most = u64::from(device.limits.max_texel_buffer_elements);
        Error::at_most("texels of surface state", sizes.state_texels, most)?;
        Error::at_most("words of tessellation factors", sizes.work_words, most)?;
        let texels = Usage::UNIFORM_TEXEL_BUFFER | Usage::STORAGE_TEXEL_BUFFER;
        for (buffer, name, size, usage) in [
            (&mut self.params, "surface parameters", PARAMS_BYTES, Usage::UNIFORM_BUFFER),
            (&mut self.state, "surface state", TEXEL * sizes.state_texels, texels),
            (
                &mut self.work,
                "tessellation factors",
                4 * sizes.work_words,
                texels | Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC,
            ),
        ] {
            buffer.create(
                device,
                allocator,
                name,
                size,
                usage | Usage::TRANSFER_DST,
                MemoryLocation::GpuOnly,
            )?;
        }
        self.uploads.create(device, allocator, self.info.cage_points, self.rig)?;
        self.reports.create(device, allocator)?;
        let state = self.state.view(device, vk::Format::R32G32B32A32_UINT, TEXEL)?;
        let work = self.work.view(device, vk::Format::R32_UINT, 4)?;

        let mut layouts = vec![context.pose_set; 1 + device.desc.frames_in_flight as usize];
        layouts[0] = context.surface_set;
        self.sets.create(device, "surface", &layouts)?;
        let resources = Binding::ALL.map(|binding| match binding {
            Binding::Params => Resource::Buffer(vk::DescriptorBufferInfo {
                buffer: self.params.handle,
                offset: 0,
                range: PARAMS_BYTES,
            }),
            Binding::TableTexels => Resource::View(mesh.views.texels),
            Binding::TableWords => Resource::View(mesh.views.words),
            Binding::Indices => Resource::View(mesh.views.indices),
            Binding::State | Binding::WritableState => Resource::View(state),
            Binding::Work | Binding::WritableWork => Resource::View(work),
            Binding::DisplacementMap => Resource::Image(map),
        });
        // SAFETY: the set is new, and the resources are in the order of `SURFACE_SET`.
        unsafe { context.surface_set.write(device, self.sets.sets[0], &resources) };
        Ok(())
    }

    fn find_kernels(&mut self, context: &mut Context) -> Result<()> {
        let constants = self.constants.for_kernels();
        let mut get = |kernel| context.kernels.get(&context.device, kernel);
        self.kernels = Kernels {
            pose: get(Kernel::Pose)?,
            refine: get(Kernel::Refine)?,
            normals: (self.info.normals.count > 0).then(|| get(Kernel::Normals)).transpose()?,
            surveys: self
                .kinds()
                .map(|(kind, _)| {
                    let bounds = get(Kernel::Survey(kind, constants))?;
                    let curvature =
                        get(Kernel::Survey(kind, Constants { curvature: 1, ..constants }))?;
                    Ok(SurveyKernels { bounds, curvature })
                })
                .collect::<Result<_>>()?,
            needs: get(Kernel::Needs(Constants { edge_degree: 0, motion: 0, ..constants }))?,
            edges: get(Kernel::Edges)?,
            tiles: get(Kernel::Tiles)?,
        };
        Ok(())
    }

    /// Each kind of patch, with its patches.
    pub(super) fn kinds(&self) -> impl Iterator<Item = (Kind, Range<u32>)> {
        let runs = self.info.batches.chunk_by(|a, b| a.kind == b.kind);
        runs.map(|run| (run[0].kind, run[0].patches.start..run[run.len() - 1].patches.end))
    }

    /// Call this when a command buffer that holds one of its [`pose`](Self::pose) or
    /// [`tessellate`](Self::tessellate) calls will not be submitted. The surface is then as new:
    /// it is in the rest pose, has no motion, and takes any frame's index.
    ///
    /// Without it, nothing hangs, but the surface may be wrong until its next pose and
    /// tessellation, and its motion for one frame more.
    pub fn forget_frames(&mut self) {
        (self.posed, self.tessellated, self.surveys) = Default::default();
        self.reports.forget();
    }

    /// What it draws and captures: lines for curves, else triangles.
    pub fn primitive(&self) -> Primitive {
        self.info.primitive()
    }

    /// The size of its own buffers; the [`Mesh`] and maps come on top.
    pub fn gpu_bytes(&self) -> u64 {
        let for_host = self.uploads.buffer.size + self.reports.buffer.size;
        self.params.size + self.state.size + self.work.size + for_host
    }

    /// Frees everything.
    ///
    /// # Safety
    /// The [module's rules](super#safety).
    pub unsafe fn destroy(mut self, context: &Context, allocator: &mut Allocator) {
        // SAFETY: the caller's.
        unsafe {
            self.sets.destroy(&context.device);
            for buffer in [
                &mut self.params,
                &mut self.state,
                &mut self.work,
                &mut self.uploads.buffer,
                &mut self.reports.buffer,
            ] {
                buffer.destroy(&context.device, allocator);
            }
        }
    }
}
