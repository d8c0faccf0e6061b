//! Faults in paging that users of other renderers have met.

use farfield::world::{Heightfield, World};
use farfield::{DebugView, Filter, Sun, View};
use farfield_host::{Gpu, Headless, Picture};
use glam::{DVec2, DVec3};

use crate::support::*;

const EYE_HEIGHT: Shot = Shot { eye: DVec3::new(3.0, 1.7, 5.0), forward: DVec3::new(0.0, -0.28, -0.96) };
const PERIOD: f64 = 1500.0;

/// Colour that changes so slowly that even the pinned levels have it right, while ground from elsewhere is far off.
fn slow_world() -> World {
    flat_world(8192.0, plain(PERIOD, 256, waves))
}

#[track_caller]
fn assert_own_ground(host: &mut Headless, shot: Shot, what: &str) {
    let (mut picture, expected) = (host.picture().unwrap(), shot.trace(1, |position| waves(position / PERIOD)));
    // Towards the horizon a pixel is too long for one ray to stand for it.
    for ((pixel, expected), centre) in picture.pixels.iter_mut().zip(&expected.pixels).zip(pixel_centres(SIZE)) {
        if shot.ray(centre, SIZE).y > -0.08 {
            *pixel = *expected;
        }
    }
    assert_alike(&picture, &expected, 6, what);
}

#[test]
fn a_camera_that_stops_renders_nothing_more_and_runs_no_prepass() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, World::new(hills(2000.0), vec![plain(2.0, 64, checker)]).unwrap(), settings());
    let at = |step: u32| Shot::new([0.0, 8.0, -f64::from(step)], [0.2, -0.3, -1.0]);
    (0..20).for_each(|step| host.update(&[at(step).view(SIZE)]).unwrap());
    let settled = shoot(&mut host, at(20));
    assert_eq!(host.sharp_share().unwrap(), 1.0);
    let stats = host.renderer().stats();
    for _ in 0..10 {
        host.frame(&[at(20).view(SIZE)]).unwrap();
        assert!(host.renderer().is_settled());
    }
    assert_eq!(
        (host.renderer().stats().pages_rendered, host.picture().unwrap().pixels),
        (stats.pages_rendered, settled.pixels)
    );
    assert_eq!(host.renderer().pass_times().iter().map(|pass| pass.name()).collect::<Vec<_>>(), ["shade"]);
}

#[test]
fn a_view_of_several_sectors_finds_every_page() {
    let gpu = Gpu::for_test();
    let world = World::new(hills(2000.0), vec![solid([90; 3])]).unwrap();
    let mut host = Headless::new(&gpu, world, settings().with_cache_tiles(24), [1281, 721]).unwrap();
    shoot(&mut host, Shot::new([0.0, 6.0, 0.0], [0.5, -0.1, -1.0]));
    assert_eq!((host.sharp_share().unwrap(), host.renderer().stats().level_bias), (1.0, 0));
}

#[test]
fn resizing_subtextures_renders_no_page_again() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(8192.0, plain(2.0, 64, checker)), settings());
    let (low, high) = (Shot::above([20.0, 20.0], 0.5), Shot::above([20.0, 20.0], 12.0));
    let first = shoot(&mut host, low);
    shoot(&mut host, high);
    let before = host.renderer().stats();
    host.frame(&[low.view(SIZE)]).unwrap();
    assert_alike(&host.picture().unwrap(), &first, 0, "the first frame after a resize");
    shoot(&mut host, low);
    let after = host.renderer().stats();
    assert!(after.subtexture_resizes > before.subtexture_resizes);
    assert_eq!(after.pages_rendered, before.pages_rendered);
}

#[test]
fn sudden_moves_show_coarser_ground_but_never_foreign_ground() {
    let gpu = Gpu::for_test();
    // A cache small enough that each move evicts.
    let mut host = host(&gpu, slow_world(), settings().with_cache_tiles(8).with_page_budget(6));
    shoot(&mut host, EYE_HEIGHT);
    let (mut shot, mut random) = (EYE_HEIGHT, Random(3));
    for frame in 0..90 {
        match frame % 15 {
            0 => shot.forward *= DVec3::new(-1.0, 1.0, -1.0),
            8 => shot.eye = DVec3::new(random.between(-3e3, 3e3), random.between(0.5, 9.0), random.between(-3e3, 3e3)),
            _ => shot.eye.z -= shot.forward.z * 9.0,
        }
        host.frame(&[shot.view(SIZE)]).unwrap();
        assert_own_ground(&mut host, shot, &format!("sudden move {frame}"));
    }
    assert!(host.renderer().stats().pages_evicted > 100);
}

#[test]
fn a_cache_of_four_by_four_is_blurrier_and_stable() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, slow_world(), settings().with_cache_tiles(4));
    let settled = shoot(&mut host, EYE_HEIGHT);
    assert_own_ground(&mut host, EYE_HEIGHT, "a tiny cache");
    let stats = host.renderer().stats();
    assert!(stats.level_bias > 0 && stats.pages_resident <= 16);
    (0..200).for_each(|_| host.update(&[EYE_HEIGHT.view(SIZE)]).unwrap());
    assert_eq!(
        (shoot(&mut host, EYE_HEIGHT).pixels, host.renderer().stats().pages_rendered),
        (settled.pixels, stats.pages_rendered)
    );
}

