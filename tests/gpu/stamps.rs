//! Decals and roads against pictures from the CPU.

use farfield::world::{Bitmap, Decal, Maps, Road, World};
use farfield::{DebugView, Shading};
use farfield_host::Gpu;
use glam::{DVec2, DVec3};

use crate::support::*;

const GROUND: [u8; 3] = [120, 130, 140];

fn ground() -> DVec3 {
    decode([GROUND[0], GROUND[1], GROUND[2], 255])
}

/// A gradient that tells its corners apart, and coverage that fades to nothing at its edges.
fn picture(uv: DVec2) -> (DVec3, f64) {
    let coverage = (uv * std::f64::consts::PI).map(|angle| angle.sin().powi(2)).element_product();
    (DVec3::new(0.1 + 0.8 * uv.x, 0.1 + 0.8 * uv.y, 0.3), coverage)
}

fn picture_maps() -> Maps {
    Maps::new(bitmap(256, |uv| {
        let ([r, g, b, _], coverage) = (encode(picture(uv).0), picture(uv).1);
        [r, g, b, (coverage * 255.0).round() as u8]
    }))
}

fn lay(under: DVec3, decal: &Decal, position: DVec2) -> DVec3 {
    // Clockwise from above, with Z pointing south, takes X towards Z.
    let own = DVec2::from_angle(-f64::from(decal.rotation()).to_radians())
        .rotate(position - DVec2::from_array(decal.position()));
    let uv = own / DVec2::from_array(decal.size().map(f64::from)) + 0.5;
    let ((color, coverage), [r, g, b]) = (picture(uv.clamp(DVec2::ZERO, DVec2::ONE)), decal.tint());
    under.lerp(color * decode([r, g, b, 255]), coverage * f64::from(decal.opacity()))
}

#[test]
fn decals_match_a_cpu_picture_across_page_and_subtexture_corners() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(131_072.0, solid(GROUND)), settings());
    let image = edit(&mut host).add_decal_image(picture_maps()).unwrap();
    for (corner, scale) in
        [([64.0, -128.0], 0.2), ([-59_904.0, 60_032.0], 1.0), ([1024.0, 0.0], 40.0), ([0.0, 8192.0], 300.0)]
    {
        let decal = |by: [f64; 2], size: [f32; 2]| {
            Decal::new(image, [0, 1].map(|axis| corner[axis] + by[axis] * scale), size.map(|side| side * scale as f32))
        };
        let bottom = decal([0.1, 0.0], [1.6, 0.9]).with_rotation(30.0).with_order(-1);
        let middle = decal([-0.2, 0.1], [0.7, 1.0]).with_tint([255, 128, 60]);
        let top = decal([0.0, -0.1], [0.8, 0.8]).with_rotation(-110.0).with_opacity(0.6);
        let ids = [middle, top, bottom].map(|decal| edit(&mut host).add_decal(decal).unwrap());
        let shot = Shot::above(corner, scale);
        let expected =
            shot.trace(1, |at| [bottom, middle, top].iter().fold(ground(), |under, decal| lay(under, decal, at)));
        for shading in [Shading::Direct, Shading::Virtual] {
            host.renderer_mut().set_shading(shading);
            assert_alike(&shoot(&mut host, shot), &expected, 3, &format!("decals at {corner:?} {shading:?}"));
        }
        ids.into_iter().for_each(|id| _ = edit(&mut host).remove_decal(id).unwrap());
    }
}

#[test]
fn thousands_of_decals_on_one_page_all_show() {
    let mut world = flat_world(512.0, solid([0; 3]));
    let image = world.add_decal_image(Maps::color([255; 3])).unwrap();
    for _ in 0..2000 {
        world.add_decal(Decal::new(image, [0.1, 0.1], [0.05; 2]).with_opacity(0.0005)).unwrap();
    }
    let gpu = Gpu::for_test();
    let found = decode(shoot(&mut host(&gpu, world, settings()), Shot::above([0.1, 0.1], 0.4)).at([160, 90])).x;
    assert!((found - (1.0 - 0.9995f64.powi(2000))).abs() < 0.006, "{found}");
}

