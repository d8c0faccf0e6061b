//! The built-in world, as its users see it.
#![cfg(feature = "generate")]

use std::collections::HashSet;
use std::sync::{LazyLock, Mutex};

use farfield_world::generate::{DEFAULT_SEED, Generator, Picture, Waypoint, materials};
use farfield_world::internal::{Usage, srgb_to_linear};
use farfield_world::{Area, Heightfield, Material, Road, World};
use glam::{DVec2, DVec3, Vec3Swizzles};

static BUILT_IN: LazyLock<(World, Vec<Waypoint>)> = LazyLock::new(|| generate(Generator::new(DEFAULT_SEED), true));

fn generate(generator: Generator, scenery: bool) -> (World, Vec<Waypoint>) {
    generator.world(scenery, &|_, _| {}).unwrap().into_parts()
}

fn clearance(world: &World, eye: [f64; 3]) -> f64 {
    eye[1] - f64::from(world.heights().height_at([eye[0], eye[2]]))
}

fn view(waypoint: &Waypoint) -> DVec3 {
    (DVec3::from(waypoint.look()) - DVec3::from(waypoint.eye())).normalize()
}

fn drawn_with(world: &World, picture: Picture) -> impl Iterator<Item = &Road> {
    world.roads().map(|(_, road)| road).filter(move |road| Picture::ALL[road.image().index()] == picture)
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let (world, tour) = &*BUILT_IN;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads() + 3).build().unwrap();
    let (again, tour_again) = pool.install(|| generate(Generator::new(DEFAULT_SEED), true));
    assert_eq!(
        (again.heights(), again.splat(), again.materials()),
        (world.heights(), world.splat(), world.materials())
    );
    assert!(again.decals().eq(world.decals()) && again.roads().eq(world.roads()));
    assert!(again.decal_images().eq(world.decal_images()));
    assert_eq!(&tour_again, tour);
}

#[test]
fn scenery_changes_only_roads_and_decals_and_progress_only_rises() {
    let ((world, tour), reports) = (&*BUILT_IN, Mutex::new(Vec::new()));
    let report = |_: &str, done: f32| reports.lock().unwrap().push(done);
    let (bare, bare_tour) = Generator::new(DEFAULT_SEED).world(false, &report).unwrap().into_parts();
    assert_eq!((bare.heights(), bare.splat(), &bare_tour), (world.heights(), world.splat(), tour));
    assert_eq!((bare.decal_count(), bare.roads().count()), (0, 0));
    assert_eq!(&Generator::new(DEFAULT_SEED).heights(&|_, _| {}).unwrap(), world.heights());

    let reports = reports.into_inner().unwrap();
    assert!(reports.len() > 4 && reports.is_sorted(), "{reports:?}");
    assert_eq!((reports[0], reports[reports.len() - 1]), (0.0, 1.0));
}

#[test]
fn the_origin_is_level_ground_by_a_road_under_mountains() {
    let (world, _) = &*BUILT_IN;
    let (heights, [low, high]) = (world.heights(), world.heights().range());
    assert_eq!((heights.size(), heights.world_size()), ([2049; 2], [8192.0; 2]));
    assert!((900.0..1200.0).contains(&(high - low)));
    assert!(heights.height_at([0.0; 2]) < low + 100.0 && heights.normal_at([0.0; 2])[1] > 0.99);
    let mut points = drawn_with(world, Picture::GravelRoad).flat_map(Road::points);
    assert!(points.any(|&point| DVec2::from(point).length() < 10.0));
}

#[test]
fn the_road_can_be_driven_and_the_river_runs_downhill() {
    let (world, _) = &*BUILT_IN;
    let height = |point: [f64; 2]| f64::from(world.heights().height_at(point));
    let grade = |ends: &[[f64; 2]]| (height(ends[1]) - height(ends[0])) / DVec2::from(ends[0]).distance(ends[1].into());
    let [road, river] =
        [Picture::GravelRoad, Picture::River].map(|kind| drawn_with(world, kind).next().unwrap().points());
    assert!(road.len() > 1000 && river.len() > 1000);
    assert!(road.windows(2).all(|ends| grade(ends).abs() < 0.2));
    assert!(river.windows(11).all(|stretch| grade(&[stretch[0], stretch[10]]) < 0.02));
}

