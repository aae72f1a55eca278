//! What AMD's shader compiler makes of every pipeline. It needs Mesa's RADV, but no GPU.
//!
//!     cargo bench --bench registers -- [KIND...]
//!
//! `RADV_FORCE_FAMILY` names the chip; the default is `navi21`. Fails if a shader spills or uses
//! scratch memory, or if the regular patch's evaluation shader takes more than 64 VGPRs.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use support::shapes::{bipyramid, cage, cube, dodecahedron, icosahedron, tetrahedron, torus};
use support::shapes::{with_crease, with_scheme};
use support::{Result, heading, maps, null_device, row};
use vk_subdiv::ash::{khr, vk};
use vk_subdiv::glam::{Vec2, vec3};
use vk_subdiv::headless::{Gpu, GpuDesc};
use vk_subdiv::vulkan::{
    Context, ContextDesc, Displacement, Fragment, Mesh, Pipeline, PipelineDesc, Shading, Surface,
    SurfaceDesc, Target, Texture, TextureUse,
};
use vk_subdiv::{
    CageDesc, CurveBasis, Curves, CurvesDesc, FaceVarying, Isolation, Method, Patches, PatchesDesc,
    Scheme, TableOptions, Tables, UvRule,
};

const FAMILY: &str = "RADV_FORCE_FAMILY";
const MOST_REGULAR_VGPRS: u64 = 64;
/// RADV's names.
const STATISTICS: [&str; 8] = [
    "VGPRs",
    "Pre-Sched VGPRs",
    "SGPRs",
    "Spilled VGPRs",
    "Spilled SGPRs",
    "Scratch size",
    "LDS size",
    "Instructions",
];

/// How a surface is drawn. Everything has smooth UVs where it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Pass {
    /// Position and normal, under a headlight.
    Plain,
    /// With UVs and tangents too, for a material.
    Lit,
    /// Lit, and moved by a height map.
    Displaced,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Shader {
    pipeline: String,
    pass: Pass,
    stage: &'static str,
}

type Report = BTreeMap<Shader, BTreeMap<String, u64>>;

fn main() -> ExitCode {
    if std::env::var_os(FAMILY).is_none() {
        // SAFETY: there is no other thread yet.
        unsafe { std::env::set_var(FAMILY, "navi21") };
    }
    support::run(|kinds| {
        let mut desc = GpuDesc::default();
        desc.device_name = Some("radv");
        desc.device_extensions = &[khr::pipeline_executable_properties::NAME];
        // The device only compiles. It has no queue to wait for, so nothing is torn down.
        let gpu = ManuallyDrop::new(Gpu::new(&desc)?);
        println!("{}, {}. Sizes are in bytes.", gpu.info().name, gpu.info().driver);

        let mut models = models()?;
        let wanted = |kind: &str| kinds.is_empty() || kinds.iter().any(|given| given == kind);
        models.retain(|tables| tables.stats().patches.iter().any(|patches| wanted(patches.kind)));
        if models.is_empty() {
            return Err(format!("no kind of patch is named {}", kinds.join(" or ")).into());
        }
        let mut report = Report::new();
        for pass in [Pass::Plain, Pass::Lit, Pass::Displaced] {
            compile(&gpu, &models, pass, &mut report)?;
        }
        print_and_judge(&report)
    })
}

/// Between them they have every kind of patch.
fn models() -> Result<Vec<Tables>> {
    let creased = with_crease(torus(6, 6), &[0, 1, 2, 3, 4, 5, 0], 1.5);
    let cages = [
        (torus(6, 6), Method::Quadtree),
        (cube(), Method::Quadtree),
        (with_scheme(icosahedron(), Scheme::Loop), Method::Quadtree),
        (with_scheme(icosahedron(), Scheme::Loop), Method::Fas),
        (cube(), Method::Acc),
        (cube(), Method::Gregory),
        (cube(), Method::Perturbation),
        (creased, Method::Pm),
        (bipyramid(6), Method::Pm),
        (tetrahedron(), Method::Pm),
        (cube(), Method::Pm),
        (dodecahedron(), Method::Pm),
        (icosahedron(), Method::Pn),
        (icosahedron(), Method::Phong),
    ];
    let mut models = Vec::new();
    for (desc, method) in cages {
        let options = TableOptions::new(method, Isolation::Auto);
        models.push(Tables::new(&cage(with_smooth_uvs(desc)), &options)?);
    }

    let points: Vec<_> = (0..16).map(|k| vec3((k % 4) as f32, (k / 4) as f32, 0.0)).collect();
    let mut bezier = PatchesDesc::new(points.clone());
    bezier.bicubics.push(std::array::from_fn(|k| k as u32));
    let mut rational = bezier.clone();
    rational.weights.push(std::array::from_fn(|k| if k == 5 { 2.0 } else { 1.0 }));
    bezier.triangles.push([0, 1, 2, 3, 4, 5, 6, 8, 9, 12]);
    for desc in [bezier, rational] {
        models.push(Tables::from_patches(&Patches::new(desc)?)?);
    }
    let curves = Curves::new(CurvesDesc::new(points, vec![16], CurveBasis::BSpline))?;
    models.push(Tables::from_curves(&curves)?);
    Ok(models)
}