#[test]
fn a_decal_fades_out_without_a_jump_as_the_camera_climbs() {
    let mut world = flat_world(8192.0, solid([0; 3]));
    let image = world.add_decal_image(Maps::color([255; 3])).unwrap();
    let mut random = Random(5);
    for _ in 0..20_000 {
        world.add_decal(Decal::new(image, random.near([0.0; 2], 60.0), [0.3; 2])).unwrap();
    }
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, world, settings());
    let means: Vec<f64> = (0..24)
        .map(|step| {
            let shot = Shot::above([0.0; 2], 8.0 * 1.12f64.powi(step));
            let picture = shoot(&mut host, shot);
            let inside = |(_, centre): &(_, DVec2)| shot.ground(*centre).unwrap().abs().max_element() < 50.0;
            let seen: Vec<f64> =
                picture.pixels.iter().zip(pixel_centres(SIZE)).filter(inside).map(|(p, _)| decode(*p).x).collect();
            seen.iter().sum::<f64>() / seen.len() as f64
        })
        .collect();
    assert!(means[0] > 0.09 && means[23] == 0.0, "{means:?}");
    assert!(means.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.2 * means[0]), "{means:?}");
}

#[test]
fn a_decals_normal_turns_with_it() {
    let mut world = flat_world(512.0, solid(GROUND));
    let image = world.add_decal_image(Maps::color([9; 3]).with_normal(Bitmap::solid([128, 192, 238, 255]))).unwrap();
    world.add_decal(Decal::new(image, [0.0; 2], [2.0; 2]).with_rotation(90.0)).unwrap();
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, world, settings());
    host.renderer_mut().set_debug_view(DebugView::Normal);
    let found = shoot(&mut host, Shot::above([0.0; 2], 1.0)).at([160, 90]);
    assert!(difference(found, [192, 238, 128, 255]) <= 2, "the image's top should point east: {found:?}");
}

fn ring_road(radius: f64) -> World {
    let mut world = flat_world(1024.0, solid([0; 3]));
    let image = world.add_decal_image(Maps::color([255; 3])).unwrap();
    let points = (-9..=9).map(|step| (DVec2::from_angle(f64::from(step) * 0.2) * radius).to_array()).collect();
    world.add_road(Road::new(image, points, 5.0).with_verge(1.5).with_opacity(0.5)).unwrap();
    world
}

#[test]
fn a_curved_road_covers_each_point_once_and_has_soft_verges() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, ring_road(64.0), settings());
    // Half opacity, so that a gap and an overlap both show. The view straddles a corner of four SubTextures.
    let color = |position: DVec2| DVec3::splat(0.5 * ((4.0 - (position.length() - 64.0).abs()) / 1.5).clamp(0.0, 1.0));
    for shading in [Shading::Virtual, Shading::Direct] {
        host.renderer_mut().set_shading(shading);
        for height in [1.0, 9.0] {
            let shot = Shot::above([64.0, 0.0], height);
            let pairs = shoot(&mut host, shot).pixels.into_iter().zip(shot.trace(1, color).pixels);
            let worst = pairs.map(|(found, expected)| (decode(found).x - decode(expected).x).abs()).fold(0.0, f64::max);
            assert!(worst < 0.035, "{shading:?} from {height} m is off by {worst}");
        }
    }
}

#[test]
fn a_roads_image_runs_on_across_its_pieces() {
    let mut world = flat_world(1024.0, solid([0; 3]));
    let image = world.add_decal_image(Maps::new(bitmap(256, |uv| encode(waves(uv))))).unwrap();
    let points = vec![[64.0, -400.0], [64.0, 1.0], [64.0, 90.0]];
    world.add_road(Road::new(image, points, 12.0).with_verge(0.0).with_repeat(1.3)).unwrap();
    let (gpu, shot) = (Gpu::for_test(), Shot::above([64.0, 0.0], 2.0));
    let expected = shot.trace(1, |at| waves(DVec2::new((at.x - 58.0) / 12.0, (at.y + 400.0) / 1.3)));
    assert_alike(&shoot(&mut host(&gpu, world, settings()), shot), &expected, 4, "a straight road");
}

#[test]
fn a_road_that_is_removed_from_a_tiny_world_is_gone_in_direct_shading() {
    let mut host = host(&Gpu::for_test(), flat_world(30.0, solid([200; 3])), settings());
    host.renderer_mut().set_shading(farfield::Shading::Direct);
    let image = edit(&mut host).add_decal_image(Maps::color([9; 3])).unwrap();
    let road = edit(&mut host).add_road(Road::new(image, vec![[-12.0, 0.0], [12.0, 0.0]], 10.0)).unwrap();
    assert!(shoot(&mut host, Shot::above([0.0; 2], 5.0)).at([160, 90])[0] < 20);
    edit(&mut host).remove_road(road).unwrap();
    assert_eq!(shoot(&mut host, Shot::above([0.0; 2], 5.0)).at([160, 90])[0], 200);
}
