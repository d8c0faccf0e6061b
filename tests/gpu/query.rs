//! The surface query on the CPU, against what is drawn.

use farfield::world::{Brush, Heightfield, Maps, Placement, Road, SplatMap, Surface, Water, World};
use farfield_host::{Gpu, Headless};
use glam::{DVec2, DVec3};

use crate::support::*;

/// Each pixel's linear colour, and what the query says of the ground that its ray meets.
fn seen_and_asked(host: &mut Headless, [x, z]: [f64; 2], altitude: f64) -> Vec<(DVec3, Surface)> {
    let ground = f64::from(host.renderer().world().unwrap().heights().height_at([x, z]));
    let shot = Shot::new([x, ground + altitude, z], [0.02, -1.0, -0.05]);
    let (picture, world) = (shoot(host, shot), host.renderer().world().unwrap());
    let ask = |centre: DVec2| {
        let hit = world.heights().cast_ray(shot.eye.to_array(), shot.ray(centre, SIZE).to_array()).unwrap();
        world.surface_at([hit.position[0], hit.position[2]])
    };
    picture
        .pixels
        .iter()
        .zip(pixel_centres(SIZE))
        .step_by(7)
        .map(|(&pixel, centre)| (decode(pixel), ask(centre)))
        .collect()
}

/// Materials 1, 4 and 5 are red, green and blue, and the others black, so a pixel's colour is their weights.
fn primaries(heights: Heightfield) -> World {
    let rule = Placement::everywhere();
    let materials = [
        ([0; 3], rule),
        ([255, 0, 0], rule.with_coverage(0.5)),
        ([0; 3], Placement::nowhere()),
        ([0; 3], rule.with_coverage(0.2)),
        ([0, 255, 0], rule.with_heights(40.0, 43.0, 1.0)),
        ([0, 0, 255], rule.with_slopes(17.0, 90.0, 4.0)),
    ];
    World::new(heights, materials.map(|(color, rule)| solid(color).with_placement(rule)).to_vec()).unwrap()
}

#[track_caller]
fn assert_weights_are_drawn(pixels: &[(DVec3, Surface)], what: &str) {
    let weights = |surface: &Surface| DVec3::from_array([1, 4, 5].map(|index| surface.weight(index).into()));
    let errors: Vec<f64> =
        pixels.iter().map(|(color, surface)| (*color - weights(surface)).abs().max_element()).collect();
    let (worst, mean) = (errors.iter().copied().fold(0.0, f64::max), errors.iter().sum::<f64>() / errors.len() as f64);
    let heaviest = [1, 4, 5].map(|index| pixels.iter().filter(|(_, surface)| surface.material() == index).count());
    println!("{what}: off by {mean:.4}, and at most {worst:.3}; heaviest in {heaviest:?} of {}", pixels.len());
    assert!(mean < 0.015 && worst < 0.15, "{what}");
    assert!(heaviest.iter().all(|&count| count > 100), "{what}: the view must hold borders of them all");
}

#[test]
fn weights_are_those_drawn_by_rules_by_paint_over_them_and_by_splat() {
    let gpu = Gpu::for_test();
    let height = |[x, z]: [f64; 2]| (40.0 + 3.0 * (x / 8.0).sin() * (z / 11.0).cos()) as f32;
    let world = primaries(Heightfield::from_fn(401, 301, [800.0, 900.0], height).unwrap());
    let (mut host, at) = (host(&gpu, world, settings().with_geometry_error(0.25)), [310.0, -270.0]);
    assert_weights_are_drawn(&seen_and_asked(&mut host, at, 24.0), "rules");

    edit(&mut host).paint(Brush::new([305.0, -272.0], 9.0), 4, 0.7).unwrap();
    assert_weights_are_drawn(&seen_and_asked(&mut host, at, 24.0), "paint over rules");

    let mut random = Random(3);
    let layers = [(); 2].map(|()| (0..90 * 110).map(|_| [(); 4].map(|()| random.below(200) as u8)).collect());
    edit(&mut host).set_splat(Some(SplatMap::new(90, 110, layers.to_vec()).unwrap()));
    assert_weights_are_drawn(&seen_and_asked(&mut host, at, 24.0), "a splat map");
}

#[test]
fn a_river_has_the_shore_and_the_depth_that_are_drawn() {
    let (gpu, mut world) = (Gpu::for_test(), flat_world(512.0, solid([255; 3])));
    let image = world.add_decal_image(Maps::color([255, 0, 0])).unwrap();
    let bend = vec![[70.0, 46.0], [96.0, 49.0], [110.0, 53.0]];
    let river = world.add_road(Road::new(image, bend, 6.0).with_water_depth(1.2)).unwrap();
    // With the bed left flat, a pixel's ray meets the ground where it is asked about.
    let mut host = host(&gpu, world, settings().with_relief(false));
    let pixels = seen_and_asked(&mut host, [100.0, 50.0], 14.0);
    // Wet ground keeps 0.58 of its red, and a hand of water takes out a little more.
    let is_wet = |(color, surface): &(DVec3, Surface)| [color.x < 0.55, surface.water_depth() > 0.1];
    let count = |both: [bool; 2]| pixels.iter().filter(|pixel| is_wet(pixel) == both).count();
    let (wet, disputed) = (count([true; 2]), count([true, false]) + count([false, true]));
    println!("{wet} pixels are wet, and {disputed} are on one side only");
    assert!(wet > 1000 && disputed * 20 < wet);

    // A sea of the same depth has the same colour.
    let places = [[96.0, 49.0], [100.0, 50.6], [104.0, 51.3]];
    let color_at = |host: &mut Headless, at: [f64; 2]| shoot(host, Shot::above(at, 14.0)).at([160, 90]);
    let found = places.map(|at| (color_at(&mut host, at), edit(&mut host).surface_at(at).water_depth()));
    edit(&mut host).remove_road(river).unwrap();
    for (at, (color, depth)) in places.into_iter().zip(found) {
        edit(&mut host).set_water(Some(Water::new(depth))).unwrap();
        let sea = color_at(&mut host, at);
        println!("{depth} m of river is {color:?}, and of sea {sea:?}");
        assert!(difference(color, sea) <= 3);
    }
}
