//! TIFF and GeoTIFF heightmaps.

use crate::support::{assert_has, assert_heights, hills, read, refusal};
use crate::writers::{Tag, Tiff};

const SIZE: [usize; 2] = [37, 23];
const UTM: &[[u16; 2]] = &[[1024, 1], [3072, 32631], [3076, 9001]];

fn metres(x: usize, y: usize) -> f64 {
    (hills(x, y) * 120.0).round()
}

fn utm() -> Tiff {
    Tiff::floats(SIZE).located([500_000.0, 4_700_000.0], [10.0, 5.0], UTM)
}

#[test]
fn every_sample_type_compression_predictor_and_layout_gives_the_same_ground() {
    let codecs = [(1, 1), (32773, 1), (5, 1), (5, 2), (8, 2), (8, 3), (50000, 3)];
    let mut variant = 0;
    for sample in [(1, 1), (1, 2), (1, 4), (2, 1), (2, 2), (2, 4), (2, 8), (3, 4), (3, 8)] {
        for (compression, predictor) in codecs.into_iter().filter(|codec| codec.1 != 3 || sample.0 == 3) {
            for is_big_endian in [false, true] {
                variant += 1;
                let (is_tiled, is_big_tiff) = (variant % 3 == 0, variant % 5 < 2);
                let tiff = Tiff { sample, compression, predictor, is_tiled, is_big_endian, is_big_tiff, ..utm() };
                let height = |x, y| metres(x, y) - if sample.0 == 1 { 0.0 } else { 60.0 };
                let (info, heights) = read("a.tif", tiff.bytes(height), &[]);
                assert_heights(&heights, 0.0, height);
                assert_eq!(info.world_size(), [360.0, 110.0]);
            }
        }
    }
}

#[test]
fn degrees_feet_and_mercator_become_metres_on_the_ground() {
    let size = |corner, cell, keys: &[[u16; 2]]| {
        let tiff = Tiff::floats([101, 101]).located(corner, [cell; 2], keys);
        read("a.tif", tiff.bytes(metres), &[]).0.world_size().map(f64::round)
    };
    // At 60°, a degree is 55,800 m by 111,412 m.
    assert_eq!(size([10.0, 60.0505], 0.001, &[[1024, 2]]), [5580.0, 11141.0]);
    assert_eq!(size([10.0, 60.0505], 0.001, &[]), [5580.0, 11141.0]);
    assert_eq!(size([3e6, 1e6], 100.0, &[[1024, 1], [3076, 9003]]), [3048.0; 2]);
    assert_eq!(size([3e6, 1e6], 100.0, &[[1024, 1], [3072, 2232]]), [3048.0; 2]);
    assert_eq!(size([0.0, 8_399_738.0 + 505.0], 10.0, &[[1024, 1], [3072, 3857], [3076, 9001]]), [500.0; 2]);
}

#[test]
fn stated_units_scales_and_offsets_are_applied() {
    let in_feet = Tiff::floats(SIZE).located([0.0; 2], [10.0; 2], &[[1024, 1], [3076, 9001], [4099, 9002]]);
    let (info, heights) = read("a.tif", in_feet.bytes(metres), &[]);
    assert_heights(&heights, 0.001, |x, y| metres(x, y) * 0.3048);
    assert!(info.assumed().is_empty());

    let items = r#"<GDALMetadata><Item name="OFFSET" sample="0" role="offset">1000</Item>
        <Item name="SCALE" sample="0" role="scale">0.25</Item></GDALMetadata>"#;
    let scaled = Tiff { sample: (1, 2), ..utm() }.with(42112, Tag::Text(items));
    assert_heights(&read("a.tif", scaled.bytes(metres), &[]).1, 0.0, |x, y| 1000.0 + metres(x, y) / 4.0);
}

#[test]
fn a_map_in_feet_says_how_its_heights_were_taken() {
    let tiff = Tiff::floats(SIZE).located([0.0; 2], [300.0; 2], &[[1024, 1], [3076, 9002]]);
    assert_has(&read("a.tif", tiff.bytes(metres), &[]).0.warnings()[0], "encoding = \"feet\"");
    let (info, heights) = read("a.tif", tiff.bytes(|x, y| 10_000.0 + metres(x, y)), &[]);
    assert_heights(&heights, 0.001, |x, y| 3048.0 + metres(x, y) * 0.3048);
    assert_has(&info.assumed()[0], "encoding = \"feet\"");
}

#[test]
fn nodata_and_absent_tiles_are_voids() {
    let height = |x, y| if (x, y) == (30, 20) { 0.0 } else { 77.0 };
    let tiff = Tiff { sample: (1, 2), is_tiled: true, absent: Some(1), ..utm() }.with(42113, Tag::Text("0"));
    let (info, heights) = read("a.tif", tiff.bytes(height), &[]);
    assert_eq!((info.voids(), heights.range()), (16 * 16 + 1, [77.0; 2]));
    assert_eq!(read("a.tif", tiff.bytes(height), &[("nodata", "none")]).0.voids(), 0);
}

#[test]
fn a_file_with_south_at_the_top_is_turned_over() {
    let mut matrix = vec![0.0; 16];
    (matrix[0], matrix[5], matrix[15]) = (10.0, 10.0, 1.0);
    let (_, heights) = read("a.tif", Tiff::floats(SIZE).with(34264, Tag::Doubles(matrix)).bytes(metres), &[]);
    assert_heights(&heights, 0.0, |x, y| metres(x, SIZE[1] - 1 - y));
}

#[test]
fn a_plain_16_bit_tiff_spans_the_height_range_as_a_png_does() {
    let bytes = Tiff { sample: (1, 2), ..Tiff::floats(SIZE) }.bytes(|x, _| if x == 0 { 65535.0 } else { 0.0 });
    assert_eq!(read("a.tif", bytes, &[("height_range", "10,50")]).1.range(), [10.0, 50.0]);
}

#[test]
fn what_cannot_be_shown_is_refused_with_a_remedy() {
    let wide = Tiff::floats(SIZE).located([0.0; 2], [5000.0; 2], UTM).bytes(metres);
    assert_has(&refusal("a.tif", &wide, &[]), "set `size`");
    assert_eq!(read("a.tif", &wide, &[("size", "1000")]).0.world_size(), [1000.0; 2]);
    assert_has(&refusal("a.tif", Tiff { compression: 50001, ..utm() }.bytes(metres), &[]), "gdal_translate");
    let swapped_lerc = Tiff { compression: 34887, is_big_endian: true, ..utm() };
    assert_has(&refusal("a.tif", swapped_lerc.bytes(metres), &[]), "big-endian");
}
