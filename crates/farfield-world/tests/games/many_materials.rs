use farfield_world::{Brush, Heightfield, Maps, Material, SplatMap, World};
use proptest::prelude::*;

use crate::support::config;

fn world_of(count: u8) -> World {
    let materials = (0..count).map(|index| Material::new(index.to_string(), Maps::color([index; 3])));
    World::new(Heightfield::from_fn(3, 3, [16.0; 2], |_| 0.0).unwrap(), materials.collect()).unwrap()
}

/// One pixel, with these materials and weights.
fn pixel(weights: &[(usize, u8)]) -> SplatMap {
    let mut layers = vec![vec![[0; 4]]; 16];
    weights.iter().for_each(|&(material, weight)| layers[material / 4][0][material % 4] = weight);
    SplatMap::new(1, 1, layers).unwrap()
}

fn weights(splat: &SplatMap) -> Vec<(usize, u8)> {
    splat.layers().flat_map(|layer| layer[0]).enumerate().filter(|&(_, weight)| weight > 0).collect()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_four_of_64_are_kept_exactly(given in prop::collection::btree_map(0..64usize, 1..=255u8, 0..=4)) {
        let given: Vec<_> = given.into_iter().collect();
        prop_assert_eq!(weights(&pixel(&given)), given);
    }
}

#[test]
fn the_four_heaviest_take_over_the_weight_of_the_others() {
    let splat = pixel(&[(1, 10), (9, 80), (20, 60), (33, 15), (40, 40), (63, 20)]);
    assert_eq!(weights(&splat), [(9, 90), (20, 68), (40, 45), (63, 23)]);
}

#[test]
fn weak_strokes_of_a_fifth_material_add_up() {
    let mut world = world_of(64);
    world.set_splat(Some(pixel(&[(1, 64), (20, 64), (40, 64), (60, 63)])));
    assert_eq!(weights(world.splat().unwrap()).len(), 4);
    (0..20).for_each(|_| world.paint(Brush::new([0.0; 2], 50.0), 50, 0.1).unwrap());
    assert_eq!(world.surface_at([0.0; 2]).material(), 50);
    assert!(weights(world.splat().unwrap()).iter().any(|&(material, weight)| material == 50 && weight > 200));
}

#[test]
fn what_was_painted_stays_as_a_world_grows_past_16_materials_and_loses_one() {
    let mut world = world_of(64);
    let places = [([-5.0, 0.0], 3), ([0.0, 0.0], 15), ([5.0, 0.0], 63), ([0.0, 5.0], 16)];
    places.iter().for_each(|&(at, material)| world.paint(Brush::new(at, 2.0), material, 1.0).unwrap());
    let before = world.snapshot();
    world.remove_material(10).unwrap();
    for (at, material) in places {
        assert_eq!(before.surface_at(at).material(), material);
        assert_eq!(world.materials()[world.surface_at(at).material()].name(), material.to_string());
    }
}

#[test]
fn a_65th_material_is_refused() {
    let mut world = world_of(64);
    let more = [world.materials(), &world.materials()[..1]].concat();
    assert!(world.set_materials(more).unwrap_err().to_string().contains("64"));
}
