//! A validated device that captures and draws cages. Any message of the layer fails the test.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use vk_subdiv::ash::vk;
use vk_subdiv::headless::{Gpu, GpuDesc, Offscreen};
use vk_subdiv::vulkan::{
    Capture, CaptureDesc, CaptureTarget, Context, ContextDesc, Displacement, Draw, Fragment, Frame,
    Mesh, Pipeline, PipelineDesc, Pose, Shading, Shortfall, Surface, SurfaceDesc, Target,
    Tessellation, Texture, TextureUse,
};
use vk_subdiv::{Cage, Image, IndexedMesh, Rig, TableOptions, Tables, Texels};

/// The width and height of every picture.
pub const SIDE: u32 = 256;
/// The texel of a pixel that nothing covers.
pub const BACKGROUND: [u8; 4] = [0; 4];

/// A context with a capture, a target and pipelines, which all keep what they have compiled.
pub struct Bench<'gpu> {
    pub gpu: &'gpu Gpu,
    pub context: Context,
    /// `SIDE` × `SIDE`, one sample, reverse Z.
    pub target: Offscreen<'gpu>,
    pipelines: HashMap<Look, Pipeline>,
    capture: Capture,
    frames: u64,
}

/// What tells the bench's pipelines apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    pub shading: Shading,
    pub cull_mode: vk::CullModeFlags,
}

impl From<Shading> for Look {
    fn from(shading: Shading) -> Self {
        Self { shading, cull_mode: vk::CullModeFlags::NONE }
    }
}

/// What [`Bench::load`] adds to tables.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub surface: SurfaceDesc<'a>,
    /// Replaces the displacement of `surface`.
    pub map: Option<(&'a Image, TextureUse)>,
    pub rig: Option<&'a Rig>,
}

/// A surface with what it is made from. Give it back to [`Bench::unload`].
pub struct Model {
    pub surface: Surface,
    pub mesh: Mesh,
    map: Option<Texture>,
}

fn validated_gpu() -> Gpu {
    let mut desc = GpuDesc::default();
    desc.validate = true;
    Gpu::new(&desc).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs `test` on a device of its own, and fails if teardown finds anything left behind.
/// Every pipeline is compiled anew, so most tests want [`Bench::shared`].
pub fn on_own_device(test: impl FnOnce(&mut Bench)) {
    with_own_context(ContextDesc::default(), test);
}

/// The same, with a context made from `desc`.
pub fn with_own_context(desc: ContextDesc, test: impl FnOnce(&mut Bench)) {
    let gpu = validated_gpu();
    let mut bench = Bench::new(&gpu, desc);
    test(&mut bench);
    bench.destroy();
    assert_eq!(gpu.close(), [""; 0]);
}

struct Parked(Bench<'static>);
// SAFETY: the bench holds the only references to its `Gpu`, so they all change thread together.
unsafe impl Send for Parked {}

/// One test's turn at the shared bench. It fails on a new message or an allocation left behind.
pub struct Turn {
    bench: MutexGuard<'static, Parked>,
    messages: usize,
    allocations: usize,
}

impl Deref for Turn {
    type Target = Bench<'static>;
    fn deref(&self) -> &Self::Target {
        &self.bench.0
    }
}

impl DerefMut for Turn {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.bench.0
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.gpu.messages()[self.messages..], [""; 0]);
            assert_eq!(self.allocations(), self.allocations, "allocations were left behind");
        }
    }
}

impl Bench<'static> {
    /// Waits for the one bench that all tests share, since a software driver takes seconds to
    /// compile each set of pipelines. Call it once in a test.
    pub fn shared() -> Turn {
        static BENCH: LazyLock<Mutex<Parked>> = LazyLock::new(|| {
            Mutex::new(Parked(Bench::new(
                Box::leak(Box::new(validated_gpu())),
                ContextDesc::default(),
            )))
        });
        let bench = BENCH.lock().unwrap_or_else(PoisonError::into_inner);
        Turn { messages: bench.0.gpu.messages().len(), allocations: bench.0.allocations(), bench }
    }
}

