//! What real frames have: many surfaces, instances, subsets, depth passes, motion, multisampling.

use crate::host::{
    FRAMES, Setup, Shot, Stage, bumps, camera, camera_at, fine, moved, ring, sheet, tables,
};
use crate::support::bench::{self, Extras, pixels};
use crate::support::reference::Reference;
use crate::support::{shapes, views};
use vk_subdiv::glam::{Mat4, Quat, Vec2, Vec3, Vec4Swizzles, vec3};
use vk_subdiv::headless::Offscreen;
use vk_subdiv::vulkan::{
    Culling, Draw, Fragment, Instance, Pipeline, Points, Pose, Rate, Shading, Surface, SurfaceDesc,
    Target, TextureUse,
};
use vk_subdiv::{Cage, CurveBasis, Curves, CurvesDesc, IndexedMesh, Tables};

/// A place of a 4 × 3 grid. Some mirror, and all scale unevenly and turn from frame to frame.
fn place(column: usize, row: usize, frame: usize) -> Instance {
    let mirror = if (column + row).is_multiple_of(2) { 1.0 } else { -1.0 };
    Instance::new(Mat4::from_scale_rotation_translation(
        vec3(0.26 * mirror, 0.2, 0.3),
        Quat::from_rotation_z((frame + row) as f32),
        vec3(0.75 * column as f32 - 1.1, 0.8 * row as f32 - 0.7, 0.0),
    ))
}

#[test]
fn a_batch_of_surfaces_has_each_its_own_poses_and_instances() {
    let cages = [ring(), shapes::cage(sheet())];
    let mut stage = Stage::new();
    let models = cages.each_ref().map(|cage| stage.load(cage));
    let mut desc = SurfaceDesc::default();
    desc.max_instances = 3;
    let gpu = stage.bench.gpu;
    let mut surfaces = [0, 1, 0, 1].map(|which: usize| {
        let (context, mesh) = (&mut stage.bench.context, &models[which].mesh);
        // SAFETY: staged.
        unsafe { Surface::new(context, &mut gpu.allocator(), mesh, &desc) }.unwrap()
    });
    // In odd frames the last surface is not posed, and the first is left as it is.
    let skips = |column: usize, which: usize, frame: usize| column == which && frame % 2 == 1;
    let points = |column: usize, frame: usize| moved(&cages[column % 2], frame + column);
    let eye = vec3(0.2, -1.0, 3.4);
    let shots = stage.film(FRAMES, |take| {
        let frame = take.number;
        let points = [0, 1, 2, 3].map(|column| points(column, frame));
        let places = [0, 1, 2, 3].map(|column| [0, 1, 2].map(|row| place(column, row, frame)));
        let pose = |column: usize| Pose::new(Points::Slice(&points[column]));
        let view = |column: usize| {
            let mut view = fine();
            view.instances = &places[column];
            view
        };
        let poses =
            |column| (!skips(column, 3, frame) && !skips(column, 0, frame)).then(|| pose(column));
        let views = |column| (!skips(column, 0, frame)).then(|| view(column));
        // SAFETY: staged.
        unsafe {
            Surface::pose_all(take.context, take.frame, &mut surfaces, poses).unwrap();
            Surface::tessellate_all(take.context, take.frame, &mut surfaces, views).unwrap();
        }
        let draws = [0, 1, 2, 3].map(|column| {
            let mut draw = Draw::new(camera_at(eye));
            draw.push_constants[0] = column as u32;
            draw.instances = (column == 2).then_some(1..2);
            (&surfaces[column], draw)
        });
        take.pass(Setup::ReverseZ, &draws);
    });
    for (frame, shot) in shots.iter().enumerate() {
        shot.assert_winding(eye.extend(1.0));
        assert!(shot.pixels.iter().all(|pixel| pixel.tag != 2.0 || pixel.instance == 1));
        for column in 0..4 {
            let placed = frame - usize::from(skips(column, 0, frame));
            let posed = placed - usize::from(skips(column, 3, frame));
            let reference = Reference::new(&cages[column % 2]).with_points(&points(column, posed));
            for row in if column == 2 { 1..2 } else { 0..3 } {
                shot.only(|pixel| pixel.tag == column as f32 && pixel.instance == row)
                    .assert_on(&reference, place(column, row, placed).transform);
            }
        }
    }
    for surface in surfaces {
        // SAFETY: staged.
        unsafe { surface.destroy(&stage.bench.context, &mut gpu.allocator()) };
    }
    models.into_iter().for_each(|model| stage.bench.unload(model));
}

