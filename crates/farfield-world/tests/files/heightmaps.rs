//! PNG, RAW, EXR and SRTM heightmaps.

use farfield_world::{Info, OpenOptions};

use crate::support::{Folder, HILLS, assert_has, assert_heights, grid, hills, read, refusal};
use crate::writers::{exr, grey8, grey16, gzip, raw, rgb, rgba, zip};

const FULL: &[(&str, &str)] = &[("height_range", "0,65535")];

fn level(x: usize, y: usize) -> u16 {
    (hills(x, y) * 65535.0) as u16
}

fn metres(x: usize, y: usize) -> f64 {
    (hills(x, y) * 900.0 + 700.0).round()
}

#[test]
fn a_raw_ramp_is_the_same_in_either_byte_order_and_the_guess_can_be_overridden() {
    for step in [2047, 1024, 1000, 37] {
        let ramp = |x: usize, _| x as u16 * step;
        let (little, big) =
            (raw([33, 33], |x, y| ramp(x, y).to_le_bytes()), raw([33, 33], |x, y| ramp(x, y).to_be_bytes()));
        for (order, bytes) in [("little", &little), ("big", &big)] {
            for name in ["ramp.raw", "ramp.R16"] {
                let (info, heights) = read(name, bytes, FULL);
                assert_heights(&heights, 0.0, |x, y| ramp(x, y).into());
                assert_has(&info.assumed().join("\n"), &format!("byte_order = \"{order}\""));
            }
        }
        let (info, heights) = read("ramp.raw", &big, &[FULL[0], ("byte_order", "little")]);
        assert_heights(&heights, 0.0, |x, y| ramp(x, y).swap_bytes().into());
        assert!(!info.assumed().join("\n").contains("byte_order"));
    }
}

#[test]
fn raw_bytes_and_floats_of_the_same_length_are_told_apart() {
    let byte = |x, y| (hills(x, y) * 255.0) as u8;
    let (_, heights) = read("a.raw", raw([64, 64], |x, y| [byte(x, y)]), &[("height_range", "0,255")]);
    assert_eq!(heights.size(), [64, 64]);
    assert_heights(&heights, 0.0, |x, y| byte(x, y).into());
    for to_bytes in [f32::to_le_bytes, f32::to_be_bytes] {
        for name in ["a.raw", "a.r32"] {
            let (_, heights) = read(name, raw([32, 32], |x, y| to_bytes(metres(x, y) as f32)), &[]);
            assert_eq!(heights.size(), [32, 32]);
            assert_heights(&heights, 0.0, metres);
        }
    }
}

#[test]
fn an_oblong_raw_file_needs_its_shape_and_the_message_offers_it() {
    // The last two have the length of a square, of bytes and of words.
    for size in [[65, 33], [33, 65], [128, 64], [128, 32]] {
        let bytes = raw(size, |x, y| level(x, y).to_le_bytes());
        assert_has(&refusal("a.raw", &bytes, &[]), &format!("samples = {size:?}"));
        let shape = format!("{}x{}", size[0], size[1]);
        for (_, heights) in
            [read("a.raw", &bytes, &[FULL[0], ("samples", &shape)]), read(&format!("a_{shape}.raw"), &bytes, FULL)]
        {
            assert_eq!(heights.size().map(|side| side as usize), size);
            assert_heights(&heights, 0.0, |x, y| level(x, y).into());
        }
    }
    assert_has(&refusal("a.r16", [0; 100], &[("samples", "8x8")]), "128 as u16");
}

#[test]
fn signed_raw_metres_below_the_sea_are_not_peaks() {
    let bytes = raw([65, 65], |x, y| (metres(x, y) as i16 - 1100).to_le_bytes());
    assert_heights(&read("a.raw", bytes, &[]).1, 0.0, |x, y| metres(x, y) - 1100.0);
}

