//! The terrain's shape on screen.

use farfield::world::{Heightfield, World};
use farfield::{DebugView, Shading, Sun};
use farfield_host::Gpu;
use glam::{DVec2, DVec3};

use crate::support::*;

#[test]
fn there_are_no_cracks_and_the_outline_is_where_rays_find_it() {
    let (gpu, ground, mut random) = (Gpu::for_test(), hills(1100.0), Random(11));
    let mut host =
        host(&gpu, World::new(ground.clone(), vec![solid([200; 3])]).unwrap(), settings().with_geometry_error(1.0));
    host.renderer_mut().set_shading(Shading::Flat);
    for _ in 0..12 {
        let [x, z] = random.near([0.0; 2], 300.0);
        let y = f64::from(ground.height_at([x, z])) + random.between(0.0, 7.0).exp2();
        let shot =
            Shot::new([x, y, z], [random.between(-1.0, 1.0), random.between(-0.6, 0.0), random.between(-1.0, 1.0)]);
        let picture = shoot(&mut host, shot);
        let hits = |pixel: DVec2| ground.cast_ray(shot.eye.to_array(), shot.ray(pixel, SIZE).to_array()).is_some();
        // Ground or sky, each pixel shows what its own ray finds, or one that is three pixels away.
        for (pixel, centre) in picture.pixels.iter().zip(pixel_centres(SIZE)) {
            let around = [[0.0, 0.0], [0.0, -3.0], [3.0, 0.0], [-3.0, 0.0], [0.0, 3.0]].map(DVec2::from_array);
            let (is_ground, fault) = if pixel[0] == 0 { (false, "a hole") } else { (true, "ground in the sky") };
            assert!(around.iter().any(|&by| hits(centre + by) == is_ground), "{fault} at {centre} in {shot:?}");
        }
    }
}

#[test]
fn rock_is_not_smeared_down_an_80_degree_cliff() {
    let rise = 80f64.to_radians().tan();
    let cliff = Heightfield::from_fn(257, 257, [256.0; 2], |[_, z]| (-z * rise).clamp(-60.0, 60.0) as f32).unwrap();
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, World::new(cliff, vec![plain(1.0, 256, waves)]).unwrap(), settings());
    let shot = Shot::new([0.3, 0.0, 4.0], [0.0, -0.1, -1.0]);
    let mut expected = shoot(&mut host, shot);
    let found = host.picture().unwrap();
    for (pixel, centre) in expected.pixels.iter_mut().zip(pixel_centres(SIZE)) {
        let (ray, normal) = (shot.ray(centre, SIZE), DVec3::new(0.0, 1.0, rise));
        let point = shot.eye - ray * shot.eye.dot(normal) / ray.dot(normal);
        *pixel = encode(waves(DVec2::new(point.x, -point.y)));
    }
    assert_alike(&found, &expected, 8, "a cliff");
}

#[test]
fn a_ridge_casts_a_shadow_as_long_as_the_sun_says() {
    let ridge = |x: f64| (20.0 - x.abs() * 4.0).max(0.0) as f32;
    let gpu = Gpu::for_test();
    for (azimuth, axis, side) in [(270.0, 0, 1.0), (120.0, 0, -1.0), (20.0, 1, 1.0), (180.0, 1, -1.0)] {
        let ground = Heightfield::from_fn(257, 513, [512.0; 2], |at| ridge(at[axis])).unwrap();
        let mut host = host(&gpu, World::new(ground, vec![solid([170; 3])]).unwrap(), settings());
        let sun = Sun::new(azimuth, 20.0);
        host.renderer_mut().set_debug_view(DebugView::Lit);
        host.renderer_mut().set_sun(sun);
        let reach = f64::from(20.0 * sun.direction()[2 * axis].abs() / sun.direction()[1]);
        let [shaded, beyond, sunward] = [0.8, 1.2, -0.8].map(|share| {
            let mut place = [7.0; 2];
            place[axis] = share * reach * side;
            decode(shoot(&mut host, Shot::above(place, 1.0)).at([160, 90])).x
        });
        assert!(
            shaded < 0.4 * beyond && (beyond - sunward).abs() < 0.03,
            "sun at {azimuth}: {shaded} {beyond} {sunward}"
        );
    }
}

#[test]
fn a_hollow_is_darker_than_open_ground() {
    let pit = Heightfield::from_fn(257, 257, [512.0; 2], |[x, z]| (x.hypot(z) - 20.0).min(0.0) as f32).unwrap();
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, World::new(pit, vec![solid([170; 3])]).unwrap(), settings());
    host.renderer_mut().set_debug_view(DebugView::Material);
    let mut occlusion_at = |x: f64| shoot(&mut host, Shot::new([x, 30.0, 0.0], [0.0, -1.0, -0.001])).at([160, 90])[1];
    assert!(occlusion_at(0.0) < 150 && occlusion_at(100.0) >= 254);
}
