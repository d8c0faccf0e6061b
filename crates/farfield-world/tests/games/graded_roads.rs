//! Roads that cut and fill the ground.

use farfield_world::internal::Change;
use farfield_world::{Area, Brush, ChangeKind, Heightfield, Maps, Material, Road, RoadId, World};
use glam::DVec2;
use proptest::prelude::*;

use crate::support::config;

const WIDTH: f32 = 6.0;

/// 256 m a side, with one image.
fn ground(cells: u32, height: impl Fn(f64, f64) -> f64 + Sync) -> World {
    let heights = Heightfield::from_fn(cells + 1, cells + 1, [256.0; 2], |[x, z]| height(x, z) as f32).unwrap();
    let mut world = World::new(heights, vec![Material::new("grass", Maps::color([0; 3]))]).unwrap();
    world.add_decal_image(Maps::color([9; 3])).unwrap();
    world
}

/// A slope of one in four, with bumps.
fn hillside(x: f64, z: f64) -> f64 {
    0.2 * x + 0.15 * z + 0.5 * (x / 2.0).sin() * (z / 2.5).cos() + 2.0 * (x / 23.0 + z / 17.0).sin()
}

fn road(world: &World, points: &[[f64; 2]]) -> Road {
    Road::new(world.decal_images().next().unwrap().0, points.to_vec(), WIDTH).with_grade(true)
}

fn lay(world: &mut World, points: &[[f64; 2]]) -> RoadId {
    world.add_road(road(world, points)).unwrap()
}

fn height(world: &World, at: DVec2) -> f64 {
    world.heights().height_at(at.into()).into()
}

fn heading(degrees: f64) -> DVec2 {
    DVec2::from_angle(degrees.to_radians())
}

/// The most that the road's surface is above or below its middle, on a line across it.
fn crossfall(world: &World, middle: DVec2, along: DVec2) -> f64 {
    let across = (-4..=4).map(|step| middle + along.perp() * f64::from(WIDTH) * f64::from(step) / 8.0);
    across.map(|at| (height(world, at) - height(world, middle)).abs()).fold(0.0, f64::max)
}

/// The greatest change of gradient from one 2 m of a straight line to the next.
fn roughness(world: &World, along: DVec2, half_length: i32) -> f64 {
    let at = |metres: i32| height(world, along * f64::from(metres));
    (-half_length..=half_length).map(|s| (at(s - 2) - 2.0 * at(s) + at(s + 2)).abs() / 2.0).fold(0.0, f64::max)
}

/// The greatest rise over run anywhere.
fn steepest(world: &World) -> f64 {
    let places = (-120..120).flat_map(|x| (-120..120).map(move |z| [f64::from(x) + 0.5, f64::from(z) + 0.5]));
    let upright = places.map(|at| f64::from(world.heights().normal_at(at)[1])).fold(1.0, f64::min);
    (1.0 - upright * upright).sqrt() / upright
}

fn bits(world: &World) -> Vec<u32> {
    world.heights().samples().iter().map(|height| height.to_bits()).collect()
}

#[test]
fn a_graded_road_is_level_across_and_smooth_along_in_any_direction_and_on_cells_wider_than_itself() {
    for (cells, degrees) in
        [512, 256, 64, 32].into_iter().flat_map(|cells| [0.0, 20.0, 45.0, 120.0].map(|d| (cells, d)))
    {
        let (mut world, along) = (ground(cells, hillside), heading(degrees));
        let hill = world.clone();
        lay(&mut world, &[(along * -100.0).into(), (along * 100.0).into()]);
        let middles = || (-90..=90).map(|metres| along * f64::from(metres));
        let worst = |world: &World| middles().map(|at| crossfall(world, at, along)).fold(0.0, f64::max);
        let case = format!("{cells} cells, {degrees} degrees");
        assert!(worst(&hill) > 0.3 && worst(&world) < 0.02, "{case}: {}", worst(&world));
        assert!(roughness(&world, along, 90) < 0.03, "{case}: {}", roughness(&world, along, 90));
        assert!(middles().all(|at| (height(&world, at) - height(&hill, at)).abs() < 1.5), "{case}");
    }
}

