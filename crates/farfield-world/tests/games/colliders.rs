//! Height grids and meshes.

use farfield_world::{Area, Heightfield};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_mesh_lies_on_the_ground_faces_up_and_covers_its_area_once(a in point(), b in point(), spacing in [0.3..9.0, 0.3..9.0]) {
        let (world, area) = (world(), Area::new(a, b));
        prop_assume!(area.touches(&world.heights().area()));
        let grid = world.heights().grid(area, spacing).unwrap();
        for (axis, spacing) in spacing.into_iter().enumerate() {
            let (half, cell) = (world.heights().world_size()[axis] / 2.0, grid.extent()[axis] / f64::from(grid.size()[axis] - 1));
            let margins = [area.min()[axis].max(-half) - grid.area().min()[axis], grid.area().max()[axis] - area.max()[axis].min(half)];
            prop_assert!(cell <= spacing + 1e-6 && margins.iter().all(|margin| (-1e-4..=cell + 1e-4).contains(margin)));
        }

        let mesh = grid.to_mesh();
        for &[x, y, z] in &mesh.vertices {
            let ground = world.heights().height_at([mesh.origin[0] + f64::from(x), mesh.origin[2] + f64::from(z)]);
            prop_assert!((y - ground).abs() < 1e-4);
        }
        let upward_area = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize].map(f64::from));
            ((b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2])) / 2.0
        };
        prop_assert!(mesh.triangles.iter().all(|triangle| upward_area(triangle) > 0.0));
        let covered: f64 = mesh.triangles.iter().map(upward_area).sum();
        prop_assert!((covered / (grid.extent()[0] * grid.extent()[1]) - 1.0).abs() < 1e-5);
    }

    #[test]
    fn neighbours_share_an_edge_exactly(spacing in 0.3..9.0, x in -20.0..20.0) {
        let world = world();
        let grid = |west: f64, east: f64| world.heights().grid(Area::new([west, -5.0], [east, 9.0]), [spacing; 2]).unwrap();
        let west = grid(-30.0, x);
        let east = grid(west.area().max()[0], 40.0);
        prop_assert_eq!(west.area().max()[0], east.area().min()[0]);
        let [west, east] = [west, east].map(|grid| (grid.heights_by_column(), grid.size()[1] as usize));
        prop_assert_eq!(&west.0[west.0.len() - west.1..], &east.0[..east.1]);
    }
}

#[test]
fn at_the_cell_size_a_grid_is_the_samples_in_either_order() {
    let ground = Heightfield::new(3, 2, [0.7, 1.0].map(|it| it * 3.3), vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
    let grid = ground.grid(ground.area().grown(50.0), ground.cell_size()).unwrap();
    assert_eq!((grid.size(), grid.heights(), grid.area()), ([3, 2], ground.samples(), ground.area()));
    assert_eq!(grid.heights_by_column(), [1.0, 4.0, 2.0, 5.0, 3.0, 6.0]);
    let corner = ground.grid(Area::around(ground.area().max(), 0.0), ground.cell_size()).unwrap();
    assert_eq!(corner.heights(), [2.0, 3.0, 5.0, 6.0]);
}

#[test]
fn a_mesh_60_km_out_keeps_its_centimetres() {
    let ground = Heightfield::from_fn(9, 9, [128_000.0; 2], |_| 3.0).unwrap();
    let mesh = ground.grid(Area::around([60_000.0; 2], 0.5), [0.01; 2]).unwrap().to_mesh();
    assert_eq!((mesh.vertices.len(), mesh.origin.map(f64::round)), (101 * 101, [60_000.0, 0.0, 60_000.0]));
    assert!(mesh.vertices[..101].windows(2).all(|pair| (pair[1][0] - pair[0][0] - 0.01).abs() < 1e-6));
}

#[test]
fn a_bad_area_or_spacing_is_named() {
    let (world, near) = (world(), Area::around([0.0; 2], 20.0));
    for (area, spacing, words) in [
        (Area::around([100.0, 0.0], 5.0), 1.0, "within [-32.0, -24.0] to [32.0, 24.0]"),
        (Area::around([f64::NAN, 0.0], 5.0), 1.0, "corner is NaN"),
        (near, 0.0, "spacing is 0"),
        (near, f64::NAN, "spacing is NaN"),
        (near, 0.002, "the number of heights in a grid"),
    ] {
        let message = world.heights().grid(area, [spacing; 2]).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