#[test]
fn in_a_full_indirection_texture_far_subtextures_shrink_and_nothing_goes_dark() {
    let gpu = Gpu::for_test();
    // Every SubTexture within 400 m would like 256 pages a side, and there is room for 64 such.
    let mut host =
        host(&gpu, slow_world(), settings().with_subtexture_scale(Some(200.0)).with_subtexture_reach(Some(900.0)));
    shoot(&mut host, EYE_HEIGHT);
    assert_own_ground(&mut host, EYE_HEIGHT, "a full indirection texture");
    let side_at =
        |cell: [i32; 2]| host.renderer().regions().find(|r| r.subtexture() == Some(cell)).map_or(0, |r| r.side());
    assert!(side_at([0, 0]) == 256 && side_at([0, -6]) < 256);
    assert!(host.renderer().regions().map(|region| region.side().pow(2)).sum::<u32>() > 2048 * 2000);
}

#[test]
fn anisotropic_filtering_is_sharper_and_stays_inside_its_tile() {
    // Stripes that run away from the eye in red. In green, a slow wave that texels of another tile would break.
    let color = |uv: DVec2| DVec3::new(checker(DVec2::new(uv.x * 32.0, 0.0)).x, waves(uv).y, 0.0);
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(8192.0, plain(32.0, 1024, color)), settings());
    let expected = EYE_HEIGHT.trace(6, |position| color(position / 32.0));
    let errors = |picture: &Picture, channel: usize| {
        let in_band = |centre: DVec2| EYE_HEIGHT.ground(centre).is_some_and(|at| (-14.0..-2.0).contains(&at.y));
        let pairs =
            picture.pixels.iter().zip(&expected.pixels).zip(pixel_centres(SIZE)).filter(|(_, centre)| in_band(*centre));
        pairs.map(|((a, b), _)| u32::from(a[channel].abs_diff(b[channel]))).collect::<Vec<_>>()
    };
    let [trilinear, anisotropic] = [Filter::Trilinear, Filter::Anisotropic].map(|filter| {
        host.renderer_mut().set_filter(filter);
        let picture = shoot(&mut host, EYE_HEIGHT);
        assert!(errors(&picture, 1).into_iter().max() <= Some(3), "{filter:?} bleeds between tiles");
        errors(&picture, 0).into_iter().sum::<u32>()
    });
    assert!(anisotropic * 3 < trilinear * 2, "errors of {anisotropic} against {trilinear}");
}

#[test]
fn a_constant_slope_has_no_line_at_a_subtexture_border_under_a_low_sun() {
    let gpu = Gpu::for_test();
    let slope =
        Heightfield::from_fn(257, 257, [1024.0; 2], |[x, z]| (0.2 * (x - 64.0) + 0.1 * (z - 64.0)) as f32).unwrap();
    let mut host = host(&gpu, World::new(slope, vec![solid([170; 3])]).unwrap(), settings());
    host.renderer_mut().set_debug_view(DebugView::Lit);
    host.renderer_mut().set_sun(Sun::new(250.0, 4.0));
    for height in [1.0, 30.0, 150.0] {
        let picture = shoot(&mut host, Shot::above([64.0, 64.0], height));
        let steps = (0..picture.pixels.len() - SIZE[0] as usize).filter(|index| (index + 1) % SIZE[0] as usize != 0);
        let step_at = |i: usize| [1, SIZE[0] as usize].map(|by| difference(picture.pixels[i], picture.pixels[i + by]));
        assert!(steps.flat_map(step_at).max() <= Some(1) && picture.pixels[0][0] > 60, "from {height} m");
    }
}

#[test]
fn many_views_share_the_caches_and_cost_little_memory() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(8192.0, plain(2.0, 64, checker)), settings().with_cache_tiles(20));
    let alone = shoot(&mut host, EYE_HEIGHT);
    let one = host.renderer().stats();
    host.converge_all(&[EYE_HEIGHT.view(SIZE); 8]).unwrap();
    let eight = host.renderer().stats();
    assert_eq!((eight.pages_rendered, eight.texturing_bytes), (one.pages_rendered, one.texturing_bytes));
    assert!(eight.gpu_bytes <= one.gpu_bytes + (4 << 20));

    let elsewhere = Shot::above([-3000.0, 2000.0], 2.0);
    let scope = View::look_at(EYE_HEIGHT.eye.to_array(), [3.0, 0.0, -60.0], 2.0, SIZE);
    host.converge_all(&[scope, elsewhere.view(SIZE), EYE_HEIGHT.view(SIZE)]).unwrap();
    assert_eq!(host.sharp_share().unwrap(), 1.0, "the scope is blurred");
    host.draw(2).unwrap();
    assert_alike(&host.picture().unwrap(), &alone, 1, "one view among three");
    host.draw(1).unwrap();
    let shared = host.picture().unwrap();
    assert_alike(&shared, &shoot(&mut host, elsewhere), 1, "a distant view among three");
}