/// Smooth UVs cost the shaders more than linear ones.
fn with_smooth_uvs(mut desc: CageDesc) -> CageDesc {
    let values = desc.points.iter().map(|point| Vec2::new(point.x, point.y + point.z)).collect();
    desc.uvs = Some(FaceVarying { values, indices: desc.face_vertices.clone() });
    desc.rules.uv = UvRule::None;
    desc
}

fn compile(gpu: &Gpu, models: &[Tables], pass: Pass, report: &mut Report) -> Result<()> {
    let mut desc = ContextDesc::default();
    desc.pipeline_flags = vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR;
    let target = Target::Dynamic {
        color_formats: &[vk::Format::R8G8B8A8_SRGB],
        depth_format: vk::Format::D32_SFLOAT,
        stencil_format: vk::Format::UNDEFINED,
    };
    let shading = if pass == Pass::Plain { Shading::Headlight } else { Shading::Lit };
    let state = PipelineDesc::new(target, Fragment::BuiltIn(shading));
    let (instance, physical) = (gpu.instance(), gpu.physical_device());
    let (device, allocator) = &mut null_device::stand_ins(gpu)?;
    let commands = vk::CommandBuffer::null();
    // SAFETY: every handle is `gpu`'s, which has dynamic rendering. Nothing is recorded.
    let (context, pipeline) = unsafe {
        let mut context = Context::new(instance, physical, device, allocator, commands, &desc)?;
        let mut pipeline = Pipeline::new(&context, &state)?;
        let map = Texture::new(&context, allocator, commands, &maps::noise(), TextureUse::Height)?;
        for tables in models {
            let mut desc = SurfaceDesc::default();
            if pass == Pass::Displaced && tables.stats().patches[0].kind != "curve" {
                desc.displacement = Displacement::Map(&map);
            }
            let mesh = Mesh::new(&context, allocator, commands, tables, None)?;
            let surface = Surface::new(&mut context, allocator, &mesh, &desc)?;
            pipeline.prepare(&context, &surface)?;
        }
        (context, pipeline)
    };
    // Shading does not change the kernels.
    let kernels = context.kernels().filter(|_| pass != Pass::Lit);
    let mut pipelines = pipeline.variants().chain(kernels);
    pipelines.try_for_each(|(name, handle)| inspect(gpu, &name, pass, handle, report))
}

/// Of a shader that has several variants, the report keeps each statistic's largest value.
fn inspect(
    gpu: &Gpu,
    name: &str,
    pass: Pass,
    pipeline: vk::Pipeline,
    report: &mut Report,
) -> Result<()> {
    let api = khr::pipeline_executable_properties::Device::new(gpu.instance(), gpu.device());
    let whole = vk::PipelineInfoKHR::default().pipeline(pipeline);
    // SAFETY: the extension is enabled, and the pipeline is the device's.
    let executables = unsafe { api.get_pipeline_executable_properties(&whole) }?;
    for (index, executable) in (0..).zip(executables) {
        let part =
            vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(index);
        let stage = stage_name(executable.stages);
        let values = report.entry(Shader { pipeline: name.into(), pass, stage }).or_default();
        // SAFETY: the pipeline was made to capture statistics.
        for statistic in unsafe { api.get_pipeline_executable_statistics(&part) }? {
            if statistic.format == vk::PipelineExecutableStatisticFormatKHR::UINT64 {
                let most = values.entry(statistic.name_as_c_str()?.to_str()?.into()).or_default();
                // SAFETY: the format names the union's field.
                *most = unsafe { statistic.value.u64 }.max(*most);
            }
        }
        if let Some(name) = STATISTICS.iter().find(|name| !values.contains_key(**name)) {
            return Err(format!("the driver reports no statistic named {name:?}").into());
        }
    }
    Ok(())
}

fn stage_name(stages: vk::ShaderStageFlags) -> &'static str {
    use vk::ShaderStageFlags as Stage;
    match stages {
        Stage::VERTEX => "vertex",
        Stage::TESSELLATION_CONTROL => "control",
        Stage::TESSELLATION_EVALUATION => "evaluation",
        Stage::FRAGMENT => "fragment",
        Stage::COMPUTE => "compute",
        _ => "vertex + control",
    }
}

fn print_and_judge(report: &Report) -> Result<()> {
    heading(["Pipeline", "Pass", "Stage"].into_iter().chain(STATISTICS));
    let mut misses = BTreeSet::new();
    for (Shader { pipeline, pass, stage }, values) in report {
        let pass = format!("{pass:?}").to_lowercase();
        let names = [pipeline.clone(), pass.clone(), stage.to_string()];
        row(names.into_iter().chain(STATISTICS.map(|name| values[name].to_string())));
        let mut bounds = vec![("Spilled VGPRs", 0), ("Spilled SGPRs", 0), ("Scratch size", 0)];
        if pipeline == "regular" && *stage == "evaluation" {
            bounds.push(("VGPRs", MOST_REGULAR_VGPRS));
        }
        for (name, most) in bounds.into_iter().filter(|(name, most)| values[*name] > *most) {
            misses.insert(format!("{pipeline}, {pass}, {stage}: {name} {} > {most}", values[name]));
        }
    }
    match misses.is_empty() {
        true => Ok(()),
        false => Err(format!("targets missed:\n{}", Vec::from_iter(misses).join("\n")).into()),
    }
}
