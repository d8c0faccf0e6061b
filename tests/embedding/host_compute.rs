//! A host's compute shader asks about the ground, and gets what the CPU knows and what is drawn.

use std::io::Cursor;

use ash::vk;
use farfield::world::{Brush, Heightfield, HoleMask, World};
use farfield::{Allocator, Sun, Target, View};
use farfield_host::Gpu;
use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};

use crate::canvas::*;
use crate::ledger::Ledger;
use crate::rig::*;
use crate::support::{Random, Shot, bumpy, flat_world, pixel_centres, waves};

/// As in ground.comp.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default)]
struct Point {
    offset: [f32; 3],
    texel: f32,
    height: f32,
    drawn: f32,
    sunlight: f32,
    hole: f32,
    albedo: [f32; 4],
}

/// Runs the shader on `places` in the frame of another update, with no barrier of the host's before it.
fn ask(rig: &mut Rig, view: View, places: &[DVec2]) -> Vec<Point> {
    rig.converge(&[view]);
    let (gpu, count) = (rig.gpu.clone(), places.len().next_multiple_of(64));
    let (device, mut ledger, compute) = (gpu.device(), Ledger::new(&gpu), vk::ShaderStageFlags::COMPUTE);
    // SAFETY: the descriptions are complete, and `run` waits for the frame before anything is read or destroyed.
    unsafe {
        let info = vk::BufferCreateInfo::default().size((count * size_of::<Point>()) as u64);
        let buffer = device.create_buffer(&info.usage(vk::BufferUsageFlags::STORAGE_BUFFER), None).unwrap();
        let flags = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        let (allocation, mapped) = ledger.take(device.get_buffer_memory_requirements(buffer), flags);
        device.bind_buffer_memory(buffer, allocation.memory(), allocation.offset()).unwrap();
        let points = std::slice::from_raw_parts_mut(mapped.cast::<Point>(), count);
        points.fill(Point::default());
        for (point, place) in points.iter_mut().zip(places) {
            point.offset = (DVec3::new(place.x, 0.0, place.y) - DVec3::from(view.eye())).as_vec3().into();
        }

        let kind = vk::DescriptorType::STORAGE_BUFFER;
        let binding =
            [vk::DescriptorSetLayoutBinding::default().descriptor_type(kind).descriptor_count(1).stage_flags(compute)];
        let own = device
            .create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&binding), None)
            .unwrap();
        let (sizes, layouts) =
            ([vk::DescriptorPoolSize { ty: kind, descriptor_count: 1 }], [rig.renderer.sampling_layout(), own]);
        let pool = device
            .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes), None)
            .unwrap();
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts[1..]);
        let (set, whole) = (
            device.allocate_descriptor_sets(&info).unwrap()[0],
            [vk::DescriptorBufferInfo { buffer, offset: 0, range: vk::WHOLE_SIZE }],
        );
        device.update_descriptor_sets(
            &[vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(kind).buffer_info(&whole)],
            &[],
        );
        let layout = device
            .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts), None)
            .unwrap();
        let code = ash::util::read_spv(&mut Cursor::new(include_bytes!("shaders/spv/ground.comp.spv"))).unwrap();
        let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap();
        let stage = vk::PipelineShaderStageCreateInfo::default().stage(compute).module(module).name(c"main");
        let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
        let pipeline = device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];

        rig.run(|renderer, commands| {
            renderer.update(commands, &[view])?;
            let (sets, point) = ([renderer.sampling_set(0)?, set], vk::PipelineBindPoint::COMPUTE);
            device.cmd_bind_pipeline(commands, point, pipeline);
            device.cmd_bind_descriptor_sets(commands, point, layout, 0, &sets, &[]);
            device.cmd_dispatch(commands, count as u32 / 64, 1, 1);
            let to_host = [vk::MemoryBarrier2::default()
                .src_stage_mask(vk::PipelineStageFlags2::COMPUTE_SHADER)
                .src_access_mask(vk::AccessFlags2::SHADER_STORAGE_WRITE)
                .dst_stage_mask(vk::PipelineStageFlags2::HOST)
                .dst_access_mask(vk::AccessFlags2::HOST_READ)];
            device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().memory_barriers(&to_host));
            Ok(())
        })
        .unwrap();
        let answers = points[..places.len()].to_vec();
        device.destroy_pipeline(pipeline, None);
        device.destroy_shader_module(module, None);
        device.destroy_pipeline_layout(layout, None);
        device.destroy_descriptor_pool(pool, None);
        device.destroy_descriptor_set_layout(own, None);
        device.destroy_buffer(buffer, None);
        ledger.free(allocation);
        answers
    }
}