#[test]
fn hundreds_of_instances_or_none_are_drawn() {
    let transform = |number: usize| {
        let at = vec3((number % 15) as f32 - 7.0, (number / 15) as f32 - 7.0, 0.0);
        Mat4::from_scale(Vec3::splat(0.2))
            * Mat4::from_translation(at)
            * Mat4::from_scale(0.33 * Vec3::ONE)
    };
    let instances: Vec<_> = (0..225).map(transform).map(Instance::new).collect();
    let mut stage = Stage::new();
    let mut extras = Extras::default();
    extras.surface.max_instances = 225;
    let mut model = stage.bench.load(&tables(&ring()), extras);
    let camera = camera_at(vec3(0.0, -0.1, 3.3));
    let counts = [225, 0, 70];
    let shots = stage.film(counts.len(), |take| {
        let mut view = views::at_rate(camera, Rate::Uniform(1));
        view.instances = &instances[..counts[take.number]];
        take.tessellate(&mut model.surface, &view);
        take.pass(Setup::ReverseZ, &[(&model.surface, Draw::new(camera))]);
    });
    for (shot, count) in shots.iter().zip(counts) {
        let mut seen = vec![false; count];
        for pixel in &shot.pixels {
            seen[pixel.instance] = true;
            assert!(pixel.position.distance(transform(pixel.instance).w_axis.xyz()) < 0.095);
        }
        assert!(!seen.contains(&false));
    }
    stage.bench.unload(model);
}

#[test]
fn subsets_drawn_apart_make_up_the_whole() {
    let mut desc = sheet();
    desc.subsets = (0..desc.face_sizes.len()).map(|face| [0, 1, 3][face % 3]).collect();
    let cage = shapes::cage(desc);
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    let shots = stage.film(3, |take| {
        take.tessellate(&mut model.surface, &fine());
        let draw = |subset: u32| {
            let mut draw = Draw::new(camera());
            (draw.subset, draw.push_constants[0]) = (Some(subset), subset);
            (&model.surface, draw)
        };
        match take.number {
            0 => take.show(&model.surface),
            1 => take.pass(Setup::ReverseZ, &[0, 1, 2, 3].map(draw)),
            _ => take.pass(Setup::ReverseZ, &[1, 2].map(draw)),
        }
    });
    assert!(shots[0].depths == shots[1].depths);
    for shot in &shots[1..] {
        for pixel in shot.only(|_| true).pixels {
            assert_eq!(pixel.tag, cage.desc().subsets[pixel.face] as f32);
        }
    }
    stage.bench.unload(model);
}

#[test]
fn a_depth_pre_pass_and_the_main_pass_have_equal_depth() {
    check_equal_depth(Extras::default());
    check_equal_depth(Extras { map: Some((&bumps(), TextureUse::Height)), ..Extras::default() });
}

fn check_equal_depth(extras: Extras) {
    let cage = shapes::cage(sheet());
    let mut stage = Stage::new();
    let mut model = stage.bench.load(&tables(&cage), extras);
    let view = views::at_rate(camera(), Rate::ErrorPixels(0.1));
    let alone = stage.film(FRAMES, |take| {
        take.animate(&mut model.surface, &cage, &view);
        take.show(&model.surface);
    });
    let after_depth = stage.film(FRAMES, |take| {
        take.animate(&mut model.surface, &cage, &view);
        for setup in [Setup::DepthOnly, Setup::EqualDepth] {
            take.pass(setup, &[(&model.surface, Draw::new(camera()))]);
        }
    });
    for (alone, after_depth) in alone.iter().zip(&after_depth) {
        assert!(alone.pixels.len() > 2000 && alone == after_depth);
    }
    stage.bench.unload(model);
}

