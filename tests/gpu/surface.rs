//! Weights, rules, relief and normal maps.

use farfield::DebugView;
use farfield::world::{Bitmap, Heightfield, Maps, Material, Placement, SplatMap, World};
use farfield_host::Gpu;
use glam::DVec3;

use crate::support::*;

const PRIMARIES: [[u8; 3]; 3] = [[255, 0, 0], [0, 255, 0], [0, 0, 255]];

#[test]
fn splat_weights_are_data_and_blend_in_linear_light() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(64.0, solid([0; 3])), settings());
    edit(&mut host).set_materials((0..16).map(|index| solid(PRIMARIES[index % 3])).collect()).unwrap();
    let cases = [
        (vec![[255, 0, 0, 0]], [1.0, 0.0, 0.0]),
        (vec![[0; 4]], [1.0, 0.0, 0.0]),
        (vec![[127, 128, 0, 0]], [0.498, 0.502, 0.0]),
        (vec![[0, 20, 60, 0]], [0.0, 0.25, 0.75]),
        (vec![[0; 4], [0; 4], [0; 4], [0, 51, 204, 0]], [0.0, 0.2, 0.8]),
        (vec![[9; 4]; 4], [0.375, 0.3125, 0.3125]),
    ];
    for (layers, expected) in cases {
        edit(&mut host)
            .set_splat(Some(SplatMap::new(1, 1, layers.iter().map(|&weights| vec![weights]).collect()).unwrap()));
        let found = decode(shoot(&mut host, Shot::above([0.0; 2], 2.0)).at([160, 90]));
        assert!(found.abs_diff_eq(DVec3::from_array(expected), 0.008), "{layers:?} gave {found}");
    }
}

#[test]
fn a_splat_map_has_its_first_row_in_the_north_and_first_column_in_the_west() {
    let gpu = Gpu::for_test();
    let mut world = flat_world(64.0, solid([0; 3]));
    world.set_materials(PRIMARIES.map(solid).to_vec()).unwrap();
    world.set_splat(Some(
        SplatMap::new(2, 2, vec![vec![[9, 0, 0, 0], [0, 9, 0, 0], [0, 0, 9, 0], [0, 0, 9, 0]]]).unwrap(),
    ));
    let mut host = host(&gpu, world, settings());
    let found =
        [[-20.0, -20.0], [20.0, -20.0], [0.0, 20.0]].map(|at| shoot(&mut host, Shot::above(at, 1.0)).at([160, 90]));
    assert_eq!(found.map(|[r, g, b, _]| [r, g, b]), PRIMARIES);
}

#[test]
fn materials_place_themselves_by_height_and_slope() {
    let steps = Heightfield::from_fn(257, 257, [512.0; 2], |[x, _]| x.clamp(0.0, 100.0) as f32).unwrap();
    let all = Placement::everywhere();
    let placements = [all, all.with_heights(80.0, f32::INFINITY, 5.0), all.with_slopes(30.0, 90.0, 4.0)];
    let materials = PRIMARIES.iter().zip(placements).map(|(&color, rule)| solid(color).with_placement(rule)).collect();
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, World::new(steps, materials).unwrap(), settings());
    let found =
        [-100.0, 200.0, 92.0].map(|x| shoot(&mut host, Shot::new([x, 120.0, 0.0], [0.0, -1.0, -0.001])).at([160, 90]));
    assert_eq!(found.map(|[r, g, b, _]| [r, g, b]), PRIMARIES);
}

#[test]
fn where_two_materials_meet_the_higher_relief_shows() {
    let relief = bitmap(64, |uv| [if uv.x < 0.5 { 200 } else { 50 }; 4]);
    let stones = Material::new("stones", Maps::color(PRIMARIES[0]).with_height(relief)).with_detile(false);
    let mut world = flat_world(64.0, solid([0; 3]));
    world.set_materials(vec![stones, solid(PRIMARIES[1])]).unwrap();
    world.set_splat(Some(SplatMap::new(1, 1, vec![vec![[128, 128, 0, 0]]]).unwrap()));
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, world, settings());
    let [on_a_stone, between] = [0.5, 1.5].map(|x| decode(shoot(&mut host, Shot::above([x, 0.0], 0.5)).at([160, 90])));
    assert!(on_a_stone.x > 0.95 && between.y > 0.95, "{on_a_stone} {between}");
}

#[test]
fn a_normal_map_points_east_with_red_and_north_with_green() {
    let maps =
        Maps::color([99; 3]).with_normal(Bitmap::solid([192, 160, 230, 255])).with_roughness(Bitmap::solid([77; 4]));
    let gpu = Gpu::for_test();
    let mut host =
        host(&gpu, flat_world(64.0, Material::new("tilted", maps).with_detile(false).with_metalness(1.0)), settings());
    for (view, expected) in [(DebugView::Normal, [192, 233, 95, 255]), (DebugView::Material, [77, 255, 255, 255])] {
        host.renderer_mut().set_debug_view(view);
        let found = shoot(&mut host, Shot::above([0.0; 2], 1.0)).at([160, 90]);
        assert!(difference(found, expected) <= 2, "{view:?} is {found:?}");
    }
}

#[test]
fn detiling_hides_the_repetition() {
    let gpu = Gpu::for_test();
    let likeness = |detile: bool| {
        let mut host = host(&gpu, flat_world(512.0, plain(2.0, 64, waves).with_detile(detile)), settings());
        let [here, further] = [0.0, 6.0].map(|x| shoot(&mut host, Shot::above([x, 0.0], 10.0)));
        psnr(&here, &further)
    };
    assert!(likeness(false) > 45.0 && likeness(true) < 20.0);
}
