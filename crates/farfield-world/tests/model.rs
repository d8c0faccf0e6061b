//! The world's heights, spatial index and edits, against brute force.

use farfield_world::internal::Stamp;
use farfield_world::{Area, Brush, Decal, Heightfield, Maps, Material, Road, SplatMap, World, WorldError};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn world() -> World {
    let heights = Heightfield::from_fn(33, 33, [256.0; 2], |_| 0.0).unwrap();
    let materials = (0..6).map(|index| Material::new("plain", Maps::color([index; 3]))).collect();
    World::new(heights, materials).unwrap()
}

fn rough_ground() -> impl Strategy<Value = Heightfield> {
    (2..30u32, 2..30u32).prop_flat_map(|(columns, rows)| {
        prop::collection::vec(-20.0..20f32, (columns * rows) as usize)
            .prop_map(move |samples| Heightfield::new(columns, rows, [200.0, 300.0], samples).unwrap())
    })
}

fn point() -> impl Strategy<Value = [f64; 2]> {
    [-100.0..100.0, -100.0..100.0]
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn bounds_hold_the_surface_after_an_edit(ground in rough_ground(), at in point(), radius in 0.0..60.0) {
        let mut world = World::new(ground, world().materials().to_vec()).unwrap();
        world.sculpt(Brush::new(at, 30.0), 90.0).unwrap();
        let ([low, high], _) = world.heights().bounds_in(Area::around(at, radius));
        for step in 0..400 {
            let offset = [step % 20, step / 20].map(|index| (f64::from(index) / 9.5 - 1.0) * radius);
            let height = world.heights().height_at([at[0] + offset[0], at[1] + offset[1]]);
            prop_assert!((low - 1e-3..=high + 1e-3).contains(&height));
        }
    }

    #[test]
    fn a_ray_stops_at_the_first_ground(ground in rough_ground(), from in point(), to in point()) {
        let (origin, direction) = ([from[0], 60.0, from[1]], [to[0] - from[0], -120.0, to[1] - from[1]]);
        let hit = ground.cast_ray(origin, direction).unwrap();
        let clearance = |share: f64| {
            let [x, y, z] = [0, 1, 2].map(|axis| origin[axis] + (hit.position[axis] - origin[axis]) * share);
            y - f64::from(ground.height_at([x, z]))
        };
        prop_assert!(clearance(1.0).abs() < 1e-3);
        prop_assert!((0..200).all(|step| clearance(f64::from(step) / 200.0) > -0.3));
    }

    #[test]
    fn the_index_finds_what_a_scan_finds_in_the_same_order(
        edits in prop::collection::vec((0..4u8, point(), prop_oneof![-5.0..6f32, Just(0.0)], 0.0..360f32, -1..2i32), 1..1500),
        centre in point(), radius in 0.0..80.0, texel in -8.0..3f64,
    ) {
        let mut world = world();
        let image = world.add_decal_image(Maps::color([9; 3])).unwrap();
        let mut model = Vec::new();
        for (step, (kind, position, size, rotation, order)) in edits.into_iter().enumerate() {
            let decal = Decal::new(image, position, [size.exp2(), 2.0]).with_rotation(rotation).with_order(order);
            let chosen = step * 7 % model.len().max(1);
            match (kind, model.get(chosen).copied()) {
                (0, Some((id, old))) => {
                    prop_assert_eq!(world.remove_decal(id), Ok(old));
                    prop_assert!(world.set_decal(id, decal).is_err());
                    model.remove(chosen);
                }
                (1, Some((id, _))) => {
                    world.set_decal(id, decal).unwrap();
                    model[chosen].1 = decal;
                }
                _ => model.push((world.add_decal(decal).unwrap(), decal)),
            }
        }
        let (area, texel, mut keys) = (Area::around(centre, radius), texel.exp2(), Vec::new());
        world.find_stamps(area, texel, &mut keys);
        let found: Vec<Decal> =
            keys.iter().filter_map(|&key| if let Stamp::Decal(decal) = world.stamp(key) { Some(*decal) } else { None }).collect();
        let mut expected: Vec<Decal> = model.into_iter().map(|(_, decal)| decal).collect();
        expected.retain(|decal| decal.area().touches(&area) && decal.vanishing_texel() > texel);
        expected.sort_by_key(Decal::order);
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn a_road_is_one_chain_through_its_points(points in prop::collection::vec(point(), 2..8)) {
        let mut world = world();
        let image = world.add_decal_image(Maps::color([9; 3])).unwrap();
        let id = world.add_road(Road::new(image, points.clone(), 4.0)).unwrap();
        let mut keys = Vec::new();
        world.find_stamps(Area::around([0.0; 2], 500.0), 0.1, &mut keys);
        let pieces: Vec<_> =
            keys.iter().filter_map(|&key| if let Stamp::Road(_, piece) = world.stamp(key) { Some(piece) } else { None }).collect();
        prop_assert!(pieces.windows(2).all(|pair| pair[0].to == pair[1].from));
        let near = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-9;
        prop_assert!(points[1..].iter().all(|&point| pieces.iter().any(|piece| near(piece.to.position, point))));
        world.remove_road(id).unwrap();
        world.find_stamps(Area::around([0.0; 2], 500.0), 0.1, &mut keys);
        prop_assert!(keys.is_empty());
    }
}

#[test]
fn a_constant_slope_stays_straight_to_the_edges() {
    let plane = |[x, z]: [f64; 2]| (0.3 * x - 0.1 * z) as f32;
    let ground = Heightfield::from_fn(5, 9, [100.0; 2], plane).unwrap();
    for at in [[-49.0, -49.5], [49.0, 3.0], [7.0, 48.0]] {
        assert!((ground.height_at(at) - plane(at)).abs() < 1e-4);
    }
}

#[test]
fn a_refused_edit_changes_nothing() {
    let mut world = world();
    let before = world.heights().clone();
    let error = world.edit_heights(Area::around([0.0; 2], 50.0), |[x, _], _| if x > 20.0 { f32::NAN } else { 5.0 });
    assert!(error.unwrap_err().to_string().contains("a height in metres is NaN"));
    assert_eq!(world.heights(), &before);
}

#[test]
fn painting_moves_weights_towards_one_material() {
    let mut world = world();
    world.paint(Brush::new([0.0; 2], 9.0), 1, 1.0).unwrap();
    world.paint(Brush::new([0.0; 2], 9.0), 5, 0.25).unwrap();
    let splat = world.splat().unwrap();
    let weights_at = |pixel: usize| splat.layers().map(|layer| layer[pixel]).collect::<Vec<_>>();
    assert_eq!(weights_at(512 * 1024 + 512), [[0, 191, 0, 0], [0, 64, 0, 0]]);
    assert_eq!(weights_at(0), [[0; 4]; 2]);
}

#[test]
fn a_handle_works_in_its_own_world_and_in_later_clones_alone() {
    let furnish = |world: &mut World| {
        let image = world.add_decal_image(Maps::color([9; 3])).unwrap();
        let (decal, road) = (Decal::new(image, [0.0; 2], [1.0; 2]), Road::new(image, vec![[0.0; 2], [9.0; 2]], 2.0));
        (world.add_decal(decal).unwrap(), decal, world.add_road(road.clone()).unwrap(), road)
    };
    let mut first = world();
    let (mut stranger, mut earlier_clone) = (world(), first.clone());
    let (decal_id, decal, road_id, road) = furnish(&mut first);
    for other in [&mut stranger, &mut earlier_clone] {
        let (own_decal_id, own_decal, _, own_road) = furnish(other);
        assert!(other.decals().eq(first.decals()), "worlds that were made alike still compare equal");
        assert_eq!((other.decal(decal_id), other.road(road_id)), (None, None));
        assert_eq!(other.set_decal(decal_id, own_decal), Err(WorldError::UnknownHandle("decal")));
        assert_eq!(other.remove_decal(decal_id), Err(WorldError::UnknownHandle("decal")));
        assert_eq!(other.set_road(road_id, own_road), Err(WorldError::UnknownHandle("road")));
        assert_eq!(other.remove_road(road_id), Err(WorldError::UnknownHandle("road")));
        assert_eq!(other.add_decal(decal), Err(WorldError::UnknownHandle("decal image")));
        assert_eq!(other.set_decal(own_decal_id, decal), Err(WorldError::UnknownHandle("decal image")));
        assert_eq!(other.add_road(road.clone()), Err(WorldError::UnknownHandle("decal image")));
    }
    let mut later_clone = first.clone();
    assert_eq!((later_clone.remove_decal(decal_id), later_clone.remove_road(road_id)), (Ok(decal), Ok(road)));
    assert!(later_clone.add_decal(decal).is_ok() && first.decal(decal_id).is_some());
}

#[test]
fn weights_stay_with_their_materials() {
    let after = |names: [&str; 4], edit: fn(&mut Vec<Material>)| {
        let mut materials: Vec<_> =
            (0..).zip(names).map(|(i, name)| Material::new(name, Maps::color([i; 3]))).collect();
        let mut world = World::new(world().heights().clone(), materials.clone()).unwrap();
        world.set_splat(Some(SplatMap::new(1, 1, vec![vec![[10, 20, 30, 40]]]).unwrap()));
        edit(&mut materials);
        world.set_materials(materials).unwrap();
        world.splat().unwrap().layers().flat_map(|layer| layer[0]).collect::<Vec<u8>>()
    };
    fn other() -> Material {
        Material::new("other", Maps::color([99; 3]))
    }
    for names in [["a", "b", "c", "d"], ["same"; 4]] {
        assert_eq!(after(names, |all| drop(all.remove(1))), [10, 30, 40, 0]);
        assert_eq!(after(names, |all| all.truncate(3)), [10, 20, 30, 0]);
        assert_eq!(after(names, |all| all.swap(0, 2)), [30, 20, 10, 40]);
        assert_eq!(after(names, |all| all.insert(1, other())), [10, 0, 20, 30, 40, 0, 0, 0]);
        assert_eq!(after(names, |all| all[2] = other()), [10, 20, 30, 40]);
        assert_eq!(after(names, |all| all.fill(other())), [10, 20, 30, 40]);
    }
    let remove_and_retile =
        |all: &mut Vec<Material>| *all = all.drain(1..).map(|one| one.with_tile_size(9.0)).collect();
    assert_eq!(after(["a", "b", "c", "d"], remove_and_retile), [20, 30, 40, 0]);
}

#[test]
fn weights_that_were_set_ahead_of_their_materials_wait_for_them() {
    let six = world();
    let mut world = World::new(six.heights().clone(), six.materials()[..2].to_vec()).unwrap();
    world.set_splat(Some(SplatMap::new(1, 1, vec![vec![[10, 20, 30, 40]]]).unwrap()));
    world.set_materials([1, 0, 2, 3].map(|index| six.materials()[index].clone()).to_vec()).unwrap();
    assert_eq!(world.splat().unwrap().layers().next().unwrap(), [[20, 10, 30, 40]]);
}