#[test]
fn on_a_plane_a_graded_road_keeps_the_height_of_its_centre_line_and_a_bend_is_level() {
    let plane = |x: f64, z: f64| 0.25 * x - 0.1 * z;
    let mut world = ground(256, plane);
    let straight = lay(&mut world, &[[-80.0, -60.0], [80.0, 60.0]]);
    for at in (-100..=100).map(|metres| DVec2::new(0.8, 0.6) * f64::from(metres)) {
        assert!((height(&world, at) - plane(at.x, at.y)).abs() < 0.005, "{at}");
    }
    let arc: Vec<[f64; 2]> = (0..=18).map(|step| (heading(f64::from(step) * 15.0) * 40.0).into()).collect();
    world.set_road(straight, road(&world, &arc)).unwrap();
    for outwards in (20..250).map(|degrees| heading(degrees.into())) {
        assert!(crossfall(&world, outwards * 40.0, outwards.perp()) < 0.03, "{outwards}");
    }
}

#[test]
fn two_graded_roads_that_meet_have_one_junction_height() {
    // A ridge along the first road, which the second cuts through.
    let ridge = |x: f64, z: f64| 0.1 * x + 0.08 * z + 3.0 / (1.0 + z * z / 40.0);
    for (degrees, start) in [(90.0, -100.0), (50.0, -100.0), (90.0, 0.0), (90.0, 2.0)] {
        let (mut world, second) = (ground(256, ridge), heading(degrees));
        lay(&mut world, &[[-100.0, 0.0], [100.0, 0.0]]);
        lay(&mut world, &[(second * start).into(), (second * 100.0).into()]);
        for metres in -30..=30 {
            let on_first = crossfall(&world, DVec2::X * f64::from(metres), DVec2::X);
            let on_second = crossfall(&world, second * f64::from(metres).max(start), second);
            assert!(on_first.max(on_second) < 0.03, "{degrees} from {start}, at {metres}: {on_first}, {on_second}");
        }
        assert!(roughness(&world, DVec2::X, 90) < 0.08, "{degrees} from {start}: {}", roughness(&world, DVec2::X, 90));
    }
}

#[test]
fn a_graded_road_that_crosses_itself_has_one_height_there() {
    let mut world = ground(256, hillside);
    let bend = [[30.0, 0.0], [50.0, 0.0], [80.0, 30.0], [40.0, 80.0], [0.0, 50.0], [0.0, 30.0]];
    lay(&mut world, &[&[[-80.0, 0.0]], &bend[..], &[[0.0, -80.0]]].concat());
    for along in [DVec2::X, DVec2::Y] {
        let worst = (-8..=8).map(|metres| crossfall(&world, along * f64::from(metres), along)).fold(0.0, f64::max);
        assert!(worst < 0.03, "{along}: {worst}");
    }
}

#[test]
fn ends_forks_and_hairpins_on_a_slope_have_banks_and_no_cliff() {
    let layouts: [&[&[[f64; 2]]]; 5] = [
        &[&[[0.0, -90.0], [0.0, 0.0]]],
        &[&[[-90.0, 0.0], [0.0, 0.0]]],
        &[&[[0.0, -90.0], [0.0, 90.0]], &[[0.0, -40.0], [25.0, 90.0]]],
        &[&[[0.0, -90.0], [0.0, 90.0]], &[[14.0, -90.0], [14.0, 90.0]]],
        &[&[[-12.0, -90.0], [-10.0, 0.0], [0.0, 10.0], [10.0, 0.0], [12.0, -90.0]]],
    ];
    for (slope, layout) in [0.3, 0.8].into_iter().flat_map(|slope| layouts.map(|layout| (slope, layout))) {
        let mut world = ground(256, |x, _| slope * x);
        let hill = world.clone();
        layout.iter().for_each(|points| _ = lay(&mut world, points));
        // Where two level strips lie side by side, all the rise of the hill under them has to fit between the roads.
        let allowed = if layout.len() == 1 && layout[0].len() == 2 { 2.0 } else { 6.0 };
        assert!(steepest(&world) < allowed * slope, "{layout:?} on {slope}: {}", steepest(&world));
        assert!(bits(&world) != bits(&hill));
        assert!((-128..=128).all(|z| height(&world, DVec2::new(60.0, z.into())) == height(&hill, DVec2::X * 60.0)));
    }
}