#[test]
fn samples_under_any_name_are_read_when_their_type_is_given() {
    let bytes = raw([9, 9], |x, y| metres(x, y).to_le_bytes());
    assert_has(&refusal("a.bin", &bytes, &[]), "sample_type");
    for name in ["a.bin", "a.flt", "a.bil", "a.img", "a.txt"] {
        assert_heights(&read(name, &bytes, &[("sample_type", "f64")]).1, 0.0, metres);
    }
}

#[test]
fn a_png_keeps_all_16_bits_and_8_bits_get_a_warning() {
    let (info, heights) = read("a.png", grey16([256, 3], |x, _| x as u16), FULL);
    assert_heights(&heights, 0.0, |x, _| x as f64);
    assert_eq!((info.width(), info.height(), info.warnings()), (256, 3, &[][..]));
    let (info, heights) = read("a.png", grey8([256, 3], |x, _| x as u8), &[("height_range", "-10,500")]);
    assert_heights(&heights, 0.0, |x, _| x as f64 * 2.0 - 10.0);
    assert_has(&info.warnings()[0], "terraces");
}

#[test]
fn row_0_is_north_unless_flipped_and_cells_need_not_be_square() {
    let bytes = grey16([3, 5], |x, y| (x + 10 * y) as u16);
    let (info, heights) = read("a.png", &bytes, &[FULL[0], ("size", "100,40")]);
    assert_eq!((info.world_size(), info.assumed()), ([100.0, 40.0], &[][..]));
    assert_eq!([[50.0, -20.0], [-50.0, 20.0]].map(|at| heights.height_at(at)), [2.0, 40.0]);
    assert_heights(&read("a.png", &bytes, &[FULL[0], ("flip", "true")]).1, 0.0, |x, y| (x + 10 * (4 - y)) as f64);
}

#[test]
fn a_size_and_range_that_are_not_given_are_reported() {
    let (info, _) = read("a.png", grey16([129, 65], |x, _| if x == 0 { 65535 } else { 0 }), &[]);
    assert_eq!((info.world_size(), info.height_max()), ([256.0, 128.0], 32.0));
    assert!(
        info.assumed()[0].starts_with("size = [256, 128]") && info.assumed()[1].starts_with("height_range = [0, 32]")
    );
}

#[test]
fn a_ramp_of_centimetres_at_3000_m_has_no_steps() {
    let ramp = |x: usize, _| 3000.0 + 0.01 * x as f64;
    let floats = grid([64, 64], |x, y| ramp(x, y) as f32);
    let files = [
        read("a.exr", exr([64, 64], &[("Y", floats)], false), &[]),
        read("a.r32", raw([64, 64], |x, y| (ramp(x, y) as f32).to_le_bytes()), &[]),
        read("a.png", grey16([64, 64], |x, _| x as u16), &[("height_range", "3000,3655.35")]),
    ];
    files.iter().for_each(|(_, heights)| assert_heights(heights, 0.0002, ramp));
}

#[test]
fn an_exr_is_neither_flat_nor_scaled_twice() {
    let (size, range) = ([40, 24], [("height_range", "0,1000")]);
    for is_half in [false, true] {
        for scale in [1.0, 1000.0] {
            let (data, ones) = (grid(size, |x, y| (hills(x, y) * scale) as f32), grid(size, |_, _| 1.0));
            let with = |names: &[&'static str], constant: &[&'static str]| {
                let constant = constant.iter().map(|&name| (name, ones.clone()));
                exr(size, &names.iter().map(|&name| (name, data.clone())).chain(constant).collect::<Vec<_>>(), is_half)
            };
            let layouts = [
                with(&["R"], &[]),
                with(&["Y"], &["A"]),
                with(&["R", "G", "B"], &["A"]),
                with(&["A"], &["R", "G", "B"]),
            ];
            for bytes in layouts {
                let (info, heights) = read("a.exr", &bytes, &range);
                assert_heights(&heights, if is_half { 0.5 } else { 0.001 }, |x, y| hills(x, y) * 1000.0);
                assert_eq!(info.warnings().concat().contains("`height_range` is ignored"), scale > 1.0);
                let (info, _) = read("a.exr", &bytes, &[]);
                assert!(info.height_max() - info.height_min() > 5.0);
            }
        }
    }
    assert_has(&refusal("a.exr", exr([2, 2], &[("Y", vec![0.0; 4])], false), &[("channel", "R")]), "choose from Y");
}

