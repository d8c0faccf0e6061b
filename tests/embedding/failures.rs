//! Memory runs out and devices are lost: a typed error, no leak, no panic, and the world is saved.

use std::collections::BTreeSet;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ash::vk;
use farfield::pyramid::Procedural;
use farfield::world::{Brush, Decal, Heightfield, Maps, SplatMap, World};
use farfield::{Compression, Edges, Error, Host, Renderer, Settings};
use farfield_host::Gpu;

use crate::canvas::*;
use crate::faulty_device;
use crate::ledger::Ledger;
use crate::rig::*;
use crate::support::{Shot, assert_alike, checker, flat_world, plain, solid};

const TINY: [u32; 2] = [16, 16];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    New,
    FirstUpdate,
    Draw,
    Edits,
    Replacement,
}

fn tiny_settings() -> Settings {
    settings().with_cache_tiles(3).with_page_budget(1).with_compression(Compression::Bc).with_frames_in_flight(1)
}

fn small_world() -> World {
    flat_world(64.0, plain(8.0, 8, checker))
}

/// A renderer's life, with every kind of change that allocates. It checks what must hold after a failure.
fn live(gpu: &Gpu, host: Host) -> Result<(), (Stage, Error)> {
    let mut rig = Rig::on(gpu, host, small_world(), tiny_settings()).map_err(|error| (Stage::New, error))?;
    let (views, canvas) = ([Shot::above([0.0; 2], 20.0).view(TINY)], Canvas::new(gpu, Setup { size: TINY, ..PLAIN }));
    let mut mark = 0.0;
    let outcome =
        [Stage::FirstUpdate, Stage::Draw, Stage::Edits, Stage::Replacement].into_iter().try_for_each(|stage| {
            let world = rig.renderer.world_mut().unwrap();
            match stage {
                Stage::Edits => {
                    world.set_materials(vec![plain(8.0, 16, checker), solid([9; 3])]).unwrap();
                    world.paint(Brush::new([0.0; 2], 5.0), 0, 1.0).unwrap();
                    let image = world.add_decal_image(Maps::color([255, 0, 0])).unwrap();
                    world.add_decal(Decal::new(image, [0.0; 2], [4.0; 2])).unwrap();
                }
                Stage::Replacement => {
                    mark = 5.0;
                    let heights = Heightfield::from_fn(9, 9, [32.0; 2], |_| 5.0).unwrap();
                    *world = World::new(heights, vec![solid([99; 3])]).unwrap();
                }
                _ => {}
            }
            let result = if stage == Stage::Draw { rig.draw_on(&canvas, &[0], display()) } else { rig.update(&views) };
            result.map_err(|error| (stage, error))
        });
    if let Err((stage, error)) = &outcome
        && *stage != Stage::Draw
    {
        // A half-recorded frame is never built upon.
        assert_eq!(rig.update(&views).as_ref(), Err(error));
        assert_eq!(rig.draw_on(&canvas, &[0], display()).as_ref(), Err(error));
        assert_eq!(rig.renderer.sampling_set(0).as_ref(), Err(error));
    }
    let world = rig.renderer.into_world().unwrap();
    assert_eq!(world.heights().height_at([0.0; 2]), mark);
    assert_eq!(world.decal_count(), usize::from(matches!(outcome, Err((Stage::Edits, _)))));
    outcome
}

#[test]
fn each_allocation_can_fail() {
    let gpu = Gpu::for_test();
    let attempt = |refuse| {
        let ledger = Ledger::new(&gpu);
        ledger.accounts().refuse = refuse;
        let outcome = live(&gpu, faulty_device::host(&gpu, None).with_allocator(ledger.clone()));
        assert!(!faulty_device::log().calls.contains(&"allocate_memory"), "it went round the host's allocator");
        assert_eq!((ledger.accounts().live.len(), faulty_device::log().live), (0, 0), "a leak after {outcome:?}");
        let asked = ledger.accounts().asked.clone();
        (outcome, asked)
    };
    let (outcome, names) = attempt(None);
    outcome.unwrap();
    let mut stages = BTreeSet::new();
    for (number, expected) in names.iter().enumerate() {
        let (stage, error) = attempt(Some(number)).0.unwrap_err();
        let is_named =
            matches!(&error, Error::OutOfMemory { name, reason, .. } if name == expected && reason == "over budget");
        assert!(is_named, "{expected}: {error:?}");
        stages.insert(stage);
    }
    assert!(
        stages.is_superset(&[Stage::New, Stage::FirstUpdate, Stage::Edits, Stage::Replacement].into()),
        "{stages:?}"
    );
}

/// Fails every call from some point on. The points are the first and last use of each function, and so cover them all.
fn fail_calls(result: vk::Result, is_right: impl Fn(&str, &Error) -> bool) {
    let gpu = Gpu::for_test();
    live(&gpu, faulty_device::host(&gpu, None)).unwrap();
    let calls = faulty_device::log().calls;
    assert!(
        ["allocate_memory", "create_graphics_pipelines", "get_query_pool_results"]
            .iter()
            .all(|call| calls.contains(call))
    );
    for (number, call) in calls.iter().enumerate() {
        if calls[..number].contains(call) && calls[number + 1..].contains(call) {
            continue;
        }
        let (stage, error) = live(&gpu, faulty_device::host(&gpu, Some((number, result)))).unwrap_err();
        assert!(is_right(call, &error), "{call} in {stage:?}: {error:?}");
        assert_eq!(faulty_device::log().live, 0, "a leak after {call} in {stage:?}");
    }
}