#[derive(Debug, Clone)]
enum Edit {
    Add(Vec<[f64; 2]>, f32),
    Move(usize, Vec<[f64; 2]>),
    Switch(usize),
    Remove(usize),
    Sculpt([f64; 2], f64, f32),
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    // Some lie outside the world, and those on a grid meet exactly.
    let on_grid = || (-2..=2).prop_map(|step| f64::from(step) * 50.0);
    let point = move || prop_oneof![[-150.0..150.0, -150.0..150.0], [on_grid(), on_grid()]];
    let points = move || prop::collection::vec(point(), 2..5).prop_filter("a road has a length", |it| it[0] != it[1]);
    let edit = prop_oneof![
        3 => (points(), 0.5f32..14.0).prop_map(|(points, width)| Edit::Add(points, width)),
        1 => (0..9usize, points()).prop_map(|(index, points)| Edit::Move(index, points)),
        1 => (0..9usize).prop_map(Edit::Switch),
        1 => (0..9usize).prop_map(Edit::Remove),
        4 => (point(), 3.0..40.0, -9f32..9.0).prop_map(|(at, radius, metres)| Edit::Sculpt(at, radius, metres)),
    ];
    prop::collection::vec(edit, 1..12)
}

fn apply(edit: &Edit, world: &mut World) {
    let roads: Vec<(RoadId, Road)> = world.roads().map(|(id, road)| (id, road.clone())).collect();
    let pick = |index: usize| roads.get(index % roads.len().max(1)).cloned();
    match edit.clone() {
        Edit::Add(points, width) => {
            let image = world.decal_images().next().unwrap().0;
            world.add_road(Road::new(image, points, width).with_grade(true)).unwrap();
        }
        Edit::Move(index, points) if let Some((id, old)) = pick(index) => {
            world.set_road(id, old.with_points(points)).unwrap();
        }
        Edit::Switch(index) if let Some((id, old)) = pick(index) => {
            world.set_road(id, old.clone().with_grade(!old.is_graded())).unwrap();
        }
        Edit::Remove(index) if let Some((id, _)) = pick(index) => drop(world.remove_road(id).unwrap()),
        Edit::Sculpt(at, radius, metres) => world.sculpt(Brush::new(at, radius), metres).unwrap(),
        _ => {}
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn graded_ground_depends_on_the_hill_and_the_roads_and_not_on_their_history(edits in edits()) {
        let (mut world, mut hill) = (ground(100, hillside), ground(100, hillside));
        edits.iter().for_each(|edit| apply(edit, &mut world));
        edits.iter().filter(|edit| matches!(edit, Edit::Sculpt(..))).for_each(|edit| apply(edit, &mut hill));

        let (mut afresh, image) = (hill.clone(), hill.decal_images().next().unwrap().0);
        for (_, road) in world.roads().collect::<Vec<_>>().into_iter().rev() {
            afresh.add_road(Road::new(image, road.points().to_vec(), road.width()).with_grade(road.is_graded())).unwrap();
        }
        prop_assert!(bits(&world) == bits(&afresh) && world.heights() == afresh.heights());

        let image = world.decal_images().next().unwrap().0;
        world.remove_decal_image(image).unwrap();
        prop_assert!(bits(&world) == bits(&hill) && world.heights() == hill.heights());
    }

    #[test]
    fn the_feed_and_the_renderer_hear_of_all_graded_ground_and_snapshots_keep_theirs(edits in edits()) {
        let mut world = ground(100, hillside);
        world.take_changes();
        for edit in &edits {
            let (before, old) = (world.snapshot(), world.heights().clone());
            apply(edit, &mut world);
            let (feed, changes) = (world.changes_since(before.revision()), world.take_changes());
            prop_assert!(*before.heights() == old && world.snapshot().heights() == world.heights());
            for index in (0..101 * 101).filter(|&index| old.samples()[index] != world.heights().samples()[index]) {
                let [column, row] = [index as u32 % 101, index as u32 / 101];
                let at = Area::around(old.to_world([column.into(), row.into()]), 0.0);
                prop_assert!(feed.iter().any(|it| it.kind == ChangeKind::Heights && it.area.touches(&at)));
                let holds = |change: &Change| {
                    matches!(change, Change::Heights(cells) if cells.columns().contains(&column) && cells.rows().contains(&row))
                };
                prop_assert!(changes.iter().any(holds));
            }
        }
    }
}

#[test]
fn a_graded_road_follows_sculpting_nearby_alone_and_the_old_heights_undo_that() {
    let mut world = ground(256, hillside);
    lay(&mut world, &[[-120.0, -120.0], [120.0, 120.0]]);
    let (before, revision, area) = (world.clone(), world.revision(), Area::around([0.0; 2], 12.0));
    let mut old = Vec::new();
    world.edit_heights(area, |_, height| (old.push(height), height + 3.0).1).unwrap();
    assert!(height(&world, DVec2::ZERO) > height(&before, DVec2::ZERO) + 2.0);
    assert!(crossfall(&world, DVec2::new(9.0, 9.0), heading(45.0)) < 0.02);
    let near = Area::around([0.0; 2], 75.0);
    assert!(world.changes_since(revision).iter().all(|change| near.union(&change.area) == near));

    let mut old = old.into_iter();
    world.edit_heights(area, |_, _| old.next().unwrap()).unwrap();
    assert!(bits(&world) == bits(&before));
}

#[test]
fn sculpting_under_one_graded_road_moves_the_other_at_their_junction() {
    for x in [12.0, 30.0, 45.0] {
        let worlds = [true, false].map(|is_sculpted_first| {
            let mut world = ground(256, hillside);
            let sculpt = |world: &mut World| world.sculpt(Brush::new([x, 0.0], 4.0), 9.0).unwrap();
            is_sculpted_first.then(|| sculpt(&mut world));
            let wide = Road::new(world.decal_images().next().unwrap().0, vec![[-100.0, 0.0], [100.0, 0.0]], 14.0);
            world.add_road(wide.with_grade(true)).unwrap();
            lay(&mut world, &[[0.0, -100.0], [0.0, 100.0]]);
            (!is_sculpted_first).then(|| sculpt(&mut world));
            bits(&world)
        });
        assert!(worlds[0] == worlds[1], "{x}");
    }
}

#[test]
fn a_graded_river_is_level_and_a_road_that_is_not_graded_moves_nothing() {
    let mut world = ground(256, hillside);
    let (river, revision) = (road(&world, &[[0.0, -90.0], [0.0, 90.0]]).with_water_depth(1.0), world.revision());
    let id = world.add_road(river.clone().with_grade(false)).unwrap();
    assert!(world.changes_since(revision).iter().all(|change| change.kind != ChangeKind::Heights));
    world.set_road(id, river).unwrap();
    assert!(crossfall(&world, DVec2::ZERO, DVec2::Y) < 0.02 && world.surface_at([0.0; 2]).water_depth() > 0.3);
}

#[test]
fn a_graded_road_that_is_refused_changes_nothing() {
    let mut world = ground(256, hillside);
    let id = lay(&mut world, &[[0.0, -90.0], [0.0, 90.0]]);
    let (before, endless) = (bits(&world), road(&world, &[[-1e6, 0.0], [1e6, 0.0]]));
    for error in [world.set_road(id, endless.clone()).unwrap_err(), world.add_road(endless).unwrap_err()] {
        assert!(error.to_string().starts_with("a graded road's length in metres is 2"), "{error}");
    }
    assert!(bits(&world) == before && world.roads().count() == 1 && world.road(id).unwrap().points()[0][0] == 0.0);
}

#[test]
fn graded_heights_are_the_same_on_every_platform_and_in_every_release() {
    let mut world = ground(128, |x, z| 0.2 * x + (x * z / 300.0).rem_euclid(3.0));
    lay(&mut world, &[[-100.0, -20.0], [0.0, 10.0], [60.0, 90.0]]);
    lay(&mut world, &[[-30.0, 80.0], [10.0, -60.0], [-60.0, -14.0]]);
    let hash = bits(&world).into_iter().fold(0u64, |hash, bits| (hash ^ u64::from(bits)).wrapping_mul(0x100_0000_01b3));
    assert_eq!(hash, 7_958_004_870_267_631_188);
}
