//! Small pictures with a GPU's settings: anisotropic filtering of compressed caches.
//!
//! On lavapipe the shaders take workarounds, so `scripts/check-swiftshader` runs these again on a driver that takes the
//! branches that GPUs do.

use farfield::pyramid::Procedural;
use farfield::world::{Cover, CoverKind, Decal, Heightfield, Maps, Placement, Water, World};
use farfield::{Compression, DebugView, Edges, Filter, Prop, Settings, Shading, Target};
use farfield_host::{Gpu, Headless, Picture};
use glam::{DVec2, DVec3};

use crate::canvas::{DEPTH, PLAIN, SRGB, Setup, UNORM};
use crate::rig::{Rig, display};
use crate::support::*;

fn settings() -> Settings {
    let settings = Settings::default().with_cache_tiles(8);
    assert_eq!((settings.filter(), settings.compression()), (Filter::Anisotropic, Compression::Bc));
    settings
}

/// Draws it, and checks that the device and the cache took the settings as they were.
fn shoot_sharp(host: &mut Headless, shot: Shot) -> Picture {
    let picture = shoot(host, shot);
    assert_eq!((host.renderer().warnings(), host.renderer().stats().level_bias), (&[][..], 0));
    picture
}

/// Grey, because a BC1 block holds one line of colours.
fn grey_waves(uv: DVec2) -> DVec3 {
    DVec3::splat(waves(uv).element_sum() / 3.0)
}

#[test]
fn ground_matches_the_cpu_across_pages_levels_and_subtextures() {
    let mut host = host(&Gpu::for_test(), flat_world(256.0, plain(1.5, 256, grey_waves)), settings());
    let shot = Shot::new([63.0, 2.5, 66.0], [0.3, -1.0, -0.8]);
    let (found, expected) = (shoot_sharp(&mut host, shot), shot.trace(2, |position| grey_waves(position / 1.5)));
    println!("{:.1} dB", psnr(&found, &expected));
    assert_alike(&found, &expected, 8, "compressed ground");
    assert!(psnr(&found, &expected) >= 45.0);
    host.renderer_mut().set_debug_view(DebugView::Level);
    let levels = shoot_sharp(&mut host, shot).pixels;
    assert!(levels.iter().any(|level| *level != levels[0]), "no border between levels is in view");
}

#[test]
fn a_grazing_view_is_sharper_than_trilinear_and_reads_no_other_tile() {
    // Stripes that run away from the eye, on the left alone: a tap in another tile would bring some to the right.
    let color = |uv: DVec2| if uv.x < 0.5 { DVec3::splat(0.3) } else { checker(DVec2::new(uv.x * 32.0, 0.0)) };
    let mut host = host(&Gpu::for_test(), flat_world(64.0, plain(64.0, 1024, color)), settings());
    let shot = Shot::new([0.0, 3.0, 10.0], [0.0, -0.05, -1.0]);
    let expected = shot.trace(4, |position| color((position / 64.0).fract_gl()));
    let errors = |picture: &Picture, across: std::ops::Range<f64>| -> Vec<u32> {
        let is_within = |at: DVec2| across.contains(&at.x) && (-25.0..0.0).contains(&at.y);
        let pairs = picture.pixels.iter().zip(&expected.pixels).zip(pixel_centres(SIZE));
        let pairs = pairs.filter(|(_, centre)| shot.ground(*centre).is_some_and(is_within));
        pairs.map(|((a, b), _)| difference(*a, *b).into()).collect()
    };
    let [anisotropic, trilinear] = [Filter::Anisotropic, Filter::Trilinear].map(|filter| {
        host.renderer_mut().set_filter(filter);
        let picture = shoot_sharp(&mut host, shot);
        let worst = errors(&picture, 8.0..24.0).into_iter().max().unwrap();
        assert!(worst <= 4, "{filter:?}: plain ground is off by {worst}");
        errors(&picture, -8.0..-1.0).into_iter().sum::<u32>()
    });
    println!("errors of {anisotropic} against {trilinear}");
    assert!(anisotropic * 4 < trilinear);
}

/// Two materials on hills, and a decal.
fn small_world() -> World {
    let steep = plain(3.0, 64, checker).with_placement(Placement::everywhere().with_slopes(25.0, 90.0, 5.0));
    let mut world = World::new(hills(256.0), vec![plain(8.0, 64, waves), steep]).unwrap();
    let image = world.add_decal_image(Maps::color([200, 30, 30])).unwrap();
    world.add_decal(Decal::new(image, [4.0, -2.0], [6.0, 3.0]).with_rotation(30.0)).unwrap();
    world
}

const OVER_THE_DECAL: Shot = Shot { eye: DVec3::new(2.0, 16.0, 10.0), forward: DVec3::new(0.0, -0.8, -0.6) };