/// Vulkan never reports a lost device from these, and gpu-allocator passes on only a message.
fn is_the_allocators(call: &str) -> bool {
    ["allocate_memory", "map_memory"].contains(&call)
}

#[test]
fn the_device_can_be_lost_in_any_function() {
    fail_calls(vk::Result::ERROR_DEVICE_LOST, |call, error| match error {
        Error::OutOfMemory { .. } => is_the_allocators(call),
        _ => *error == Error::DeviceLost,
    });
}

#[test]
fn the_driver_can_run_out_of_memory_in_any_function() {
    let fault = vk::Result::ERROR_OUT_OF_DEVICE_MEMORY;
    fail_calls(fault, |call, error| match error {
        Error::Vulkan { result, .. } => *result == fault,
        _ => matches!(error, Error::OutOfMemory { .. }) && is_the_allocators(call),
    });
}

#[test]
fn a_world_saved_from_a_lost_device_draws_on_a_new_one() {
    let (view, gpu) = (Shot::above([0.0; 2], 20.0).view(SIZE), Gpu::for_test());
    let mut rig = Rig::on(&gpu, faulty_device::host(&gpu, None), small_world(), settings()).unwrap();
    let world = rig.renderer.world_mut().unwrap();
    let image = world.add_decal_image(Maps::color([255, 0, 0])).unwrap();
    world.add_decal(Decal::new(image, [0.0; 2], [4.0; 2])).unwrap();
    let expected = rig.shoot(view);
    faulty_device::host(&gpu, Some((0, vk::Result::ERROR_DEVICE_LOST)));
    assert_eq!(rig.update(&[view]), Err(Error::DeviceLost));
    let found = Rig::new(&Gpu::for_test(), rig.renderer.into_world()).shoot(view);
    assert_alike(&found, &expected, 0, "after a lost device");
}

#[test]
fn creating_and_dropping_leaks_nothing() {
    let gpu = Gpu::for_test();
    // The source holds the sender. A loading thread is never waited for, so one may keep it a little longer.
    let (sender, receiver) = mpsc::channel::<()>();
    let mut source = Some(Procedural::new([300, 200], move |_, _| {
        let _held = &sender;
        [1, 2, 3]
    }));
    for round in 0..8 {
        let mut rig = Rig::on(&gpu, faulty_device::host(&gpu, None), small_world(), tiny_settings()).unwrap();
        if let Some(source) = source.take() {
            rig.renderer.add_megatexture(source, Edges::Clamp).unwrap();
        }
        for _ in 0..3 - round % 4 {
            rig.update(&[Shot::above([0.0; 2], 20.0).view(TINY)]).unwrap();
        }
        assert!(faulty_device::log().live > 20);
        drop(rig);
        assert_eq!(faulty_device::log().live, 0, "round {round}");
    }
    // The limit is only there so that a leak fails instead of hanging.
    assert_eq!(receiver.recv_timeout(Duration::from_secs(120)), Err(RecvTimeoutError::Disconnected));
}

#[test]
fn a_renderer_that_cannot_be_made_gives_the_world_back() {
    let (gpu, mut world) = (Gpu::for_test(), Some(small_world()));
    for refused in 0.. {
        let ledger = Ledger::new(&gpu);
        ledger.accounts().refuse = Some(refused);
        // SAFETY: the device has the features and outlives the renderer, which records nothing.
        match unsafe { Renderer::try_new(gpu.host().with_allocator(ledger), world.take(), tiny_settings()) } {
            Ok(renderer) => return assert!(refused > 10 && renderer.world().is_some()),
            Err(failure) => {
                assert!(matches!(failure.error(), Error::OutOfMemory { .. }));
                world = failure.into_world();
            }
        }
    }
}

#[test]
fn a_splat_map_too_wide_for_the_device_is_refused_before_anything_is_recorded() {
    let (gpu, view) = (Gpu::for_test(), Shot::above([0.0; 2], 20.0).view(SIZE));
    let mut rig =
        Rig::on(&gpu, faulty_device::host_with_small_images(&gpu), small_world(), settings().with_cache_tiles(8))
            .unwrap();
    let expected = rig.shoot(view);
    rig.renderer.world_mut().unwrap().set_splat(Some(SplatMap::new(4097, 1, vec![vec![[9; 4]; 4097]]).unwrap()));
    assert!(matches!(rig.update(&[view]), Err(Error::Setting { name: "the splat map's side", .. })));
    rig.renderer.world_mut().unwrap().set_splat(None);
    assert_alike(&rig.shoot(view), &expected, 0, "after a refused splat map");
}

#[test]
fn caches_that_cannot_grow_stay_as_they_are_with_a_warning() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([0.0; 2], 20.0));
    let ledger = Ledger::new(&gpu);
    let host = gpu.host().with_allocator(ledger.clone());
    let mut rig = Rig::on(&gpu, host, small_world(), tiny_settings().with_cache_follows_views(true)).unwrap();
    let (expected, tiles) = (rig.shoot(shot.view(SIZE)), rig.renderer.stats().cache_tiles);
    let next = ledger.accounts().asked.len();
    ledger.accounts().refuse = Some(next + 1);
    rig.update(&[shot.view([1920, 1080])]).unwrap();
    assert!(rig.renderer.warnings()[0].contains("no memory") && rig.renderer.stats().cache_tiles == tiles);
    assert_alike(&rig.shoot(shot.view(SIZE)), &expected, 0, "after the caches could not grow");
}