fn points_seen(shot: Shot, canvas: &Canvas) -> impl Iterator<Item = DVec3> {
    let point = move |(pixel, depth): (DVec2, f32)| shot.eye + shot.ray(pixel, SIZE) * 0.05 / f64::from(depth);
    pixel_centres(SIZE).zip(canvas.depth()).map(point)
}

#[test]
fn heights_and_holes_are_those_of_the_cpu_as_the_world_is_edited() {
    let (mut rig, view, mut random) = (Rig::new(&Gpu::for_test(), hilly_world()), over_hills().view(SIZE), Random(5));
    let pixels: Vec<u8> = (0..37 * 23).map(|_| random.below(160) as u8).collect();
    for round in 0..4 {
        let world = rig.renderer.world_mut().unwrap();
        if round == 2 {
            world.set_holes(HoleMask::new(37, 23, &pixels).unwrap());
        }
        world.sculpt(Brush::new(random.near([0.0; 2], 200.0), 30.0), 9.0).unwrap();
        for stroke in 0..40 {
            let brush = Brush::new(random.near([0.0; 2], 250.0), random.between(1.0, 25.0));
            if stroke % 3 == 0 { world.fill_hole(brush) } else { world.cut_hole(brush) }.unwrap();
        }
        let places: Vec<DVec2> = (0..4000).map(|_| random.near([0.0; 2], 262.0).into()).collect();
        let (answers, ground) = (ask(&mut rig, view, &places), rig.renderer.world().unwrap().heights());
        for (answer, at) in answers.iter().zip(places.iter().map(DVec2::to_array)) {
            assert!((answer.height - ground.height_at(at)).abs() < 1e-3, "{answer:?} at {at:?}");
            assert!((answer.drawn + 22.0 - answer.height).abs() < 1e-4);
            let is_inside = at[0].abs() < 256.0 && at[1].abs() < 230.4;
            assert_eq!(answer.hole == 1.0, is_inside && ground.is_hole(at), "at {at:?}");
        }
        assert!(answers.iter().filter(|answer| answer.hole == 1.0).count() > 100);
    }
}

#[test]
fn the_ground_has_the_relief_and_the_colour_that_are_drawn_60_km_out() {
    let world = flat_world(131_072.0, bumpy(waves));
    let gpu = Gpu::for_test();
    let mut rig = Rig::on(&gpu, gpu.host(), world, settings().with_geometry_error(0.25)).unwrap();
    let shot = Shot::above([60_000.3, -59_000.7], 2.5);
    rig.converge(&[shot.view(SIZE)]);
    let canvas = rig.draw(Setup { colors: &[], ..PLAIN }, &[0], Target::depth_only(DEPTH));
    let points: Vec<DVec3> = points_seen(shot, &canvas).step_by(13).collect();
    let answers = ask(&mut rig, shot.view(SIZE), &points.iter().map(|point| point.xz()).collect::<Vec<_>>());
    for (answer, point) in answers.iter().zip(&points) {
        assert!(
            (f64::from(answer.drawn) + 2.5 - point.y).abs() < 0.004 && answer.height == 0.0,
            "{answer:?} at {point}"
        );
        let albedo = Vec3::from_slice(&answer.albedo).as_dvec3();
        assert!(albedo.abs_diff_eq(waves(point.xz() / 2.0), 0.02), "{answer:?} at {point}");
    }
    assert!(points.iter().any(|point| point.y > 0.07));
}

#[test]
fn sunlight_is_that_of_the_gbuffer() {
    let wall =
        Heightfield::from_fn(129, 129, [256.0; 2], |[x, z]| (30.0 * (-(x * x / 60.0 + z * z / 900.0)).exp()) as f32);
    let mut rig = Rig::new(&Gpu::for_test(), World::new(wall.unwrap(), hilly_world().materials().to_vec()).unwrap());
    rig.renderer.set_sun(Sun::new(250.0, 20.0));
    let (shot, formats) = (Shot::above([60.0, -10.0], 45.0), [SRGB, UNORM, UNORM]);
    rig.converge(&[shot.view(SIZE)]);
    let canvas = rig.draw(Setup { colors: &formats, ..PLAIN }, &[0], Target::gbuffer(formats, DEPTH));
    let places: Vec<DVec2> = points_seen(shot, &canvas).map(|point| point.xz()).collect();
    let (answers, drawn) = (ask(&mut rig, shot.view(SIZE), &places), canvas.picture(2));
    for (answer, pixel) in answers.iter().zip(drawn.pixels) {
        assert!((answer.sunlight * 255.0 - f32::from(pixel[3])).abs() < 4.0, "{answer:?} against {pixel:?}");
    }
    assert!([0.0, 1.0].iter().all(|&share| answers.iter().filter(|it| it.sunlight == share).count() > 1000));
}