/// The nearest reverse-Z depth at each pixel, by a rasteriser of our own.
fn rasterise(mesh: &IndexedMesh, view_projection: Mat4, count: usize) -> Vec<f32> {
    let project =
        |&at: &u32| view_projection.project_point3(mesh.vertices[at as usize].position.into());
    let triangles: Vec<Vec<_>> =
        mesh.primitives().map(|t| t.iter().map(project).collect()).collect();
    let depth = |at: Vec2, t: &[Vec3]| {
        let area = |a: usize, b: usize| (t[a].truncate() - at).perp_dot(t[b].truncate() - at);
        let weights = vec3(area(1, 2), area(2, 0), area(0, 1));
        let weights = weights / weights.element_sum();
        (weights.min_element() >= 0.0).then(|| weights.dot(vec3(t[0].z, t[1].z, t[2].z)))
    };
    let nearest = |at| triangles.iter().filter_map(|t| depth(at, t)).fold(0.0, f32::max);
    (0..count).map(Shot::centre).map(nearest).collect()
}

#[test]
fn a_shadow_pass_draws_the_triangles_of_another_camera_even_outside_its_view() {
    let cage = ring();
    // From inside the ring's hole, most of it is out of sight.
    let inside = views::camera(vec3(0.3, 0.0, 0.0), vec3(1.0, 0.2, 0.0));
    let view = views::at_rate(inside, Rate::Distance(2.0));
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    let shots = stage.film(3, |take| {
        take.animate(&mut model.surface, &cage, &view);
        let mut draw = Draw::new(camera());
        draw.culling = Culling::FrustumAndBackFaces;
        take.pass(Setup::DepthOnly, &[(&model.surface, draw)]);
    });
    let mesh = stage.bench.capture_model(&mut model, &view);
    let found = &shots[2].depths;
    let expected = rasterise(&mesh, camera().view_projection, found.len());
    let wrong = found.iter().zip(&expected).filter(|&(a, b)| (a - b).abs() > 2e-4 * b).count();
    let covered = expected.iter().filter(|&&depth| depth > 0.0).count();
    // The device snaps vertices to a grid, which decides the few pixels right on an outline.
    assert!(covered > 1500 && wrong < covered / 100, "{wrong} of {covered} depths differ");
    stage.bench.unload(model);
}

/// Films a moving instance from a moving camera, and checks each pixel's previous clip position.
/// The cage keeps its pose in frame 3.
fn check_motion(cage: &Cage, deformation_counts: bool) {
    let transform = |frame: usize| Mat4::from_rotation_z(0.3 * frame as f32);
    let camera = |frame: usize| camera_at(vec3(1.0 - 0.4 * frame as f32, -2.2, 2.6));
    let mut stage = Stage::new();
    let mut extras = Extras::default();
    extras.surface.motion = deformation_counts;
    let mut model = stage.bench.load(&tables(cage), extras);
    let shots = stage.film(FRAMES, |take| {
        let (now, before) = (take.number, take.number.saturating_sub(1));
        let mut instances = [Instance::new(transform(now))];
        instances[0].previous_transform = transform(before);
        let mut view = fine();
        (view.camera, view.instances) = (camera(now), &instances);
        view.previous_view_projection = Some(camera(before).view_projection);
        match now {
            3 => take.tessellate(&mut model.surface, &view),
            _ => take.animate(&mut model.surface, cage, &view),
        }
        take.pass(Setup::ReverseZ, &[(&model.surface, Draw::new(camera(now)))]);
    });
    stage.bench.unload(model);
    for (now, shot) in shots.iter().enumerate() {
        let before = now.saturating_sub(1);
        let shape = [0, 1, 2, 2, 4][if deformation_counts { before } else { now }];
        let reference = Reference::new(cage).with_points(&moved(cage, shape));
        for pixel in shot.only(|_| true).pixels {
            let point = pixel.on(&reference).position.as_vec3().extend(1.0);
            let clip = camera(before).view_projection * transform(before) * point;
            assert!(pixel.previous_clip.distance(clip) < 0.012, "frame {now}, {clip}: {pixel:?}");
        }
    }
}

