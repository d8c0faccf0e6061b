//! The albedo view of flat ground against pictures from the CPU.

use std::collections::BTreeSet;

use farfield::{DebugView, Filter, Shading};
use farfield_host::Gpu;
use glam::{DVec2, DVec3};

use crate::support::*;

/// Corners of pages at every level up to 4 km, and so of SubTextures and of the far image's pages.
const PLACES: [[f64; 2]; 2] = [[0.0, 0.0], [61_440.0, -61_440.0]];
const WORLD: f64 = 131_072.0;

#[test]
fn every_texel_of_a_millimetre_is_in_its_place() {
    let texel = |at: DVec2| {
        let mut random =
            Random((at.x.rem_euclid(1024.0) * 7919.0 + at.y.rem_euclid(1024.0) * 104_729.0).powf(1.5) as u64);
        decode([0; 4].map(|_: u8| random.between(90.0, 220.0) as u8))
    };
    let bilinear = |position: DVec2| {
        let at = position * 1024.0 - 0.5;
        let (corner, t) = (at.floor(), at - at.floor());
        let row = |y: f64| texel(corner + DVec2::new(0.0, y)).lerp(texel(corner + DVec2::new(1.0, y)), t.x);
        row(0.0).lerp(row(1.0), t.y)
    };
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(WORLD, plain(1.0, 1024, |uv| texel((uv * 1024.0).floor()))), settings());
    // Also at the far corner of a SubTexture, where offsets from the anchor are least precise.
    for place in PLACES.into_iter().chain([[63.75, -0.25]]) {
        let shot = Shot::above(place, 0.085);
        assert_alike(&shoot(&mut host, shot), &shot.trace(1, bilinear), 5, &format!("texels at {place:?}"));
    }
}

#[test]
fn no_border_shows_at_any_level() {
    let gpu = Gpu::for_test();
    // The far image starts at level 8 in the small world, and at level 9 in the large one.
    for (size, place) in [(8192.0, PLACES[0]), (WORLD, PLACES[0]), (WORLD, PLACES[1])] {
        let mut host = host(&gpu, flat_world(size, solid([0; 3])), settings());
        let mut views_across_levels = 0;
        for height in (0..17).map(|step| 0.15 * 1.7f64.powi(step)) {
            // Waves of about 60 pixels: filtering leaves them alone, and a shift of one pixel is 7 steps of 255.
            let (period, shot) = (height * 0.39, Shot::above(place, height));
            edit(&mut host).set_materials(vec![plain(period, 256, waves)]).unwrap();
            let expected = shot.trace(1, |position| waves(position / period));
            assert_alike(
                &shoot(&mut host, shot),
                &expected,
                3,
                &format!("{size} m world at {place:?} from {height:.1} m"),
            );

            host.renderer_mut().set_debug_view(DebugView::Level);
            let levels: BTreeSet<_> = shoot(&mut host, shot).pixels.into_iter().collect();
            views_across_levels += usize::from(levels.len() > 1);
            host.renderer_mut().set_debug_view(DebugView::Albedo);
        }
        assert!(views_across_levels >= 12, "only {views_across_levels} views had a border between levels");
    }
}

#[test]
fn every_filter_and_direct_shading_draw_the_same_ground() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(WORLD, plain(0.7, 256, waves)), settings());
    let shot = Shot::above(PLACES[1], 1.7);
    let expected = shot.trace(1, |position| waves(position / 0.7));
    for shading in [Shading::Virtual, Shading::Direct] {
        for filter in [Filter::Bilinear, Filter::Trilinear, Filter::Anisotropic] {
            host.renderer_mut().set_shading(shading);
            host.renderer_mut().set_filter(filter);
            assert_alike(&shoot(&mut host, shot), &expected, 4, &format!("{shading:?} {filter:?}"));
        }
    }
}

#[test]
fn the_same_ground_60_km_out_is_the_same_picture() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(WORLD, plain(0.5, 256, checker)), settings());
    let [near, far] = PLACES.map(|[x, z]| shoot(&mut host, Shot::new([x + 0.3, 1.7, z], [0.3, -0.8, -1.0])));
    assert_alike(&far, &near, 2, "60 km out");
}

#[test]
fn the_squares_of_a_checker_stay_one_metre_at_every_height() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(8192.0, plain(2.0, 256, checker)), settings());
    for height in [1.0, 2.5, 6.0, 12.0, 22.0] {
        let shot = Shot::above([5.0, 9.0], height);
        let picture = shoot(&mut host, shot);
        let mut checked = 0;
        for (pixel, centre) in picture.pixels.iter().zip(pixel_centres(SIZE)) {
            let position = shot.ground(centre).unwrap();
            if (position - position.floor() - 0.5).abs().max_element() < 0.25 {
                assert_eq!(
                    decode(*pixel).x > 0.425,
                    checker(position / 2.0) == DVec3::splat(0.8),
                    "at {position} from {height} m"
                );
                checked += 1;
            }
        }
        assert!(checked > 5000);
    }
}
