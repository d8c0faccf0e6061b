//! What the tiler writes, and what it leaves alone.

use std::fs;
use std::ops::ControlFlow;

use farfield_pyramid::{DeepZoom, ErrorKind, Mosaic, PageSource, Still, TileFormat, TileId, TileImage, Tiler};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::tempdir;

use crate::support::{cut, cut_file, finest, level, lossless, picture, pixel, psnr, write_png};

fn linear(byte: u8) -> f64 {
    let value = f64::from(byte) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn each_pixel_of_each_tile_is_the_mean_light_of_what_it_covers(
        size in [1..300u32, 1..800u32], tile_size in 30..400u32, overlap in 0..9u32,
    ) {
        let (folder, image) = (tempdir().unwrap(), picture(size));
        let tiler = lossless().with_tile_size(tile_size).with_overlap(overlap);
        let pyramid = DeepZoom::open(cut(&tiler, &image, folder.path())).unwrap();
        let layout = pyramid.layout();
        let light: Vec<f64> = image.rgba().chunks(4).map(|pixel| linear(pixel[2])).collect();
        for level in 0..layout.levels() {
            let [columns, rows] = layout.tile_count(level);
            for id in (0..columns * rows).map(|index| TileId::new(level, index % columns, index / columns)) {
                let (tile, rect) = (pyramid.load(id).unwrap(), layout.tile_rect(id));
                for (x, y) in (0..rect.width * rect.height).map(|index| (index % rect.width, index / rect.width)) {
                    let span = |at: u32, side: u32| at << level..((at + 1) << level).min(side);
                    let (xs, ys) = (span(rect.x + x, size[0]), span(rect.y + y, size[1]));
                    let covered = ys.clone().flat_map(|y| xs.clone().map(move |x| (y * size[0] + x) as usize));
                    let mean = covered.map(|index| light[index]).sum::<f64>() / (xs.len() * ys.len()) as f64;
                    // Each level rounds to bytes again.
                    let (got, slack) = (pixel(&tile, x, y)[2], level.min(2) as u8);
                    assert!((linear(got - slack)..=linear(got + slack)).contains(&mean), "{id}, pixel {x},{y}");
                }
            }
        }
    }
}

#[test]
fn jpeg_tiles_are_close_and_quality_counts() {
    let (folder, image) = (tempdir().unwrap(), picture([700, 515]));
    let score = |quality| psnr(&finest(&cut(&Tiler::new().with_quality(quality), &image, folder.path())), &image);
    let scores = [30, 85, 98].map(score);
    assert!(scores.is_sorted() && scores[1] > 36.0, "{scores:?}");
}

#[test]
fn transparent_pixels_lend_no_color() {
    let folder = tempdir().unwrap();
    let image = TileImage::from_fn([32, 32], |x, _| if x % 2 == 0 { [255, 0, 0, 255] } else { [0, 255, 0, 0] });
    let halved = |tiler| pixel(&level(&DeepZoom::open(cut(&tiler, &image, folder.path())).unwrap(), 1), 5, 5);
    assert_eq!(halved(lossless()), [255, 0, 0, 128]);
    assert!(matches!(halved(Tiler::new()), [186..=190, 0..=2, 0..=2, 255]));
}

#[test]
fn a_grid_is_joined_by_its_names_or_in_the_order_given() {
    let (folder, whole) = (tempdir().unwrap(), picture([500, 400]));
    let part = |name: &str, [left, top]: [u32; 2], size| {
        let path = folder.path().join(name);
        write_png(&path, &TileImage::from_fn(size, |x, y| pixel(&whole, left + x, top + y)));
        path
    };
    let parts = |names: [&str; 4]| {
        let places = [([0, 0], [301, 129]), ([0, 129], [301, 271]), ([301, 0], [199, 129]), ([301, 129], [199, 271])];
        std::array::from_fn::<_, 4, _>(|index| part(names[index], places[index].0, places[index].1))
    };
    // A shell lists NASA's files column by column.
    let named = parts(["w.3x9.A1.png", "w.3x9.A2.png", "w.3x9.B1.png", "w.3x9.B2.png"]);
    let [nw, sw, ne, se] = parts(["nw.png", "sw.png", "ne.png", "se.png"]);
    let in_rows = [nw.clone(), ne.clone(), sw.clone(), se.clone()];
    for (paths, columns) in [(&named, None), (&named, Some(2)), (&in_rows, Some(2))] {
        let out = folder.path().join("out.dzi");
        lossless().cut(&Mosaic::open(paths, columns).unwrap(), &out, |_| ControlFlow::Continue(())).unwrap();
        assert_eq!(finest(&out), whole);
    }
    let refusal = |paths: &[_], columns| Mosaic::open(paths, columns).unwrap_err().to_string();
    assert!(refusal(&in_rows, None).contains("number of columns"));
    assert!(refusal(&in_rows, Some(3)).contains("rows of 3"));
    assert!(refusal(&in_rows, Some(0)).contains("rows of 0"));
    assert!(refusal(&[nw, sw, ne, se], Some(2)).contains("sw.png"));
}

