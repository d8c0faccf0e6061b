//! Sea, rivers and the horizon.

use farfield::world::{Heightfield, Maps, Road, Water, World};
use farfield::{DebugView, Shading};
use farfield_host::Gpu;
use glam::DVec3;

use crate::support::*;

const SAND: [u8; 3] = [200, 180, 140];

/// It falls by 1 m in 10 to the east, and meets the sea at X = 0.
fn coast() -> World {
    let ramp = Heightfield::from_fn(33, 33, [1024.0; 2], |[x, _]| (50.0 - 0.1 * x) as f32).unwrap();
    let mut world = World::new(ramp, vec![solid(SAND)]).unwrap();
    world.set_water(Some(Water::new(50.0))).unwrap();
    world
}

fn above_sea(x: f64) -> Shot {
    Shot::new([x, 60.0, 0.0], [0.0, -1.0, -0.001])
}

#[test]
fn the_sea_is_wet_at_its_edge_darkens_with_depth_and_ripples() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, coast(), settings());
    let [dry, wet, shallow, deep] = [-8.0, -0.3, 8.0, 300.0].map(|x| shoot(&mut host, above_sea(x)).at([160, 90]));
    assert!(dry[..3] == SAND && wet[0] < 175 && wet[0] > wet[2], "{dry:?} {wet:?}");
    assert!(
        shallow[0] < wet[0] && shallow[1] > shallow[0] && deep[2] > 2 * deep[0] && deep[1] < shallow[1],
        "{shallow:?} {deep:?}"
    );

    host.renderer_mut().set_debug_view(DebugView::Lit);
    let out_to_sea = Shot::new([100.0, 53.0, 0.0], [1.0, -0.3, 0.0]);
    let still = shoot(&mut host, out_to_sea);
    // It mirrors more of the sky towards the horizon.
    assert!(decode(still.at([160, 52])).z > 1.5 * decode(still.at([160, 175])).z);
    host.renderer_mut().set_time(1.0);
    assert!(psnr(&shoot(&mut host, out_to_sea), &still) < 45.0);

    let mut dry = self::host(&gpu, coast(), settings().with_water(false));
    assert_eq!(shoot(&mut dry, above_sea(300.0)).at([160, 90])[..3], SAND);
}

#[test]
fn water_exactly_at_a_plains_height_does_not_flicker() {
    let plain = Heightfield::from_fn(33, 33, [4096.0; 2], |_| 1234.5).unwrap();
    let mut world = World::new(plain, vec![solid(SAND)]).unwrap();
    world.set_water(Some(Water::new(1234.5))).unwrap();
    let (mut host, mut random) = (host(&Gpu::for_test(), world, settings()), Random(3));
    let first = shoot(&mut host, Shot::new([0.0, 1240.0, 0.0], [0.0, -1.0, -0.1])).at([160, 90]);
    for _ in 0..10 {
        let [x, z] = random.near([0.0; 2], 500.0);
        let shot =
            Shot::new([x, 1234.5 + random.between(-1.0, 7.0).exp2(), z], [random.between(-1.0, 1.0), -0.2, -1.0]);
        host.frame(&[shot.view(SIZE)]).unwrap();
        assert!(
            host.picture().unwrap().pixels.iter().all(|&pixel| pixel[0] == 0 || difference(pixel, first) <= 1),
            "{shot:?}"
        );
    }
}

#[test]
fn under_the_sea_all_is_blue_and_the_surface_is_bright() {
    let mut host = host(&Gpu::for_test(), coast(), settings());
    host.renderer_mut().set_debug_view(DebugView::Lit);
    let level = shoot(&mut host, Shot::new([150.0, 45.0, 0.0], [-1.0, 0.0, 0.3]));
    assert!(level.pixels.iter().all(|pixel| pixel[2] > pixel[0] && pixel[2] > 20));
    let up = shoot(&mut host, Shot::new([150.0, 48.0, 0.0], [0.01, 1.0, 0.0]));
    assert!(up.at([160, 90])[2] > level.at([160, 90])[2]);
    assert!(shoot(&mut host, Shot::new([150.0, 50.0, 0.0], [1.0, 0.0, 0.0])).pixels.iter().all(|pixel| pixel[2] > 0));
}

#[test]
fn a_river_holds_water_between_dry_banks_and_is_paint_without_it() {
    let (gpu, mut world) = (Gpu::for_test(), flat_world(512.0, solid(SAND)));
    let red = world.add_decal_image(Maps::color([255, 0, 0])).unwrap();
    world.add_road(Road::new(red, vec![[0.0, -200.0], [0.0, 200.0]], 10.0).with_water_depth(1.5)).unwrap();
    for (settings, shading) in [
        (settings(), Shading::Virtual),
        (settings(), Shading::Direct),
        (settings().with_relief(false), Shading::Virtual),
    ] {
        let mut host = host(&gpu, world.clone(), settings);
        host.renderer_mut().set_shading(shading);
        let [middle, bank] = [0.0, 9.0].map(|x| shoot(&mut host, Shot::above([x, 3.0], 6.0)).at([160, 90]));
        assert!(middle[0] < 110 && middle[1] > middle[0] && bank[..3] == SAND, "{shading:?}: {middle:?} {bank:?}");
    }
    let mut painted = host(&gpu, world, settings().with_water(false));
    assert_eq!(shoot(&mut painted, Shot::above([0.0, 3.0], 6.0)).at([160, 90]), [255, 0, 0, 255]);
}

#[test]
fn with_a_horizon_the_ground_goes_on_without_a_gap_and_ends_in_the_skys_colour() {
    let mut world = World::new(hills(1100.0), vec![plain(50.0, 64, |uv| waves(uv).max(DVec3::splat(0.1)))]).unwrap();
    world.set_horizon(true);
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, world.clone(), settings());
    let shot = Shot::new([480.0, 300.0, -400.0], [1.0, 0.0, -0.6]);
    // From 300 m up, 7 km away is 7 pixels under the horizon.
    let is_whole = |pixels: &[[u8; 4]]| pixels[100 * 320..].iter().all(|pixel| pixel[0] > 0);
    assert!(is_whole(&shoot(&mut host, shot).pixels));
    assert!(!is_whole(&shoot(&mut self::host(&gpu, world, settings().with_horizon(false)), shot).pixels));

    let top = |picture: &farfield_host::Picture, x: u32| (0..SIZE[1]).find(|&y| picture.at([x, y])[0] > 0).unwrap();
    let outline = shoot(&mut host, shot);
    host.renderer_mut().set_debug_view(DebugView::Lit);
    let lit = shoot(&mut host, shot);
    for x in 0..SIZE[0] {
        let y = top(&outline, x);
        assert!(difference(lit.at([x, y]), lit.at([x, y - 1])) <= 6, "an edge in column {x}");
    }
}
