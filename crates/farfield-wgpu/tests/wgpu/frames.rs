//! Frames in flight, and the lives of the objects that they use.

use farfield_wgpu::farfield::{self, View};
use farfield_wgpu::{Error, Renderer, Target};
use wgpu::hal::api::Vulkan;

use crate::rig::*;

/// Draws the next step of a walk to textures that are dropped at once.
fn walk(rig: &Rig, terrain: &mut Renderer, step: u32) {
    let z = -f64::from(step);
    terrain.update(&[View::look_at([0.0, 2.0, z], [0.0, 0.0, z - 4.0], 60.0, SIZE)]).unwrap();
    terrain.draw(&mut rig.encoder(), 0, &Target::new(&rig.texture(COLOR), &rig.texture(DEPTH))).unwrap();
}

#[test]
fn validation_is_heard() {
    let rig = Rig::new();
    // SAFETY: the device is alive. The fence is leaked, which harms nothing.
    unsafe { rig.device.as_hal::<Vulkan>().unwrap().raw_device().create_fence(&Default::default(), None) }.unwrap();
    let Rig { device, queue, adapter, instance, .. } = rig;
    drop((device, queue, adapter, instance));
    let messages = Validation::take_messages();
    assert!(messages.iter().any(|message| message.contains("VkFence")), "is the layer installed? {messages:?}");
}

#[test]
fn a_host_that_never_waits_overwrites_nothing_in_use() {
    let rig = Rig::new();
    for frames in 1..=3 {
        let mut terrain = Renderer::new(&rig.device, world(), rig.settings().with_frames_in_flight(frames)).unwrap();
        (0..12).for_each(|step| walk(&rig, &mut terrain, step));
        assert!(terrain.stats().pages_rendered > 0);
    }
}

#[test]
fn the_renderer_may_outlive_every_handle_of_the_hosts() {
    fn is_send(_: &impl Send) {}
    let rig = Rig::new();
    let mut terrain = rig.terrain(rig.settings(), level_view());
    walk(&rig, &mut terrain, 1);
    let Rig { device, queue, adapter, instance, .. } = rig;
    drop((device, queue, adapter, instance));
    terrain.update(&[level_view()]).unwrap();
    is_send(&terrain);
    assert!(terrain.into_world().is_some());
}

#[test]
fn a_destroyed_device_is_an_error_and_the_world_is_kept() {
    let rig = Rig::new();
    let mut terrain = rig.terrain(rig.settings(), level_view());
    let (mut encoder, depth) = (rig.encoder(), rig.texture(DEPTH));
    rig.device.destroy();
    let lost = Err(Error::Renderer(farfield::Error::DeviceLost));
    assert_eq!(terrain.draw(&mut encoder, 0, &Target::depth_only(&depth)), lost);
    assert_eq!(terrain.update(&[level_view()]), lost);
    assert!(terrain.into_world().is_some());
}
