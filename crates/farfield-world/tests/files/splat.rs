//! Splat maps.

use farfield_world::SplatMap;

use crate::support::{Folder, HILLS, PLAIN, assert_has};
use crate::writers::{Tiff, grey8, grey16, rgb, rgba};

fn splat(files: &[Vec<u8>], keys: &str, materials: usize) -> (SplatMap, String) {
    let folder = Folder::with_hills();
    let names: Vec<_> = (0..files.len()).map(|index| format!("{index}.png")).collect();
    names.iter().zip(files).for_each(|(name, bytes)| drop(folder.write(name, bytes)));
    let (scene, world) = folder.scene(&format!("{HILLS}splat = {names:?}\n{keys}\n{}", PLAIN.repeat(materials)));
    (world.splat().unwrap().clone(), scene.warnings().concat())
}

fn first_pixel(splat: &SplatMap) -> Vec<u8> {
    splat.layers().flat_map(|layer| layer[0]).collect()
}

#[test]
fn an_alpha_that_is_opaque_everywhere_is_not_a_weight_unless_the_scene_says_so() {
    let opaque = [rgba([4, 4], |_, _| [255, 0, 0, 255])];
    assert_eq!(first_pixel(&splat(&opaque, "", 4).0), [255, 0, 0, 0]);
    assert_eq!(first_pixel(&splat(&[rgb([4, 4], |_, _| [255, 0, 0])], "", 4).0), [255, 0, 0, 0]);
    assert_eq!(first_pixel(&splat(&opaque, "splat_alpha = true", 4).0), [255, 0, 0, 255]);
}

#[test]
fn weights_are_data_with_no_curve_and_no_premultiplying() {
    for pixel in [[255, 0, 0, 0], [0; 4], [128, 127, 0, 0], [10, 20, 30, 128]] {
        assert_eq!(first_pixel(&splat(&[rgba([4, 4], |_, _| pixel)], "", 4).0), pixel);
    }
}

#[test]
fn a_color_map_stands_for_four_materials_and_a_grey_mask_for_one() {
    let files = [
        rgb([2, 2], |_, _| [1, 2, 3]),
        grey8([2, 2], |_, _| 5),
        grey16([2, 2], |_, _| 6 * 257),
        rgb([2, 2], |_, _| [7; 3]),
    ];
    let (weights, warnings) = splat(&files, "rules = true", 7);
    assert_eq!((first_pixel(&weights), weights.is_over_rules(), &*warnings), (vec![1, 2, 3, 0, 5, 6, 7, 0], true, ""));
    assert_eq!(first_pixel(&splat(&[rgb([2, 2], |_, _| [85; 3])], "", 3).0), [85, 85, 85, 0]);
}

#[test]
fn maps_of_different_sizes_each_cover_the_world() {
    let (weights, _) = splat(&[grey8([8, 2], |x, _| x as u8), grey8([2, 1], |x, _| x as u8 * 200)], "", 2);
    let row = &weights.layers().next().unwrap()[..8];
    assert_eq!((weights.size(), row[0], row[3], row[7]), ([8, 2], [0; 4], [3, 75, 0, 0], [7, 200, 0, 0]));
}

#[test]
fn a_map_past_the_limit_is_reduced_and_weights_without_a_material_are_reported() {
    let (weights, warnings) = splat(&[rgba([10_000, 2], |_, _| [9, 0, 200, 0])], "", 2);
    assert_eq!((weights.size(), first_pixel(&weights)), ([8192, 2], vec![9, 0, 200, 0]));
    assert_has(&warnings, "reduced");
    assert_has(&warnings, "material 3");
}

#[test]
fn a_lone_mask_places_the_second_material() {
    let floats = |white: f64| Tiff { compression: 50000, ..Tiff::floats([2, 2]) }.bytes(|x, _| [0.2 * white, white][x]);
    for mask in [grey8([2, 2], |_, _| 51), rgb([2, 2], |_, _| [51; 3]), floats(1.0), floats(100.0), floats(255.0)] {
        let (weights, warnings) = splat(&[mask], "", 2);
        assert_eq!((first_pixel(&weights), &*warnings), (vec![204, 51, 0, 0], ""));
    }
    assert_eq!(first_pixel(&splat(&[grey8([2, 2], |_, _| 51)], "rules = true", 2).0), [51, 0, 0, 0]);
}
