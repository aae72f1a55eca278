//! The ways in which a fragment shader can declare the interface, other than by including it.

use crate::host::{self, Setup, Stage, camera, fine};
use crate::support::shapes;
use vk_subdiv::glam::vec4;
use vk_subdiv::vulkan::{Draw, Pipeline};

/// What `probe.frag` reads from locations 4 to 7, declared in other ways.
const LAST_FOUR: [[&str; 2]; 5] = [
    ["layout(location = 4) in vec4 all[4];", "all[0], all[1], all[2], all[3]"],
    ["layout(location = 4) in mat4 all;", "all[0], all[1], all[2], all[3]"],
    [
        "struct All { vec4 a, b, c[2]; }; layout(location = 4) in All all;",
        "all.a, all.b, all.c[0], all.c[1]",
    ],
    ["layout(location = 4) in All { vec4 a, b, c, d; } all;", "all.a, all.b, all.c, all.d"],
    [
        "in All { layout(location = 6) vec4 c[2]; layout(location = 4) vec4 a; layout(location = 5) vec4 b; };",
        "a, b, c[0], c[1]",
    ],
];

/// The same, with two locations in parts.
const COMPONENTS: [&str; 2] = [
    "layout(location = 4) in vec4 a; layout(location = 5) in vec4 b;
     layout(location = 6) in vec2 c0; layout(location = 6, component = 2) in vec2 c1;
     layout(location = 7) in vec3 d0; layout(location = 7, component = 3) in float d1;",
    "a, b, vec4(c0, c1), vec4(d0, d1)",
];

fn probe([declarations, values]: [&str; 2]) -> Vec<u32> {
    let source = format!(
        "#version 450
        layout(location = 1) in vec3 normal;
        {declarations}
        layout(location = 0) out vec4 values[8];
        void main() {{
            values = vec4[](vec4(0), vec4(normal, 1), vec4(0), vec4(0), {values});
        }}"
    );
    host::compile(&source, shaderc::ShaderKind::Fragment, "inputs.frag", &[])
}

#[test]
fn blocks_arrays_matrices_structs_and_components_get_what_plain_inputs_get() {
    let mut desc = shapes::torus(8, 4);
    let paint = |scale: f32| desc.points.iter().map(|p| scale * vec4(p.x, p.y, p.z, 2.0)).collect();
    desc.attributes = vec![paint(1.0), paint(-3.0)];
    let mut stage = Stage::new();
    let mut model = stage.load(&shapes::cage(desc));
    let mut seen_by = |spirv: Vec<u32>| {
        let desc = Setup::ReverseZ.desc(&spirv);
        // SAFETY: staged.
        let mut pipeline = unsafe { Pipeline::new(&stage.bench.context, &desc) }.unwrap();
        let shots = stage.film(1, |take| {
            take.tessellate(&mut model.surface, &fine());
            take.pass_with(
                Setup::ReverseZ,
                &mut pipeline,
                &[(&model.surface, Draw::new(camera()))],
            );
        });
        // SAFETY: staged.
        unsafe { pipeline.destroy(&stage.bench.context) };
        let values = |pixel: &host::Pixel| (pixel.tangent, pixel.previous_clip, pixel.attributes);
        shots[0].only(|_| true).pixels.iter().map(values).collect::<Vec<_>>()
    };
    // The first frame has no camera before it.
    seen_by(host::probe_shader(&[]));
    let plain = seen_by(host::probe_shader(&[]));
    assert!(plain.iter().all(|(_, _, attributes)| (attributes[1].w + 6.0).abs() < 1e-4));
    for way in LAST_FOUR.into_iter().chain([COMPONENTS]) {
        assert!(seen_by(probe(way)) == plain, "{}", way[0]);
    }
    stage.bench.unload(model);
}