#[test]
fn motion_vectors_follow_the_camera_and_the_instance() {
    check_motion(&ring(), false);
}

#[test]
fn motion_vectors_follow_the_previous_pose() {
    check_motion(&shapes::cage(sheet()), true);
}

#[test]
fn a_curve_has_motion_vectors_a_tangent_and_a_normal_towards_the_eye() {
    let ends = |frame: usize| [Vec3::NEG_X, vec3(1.0, 0.2 * frame as f32, 0.0)];
    let desc = CurvesDesc::new(ends(0).to_vec(), vec![2], CurveBasis::BSpline);
    let (mut stage, mut extras) = (Stage::new(), Extras::default());
    extras.surface.motion = true;
    let tables = Tables::from_curves(&Curves::new(desc).unwrap()).unwrap();
    let mut model = stage.bench.load(&tables, extras);
    let eye = vec3(0.3, -2.0, 1.5);
    let shots = stage.film(3, |take| {
        take.pose(&mut model.surface, &Pose::new(Points::Slice(&ends(take.number))));
        take.tessellate(&mut model.surface, &views::at_rate(camera_at(eye), Rate::Uniform(32)));
        take.pass(Setup::ReverseZ, &[(&model.surface, Draw::new(camera_at(eye)))]);
    });
    stage.bench.unload(model);
    let ([start, before], [_, end]) = (ends(1), ends(2));
    let tangent = (end - start).normalize();
    for pixel in shots[2].only(|_| true).pixels {
        let clip = camera_at(eye).view_projection * start.lerp(before, pixel.uv.x).extend(1.0);
        assert!(pixel.previous_clip.distance(clip) < 1e-3, "{clip}: {pixel:?}");
        assert!(pixel.tangent.xyz().distance(tangent) < 1e-3, "{pixel:?}");
        let normal = (eye - pixel.position).reject_from(tangent).normalize();
        assert!(pixel.normal.distance(normal) < 1e-3, "{pixel:?}");
    }
}

#[test]
fn multisampling_in_a_render_pass_softens_the_outline_and_opens_no_seam() {
    let cage = ring();
    let mut stage = Stage::new();
    let mut model = stage.load(&cage);
    let target = Offscreen::new(stage.bench.gpu, bench::SIDE, bench::SIDE, 4).unwrap();
    let mut desc = stage.bench.pipeline_desc(Fragment::BuiltIn(Shading::Flat));
    let render_pass = target.render_pass();
    desc.target = Target::RenderPass { render_pass, subpass: 0, color_attachments: 1 };
    desc.samples = target.samples();
    // SAFETY: staged, and the target outlives the pipeline.
    unsafe {
        let mut pipeline = Pipeline::new(&stage.bench.context, &desc).unwrap();
        stage.run(FRAMES, |take| {
            take.animate(&mut model.surface, &cage, &fine());
            let (commands, draw) = (take.frame.command_buffer, Draw::new(camera()));
            target.begin(commands, [0.0; 4]);
            model.surface.draw(take.context, commands, &mut pipeline, &draw).unwrap();
            target.end(commands);
        });
        pipeline.destroy(&stage.bench.context);
    }
    let picture = target.read().unwrap();
    let alphas: Vec<_> = pixels(&picture).iter().map(|texel| texel[3]).collect();
    let row = bench::SIDE as usize;
    let partial: Vec<_> = (0..alphas.len()).filter(|&at| ![0, 255].contains(&alphas[at])).collect();
    assert!(partial.len() > 200 && alphas.iter().filter(|&&alpha| alpha == 255).count() > 10_000);
    let beside_nothing =
        |&at: &usize| (0..25).any(|k| alphas[at + k / 5 * row + k % 5 - 2 * row - 2] == 0);
    assert!(partial.iter().all(beside_nothing));
    drop(target);
    stage.bench.unload(model);
}
