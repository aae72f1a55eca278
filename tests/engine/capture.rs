//! The tessellator's triangles, in the host's buffer and read back.

use crate::host::{FRAMES, Stage, moved, sheet, tables};
use crate::resources::barrier;
use crate::support::bench::Extras;
use crate::support::reference::Reference;
use crate::support::watertight::assert_watertight;
use crate::support::{shapes, views};
use vk_subdiv::ash::vk::{self, AccessFlags as Access, BufferUsageFlags as Usage};
use vk_subdiv::glam::{Mat4, Vec3, vec3};
use vk_subdiv::vulkan::{Capture, CaptureDesc, CaptureTarget, Instance};
use vk_subdiv::{CapturedVertex, IndexedMesh, Primitive};

/// At four segments an edge: 35 quads of 4 × 4, and six sub-faces of 2 × 2.
const TRIANGLES: u64 = 2 * (35 * 16 + 6 * 4);
const TRIANGLE_BYTES: u64 = 3 * size_of::<CapturedVertex>() as u64;
const UNTOUCHED: u8 = 0xab;

#[test]
fn a_capture_fills_the_hosts_buffer_or_reads_back_and_says_what_did_not_fit() {
    let cage = shapes::cage(sheet());
    let transform = Mat4::from_translation(Vec3::X) * Mat4::from_scale(vec3(-1.0, 2.0, 0.5));
    let instances = [Instance::new(transform)];
    let mut view = views::uniform(4);
    view.instances = &instances;
    let mut stage = Stage::new();
    let mut model = stage.bench.load(&tables(&cage), Extras::default());
    let gpu = stage.bench.gpu;

    let (offset, size) = (20, TRIANGLES * TRIANGLE_BYTES);
    let blank = vec![UNTOUCHED; (offset + size + 16) as usize];
    let buffer = stage.buffer(&blank, Usage::TRANSFORM_FEEDBACK_BUFFER_EXT | Usage::TRANSFER_SRC);
    let copies = [0; FRAMES].map(|_| stage.buffer(&blank, Usage::TRANSFER_DST));
    let counter = stage.buffer(&[0; 4], Usage::TRANSFER_DST);
    let desc = CaptureDesc::new(CaptureTarget::Buffer { buffer, offset, size });
    // SAFETY: staged.
    let mut capture =
        unsafe { Capture::new(&stage.bench.context, &mut gpu.allocator(), &desc) }.unwrap();

    // SAFETY: staged. The barriers are those that the host owes.
    stage.run(FRAMES, |take| unsafe {
        let (device, commands) = (gpu.device(), take.frame.command_buffer);
        let written = (
            vk::PipelineStageFlags::TRANSFORM_FEEDBACK_EXT,
            Access::TRANSFORM_FEEDBACK_WRITE_EXT | Access::TRANSFORM_FEEDBACK_COUNTER_WRITE_EXT,
        );
        let copied =
            (vk::PipelineStageFlags::TRANSFER, Access::TRANSFER_READ | Access::TRANSFER_WRITE);
        take.animate(&mut model.surface, &cage, &view);
        barrier(device, commands, copied, written);
        model.surface.capture(take.context, commands, &mut capture).unwrap();
        barrier(device, commands, written, copied);
        let whole = |size| [vk::BufferCopy::default().size(size)];
        device.cmd_copy_buffer(commands, buffer, copies[take.number], &whole(blank.len() as u64));
        device.cmd_copy_buffer(commands, capture.counter_buffer(), counter, &whole(4));
        barrier(device, commands, copied, (vk::PipelineStageFlags::HOST, Access::HOST_READ));
    });
    assert_eq!(stage.contents(counter), (size as u32).to_ne_bytes());
    let mut last = IndexedMesh::default();
    for (frame, &copy) in copies.iter().enumerate() {
        let (before, rest) = stage.contents(copy).split_at(offset as usize);
        let (stream, after) = rest.split_at(size as usize);
        assert!(before.iter().chain(after).all(|&byte| byte == UNTOUCHED));
        last = IndexedMesh::weld(bytemuck::cast_slice(stream), Primitive::Triangles);
        assert_watertight(&last, &cage, "the host's buffer");
        let reference = Reference::new(&cage).with_points(&moved(&cage, frame));
        for vertex in &last.vertices {
            let [u, v] = vertex.ptex_uv.map(f64::from);
            let exact = reference.at(vertex.ptex_face as usize, u, v).position.as_vec3();
            assert!(transform.transform_point3(exact).distance(vertex.position.into()) < 1e-4);
        }
        for triangle in last.primitives() {
            let [a, b, c] =
                [0, 1, 2].map(|k| Vec3::from(last.vertices[triangle[k] as usize].position));
            assert!((b - a).cross(c - a).z > 0.0, "a mirrored sheet still winds upwards");
        }
    }

    // SAFETY: staged.
    unsafe {
        let error = capture.read(&stage.bench.context).unwrap_err().to_string();
        assert!(error.contains("host's buffer"), "{error}");
        // Out of room from the start, within the first kind of patch, within the second, and not.
        for room in [0, 100, TRIANGLES - 1, TRIANGLES] {
            let target = CaptureTarget::ReadBack { max_triangles: room };
            capture.set_target(&stage.bench.context, &mut gpu.allocator(), target).unwrap();
            stage.run(1, |take| {
                model
                    .surface
                    .capture(take.context, take.frame.command_buffer, &mut capture)
                    .unwrap()
            });
            let counts = capture.counts(&stage.bench.context).unwrap();
            assert_eq!((counts.written, counts.needed), (room, TRIANGLES));
            match capture.read(&stage.bench.context) {
                Ok(mesh) => assert!(room == TRIANGLES && mesh == last),
                Err(error) => assert!(error.to_string().contains(&format!("{TRIANGLES} is more"))),
            }
        }
        capture.destroy(&stage.bench.context, &mut gpu.allocator());
    }
    stage.bench.unload(model);
}
