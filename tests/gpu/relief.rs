//! Ground that takes the shape of its height maps.

use farfield::world::{Decal, Heightfield, Maps, World};
use farfield::{DebugView, Shading, Sun};
use farfield_host::{Gpu, Picture};
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::support::*;

/// Marches each pixel's ray over the `bumpy` plain, and takes the colour where it goes under.
fn marched(shot: Shot, color: impl Fn(DVec2) -> DVec3) -> Picture {
    let is_under = |at: DVec3| at.y < 0.2 * (bumps(at.xz() / 2.0) - 0.5);
    let pixel = |centre: DVec2| {
        let ray = shot.ray(centre, SIZE).normalize();
        let (mut at, mut step) = (shot.eye - ray * (shot.eye.y - 0.1) / ray.y, 0.02);
        while step > 1e-4 {
            if is_under(at + ray * step) { step /= 2.0 } else { at += ray * step }
        }
        encode(color(at.xz() / 2.0))
    };
    Picture { size: SIZE, pixels: pixel_centres(SIZE).map(pixel).collect() }
}

#[test]
fn relief_is_where_rays_find_it_at_the_origin_and_60_km_out() {
    let (gpu, color) = (Gpu::for_test(), |uv: DVec2| waves(2.0 * uv).with_z(bumps(uv).powi(3)));
    let mut raised = host(&gpu, flat_world(131_072.0, bumpy(color)), settings());
    for (place, shading) in [(0.0, Shading::Virtual), (60_000.0, Shading::Virtual), (60_000.0, Shading::Direct)] {
        let shot = Shot::new([place + 0.3, 1.2, 1.1 - place], [0.3, -0.8, -1.0]);
        raised.renderer_mut().set_shading(shading);
        let score = psnr(&shoot(&mut raised, shot), &marched(shot, color));
        println!("{shading:?} at {place} m: {score:.1} dB");
        assert!(score > 33.0, "{shading:?} at {place} m: {score:.1} dB");
    }
    let shot = Shot::new([0.3, 1.2, 1.1], [0.3, -0.8, -1.0]);
    let mut flat = host(&gpu, flat_world(256.0, bumpy(color)), settings().with_relief(false));
    let score = psnr(&shoot(&mut flat, shot), &marched(shot, color));
    assert!(score < 24.0, "with no relief: {score:.1} dB");
    assert!(flat.renderer().stats().texturing_bytes < raised.renderer().stats().texturing_bytes);
}

#[test]
fn relief_has_no_cracks_against_the_sky_even_while_its_pages_arrive() {
    // The crest runs along a border between SubTextures, and the cameras look along others.
    let ridge = Heightfield::from_fn(97, 97, [300.0; 2], |[_, z]| (-0.3 * z.abs()) as f32).unwrap();
    let world = World::new(ridge, vec![bumpy(|_| DVec3::splat(0.5))]).unwrap();
    let (gpu, mut random) = (Gpu::for_test(), Random(5));
    let mut host = host(&gpu, world, settings().with_page_budget(6));
    for place in 0..8 {
        let (x, z) = (64.0 * f64::from(place % 3 - 1) + random.between(-0.5, 0.5), random.between(1.0, 4.0).exp2());
        let shot = Shot::new([x, random.between(0.2, 1.0) - 0.3 * z, z], [random.between(-0.3, 0.3), 0.0, -1.0]);
        for _ in 0..6 {
            host.frame(&[shot.view(SIZE)]).unwrap();
            let picture = host.picture().unwrap();
            for x in 0..SIZE[0] {
                let mut column = (0..SIZE[1]).skip_while(|&y| picture.at([x, y])[0] == 0).peekable();
                assert!(column.peek().is_some_and(|&top| top > 0), "{shot:?} should see both sky and ground");
                assert_eq!(column.find(|&y| picture.at([x, y])[0] == 0), None, "a crack in column {x} of {shot:?}");
            }
        }
    }
}

/// A plain with a red dome on it, 1.5 m across and `relief` high.
fn plain_with_stone(relief: f32) -> World {
    let mut world = flat_world(512.0, solid([90; 3]));
    let dome = |uv: DVec2| (1.0 - (2.0 * uv - 1.0).length_squared()).max(0.0);
    let albedo = bitmap(128, |uv| [255, 0, 0, if dome(uv) > 0.0 { 255 } else { 0 }]);
    let image = world.add_decal_image(Maps::new(albedo).with_height(bitmap(128, |uv| [(dome(uv) * 255.0) as u8; 4])));
    world.add_decal(Decal::new(image.unwrap(), [0.0; 2], [1.5; 2]).with_relief(relief)).unwrap();
    world
}

/// How many pixels of ground a level camera sees above the horizon, in the middle of its picture.
fn outline(picture: &Picture) -> f64 {
    f64::from(SIZE[1] / 2 - (0..SIZE[1]).find(|&y| picture.at([SIZE[0] / 2, y])[0] > 0).unwrap().min(SIZE[1] / 2))
}

#[test]
fn a_stones_outline_grows_smoothly_as_one_walks_to_it_and_back() {
    let mut host = host(&Gpu::for_test(), plain_with_stone(0.8), settings());
    let shot = |distance: f64| Shot::new([0.0, 0.3, distance], [0.0, 0.0, -1.0]);
    let distances = (0..60).map(|step| 16.0 * 0.97f64.powi(step));
    let mut last = outline(&shoot(&mut host, shot(16.0)));
    for distance in distances.clone().chain(distances.rev()) {
        host.frame(&[shot(distance).view(SIZE)]).unwrap();
        let (found, expected) = (outline(&host.picture().unwrap()), 0.5 / distance * 90.0 / 30f64.to_radians().tan());
        assert!(
            (found - last).abs() <= 2.0 && (found - expected).abs() <= 1.5,
            "{distance} m: {last}, {found}, {expected}"
        );
        last = found;
    }
}

#[test]
fn relief_that_is_added_dug_or_removed_shows_to_a_still_camera() {
    let (gpu, shot) = (Gpu::for_test(), Shot::new([0.0, 0.3, 2.5], [0.0, 0.0, -1.0]));
    let mut host = host(&gpu, plain_with_stone(0.0), settings());
    let flat = shoot(&mut host, shot);
    let (id, decal) = edit(&mut host).decals().next().map(|(id, decal)| (id, *decal)).unwrap();
    let mut with_relief = |relief: f32| {
        edit(&mut host).set_decal(id, decal.with_relief(relief)).unwrap();
        shoot(&mut host, shot)
    };
    let (raised, dug) = (with_relief(0.8), with_relief(-0.3));
    assert_alike(&raised, &shoot(&mut self::host(&gpu, plain_with_stone(0.8), settings()), shot), 1, "raised");
    assert!(outline(&raised) > 25.0 && outline(&dug) == 0.0 && psnr(&dug, &flat) < 45.0);
    assert_alike(&with_relief(0.0), &flat, 1, "flat again");
}

#[test]
fn a_stone_shades_the_ground_on_the_side_away_from_the_sun() {
    let mut host = host(&Gpu::for_test(), plain_with_stone(0.8), settings().with_geometry_error(1.0));
    host.renderer_mut().set_debug_view(DebugView::Lit);
    host.renderer_mut().set_sun(Sun::new(270.0, 20.0));
    let [east, west] = [0.95, -0.95].map(|x| decode(shoot(&mut host, Shot::above([x, 0.0], 4.0)).at([160, 90])).y);
    assert!(east < 0.5 * west, "{east} and {west}");
}
