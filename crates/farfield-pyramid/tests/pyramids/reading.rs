//! Pyramids as other tools write them.

use std::fs;
use std::path::{Path, PathBuf};

use farfield_pyramid::{DeepZoom, ErrorKind, Layout, PageSource, TileId, TileImage, Tiler};
use tempfile::tempdir;

use crate::support::{cut, finest, level, lossless, picture, pixel, psnr, write_png};

fn usual() -> Tiler {
    lossless().with_tile_size(254).with_overlap(1)
}

/// Writes the finest level and the smallest without the tiler, padding edge tiles with magenta if asked.
fn write_pyramid(folder: &Path, image: &TileImage, tile_size: u32, overlap: u32, padded: bool) -> PathBuf {
    let [width, height] = image.size();
    let size = format!(r#"<Size Width="{width}" Height="{height}"/>"#);
    let xml = format!(r#"<Image TileSize="{tile_size}" Overlap="{overlap}" Format="png">{size}</Image>"#);
    let tiles = folder.join("é x.v2_files").join(width.max(height).next_power_of_two().ilog2().to_string());
    fs::create_dir_all(&tiles).unwrap();
    for row in 0..height.div_ceil(tile_size) {
        for column in 0..width.div_ceil(tile_size) {
            let [left, top] = [column, row].map(|index| (index * tile_size).saturating_sub(overlap));
            let [right, bottom] = [column, row].map(|index| (index + 1) * tile_size + overlap);
            let end = if padded { [right, bottom] } else { [right.min(width), bottom.min(height)] };
            let tile = TileImage::from_fn([end[0] - left, end[1] - top], |x, y| {
                if left + x < width && top + y < height { pixel(image, left + x, top + y) } else { [255, 0, 255, 255] }
            });
            write_png(&tiles.join(format!("{column}_{row}.png")), &tile);
        }
    }
    fs::write(folder.join("é x.v2.dzi"), xml).unwrap();
    folder.join("é x.v2.dzi")
}

#[test]
fn cropped_or_padded_edge_tiles_are_not_squashed_and_show_no_edges() {
    let image = picture([300, 200]);
    for (tile_size, overlap) in [(254, 1), (256, 0), (64, 0), (64, 1), (100, 7), (512, 2)] {
        for padded in [false, true] {
            let folder = tempdir().unwrap();
            assert_eq!(finest(&write_pyramid(folder.path(), &image, tile_size, overlap, padded)), image);
        }
    }
}

#[test]
fn a_last_row_or_column_that_the_overlap_covers_may_be_absent() {
    let (folder, image) = (tempdir().unwrap(), picture([509, 255]));
    let out = cut(&usual(), &image, folder.path());
    assert_eq!(finest(&out), image);
    for name in ["0_1", "1_1", "2_1", "2_0"] {
        fs::remove_file(folder.path().join(format!("out_files/9/{name}.png"))).unwrap();
    }
    assert_eq!(finest(&out), image);
}

#[test]
fn absent_small_levels_are_made_from_finer_ones_however_the_rest_are_numbered() {
    for (kept, renumbered) in [(1, false), (2, false), (1, true), (3, true)] {
        let (folder, image) = (tempdir().unwrap(), picture([900, 333]));
        let out = cut(&usual(), &image, folder.path());
        let complete = [2, 3].map(|number| level(&DeepZoom::open(&out).unwrap(), number));
        let numbered = |number: u32| folder.path().join(format!("out_files/{number}"));
        (0..11 - kept).for_each(|number| fs::remove_dir_all(numbered(number)).unwrap());
        if renumbered {
            (0..kept).for_each(|number| fs::rename(numbered(11 - kept + number), numbered(number)).unwrap());
        }
        let pyramid = DeepZoom::open(&out).unwrap();
        assert_eq!(level(&pyramid, 0), image);
        assert!(psnr(&level(&pyramid, 2), &complete[0]).min(psnr(&level(&pyramid, 3), &complete[1])) > 48.0);
    }
}

#[test]
fn a_bad_tile_is_a_permanent_error_that_names_its_file() {
    let folder = tempdir().unwrap();
    let out = cut(&Tiler::new(), &picture([1500, 100]), folder.path());
    let file = |column: u32| folder.path().join(format!("out_files/11/{column}_0.jpg"));
    let whole = fs::read(file(1)).unwrap();
    fs::remove_file(file(0)).unwrap();
    fs::write(file(1), &whole[..whole.len() / 2]).unwrap();
    fs::write(file(2), "<html>").unwrap();
    write_png(&file(3), &picture([10, 10]));
    write_png(&file(4), &picture([600, 100]));
    let pyramid = DeepZoom::open(out).unwrap();
    for (column, cause) in (0..).zip(["no such file", "cut off", "neither JPEG nor PNG", "10 x 10", "600 x 100"]) {
        let error = pyramid.load(TileId::new(0, column, 0)).unwrap_err();
        let text = error.to_string();
        assert!(!error.is_transient() && text.contains(cause) && text.contains(&format!("{column}_0.jpg")), "{text}");
    }
    assert!(pyramid.load(TileId::new(0, 5, 0)).is_ok());
    assert!(pyramid.load(TileId::new(99, 0, 0)).is_err());
}

#[test]
fn opening_says_what_is_wrong() {
    let folder = tempdir().unwrap();
    let out = cut(&usual(), &picture([40, 40]), folder.path());
    assert_eq!(DeepZoom::open(&out).unwrap().layout(), Layout::new([40, 40], 254).with_overlap(1));
    fs::remove_dir_all(folder.path().join("out_files")).unwrap();
    fs::write(folder.path().join("big.dzi"), vec![b' '; 2 << 20]).unwrap();
    for (name, cause) in [
        ("out.dzi", "tiles are missing"),
        ("absent.dzi", "no such file"),
        ("source.png", "not a Deep Zoom"),
        ("big.dzi", "too large"),
        ("", "not a file"),
    ] {
        let error = DeepZoom::open(folder.path().join(name)).unwrap_err();
        let text = error.to_string();
        assert!(error.kind() == ErrorKind::Input && text.contains(cause) && text.contains(name), "{text}");
    }
}
