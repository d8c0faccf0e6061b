//! The cache against the reference picture, on the built-in world.

use farfield::world::{Maps, Material, OpenOptions, Scene};
use farfield::{Compression, DebugView, Filter, Shading};
use farfield_host::{Gpu, Headless};
use glam::{DVec2, DVec3};

use crate::support::*;

#[test]
fn virtual_scores_39_db_against_direct_and_37_with_bc() {
    let world = Scene::builtin(&OpenOptions::default()).unwrap().take_world().unwrap();
    let ground = f64::from(world.heights().height_at([0.0; 2]));
    let shots = [
        Shot::new([0.0, ground + 1.7, 0.0], [0.3, -0.4, -1.0]),
        Shot::new([0.0, ground + 500.0, 0.0], [1.0, -0.6, 0.4]),
    ];
    let gpu = Gpu::for_test();
    let start =
        |compression| Headless::new(&gpu, world.clone(), settings().with_compression(compression), [640, 360]).unwrap();
    let mut direct = start(Compression::None);
    direct.renderer_mut().set_shading(Shading::Direct);
    let shots = shots.map(|shot| (shot, shoot(&mut direct, shot)));
    let [plain, compressed] = [(Compression::None, 39.5), (Compression::Bc, 37.5)].map(|(compression, least)| {
        let mut host = start(compression);
        shots.each_ref().map(|(shot, direct)| {
            let cached = shoot(&mut host, *shot);
            let score = psnr(&cached, direct);
            println!("{compression:?} from {:.0} m: {score:.1} dB", shot.eye.y - ground);
            assert!(score >= least && host.renderer().stats().level_bias == 0);
            cached
        })
    });
    for (plain, compressed) in plain.iter().zip(&compressed) {
        println!("BC against uncompressed: {:.1} dB", psnr(plain, compressed));
        assert!((40.5..90.0).contains(&psnr(plain, compressed)));
    }
}

#[test]
fn the_anisotropic_filter_covers_the_whole_footprint() {
    // Stripes across the view, a little finer than a pixel is long, so that whatever is left of them is aliasing.
    let (gpu, shot) = (Gpu::for_test(), Shot::new([0.3, 1.0, 0.0], [0.0, -0.2, -1.0]));
    let stripes = |at: DVec2| DVec3::splat(0.45 + 0.4 * (at.y * std::f64::consts::TAU).sin());
    let mut host = host(&gpu, flat_world(512.0, plain(0.5, 64, stripes)), settings().with_filter(Filter::Anisotropic));
    let score = psnr(&shoot(&mut host, shot), &shot.trace(8, |at| stripes(at * 2.0)));
    // Lavapipe scores 31.9 dB, and 30.9 if footprints are cut to what the border holds.
    assert!(score > 31.5, "{score:.1} dB");
}

#[test]
fn bc_keeps_flat_ground_of_any_brightness_flat() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([0.0; 2], 3.0));
    for color in [[255; 3], [247, 251, 247], [230, 231, 233], [132, 130, 132], [3, 2, 1]] {
        let mut host = host(&gpu, flat_world(64.0, solid(color)), settings().with_compression(Compression::Bc));
        let worst = shoot(&mut host, shot)
            .pixels
            .iter()
            .map(|&pixel| difference(pixel, [color[0], color[1], color[2], 255]))
            .max();
        assert!(worst <= Some(4), "{color:?} is off by {worst:?}");
    }
}

#[test]
fn direct_reads_compressed_maps_when_the_caches_are_compressed() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([0.0; 2], 3.0));
    let bumps = bitmap(64, |uv| [(60.0 + 130.0 * uv.x) as u8, (200.0 - 90.0 * uv.y) as u8, 255, 255]);
    let maps = Maps::new(bitmap(64, |uv| encode(waves(uv)))).with_normal(bumps).with_occlusion(bitmap(4, |_| [90; 4]));
    let mut hosts = [Compression::None, Compression::Bc].map(|compression| {
        let world = flat_world(64.0, Material::new("", maps.clone()).with_detile(false));
        host(&gpu, world, settings().with_compression(compression))
    });
    for view in [DebugView::Albedo, DebugView::Normal, DebugView::Material] {
        let [plain, compressed] = hosts.each_mut().map(|host| {
            host.renderer_mut().set_shading(Shading::Direct);
            host.renderer_mut().set_debug_view(view);
            shoot(host, shot)
        });
        assert!((36.0..70.0).contains(&psnr(&plain, &compressed)), "{view:?}: {}", psnr(&plain, &compressed));
    }
}
