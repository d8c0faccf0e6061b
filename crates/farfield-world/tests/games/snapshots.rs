//! Snapshots, and the feed of changed areas.

use std::collections::HashSet;
use std::sync::Barrier;

use farfield_world::{Area, Brush, ChangeKind, ChangedArea, Decal, Maps, Road, SplatMap, Water, World};
use proptest::prelude::*;

use crate::support::*;

fn covers(changes: &[ChangedArea], kind: ChangeKind, at: [f64; 2]) -> bool {
    changes.iter().any(|change| change.kind == kind && change.area.touches(&Area::around(at, 0.0)))
}

fn with_small_splat() -> World {
    let mut world = world();
    world.set_splat(Some(SplatMap::new(20, 30, vec![vec![[9, 0, 0, 0]; 600]]).unwrap()));
    world
}

#[test]
fn a_snapshot_read_on_another_thread_during_a_sculpt_has_the_old_heights_whole() {
    let mut world = world();
    let (snapshot, old, turns) = (world.snapshot(), world.heights().clone(), Barrier::new(2));
    let seen = std::thread::scope(|scope| {
        let reader = scope.spawn(|| {
            let read = |_| (turns.wait(), *snapshot.heights() == old).1;
            (0..50).map(read).collect::<Vec<_>>()
        });
        for _ in 0..50 {
            turns.wait();
            world.sculpt(Brush::new([0.0; 2], 40.0), 1.0).unwrap();
        }
        reader.join().unwrap()
    });
    assert_eq!(seen, [true; 50]);
    assert!(world.heights().height_at([0.0; 2]) > 49.0);
    assert_eq!(snapshot.heights().cast_ray([0.0, 90.0, 0.0], [0.0, -1.0, 0.0]).unwrap().distance.round(), 90.0);
}

#[test]
fn a_snapshot_after_every_edit_takes_turns_with_a_few_copies() {
    let mut world = world();
    let (mut held, mut places) = ([world.snapshot(), world.snapshot()], HashSet::new());
    // Whatever is freed is taken again, so that the allocator cannot give one place twice.
    let mut filler = Vec::new();
    for step in 0..600 {
        world.sculpt(Brush::new([f64::from(step % 40) - 20.0, 0.0], 3.0), 0.1).unwrap();
        held[step as usize % 2] = world.snapshot();
        assert!(std::ptr::eq(held[step as usize % 2].heights(), world.heights()));
        places.insert(world.heights().samples().as_ptr());
        filler.push(world.heights().samples().to_vec());
    }
    assert_eq!(places.len(), 3);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn snapshots_stay_as_they_were_and_change_no_edit(
        steps in prop::collection::vec((0..5u8, point(), 1.0..15.0, 0..6usize), 1..80),
    ) {
        let (mut world, mut unwatched, mut held) = (with_small_splat(), with_small_splat(), Vec::new());
        for (kind, at, radius, index) in steps {
            let brush = Brush::new(at, radius);
            match kind {
                0 => [&mut world, &mut unwatched].into_iter().for_each(|it| it.sculpt(brush, 2.0).unwrap()),
                1 => [&mut world, &mut unwatched].into_iter().for_each(|it| it.paint(brush, index, 0.6).unwrap()),
                2 | 3 => held.push((world.snapshot(), unwatched.clone())),
                _ => held.retain(|_| index == 0),
            }
            for (snapshot, then) in held.iter().map(|(snapshot, then)| (snapshot.clone(), then)).chain([(world.snapshot(), &unwatched)]) {
                prop_assert!(snapshot.heights() == then.heights() && snapshot.splat() == then.splat());
            }
        }
    }

    #[test]
    fn the_feed_covers_every_place_whose_shape_changed_and_little_more(at in point(), radius in 1.0..10.0) {
        let mut world = world();
        world.sculpt(Brush::new([30.0, 20.0], 9.0), 1.0).unwrap();
        let before = world.snapshot();
        world.sculpt(Brush::new(at, radius), 5.0).unwrap();
        let changes = world.changes_since(before.revision());
        for place in (0..128 * 96).map(|index| [f64::from(index % 128) / 2.0 - 31.9, f64::from(index / 128) / 2.0 - 23.9]) {
            let [old, new] = [before.heights(), world.heights()].map(|it| (it.height_at(place), it.normal_at(place)));
            let is_far = (0..2).any(|axis| (place[axis] - at[axis]).abs() > radius + 5.0);
            let is_covered = covers(&changes, ChangeKind::Heights, place);
            prop_assert!((old == new || is_covered) && !(is_far && is_covered), "{place:?}");
        }
    }
}

#[test]
fn each_edit_is_fed_as_its_kind_to_every_reader() {
    let mut world = with_small_splat();
    let (image, start) = (world.add_decal_image(Maps::color([9; 3])).unwrap(), world.revision());
    let road = Road::new(image, vec![[5.0, -9.0], [5.0, 9.0]], 2.0);
    let id = world.add_road(road.clone()).unwrap();
    let mut check = |edit: &dyn Fn(&mut World), expected: &[ChangeKind], is_local: bool| {
        let before = world.revision();
        edit(&mut world);
        let changes = world.changes_since(before);
        let mut kinds: Vec<_> = changes.iter().map(|change| change.kind).collect();
        kinds.dedup();
        assert_eq!(kinds, expected);
        assert!(
            kinds
                .iter()
                .all(|&kind| covers(&changes, kind, [5.0, 0.0]) && covers(&changes, kind, [-20.0; 2]) != is_local)
        );
        assert_eq!(world.changes_since(world.revision()), []);
    };
    use ChangeKind::{Appearance, Materials, Water as Wet};
    check(&|world| world.paint(Brush::new([5.0, 0.0], 4.0), 5, 1.0).unwrap(), &[Materials], true);
    check(&|world| _ = world.add_decal(Decal::new(image, [5.0, 0.0], [1.0; 2])).unwrap(), &[Appearance], true);
    check(&|world| world.set_road(id, road.clone().with_water_depth(1.0)).unwrap(), &[Wet, Appearance], true);
    check(&|world| _ = world.remove_road(id).unwrap(), &[Wet, Appearance], true);
    check(&|world| world.set_water(Some(Water::new(1.0))).unwrap(), &[Wet], false);
    check(&|world| world.set_materials(world.materials().to_vec()).unwrap(), &[Materials], false);
    check(&|world| _ = world.sculpt(Brush::new([0.0; 2], 9.0), f32::NAN).unwrap_err(), &[], true);
    assert!([Materials, Wet, Appearance].iter().all(|&kind| covers(&world.changes_since(start), kind, [5.0, 0.0])));
    assert!(covers(&world.clone().changes_since(world.revision()), ChangeKind::Heights, [-20.0; 2]));
}

#[test]
fn a_reader_that_falls_behind_misses_nothing_and_gets_a_bounded_list() {
    let mut world = world();
    let (image, start) = (world.add_decal_image(Maps::color([9; 3])).unwrap(), world.revision());
    world.sculpt(Brush::new([20.0, 20.0], 2.0), 1.0).unwrap();
    let place = |step: u32| [f64::from(step) / 100.0 - 30.0, 0.0];
    (0..5000).for_each(|step| _ = world.add_decal(Decal::new(image, place(step), [0.01; 2])).unwrap());
    let changes = world.changes_since(start);
    assert_eq!(changes.len(), 1025);
    assert!((0..5000).all(|step| covers(&changes, ChangeKind::Appearance, place(step))));
    assert!(covers(&changes, ChangeKind::Heights, [20.0; 2]) && !covers(&changes, ChangeKind::Heights, [0.0; 2]));
}
