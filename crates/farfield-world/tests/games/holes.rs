use farfield_world::{Area, Brush, ChangeKind, Heightfield, HoleMask, Holes, Maps, Material, TriangleMesh, World};
use proptest::prelude::*;

use crate::support::{config, point, world};

fn plain(metres: f64) -> World {
    let heights = Heightfield::from_fn(17, 17, [metres; 2], |_| 5.0).unwrap();
    World::new(heights, vec![Material::new("earth", Maps::color([90; 3]))]).unwrap()
}

/// In a world of 64 m, the square from 8, -16 to 12, -12.
fn one_pixel() -> HoleMask {
    let mut pixels = [127; 256];
    pixels[4 * 16 + 10] = 128;
    HoleMask::new(16, 16, &pixels).unwrap()
}

/// X and Z of each triangle's corners.
fn flattened(mesh: &TriangleMesh) -> impl Iterator<Item = [[f64; 2]; 3]> {
    let corner = |index: u32| [0, 2].map(|axis| mesh.origin[axis] + f64::from(mesh.vertices[index as usize][axis]));
    mesh.triangles.iter().map(move |triangle| triangle.map(corner))
}

/// Twice the area, which is positive if they run counter-clockwise from above.
fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[1] - a[1]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[1] - a[1])
}

fn covers(mesh: &TriangleMesh, at: [f64; 2]) -> bool {
    flattened(mesh).any(|[a, b, c]| turn(a, b, at).min(turn(b, c, at)).min(turn(c, a, at)) >= 0.0)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_last_stroke_over_a_point_decides(
        strokes in prop::collection::vec((point(), 0.25..14.0, any::<bool>()), 1..12),
        places in prop::collection::vec([-32.0..32.0, -24.0..24.0], 200),
    ) {
        let mut world = world();
        world.set_holes(HoleMask::new(2, 1, &[255, 0]).unwrap());
        for &(centre, radius, cuts) in &strokes {
            let brush = Brush::new(centre, radius);
            if cuts { world.cut_hole(brush) } else { world.fill_hole(brush) }.unwrap();
        }
        for at in places {
            let inside = |&([x, z], radius, _): &([f64; 2], f64, bool)| radius - f64::hypot(at[0] - x, at[1] - z);
            if strokes.iter().all(|stroke| inside(stroke).abs() > 0.2) {
                let expected = strokes.iter().rfind(|stroke| inside(stroke) > 0.0).map_or(at[0] < 0.0, |it| it.2);
                prop_assert_eq!(world.surface_at(at).is_hole(), expected, "at {:?}", at);
                prop_assert!(!expected || world.heights().may_have_holes_in(Area::around(at, 0.01)));
            }
        }
    }

    #[test]
    fn a_ray_meets_no_hole_and_all_else_as_before(from in point(), to in point(), centre in point()) {
        let (whole, mut holed) = (world(), world());
        holed.cut_hole(Brush::new(centre, 15.0)).unwrap();
        let cast = |world: &World| world.heights().cast_ray([from[0], 9.0, from[1]], [to[0] - from[0], -9.0, to[1] - from[1]]);
        let is_hole = |[x, _, z]: [f64; 3]| holed.heights().is_hole([x, z]);
        match cast(&whole) {
            Some(hit) if is_hole(hit.position) => prop_assert!(cast(&holed).is_none_or(|later| {
                let [x, y, z] = later.position;
                !is_hole(later.position) && (y - f64::from(holed.heights().height_at([x, z]))).abs() < 1e-3
            }), "it hit what is not ground"),
            before => prop_assert_eq!(cast(&holed), before),
        }
    }
}

#[test]
fn a_pixel_of_a_mask_is_a_square_hole() {
    let mut world = plain(64.0);
    world.set_holes(one_pixel());
    let is_hole = |at: [f64; 2]| world.surface_at(at).is_hole();
    assert!([[8.01, -15.99], [11.99, -12.01], [10.0, -14.0]].into_iter().all(is_hole));
    assert!(![[7.99, -14.0], [12.01, -14.0], [10.0, -16.01], [10.0, -11.99], [-14.0, 10.0]].into_iter().any(is_hole));
    assert!(!world.heights().may_have_holes_in(Area::new([-32.0, 0.0], [0.0, 32.0])));
}

#[test]
fn a_small_hole_is_round_in_the_corner_of_the_largest_world() {
    let (mut world, centre) = (plain(131_072.0), [65_000.07, -64_999.9]);
    world.cut_hole(Brush::new(centre, 0.8)).unwrap();
    for angle in (0..40).map(|step| f64::from(step) * 0.157) {
        let at = |radius: f64| [centre[0] + radius * angle.cos(), centre[1] + radius * angle.sin()];
        assert!(world.heights().is_hole(at(0.78)) && !world.heights().is_hole(at(0.82)));
    }
}