#[test]
fn a_run_that_fails_or_is_stopped_leaves_the_old_pyramid_and_nothing_else() {
    let (folder, old) = (tempdir().unwrap(), picture([300, 200]));
    let (out, source) = (cut(&lossless(), &old, folder.path()), folder.path().join("source.png"));
    let assert_untouched = || {
        assert_eq!(finest(&out), old);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    };
    write_png(&source, &picture([300, 900]));
    let mosaic = Mosaic::open(&[&source], None).unwrap();

    let stop = |rows| if rows > 400 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    assert_eq!(lossless().cut(&mosaic, &out, stop).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_untouched();

    let make_writing_fail = |_| {
        fs::create_dir_all(folder.path().join("out.dzi.partial/new-tiles/10/0_2.png")).unwrap();
        ControlFlow::Continue(())
    };
    assert_eq!(lossless().cut(&mosaic, &out, make_writing_fail).unwrap_err().kind(), ErrorKind::System);
    assert_untouched();

    let bytes = fs::read(&source).unwrap();
    fs::write(&source, &bytes[..bytes.len() * 3 / 4]).unwrap();
    assert!(cut_file(&lossless(), &source, &out).unwrap_err().to_string().contains("source.png"));
    assert_untouched();

    cut(&lossless(), &picture([20, 20]), folder.path());
    assert!(!folder.path().join("out_files/9").exists(), "the old tiles go with the old pyramid");
}

#[test]
fn only_a_pyramid_is_ever_replaced() {
    let folder = tempdir().unwrap();
    let out = cut(&lossless(), &picture([20, 20]), folder.path());
    let inside = |name| folder.path().join(name);
    fs::create_dir(inside("page_files")).unwrap();
    fs::write(inside("page_files/notes.txt"), "mine").unwrap();
    for (tiler, source, out, cause) in [
        (Tiler::new(), "source.png", inside("page.dzi"), "other than tiles"),
        (Tiler::new(), "source.png", inside("source.png"), "end in .dzi"),
        (Tiler::new(), "out_files/5/0_0.png", out.clone(), "its own source"),
        (Tiler::new().with_quality(0), "source.png", out.clone(), "quality"),
        (Tiler::new().with_tile_size(0), "source.png", out.clone(), "tiles are 0"),
        (Tiler::new().with_overlap(256), "source.png", out.clone(), "overlap"),
    ] {
        let error = cut_file(&tiler, &inside(source), &out).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }
    assert_eq!(fs::read(inside("page_files/notes.txt")).unwrap(), b"mine");
    assert_eq!(finest(&out), picture([20, 20]));
}

#[test]
fn rows_that_are_handed_over_and_an_image_in_memory_give_the_same_tiles() {
    let (folder, size) = (tempdir().unwrap(), [601, 299]);
    let rgb: Vec<u8> = (0..601 * 299 * 3).map(|index: u32| (index.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let (mut rest, path, tiler) = (&rgb[..], folder.path().join("a.dzi"), Tiler::new().with_format(TileFormat::Png));
    let go_on = |_| ControlFlow::Continue(());
    let layout = tiler.cut_rows(size, |band| std::io::Read::read_exact(&mut rest, band), &path, go_on).unwrap();
    let (cut, still) = (DeepZoom::open(&path).unwrap(), Still::new(size, rgb.clone()).unwrap());
    assert_eq!((still.layout(), &still.load(TileId::new(0, 0, 0)).unwrap().rgba()[4..7]), (layout, &rgb[3..6]));
    for level in 0..layout.levels() {
        let [columns, rows] = layout.tile_count(level);
        let last = TileId::new(level, columns - 1, rows - 1);
        assert!(cut.load(last) == still.load(last), "level {level}");
    }
    let error = tiler.cut_rows(size, |_| Err("b.tif: cut off"), &path, go_on).unwrap_err();
    assert_eq!((error.to_string().as_str(), DeepZoom::open(&path).unwrap().layout()), ("b.tif: cut off", layout));
}
