//! Heights and maps that are paged: they show what whole ones would, in memory that does not follow the world.

use farfield::world::{Brush, Cover, CoverKind, Heightfield, Placement, SplatMap, Water, World};
use farfield::{DebugView, Shading, Sun, View};
use farfield_host::{Gpu, Headless};

use crate::support::*;

/// Rough ground with a rule on its slope, and a splat map over that. Neither map's side is a power of two.
fn large_world(side: f64, samples: u32) -> World {
    let height = |[x, z]: [f64; 2]| 40.0 * (x / 130.0).sin() * (z / 110.0).cos() + 5.0 * (x / 11.0 + z / 17.0).sin();
    let ground = Heightfield::from_fn(samples, samples - 100, [side; 2], |at| height(at) as f32).unwrap();
    let steep = solid([200, 180, 90]).with_placement(Placement::everywhere().with_slopes(20.0, 90.0, 15.0));
    let painted = solid([40, 60, 220]).with_placement(Placement::nowhere());
    let mut world = World::new(ground, vec![solid([60, 140, 60]), steep, painted]).unwrap();
    let weight = |pixel: u32| {
        127.0 + 120.0 * (f64::from(pixel % samples) / 5.0).sin() * (f64::from(pixel / samples) / 7.0).sin()
    };
    let pixels = (0..samples * samples).map(|pixel| [0, 0, weight(pixel) as u8, 0]).collect();
    world.set_splat(Some(SplatMap::new(samples, samples, vec![pixels]).unwrap().with_over_rules(true)));
    world
}

fn over(host: &Headless, [x, z]: [f64; 2], height: f64, forward: [f64; 3]) -> Shot {
    Shot::new([x, f64::from(host.renderer().world().unwrap().heights().height_at([x, z])) + height, z], forward)
}

#[test]
fn pages_made_from_windows_show_what_direct_shading_reads_in_whole_maps_also_at_the_edge_and_after_edits() {
    let gpu = Gpu::for_test();
    let [mut paged, mut whole] = [(); 2].map(|()| host(&gpu, large_world(2400.0, 1201), settings()));
    whole.renderer_mut().set_shading(Shading::Direct);
    for (place, height, least) in
        [([30.0, 20.0], 6.0, 48.0), ([-1195.0, 1190.0], 60.0, 44.0), ([1100.0, -900.0], 900.0, 36.0)]
    {
        let shot = over(&paged, place, height, [0.1, -1.0, -0.3]);
        for (view, is_edited) in [(DebugView::Albedo, false), (DebugView::Normal, true), (DebugView::Material, false)] {
            let [found, expected] = [&mut paged, &mut whole].map(|host| {
                if is_edited {
                    edit(host).sculpt(Brush::new(place, height), height as f32 / 4.0).unwrap();
                    edit(host).paint(Brush::new(place, height / 2.0), 1, 1.0).unwrap();
                }
                host.renderer_mut().set_debug_view(view);
                shoot(host, shot)
            });
            let score = psnr(&found, &expected);
            println!("{view:?} from {height} m: {score:.1} dB");
            assert!(score > least, "{view:?} from {height} m: {score:.1} dB");
        }
    }
    let [paged, whole] = [paged, whole].map(|host| host.renderer().stats().gpu_bytes);
    assert!(paged + 15_000_000 < whole, "{paged} and {whole} bytes");
}

#[test]
fn a_world_of_131_km_takes_no_more_memory_than_one_of_8() {
    let gpu = Gpu::for_test();
    let [small, large] = [(8192.0, 2052), (131_072.0, 4097)].map(|(side, samples)| {
        let mut host = host(&gpu, large_world(side, samples), settings().with_shader_heights(false));
        let shot = over(&host, [0.0; 2], 2.0, [0.0, -1.0, -0.2]);
        shoot(&mut host, shot);
        host.renderer().stats().gpu_bytes - host.renderer().stats().texturing_bytes
    });
    assert!(large < small + 2_000_000 && large < 32_000_000, "{small} and {large} bytes");
}

#[test]
fn shadows_from_heights_of_16_bits_are_those_from_exact_ones_also_after_a_sculpt_past_their_range() {
    let gpu = Gpu::for_test();
    let mut hosts = [true, false].map(|is_exact| {
        let mut host = host(
            &gpu,
            World::new(hills(512.0), vec![solid([170; 3])]).unwrap(),
            settings().with_shader_heights(is_exact),
        );
        host.renderer_mut().set_debug_view(DebugView::Lit);
        host.renderer_mut().set_sun(Sun::new(70.0, 12.0));
        host
    });
    for metres in [0.0, 20.0, 300.0] {
        let [exact, found] = hosts.each_mut().map(|host| {
            edit(host).sculpt(Brush::new([200.0, -60.0], 30.0), metres).unwrap();
            shoot(host, Shot::above([0.0; 2], 300.0))
        });
        assert_alike(&found, &exact, 2, &format!("shadows after a sculpt of {metres} m"));
    }
}