#[test]
fn a_plateau_is_flat_to_all_four_edges() {
    for side in [64, 65] {
        let settings = [FULL[0], ("size", "100")];
        let png = read("a.png", grey16([side as u32; 2], |_, _| 40_000), &settings);
        for (_, heights) in [png, read("a.raw", raw([side; 2], |_, _| 40_000u16.to_le_bytes()), &settings)] {
            let places = grid([41, 41], |x, z| [x, z].map(|step| step as f64 * 2.5 - 50.0));
            assert!(places.into_iter().all(|at| heights.height_at(at) == 40_000.0));
        }
    }
}

#[test]
fn one_void_is_filled_from_its_neighbours_and_counted() {
    let slope = |x: usize, y: usize| (500 + 3 * x + 2 * y) as f64;
    for void in [-32768.0, -3.4e38, f32::NAN, -9999.0, f32::INFINITY] {
        let value = |x, y| if (x, y) == (7, 9) { void } else { slope(x, y) as f32 };
        let mut files = vec![("a.r32", raw([25, 25], |x, y| value(x, y).to_le_bytes()))];
        files.push(("a.exr", exr([25, 25], &[("R", grid([25, 25], value))], false)));
        if void == -32768.0 {
            let bytes = raw([25, 25], |x, y| (value(x, y) as i16).to_be_bytes());
            files.extend([("N42E001.hgt", bytes.clone()), ("a.raw", bytes)]);
        }
        for (name, bytes) in files {
            let (info, heights) = read(name, bytes, &[]);
            assert_eq!(info.voids(), 1, "{name} with {void}");
            assert_heights(&heights, 0.001, slope);
        }
    }
}

#[test]
fn a_wide_void_becomes_smooth_ground_between_its_shores() {
    let slope = |x: usize, _| 100.0 + x as f64;
    let is_void = |x: usize, y: usize| (30..90).contains(&x) && (20..100).contains(&y);
    let bytes = raw([128, 128], |x, y| if is_void(x, y) { f32::NAN } else { slope(x, y) as f32 }.to_le_bytes());
    let (info, heights) = read("a.r32", bytes, &[]);
    assert_eq!(info.voids(), 60 * 80);
    assert_heights(&heights, 3.0, slope);
    assert_has(&refusal("a.r32", raw([8, 8], |_, _| f32::NAN.to_le_bytes()), &[]), "every sample");
}

#[test]
fn a_depth_that_equals_a_marker_is_kept_and_nodata_overrides() {
    let bytes = raw([9, 9], |x, _| (-9995.0 - x as f32).to_le_bytes());
    assert_eq!(read("a.r32", &bytes, &[]).0.voids(), 0);
    assert_eq!(read("a.r32", &bytes, &[("nodata", "-9996")]).0.voids(), 9);
    let pit = raw([9, 9], |x, y| if (x, y) == (4, 4) { -9999.0 } else { x as f32 }.to_le_bytes());
    assert_eq!(read("a.r32", &pit, &[("nodata", "none")]).0.height_min(), -9999.0);
}