#[test]
fn the_lit_picture_is_that_of_direct_shading() {
    let mut host = Headless::new(&Gpu::for_test(), small_world(), settings(), SIZE).unwrap();
    let [cached, direct, flat] = [Shading::Virtual, Shading::Direct, Shading::Flat].map(|shading| {
        host.renderer_mut().set_shading(shading);
        shoot_sharp(&mut host, OVER_THE_DECAL)
    });
    println!("{:.1} dB, and {:.1} dB with no texture", psnr(&cached, &direct), psnr(&flat, &direct));
    assert!(psnr(&cached, &direct) >= 33.0 && psnr(&flat, &direct) < 25.0);
}

#[test]
fn a_gbuffer_holds_the_grounds_color_and_normal() {
    let (gpu, normal) = (Gpu::for_test(), DVec3::new(-0.3, 1.0, 0.2).normalize());
    let slope = Heightfield::from_fn(65, 65, [256.0; 2], |[x, z]| (0.3 * x - 0.2 * z) as f32).unwrap();
    let world = World::new(slope, vec![solid([250, 255, 245])]).unwrap();
    let mut rig = Rig::on(&gpu, gpu.host(), world, settings()).unwrap();
    rig.converge(&[Shot::above([0.0; 2], 6.0).view(PLAIN.size)]);
    let formats = [SRGB, UNORM, UNORM];
    let gbuffer = rig.draw(Setup { colors: &formats, ..PLAIN }, &[0], Target::gbuffer(formats, DEPTH));
    let all = |pixel: [u8; 4]| Picture { size: PLAIN.size, pixels: vec![pixel; pixel_centres(PLAIN.size).count()] };
    assert_alike(&gbuffer.picture(0), &all([250, 255, 245, 255]), 3, "compressed G-buffer albedo");
    let stored = (normal * 127.5 + 127.5).round().extend(255.0).as_u8vec4().to_array();
    assert_alike(&gbuffer.picture(1), &all(stored), 2, "compressed G-buffer normal");
    rig.renderer.set_debug_view(DebugView::Material);
    assert_alike(&gbuffer.picture(2), &rig.draw(PLAIN, &[0], display()).picture(0), 2, "compressed G-buffer material");
    assert!(gbuffer.picture(2).pixels.iter().all(|&[_, occlusion, metalness, _]| occlusion > 230 && metalness == 0));
}

#[test]
fn a_slanted_megatexture_matches_its_source() {
    let mut host = host(&Gpu::for_test(), None, settings());
    // 40 pixels a metre.
    let source = Procedural::new([4000, 4000], |at, _| {
        let [r, g, b, _] = encode(grey_waves(DVec2::from(at) / 40.0 / 8.0));
        [r, g, b]
    });
    let id = host.renderer_mut().add_megatexture(source, Edges::Clamp).unwrap();
    host.renderer_mut().set_props(vec![Prop::panel(id, [0.0; 3], 100.0)]).unwrap();
    let shot = Shot::new([0.0, 0.0, 6.0], [0.1, 0.6, -1.0]);
    let seen_at = |centre: DVec2| {
        let ray = shot.ray(centre, SIZE);
        let point = shot.eye - ray * shot.eye.z / ray.z;
        encode(grey_waves((DVec2::new(point.x, -point.y) + 50.0) / 8.0))
    };
    let expected = Picture { size: SIZE, pixels: pixel_centres(SIZE).map(seen_at).collect() };
    let found = shoot_sharp(&mut host, shot);
    println!("{:.1} dB", psnr(&found, &expected));
    assert_alike(&found, &expected, 8, "a compressed megatexture");
    assert!(psnr(&found, &expected) >= 46.0);
}

#[test]
fn relief_cover_water_and_horizon_are_those_of_direct_shading() {
    let slope = Heightfield::from_fn(33, 33, [64.0; 2], |[x, _]| (-0.1 * x) as f32).unwrap();
    let mut world = World::new(slope, vec![bumpy(grey_waves).with_relief(0.1)]).unwrap();
    let cover = [CoverKind::Grass, CoverKind::Flowers, CoverKind::Stones].map(|kind| Cover::new(kind, "bumpy"));
    world.set_cover(cover.into()).unwrap();
    world.set_water(Some(Water::new(-0.1))).unwrap();
    world.set_horizon(true);
    let settings = settings().with_cache_tiles(16).with_geometry_error(4.0).with_cover_amount(0.01);
    let mut host = Headless::new(&Gpu::for_test(), world, settings, [160, 90]).unwrap();
    let shot = Shot::new([0.0, 1.5, 0.0], [0.3, -0.4, -1.0]);
    let cached = shoot_sharp(&mut host, shot);
    assert!(host.renderer().stats().plants > 100);
    host.renderer_mut().set_shading(Shading::Direct);
    // On SwiftShader, a compute shader reads new BC maps as black until a draw has sampled them.
    shoot(&mut host, shot);
    let score = psnr(&cached, &shoot(&mut host, shot));
    assert!(score > 30.0, "{score:.1} dB");
}
