//! Worlds of more than 16 materials, whose texels keep only their heaviest.

use farfield::Shading;
use farfield::world::{Brush, Cover, CoverKind, Heightfield, Maps, Material, Placement, SplatMap, World};
use farfield_host::{Gpu, Headless};
use glam::DVec3;

use crate::support::*;

fn color(index: usize) -> [u8; 3] {
    [index % 4, index / 4 % 4, index / 16].map(|digit| 40 + 60 * digit as u8)
}

fn palette(heights: Heightfield, count: usize, placement: impl Fn(usize) -> Placement) -> World {
    let material = |index: usize| Material::new(index.to_string(), Maps::color(color(index))).with_detile(false);
    World::new(heights, (0..count).map(|index| material(index).with_placement(placement(index))).collect()).unwrap()
}

fn level(size: f64) -> Heightfield {
    Heightfield::from_fn(17, 17, [size; 2], |_| 0.0).unwrap()
}

/// A splat map with one material at each pixel.
fn one_each(side: u32, material: impl Fn(u32, u32) -> usize) -> SplatMap {
    let mut layers = vec![vec![[0; 4]; (side * side) as usize]; 16];
    for (pixel, index) in (0..side * side).map(|pixel| material(pixel % side, pixel / side)).enumerate() {
        layers[index / 4][pixel][index % 4] = 255;
    }
    SplatMap::new(side, side, layers).unwrap()
}

/// Returns how many materials are the heaviest somewhere.
#[track_caller]
fn assert_drawn_as_asked(host: &mut Headless, shot: Shot, what: &str) -> usize {
    let (picture, world) = (shoot(host, shot), host.renderer().world().unwrap());
    let (mut errors, mut seen) = (Vec::new(), std::collections::BTreeSet::new());
    for (centre, &pixel) in pixel_centres(SIZE).zip(&picture.pixels).step_by(7) {
        let Some(hit) = world.heights().cast_ray(shot.eye.into(), shot.ray(centre, SIZE).into()) else { continue };
        let surface = world.surface_at([hit.position[0], hit.position[2]]);
        let share = |(index, weight): (usize, f32)| decode([0, 1, 2, 0].map(|c| color(index)[c])) * f64::from(weight);
        errors.push((surface.materials().map(share).sum::<DVec3>() - decode(pixel)).abs().max_element());
        seen.insert(surface.material());
    }
    let (worst, mean) = (errors.iter().copied().fold(0.0, f64::max), errors.iter().sum::<f64>() / errors.len() as f64);
    assert!(mean < 0.01 && worst < 0.15, "{what}: off by {mean}, and at most {worst}");
    seen.len()
}

#[test]
fn all_64_are_drawn_where_a_splat_map_and_a_brush_put_them() {
    let mut world = palette(level(64.0), 64, |_| Placement::nowhere());
    world.set_splat(Some(one_each(8, |x, y| (y * 8 + x) as usize * 37 % 64)));
    let (mut host, shot) = (host(&Gpu::for_test(), world, settings()), Shot::new([0.0, 56.0, 1.0], [0.0, -1.0, -0.02]));
    assert_eq!(assert_drawn_as_asked(&mut host, shot, "a splat map"), 64);
    edit(&mut host).paint(Brush::new([5.0, -8.0], 20.0), 47, 0.6).unwrap();
    assert_drawn_as_asked(&mut host, shot, "a stroke");
    host.renderer_mut().set_shading(Shading::Direct);
    assert_drawn_as_asked(&mut host, shot, "direct");
    host.renderer_mut().set_shading(Shading::Virtual);

    // Down to few enough for a weight each.
    (0..48).for_each(|_| drop(edit(&mut host).remove_material(16).unwrap()));
    edit(&mut host).set_splat(Some(one_each(8, |x, y| (y * 8 + x) as usize % 16)));
    assert_eq!(assert_drawn_as_asked(&mut host, shot, "16 again"), 16);
}

#[test]
fn the_rules_of_64_hold_on_every_page_and_under_paint() {
    let height = |[x, z]: [f64; 2]| (32.0 + x / 4.0 + 2.0 * (z / 14.0).sin()) as f32;
    let rule = |index: usize| match index {
        62 => Placement::everywhere().with_coverage(0.1),
        // Each buries those below it.
        ..30 => Placement::everywhere().with_heights(index as f32, f32::INFINITY, 0.7),
        _ => Placement::everywhere().with_heights(index as f32, index as f32 + 1.5, 0.7),
    };
    let world = palette(Heightfield::from_fn(257, 257, [256.0; 2], height).unwrap(), 64, rule);
    let mut host = host(&Gpu::for_test(), world, settings().with_geometry_error(0.25));
    for x in [-90.0, -10.0, 70.0] {
        let shot = Shot::new([x, 52.0 + x / 4.0, 9.0], [0.2, -1.0, -0.05]);
        assert!(assert_drawn_as_asked(&mut host, shot, "rules") >= 8);
    }
    edit(&mut host).paint(Brush::new([70.0, 5.0], 12.0), 3, 0.7).unwrap();
    assert_drawn_as_asked(&mut host, Shot::new([70.0, 70.0, 9.0], [0.2, -1.0, -0.05]), "paint over rules");
}

#[test]
fn from_far_away_fine_stripes_are_their_mean() {
    let mut world = palette(level(64.0), 64, |_| Placement::nowhere());
    let (near, far) = ([5, 33, 60, 33], [18, 63, 63, 63]);
    world.set_splat(Some(one_each(1024, |x, y| if y < 512 { far } else { near }[x as usize % 4])));
    let (mut host, shot) = (host(&Gpu::for_test(), world, settings()), Shot::above([0.0; 2], 150.0));
    let picture = shoot(&mut host, shot);
    for (pixel, stripes) in [([160, 75], far), ([160, 105], near)] {
        let mean = stripes.iter().map(|&index| decode([0, 1, 2, 0].map(|c| color(index)[c]))).sum::<DVec3>() / 4.0;
        assert!(difference(picture.at(pixel), encode(mean)) <= 2, "{:?}", picture.at(pixel));
    }
}

#[test]
fn cover_grows_on_its_own_material_of_64() {
    let mut world = palette(level(64.0), 64, |_| Placement::nowhere());
    // Materials whose numbers are the same in their last four bits.
    world.set_splat(Some(one_each(64, |x, y| [2, 18, 34, 50][(x / 32 + y / 32 * 2) as usize])));
    let mut host = host(&Gpu::for_test(), world, settings().with_cover_amount(0.05));
    for (grassy, covers) in [(3, &["50"][..]), (1, &["7", "18"])] {
        let grass = |name: &&str| Cover::new(CoverKind::Grass, *name).with_height(0.1);
        edit(&mut host).set_cover(covers.iter().map(grass).collect()).unwrap();
        for quadrant in 0..4 {
            let shot = Shot::above([quadrant % 2, quadrant / 2].map(|side| f64::from(side) * 32.0 - 16.0), 3.0);
            shoot(&mut host, shot);
            (0..3).for_each(|_| host.update(&[shot.view(SIZE)]).unwrap());
            assert_eq!(host.renderer().stats().plants > 0, quadrant == grassy, "{covers:?} in {quadrant}");
        }
    }
}