#[test]
fn decals_are_many_varied_dense_at_the_start_and_never_piled_deep() {
    let (world, _) = &*BUILT_IN;
    assert!(world.decal_count() >= 100_000);
    let kinds: HashSet<Picture> = world.decals().map(|(_, decal)| Picture::ALL[decal.image().index()]).collect();
    assert_eq!(kinds, Picture::ALL.iter().copied().filter(|picture| !picture.is_road()).collect());
    let near = world.decals().filter(|(_, decal)| DVec2::from(decal.position()).length() < 20.0);
    assert!(near.count() > 1000);

    let mut found = Vec::new();
    for (_, decal) in world.decals().step_by(23) {
        world.find_stamps(Area::around(decal.position(), 0.0), 0.0, &mut found);
        assert!(found.len() <= 16, "{} stamps at {:?}", found.len(), decal.position());
    }
}

#[test]
fn the_tour_goes_from_a_pebble_to_a_vista_and_back() {
    let (world, tour) = &*BUILT_IN;
    let (eye, last) = (DVec3::from(tour[0].eye()), tour[tour.len() - 1]);
    let hit = view(&tour[0]) * clearance(world, eye.into()) / -view(&tour[0]).y;
    assert!((hit.length() - 0.3).abs() < 0.01);
    let seen = world.decal(world.decal_at((eye + hit).xz().into()).unwrap()).unwrap();
    assert_eq!(Picture::ALL[seen.image().index()], Picture::Pebble);
    assert!(tour.iter().any(|waypoint| clearance(world, waypoint.eye()) > 400.0));
    assert_eq!((last.eye(), last.look(), last.seconds()), (tour[0].eye(), tour[0].look(), 90.0));
    check_flight(world, tour);
}

/// The camera stays above the ground, and neither jolts nor whips round, across the end of the loop too.
fn check_flight(world: &World, tour: &[Waypoint]) {
    let (step, count) = (tour[1].seconds(), tour.len() - 1);
    for index in 0..count {
        let [before, here, after] = [0, 1, 2].map(|offset| tour[(index + offset) % count]);
        let [a, b, c] = [before, here, after].map(|waypoint| DVec3::from(waypoint.eye()));
        let (seconds, clearance) = (here.seconds(), clearance(world, here.eye()));
        assert!(clearance > 0.25, "{clearance} m up at {seconds} s");
        let acceleration = (a + c - 2.0 * b).length() / (step * step);
        assert!(acceleration < 2.0 + 2.0 * clearance, "{acceleration} m/s² at {seconds} s, {clearance} m up");
        let turn = view(&here).angle_between(view(&after)).to_degrees() / step;
        assert!(turn < 25.0, "{turn}°/s at {seconds} s");
    }
}

#[test]
fn the_tour_never_sees_the_edge_of_the_world_below_the_horizon() {
    let (world, tour) = &*BUILT_IN;
    let mut gaps = Vec::new();
    for waypoint in tour.iter().step_by(2) {
        for degrees in (-45..=45).step_by(3) {
            let level = DVec2::from_angle(f64::from(degrees).to_radians()).rotate(view(waypoint).xz().normalize());
            let hit = world.heights().cast_ray(waypoint.eye(), [level.x, -0.02, level.y]);
            if hit.is_none() {
                gaps.push((waypoint.seconds(), degrees));
            }
        }
    }
    assert_eq!(gaps, [], "seconds, and degrees from the middle of the view");
}

#[test]
fn other_seeds_sizes_and_ranges_give_worlds_that_can_be_flown() {
    let stretched = Generator::new(u64::MAX).with_size([6000.0, 9000.0]).with_height_range([-100.0, 700.0]);
    let (world, tour) = generate(stretched, true);
    let [low, high] = world.heights().range();
    assert!(low == -100.0 && (high - 700.0).abs() < 0.01);
    assert_eq!(world.heights().world_size(), [6000.0, 9000.0]);
    assert!(
        world.decals().all(|(_, decal)| decal.position()[0].abs() <= 3000.0 && decal.position()[1].abs() <= 4500.0)
    );
    check_flight(&world, &tour);
}

#[test]
fn the_smallest_and_flattest_world_and_the_largest_are_made() {
    for (size, range) in [([1.0, 1.0], [5.0, 5.0]), ([131_072.0, 131_072.0], [0.0, 8000.0])] {
        let (world, tour) = generate(Generator::new(0).with_size(size).with_height_range(range), true);
        assert!(tour.iter().all(|waypoint| clearance(&world, waypoint.eye()) > 0.25 && view(waypoint).is_finite()));
    }
}

