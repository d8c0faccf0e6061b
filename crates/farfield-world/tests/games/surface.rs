//! The surface query. The renderer's tests compare it with pictures.

use farfield_world::{Brush, Maps, Placement, Road, SplatMap, Water};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(config())]

    #[test]
    fn weights_are_sorted_add_up_to_one_and_are_a_snapshots_too(
        rules in prop::collection::vec((-4.0..4f32, 0.0..40f32, 0.0..=1f32), 6),
        strokes in prop::collection::vec((point(), 0..6usize, 0.0..=1f32), 0..4),
        places in prop::collection::vec(prop_oneof![point(), Just([f64::NAN, 1e300])], 40),
    ) {
        let mut world = world();
        let placed = world.materials().iter().zip(rules).map(|(material, (low, steep, share))| {
            let rule = Placement::everywhere().with_heights(low, low + 3.0, 1.0).with_slopes(steep, 90.0, 5.0);
            material.clone().with_placement(rule.with_coverage(share))
        });
        world.set_materials(placed.collect()).unwrap();
        strokes.into_iter().for_each(|(at, index, strength)| world.paint(Brush::new(at, 20.0), index, strength).unwrap());
        let (snapshot, before) = (world.snapshot(), places.iter().map(|&at| world.surface_at(at)).collect::<Vec<_>>());
        world.paint(Brush::new([0.0; 2], 99.0), 1, 1.0).unwrap();
        for (at, surface) in places.into_iter().zip(before) {
            let shares: Vec<_> = surface.materials().collect();
            prop_assert!((shares.iter().map(|(_, weight)| weight).sum::<f32>() - 1.0).abs() < 1e-5);
            prop_assert!(shares.is_sorted_by(|a, b| a.1 >= b.1) && shares.iter().all(|&(index, weight)| surface.weight(index) == weight));
            prop_assert_eq!((shares[0].0, surface), (surface.material(), snapshot.surface_at(at)));
            prop_assert!((surface.height() - world.heights().height_at(at)).abs() < 1e-5);
        }
    }
}

#[test]
fn a_splat_map_counts_by_its_sum_and_leaves_nothing_to_rules() {
    let mut world = world();
    // The last weight is of a material that the world lacks.
    let layers = vec![vec![[0, 10, 30, 0], [0; 4]], vec![[0, 0, 0, 200], [0; 4]]];
    world.set_splat(Some(SplatMap::new(2, 1, layers).unwrap()));
    let [west, east] = [-20.0, 20.0].map(|x| world.surface_at([x, 0.0]).materials().collect::<Vec<_>>());
    assert!(matches!(west[..], [(2, most), (1, _)] if (most - 0.75).abs() < 0.005), "{west:?}");
    assert_eq!(east, [(0, 1.0)]);
}

#[test]
fn water_is_as_deep_as_the_sea_or_the_river_there() {
    let mut world = world();
    let image = world.add_decal_image(Maps::color([9; 3])).unwrap();
    let river = Road::new(image, vec![[0.0, -20.0], [0.0, 0.0], [0.0, 20.0]], 6.0).with_water_depth(2.0);
    let id = world.add_road(river).unwrap();
    let with_river = world.snapshot();
    world.remove_road(id).unwrap();
    world.set_water(Some(Water::new(-1.0))).unwrap();

    for z in (-15..=15).map(f64::from) {
        let [middle, bank] = [0.0, 4.3].map(|x| with_river.surface_at([x, z]).water_depth());
        assert!((1.0..3.0).contains(&middle) && bank == 0.0, "{middle} and {bank} at {z}");
    }
    assert_eq!(with_river.surface_at([0.0, 21.0]).water_depth(), 0.0);
    let [hollow, shore] = [-11.0, 0.0].map(|x| world.surface_at([x, 0.0]));
    assert!((hollow.water_depth() - 3.0).abs() < 0.01 && shore.water_depth() == 0.0, "{hollow:?}");
}