fn grassy_hills() -> World {
    let mut world = World::new(hills(700.0), vec![bumpy(waves)]).unwrap();
    world.set_cover(vec![Cover::new(CoverKind::Grass, "bumpy").with_density(30.0)]).unwrap();
    world.set_horizon(true);
    world
}

#[test]
fn after_evictions_a_larger_cache_and_sculpts_the_ground_and_its_horizon_are_those_of_a_fresh_load() {
    let (gpu, mut random) = (Gpu::for_test(), Random(3));
    for sea in [None, Some(Water::new(-20.0))] {
        let mut world = grassy_hills();
        world.set_water(sea).unwrap();
        let mut flown = host(&gpu, world, settings());
        let (near, far) =
            (over(&flown, [40.0, 30.0], 1.5, [1.0, -0.2, 0.3]), Shot::new([200.0, 200.0, 0.0], [1.0, -0.15, 0.1]));
        // One view stands still among others that go everywhere, and that together need more tiles than there were.
        for step in 0..30 {
            let others = (0..if step == 20 { 24 } else { 1 })
                .map(|_| over(&flown, random.near([0.0; 2], 340.0), 2.0, [1.0, -0.1, 0.0]).view(SIZE));
            let shadows = others.map(|view| view.with_geometry_of(&view));
            flown.update(&[near.view(SIZE), far.view(SIZE)].into_iter().chain(shadows).collect::<Vec<_>>()).unwrap();
        }
        for (place, metres) in [([45.0, 32.0], 1.0), ([280.0, 0.0], 90.0), ([350.0, 60.0], -70.0)] {
            edit(&mut flown).sculpt(Brush::new(place, f64::from(f32::abs(metres)) + 2.0), metres).unwrap();
            flown.update(&[near.view(SIZE), far.view(SIZE)]).unwrap();
        }
        let mut fresh = host(&gpu, flown.renderer().world().unwrap().clone(), settings());
        for shot in [near, far] {
            let score = psnr(&shoot(&mut flown, shot), &shoot(&mut fresh, shot));
            assert!(score > 60.0, "{score:.1} dB in {shot:?}, with {sea:?}");
        }
    }
}

#[test]
fn an_extreme_zoom_gets_coarser_ground_with_no_hole_in_it() {
    let world = World::new(hills(4000.0), vec![solid([200; 3])]).unwrap();
    let mut host = host(&Gpu::for_test(), world, settings().with_geometry_error(0.25));
    host.renderer_mut().set_shading(Shading::Flat);
    // It has the detail of a telescope, all over a wide view.
    let shot = Shot::new([0.0, 1200.0, 0.0], [0.0, -1.0, -0.1]);
    let view = shot.view(SIZE).with_geometry_of(&View::look_at(shot.eye.into(), [0.0; 3], 0.01, SIZE));
    (0..3).for_each(|_| host.update(&[view]).unwrap());
    host.draw(0).unwrap();
    assert!(host.picture().unwrap().pixels.iter().all(|pixel| pixel[0] > 0));
    assert!((20_000..=2048 * 64).contains(&host.renderer().stats().patches), "{:?}", host.renderer().stats());
}

#[test]
fn four_cascades_all_round_add_little_more_than_the_triangles_in_front_of_their_camera() {
    let mut host = host(&Gpu::for_test(), grassy_hills(), settings().with_geometry_error(1.0).with_page_budget(200));
    // Its detail is that of 1080 lines.
    let view = over(&host, [40.0, 30.0], 1.7, [1.0, -0.2, 0.3]).view(SIZE).with_level_bias(-2.6);
    let [alone, shadowed] = [0, 4].map(|count| {
        let views: Vec<View> =
            [view].into_iter().chain(farfield_host::cascades(&view, Sun::default(), count)).collect();
        (0..6).for_each(|_| host.update(&views).unwrap());
        host.renderer().stats().triangles
    });
    assert!(shadowed > alone + 50_000 && shadowed < 5 * alone / 2, "{alone} and {shadowed}");
}

#[test]
fn a_world_of_one_long_row_of_cells_settles() {
    let ground = Heightfield::from_fn(4097, 2, [4096.0, 1.0], |[x, _]| (x / 50.0).sin() as f32).unwrap();
    let mut host = host(&Gpu::for_test(), World::new(ground, vec![solid([200; 3])]).unwrap(), settings());
    assert_eq!(shoot(&mut host, Shot::new([0.0, 9.0, 0.01], [0.0, -1.0, -0.001])).at([160, 90]), [200, 200, 200, 255]);
}