#[test]
fn an_srtm_tile_has_its_true_size_plain_or_packed() {
    let tile = raw([121, 121], |x, y| (metres(x, y) as i16).to_be_bytes());
    let zipped = zip(&[("__MACOSX/._n42e001.hgt", b"x"), ("preview.png", b"x"), ("dem/n42e001.HGT", &tile)]);
    for (name, bytes) in [("N42E001.hgt", tile.clone()), ("N42E001.hgt.gz", gzip(&tile)), ("download.zip", zipped)] {
        let (info, heights) = read(name, bytes, &[]);
        assert_heights(&heights, 0.0, metres);
        assert_eq!((info.world_size().map(|side| (side / 100.0).round()), info.assumed()), ([822.0, 1111.0], &[][..]));
    }
    assert_eq!(read("S43W070.hgt", &tile, &[]).0.world_size(), read("N42E001.hgt", &tile, &[]).0.world_size());
    assert_has(&read("tile.hgt", &tile, &[]).0.assumed()[0], "no latitude");
    assert_has(&refusal("two.zip", zip(&[("here.hgt", &tile), ("there.hgt", &tile)]), &[]), "several");
}

#[test]
fn terrarium_and_terrain_rgb_are_recognised() {
    let height = |x, y| hills(x, y) * 1500.0 - 100.0;
    for (name, scale, offset) in [("terrarium", 256.0, 32768.0), ("terrain-rgb", 10.0, 10000.0)] {
        let code = |x, y| (((height(x, y) + offset) * scale).round() as u32).to_be_bytes();
        let plain = rgb([64, 64], |x, y| code(x, y)[1..].try_into().unwrap());
        let (info, heights) = read("a.png", &plain, &[]);
        assert_heights(&heights, 0.051, height);
        assert_has(&info.assumed()[0], &format!("encoding = \"{name}\""));
        assert!(info.warnings().is_empty());
        assert!(read("a.png", &plain, &[("encoding", "range"), ("height_range", "0,1")]).0.height_max() <= 1.0);

        let holed =
            rgba([64, 64], |x, y| [code(x, y)[1], code(x, y)[2], code(x, y)[3], if x + y == 1 { 0 } else { 255 }]);
        assert_eq!(read("a.png", holed, &[]).0.voids(), 2);
    }
}

#[test]
fn a_color_picture_gets_a_warning_and_a_grey_one_saved_as_color_does_not() {
    // The second has the reds of a Terrarium tile.
    let pictures =
        [rgb([64, 64], |x, y| [x as u8 * 4, y as u8 * 4, 90]), rgb([64, 64], |x, y| [120 + x as u8 / 4, y as u8, 9])];
    for picture in pictures {
        assert_has(&read("a.png", picture, &[]).0.warnings().concat(), "colour picture");
    }
    for picture in [rgb([64, 64], |x, _| [128 + x as u8; 3]), rgb([64, 64], |x, _| [128 + x as u8, 0, 0])] {
        let (info, heights) = read("a.png", picture, &[("height_range", "0,255")]);
        assert_heights(&heights, 0.0, |x, _| 128.0 + x as f64);
        assert!(!info.warnings().concat().contains("colour picture"));
    }
}

#[test]
fn content_wins_over_the_name() {
    for name in ["a.tif", "a.raw", "a.toml", "a"] {
        let info = Info::of(Folder::new().write(name, grey16([5, 4], level)), &OpenOptions::default()).unwrap();
        assert_eq!((info.format(), info.width(), info.is_scene()), ("PNG, 16-bit", 5, false));
        assert_eq!(info.warnings().len(), usize::from(name != "a"));
    }
}

#[test]
fn a_scene_may_have_the_name_of_a_table() {
    let folder = Folder::with_hills();
    assert!(Info::of(folder.write("scene.txt", HILLS), &OpenOptions::default()).unwrap().is_scene());
}

#[test]
fn a_png_with_a_palette_is_read_by_its_colors() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette([[200; 3], [10; 3]].concat());
    encoder.write_header().unwrap().write_image_data(&[0, 1, 1, 0]).unwrap();
    assert_eq!(read("a.png", bytes, &[("height_range", "0,255")]).1.samples(), [200.0, 10.0, 10.0, 200.0]);
}