// Every submission is waited for and every object is of this one context, which is all that the
// library's `unsafe` calls ask. The comments below say "serial" for that.
impl<'gpu> Bench<'gpu> {
    fn new(gpu: &'gpu Gpu, mut desc: ContextDesc) -> Self {
        desc.capture = true;
        // SAFETY: a `Gpu` enables all that the library can use.
        let context = gpu.submit(|commands, allocator| unsafe {
            let (instance, physical) = (gpu.instance(), gpu.physical_device());
            Context::new(instance, physical, gpu.device(), allocator, commands, &desc).unwrap()
        });
        let context = context.unwrap();
        let room = CaptureDesc::new(CaptureTarget::ReadBack { max_triangles: 1 << 17 });
        // SAFETY: serial.
        let capture = unsafe { Capture::new(&context, &mut gpu.allocator(), &room) }.unwrap();
        let target = Offscreen::new(gpu, SIDE, SIDE, 1).unwrap();
        assert_eq!(gpu.messages(), [""; 0]);
        Self { gpu, context, target, pipelines: HashMap::new(), capture, frames: 0 }
    }

    fn destroy(self) {
        let allocator = &mut self.gpu.allocator();
        // SAFETY: serial.
        unsafe {
            self.pipelines.into_values().for_each(|pipeline| pipeline.destroy(&self.context));
            self.capture.destroy(&self.context, allocator);
            self.context.destroy(allocator);
        }
    }

    fn allocations(&self) -> usize {
        self.gpu.allocator().generate_report().allocations.len()
    }

    /// The triangles of a cage's rest pose.
    pub fn capture(
        &mut self,
        cage: &Cage,
        options: TableOptions,
        view: &Tessellation,
    ) -> IndexedMesh {
        self.capture_with(cage, options, Extras::default(), view)
    }

    pub fn capture_with(
        &mut self,
        cage: &Cage,
        options: TableOptions,
        extras: Extras,
        view: &Tessellation,
    ) -> IndexedMesh {
        let mut model = self.load(&Tables::new(cage, &options).unwrap(), extras);
        let mesh = self.capture_model(&mut model, view);
        self.unload(model);
        mesh
    }

    /// A picture of a cage's rest pose, from the camera of `view`.
    pub fn render(
        &mut self,
        cage: &Cage,
        options: TableOptions,
        view: &Tessellation,
        look: impl Into<Look>,
    ) -> Image {
        let mut model = self.load(&Tables::new(cage, &options).unwrap(), Extras::default());
        self.tessellate(&mut model, view);
        let image = self.draw(&model, look, &Draw::new(view.camera));
        self.unload(model);
        image
    }

    pub fn load(&mut self, tables: &Tables, extras: Extras) -> Model {
        let context = &mut self.context;
        // SAFETY: serial.
        let model = self.gpu.submit(|commands, allocator| unsafe {
            let mesh = Mesh::new(context, allocator, commands, tables, extras.rig).unwrap();
            let map = extras.map.map(|(image, purpose)| {
                Texture::new(context, allocator, commands, image, purpose).unwrap()
            });
            let mut desc = extras.surface;
            desc.displacement = map.as_ref().map_or(desc.displacement, Displacement::Map);
            Model { surface: Surface::new(context, allocator, &mesh, &desc).unwrap(), mesh, map }
        });
        model.unwrap()
    }

    pub fn unload(&mut self, model: Model) {
        let (context, allocator) = (&self.context, &mut self.gpu.allocator());
        // SAFETY: serial.
        unsafe {
            model.surface.destroy(context, allocator);
            model.mesh.destroy(context, allocator);
            model.map.into_iter().for_each(|map| map.destroy(context, allocator));
        }
    }

    /// Records the next frame, submits it and waits.
    pub fn frame<T>(&mut self, record: impl FnOnce(&Context, Frame) -> T) -> T {
        self.frames += 1;
        let (context, index) = (&self.context, self.frames);
        self.gpu
            .submit(|command_buffer, _| record(context, Frame::new(command_buffer, index)))
            .unwrap()
    }

