//! Pipelines that are made ahead of need.

use farfield::ash::vk::Format;
use farfield::world::{Brush, Cover, CoverKind, Water, World};
use farfield::{DebugView, Target};
use farfield_host::{DEPTH_FORMAT, Gpu};

use crate::support::*;

#[test]
fn after_the_queue_has_been_made_on_other_threads_no_view_makes_a_pipeline() {
    let mut world = World::new(hills(300.0), vec![bumpy(waves)]).unwrap();
    world
        .set_cover([CoverKind::Grass, CoverKind::Stones].map(|kind| Cover::new(kind, "bumpy").with_density(1.0)).into())
        .unwrap();
    world.set_water(Some(Water::new(-10.0))).unwrap();
    world.cut_hole(Brush::new([0.0; 2], 3.0)).unwrap();
    world.set_horizon(true);
    let mut host = host(&Gpu::for_test(), world, settings());
    host.renderer_mut().set_debug_view(DebugView::Lit);
    let targets = [Target::new(Format::R8G8B8A8_SRGB, DEPTH_FORMAT), Target::depth_only(DEPTH_FORMAT)];
    // SAFETY: the queue is dropped before the host, and no target has a render pass.
    let queue = unsafe { host.renderer().pipeline_queue(&targets) }.unwrap();
    assert!(queue.remaining() > 20);
    std::thread::scope(|scope| {
        (0..2).for_each(|_| _ = scope.spawn(|| queue.make_all().unwrap()));
        // The first update makes what only loading needs.
        host.update(&[]).unwrap();
    });
    assert_eq!(queue.remaining(), 0);

    let made = host.renderer().stats().pipelines;
    for shot in [Shot::new([0.0, 5.0, 9.0], [0.0, -0.3, -1.0]), Shot::new([-140.0, -14.0, 0.0], [1.0, 0.0, 0.0])] {
        host.frame_with_shadows(shot.view(SIZE), 1).unwrap();
    }
    assert_eq!(host.renderer().stats().pipelines, made);
}