#[test]
fn a_ray_down_a_hole_hits_nothing_until_it_has_come_up_again() {
    let mut world = plain(64.0);
    world.set_holes(one_pixel());
    assert_eq!(world.heights().cast_ray([10.0, 20.0, -14.0], [0.0, -1.0, 0.0]), None);
    assert_eq!(world.heights().cast_ray([0.0, 6.0, -14.0], [10.0, -1.0, 0.0]), None);
    assert!(world.heights().cast_ray([0.0, 6.0, -14.0], [13.0, -1.0, 0.0]).is_some());

    // Into a ridge at -16, out of its far side, and on to the next, whose face is at 10.7.
    let ridges =
        Heightfield::from_fn(65, 3, [64.0; 2], |[x, _]| (x / 32.0 * std::f64::consts::TAU).cos() as f32 * -4.0);
    let mut world = World::new(ridges.unwrap(), world.materials().to_vec()).unwrap();
    world.cut_hole(Brush::new([-21.3, 0.0], 2.0)).unwrap();
    let hit = world.heights().cast_ray([-31.0, 2.0, 0.0], [1.0, 0.0, 0.0]).unwrap();
    assert!((hit.position[0] - 10.67).abs() < 0.05, "{hit:?}");
}

#[test]
fn a_collider_has_no_triangle_over_a_hole_and_all_the_ground_beside_it() {
    let mut world = plain(64.0);
    world.set_holes(one_pixel());
    // Far smaller than a cell.
    world.cut_hole(Brush::new([-9.0, 9.5], 1.0)).unwrap();
    let grid = world.heights().grid(world.heights().area(), world.heights().cell_size()).unwrap();
    let mesh = grid.to_mesh();
    assert!(![[10.0, -14.0], [8.1, -15.9], [-9.0, 9.5], [-9.8, 9.5]].into_iter().any(|at| covers(&mesh, at)));
    assert!([[7.9, -14.0], [-10.15, 9.5], [-9.0, 10.65]].into_iter().all(|at| covers(&mesh, at)));
    let area: f64 = flattened(&mesh).map(|[a, b, c]| turn(a, b, c) / 2.0).sum();
    assert!((64.0 * 64.0 - 16.0 - std::f64::consts::PI - area).abs() < 0.1, "{area}");
    assert!(mesh.triangles.len() < 1000, "{}", mesh.triangles.len());
    assert_eq!(grid.holes().collect::<Vec<_>>(), [[10, 4]]);
}

#[test]
fn snapshots_and_clones_keep_their_holes_and_the_feed_says_where_they_changed() {
    let mut world = plain(64.0);
    for step in 0..6 {
        let (at, before, revision) = ([f64::from(step) * 9.0 - 25.0, 3.0], world.snapshot(), world.revision());
        world.cut_hole(Brush::new(at, 1.0)).unwrap();
        assert!(!before.surface_at(at).is_hole() && world.snapshot().surface_at(at).is_hole());
        assert_eq!(before.heights().is_hole([-25.0, 3.0]), step > 0);
        let changes = world.changes_since(revision);
        assert!(changes.iter().all(|it| it.kind == ChangeKind::Heights && it.area.max()[0] - it.area.min()[0] <= 16.0));
        assert!(changes.iter().any(|it| it.area.touches(&Area::around(at, 0.0))));
    }
    let kept = world.heights().holes().clone();
    world.fill_hole(Brush::new([0.0; 2], 40.0)).unwrap();
    assert_eq!(*world.heights().holes(), Holes::default());
    world.set_holes(kept);
    assert!(world.heights().is_hole([20.0, 3.0]));
}

#[test]
fn holes_past_a_limit_are_refused_by_name() {
    let mut world = plain(8000.0);
    for radius in [0.1, 600.0, f64::NAN] {
        assert!(world.cut_hole(Brush::new([0.0; 2], radius)).unwrap_err().to_string().contains("radius"));
    }
    assert!(HoleMask::new(20_000, 1, &[]).unwrap_err().to_string().contains("side"));
    assert!(HoleMask::new(2, 2, &[0; 3]).unwrap_err().to_string().contains("length"));
    (0..2).for_each(|step| world.cut_hole(Brush::new([f64::from(step) * 1100.0, 0.0], 512.0)).unwrap());
    assert!(world.cut_hole(Brush::new([-1100.0, 0.0], 512.0)).unwrap_err().to_string().contains("squares"));
    assert!(!world.heights().is_hole([-1100.0, -400.0]));
}