    pub fn pose(&mut self, model: &mut Model, pose: &Pose) {
        // SAFETY: serial.
        self.frame(|context, frame| unsafe { model.surface.pose(context, frame, pose) }).unwrap();
    }

    pub fn tessellate(&mut self, model: &mut Model, view: &Tessellation) {
        // SAFETY: serial.
        self.frame(|context, frame| unsafe { model.surface.tessellate(context, frame, view) })
            .unwrap();
    }

    /// How the last frame, which was a tessellation, fell short.
    pub fn shortfall(&self, model: &Model) -> Option<Shortfall> {
        // SAFETY: serial.
        unsafe { model.surface.shortfall(self.frames) }
    }

    /// Tessellates the model's last pose, and reads the triangles back.
    pub fn capture_model(&mut self, model: &mut Model, view: &Tessellation) -> IndexedMesh {
        self.tessellate(model, view);
        let (gpu, context, capture) = (self.gpu, &self.context, &mut self.capture);
        // SAFETY: serial.
        let run = |capture: &mut Capture| unsafe {
            gpu.submit(|commands, _| model.surface.capture(context, commands, capture).unwrap())
                .unwrap();
            capture.counts(context).unwrap()
        };
        let counts = run(capture);
        if counts.needed > counts.written {
            let room = CaptureTarget::ReadBack { max_triangles: counts.needed };
            // SAFETY: serial.
            unsafe { capture.set_target(context, &mut gpu.allocator(), room) }.unwrap();
            run(capture);
        }
        // SAFETY: serial.
        unsafe { capture.read(context) }.unwrap()
    }

    /// A depth-tested pass into [`target`](Self::target).
    pub fn pipeline_desc<'a>(&self, fragment: Fragment<'a>) -> PipelineDesc<'a> {
        let render_pass = self.target.render_pass();
        let target = Target::RenderPass { render_pass, subpass: 0, color_attachments: 1 };
        let mut desc = PipelineDesc::new(target, fragment);
        desc.depth_compare = Some(vk::CompareOp::GREATER_OR_EQUAL);
        desc
    }

    /// A picture of the model's last tessellation.
    pub fn draw(&mut self, model: &Model, look: impl Into<Look>, draw: &Draw) -> Image {
        let look = look.into();
        let mut pipeline = self.pipelines.remove(&look).unwrap_or_else(|| {
            let mut desc = self.pipeline_desc(Fragment::BuiltIn(look.shading));
            desc.cull_mode = look.cull_mode;
            // SAFETY: the target outlives the pipeline.
            unsafe { Pipeline::new(&self.context, &desc) }.unwrap()
        });
        let image = self.draw_with(model, &mut pipeline, draw);
        self.pipelines.insert(look, pipeline);
        image
    }

    /// Like [`draw`](Self::draw), with a pipeline made from [`pipeline_desc`](Self::pipeline_desc).
    pub fn draw_with(&self, model: &Model, pipeline: &mut Pipeline, draw: &Draw) -> Image {
        // SAFETY: serial, and the pipeline is for this target.
        let drawn = self.gpu.submit(|commands, _| unsafe {
            self.target.begin(commands, [0.0; 4]);
            let drawn = model.surface.draw(&self.context, commands, pipeline, draw);
            self.target.end(commands);
            drawn
        });
        drawn.unwrap().unwrap();
        self.target.read().unwrap()
    }

    /// The compute pipelines, and the graphics pipelines of [`draw`](Self::draw), made so far.
    pub fn pipeline_count(&self) -> usize {
        let graphics = self.pipelines.values().flat_map(Pipeline::variants);
        self.context.kernels().count() + graphics.count()
    }
}

/// A picture's sRGB texels, row after row from the top.
pub fn pixels(image: &Image) -> &[[u8; 4]] {
    match image.texels() {
        Texels::Rgba8(texels) => texels,
        _ => panic!("pictures have eight bits a channel"),
    }
}
