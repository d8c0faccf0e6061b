//! Devices and textures that will not do.

use farfield_wgpu::farfield::{Settings, View};
use farfield_wgpu::{Attachment, Error, Renderer, Target};
use wgpu::{TextureDescriptor, TextureFormat, TextureUsages};

use crate::rig::*;

#[test]
fn a_device_from_wgpus_own_request_is_told_what_to_do() {
    let rig = Rig::new();
    let (plain, _queue) = pollster::block_on(rig.adapter.request_device(&Default::default())).unwrap();
    assert_says(Renderer::new(&plain, world(), Settings::default()), "`farfield_wgpu::request_device`");
    assert_eq!(farfield_wgpu::check_device(&plain), Err(Error::FeaturesNotEnabled));
    assert_eq!(farfield_wgpu::check_device(&rig.device).and(farfield_wgpu::check_adapter(&rig.adapter)), Ok(()));
}

#[test]
fn another_backend_is_told_what_to_do() {
    let mut options = wgpu::InstanceDescriptor::new_without_display_handle();
    (options.backends, options.backend_options.noop.enable) = (wgpu::Backends::NOOP, true);
    let adapter = pollster::block_on(wgpu::Instance::new(options).request_adapter(&Default::default())).unwrap();
    assert_says(farfield_wgpu::request_device(&adapter, &Default::default()), "`Backends::VULKAN`");
    let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    assert_says(Renderer::new(&device, world(), Settings::default()), "`Backends::VULKAN`");
}

#[test]
fn the_hosts_own_features_and_limits_are_checked_and_kept() {
    let rig = Rig::new();
    let request = |required_features: wgpu::Features, max_bind_groups: u32| {
        let required_limits = wgpu::Limits { max_bind_groups, ..Default::default() };
        let descriptor = wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
        farfield_wgpu::request_device(&rig.adapter, &descriptor)
    };
    assert_says(request(wgpu::Features::empty(), 1000), "max_bind_groups");
    assert_says(request(wgpu::Features::all(), 4), "feature");
    let (device, _queue) = request(wgpu::Features::DEPTH_CLIP_CONTROL, 4).unwrap();
    assert!(device.features().contains(wgpu::Features::DEPTH_CLIP_CONTROL));
}

#[test]
fn wrong_textures_are_named_and_leave_the_renderer_and_the_encoder_working() {
    let (rig, other) = (Rig::new(), Rig::new());
    let mut terrain = rig.terrain(rig.settings(), level_view());
    let (color, depth, mut encoder) = (rig.texture(COLOR), rig.texture(DEPTH), rig.encoder());
    let wall = Wall { x: [-1.0, 1.0], z: -5.0, color: [255, 0, 0] };
    rig.draw_wall(&mut encoder, &level_view(), wall, [&color, &depth]);

    let make = |descriptor: TextureDescriptor<'_>| rig.device.create_texture(&descriptor);
    let sampled = make(TextureDescriptor { usage: TextureUsages::TEXTURE_BINDING, ..descriptor(COLOR) });
    let samples =
        make(TextureDescriptor { sample_count: 4, usage: TextureUsages::RENDER_ATTACHMENT, ..descriptor(COLOR) });
    let small = make(TextureDescriptor { size: wgpu::Extent3d::default(), ..descriptor(COLOR) });
    let (integers, foreign, destroyed) =
        (rig.texture(TextureFormat::Rgba8Uint), other.texture(COLOR), rig.texture(COLOR));
    destroyed.destroy();
    for (target, words) in [
        (Target::new(&sampled, &depth), "RENDER_ATTACHMENT"),
        (Target::new(&samples, &depth), "sample count"),
        (Target::new(&small, &depth), "differing sizes"),
        (Target::new(&integers, &depth), "Rgba8Uint"),
        (Target::new(&foreign, &depth), "Device"),
        (Target::new(&destroyed, &depth), "destroyed"),
        (Target::new(&depth, &color), "not a depth format"),
        (Target::new(Attachment::new(&color).with_layer(u32::MAX), &depth), "layer"),
        (Target::new(Attachment::new(&color).with_format(TextureFormat::R32Float), &depth), "R32Float"),
        (Target::new(&color, &depth).with_depth_bias(f32::NAN, 0.0), "bias"),
    ] {
        assert_says(terrain.draw(&mut encoder, 0, &target), words);
    }
    let target = Target::new(&color, &depth);
    assert_says(terrain.draw(&mut encoder, 1, &target), "no view 1");
    terrain.update(&[level_view(), level_view().with_origin([1, 0])]).unwrap();
    assert_says(terrain.draw(&mut encoder, 1, &target), "does not fit");
    assert_says(terrain.update(&[View::look_at([0.0; 3], [0.0; 3], 60.0, SIZE)]), "no direction");

    terrain.draw(&mut encoder, 0, &target).unwrap();
    let picture = rig.read(encoder, &color, 0);
    picture.assert_shows([0.0, 1.0, -5.0], wall.color);
    picture.assert_shows([3.0, 0.0, -6.0], GROUND);
}