#[test]
fn bad_settings_are_refused_before_any_work() {
    let refusal = |generator: Generator| generator.world(true, &|_, _| panic!("work began")).unwrap_err().to_string();
    assert!(refusal(Generator::new(1).with_size([f64::NAN, 10.0])).contains("size"));
    assert!(refusal(Generator::new(1).with_size([10.0, 1e9])).contains("size"));
    assert!(refusal(Generator::new(1).with_height_range([10.0, 5.0])).contains("greatest height is 5"));
    assert!(refusal(Generator::new(1).with_height_range([f32::NAN, 5.0])).contains("lowest height"));
}

/// How much more the last row differs from the first than other neighbouring rows do, at most.
fn seam(pixel: impl Fn(usize, usize) -> [u8; 4], side: usize) -> f64 {
    let step = |row: usize| {
        let difference = |column: usize| pixel(column, row)[1].abs_diff(pixel(column, (row + 1) % side)[1]);
        (0..side).map(|column| f64::from(difference(column))).sum::<f64>()
    };
    step(side - 1) / (0..side - 1).map(step).fold(0.0, f64::max)
}

#[test]
fn materials_tile_and_have_natural_albedos() {
    let (world, _) = &*BUILT_IN;
    assert_eq!(world.materials().len(), 8);
    for material in world.materials() {
        let (name, side) = (material.name(), material.maps().longest_side() as usize);
        let packed = material.maps().pack(side as u32, Usage::Material);
        for layer in [&packed.color, &packed.detail] {
            assert!(seam(|x, y| layer[y * side + x], side) < 1.05, "{name}");
            assert!(seam(|y, x| layer[y * side + x], side) < 1.05, "{name}");
        }
        let green = packed.color.iter().map(|pixel| f64::from(srgb_to_linear(pixel[1]))).sum::<f64>();
        let natural = if name == "snow" { 0.7..0.9 } else { 0.05..0.35 };
        assert!(natural.contains(&(green / (side * side) as f64)), "{name}");
    }
}

#[test]
fn snow_lies_on_mountains_and_not_on_hills() {
    let snow_line =
        |materials: &[Material]| materials.iter().find(|m| m.name() == "snow").unwrap().placement().heights();
    let hills = Heightfield::new(2, 2, [5000.0; 2], vec![100.0, 200.0, 300.0, 500.0]).unwrap();
    let [line, _, fade] = snow_line(&materials(&hills));
    assert!(line - fade > 500.0);
    assert!(snow_line(BUILT_IN.0.materials())[0] < BUILT_IN.0.heights().range()[1] - 200.0);
}

#[test]
fn decal_pictures_have_a_clear_rim_and_road_pictures_tile() {
    for (&picture, (_, maps)) in Picture::ALL.iter().zip(BUILT_IN.0.decal_images()) {
        assert_eq!((Picture::from_name(picture.name()), maps.longest_side()), (Some(picture), 512));
        let color = maps.pack(512, Usage::Decal).color;
        let alpha = |x: usize, y: usize| color[y * 512 + x][3];
        assert!(color.iter().filter(|pixel| pixel[3] > 128).count() > 3000, "{picture:?} is nearly empty");
        if picture.is_road() {
            assert!(seam(|x, y| color[y * 512 + x], 512) < 1.05, "{picture:?}");
        } else {
            assert!((0..512).all(|i| alpha(i, 0) | alpha(i, 511) | alpha(0, i) | alpha(511, i) == 0), "{picture:?}");
        }
    }
    assert_eq!(Picture::from_name("unicorn"), None);
}

/// Saved scenes hold patches on this ground and name these decals by number. A generator that differs needs a new
/// scene version, and the old one has to stay for the old scenes.
#[test]
fn what_the_default_seed_generates_never_changes() {
    let world = &BUILT_IN.0;
    let heights = [[0.0, 0.0], [-2000.0, 900.0], [3100.0, -2700.0]].map(|at| world.heights().height_at(at).round());
    let decals = [0, 70_000, 150_000].map(|index| world.decals().nth(index).unwrap().1.position().map(f64::round));
    assert_eq!(heights, [36.0, 278.0, 565.0]);
    assert_eq!(decals, [[5.0, 0.0], [177.0, -721.0], [-2672.0, -3992.0]]);
    assert_eq!((world.decal_count(), world.roads().count()), (155_110, 13));
}
