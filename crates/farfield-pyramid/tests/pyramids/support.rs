//! Test pictures, and ways into and out of pyramids.

use std::fs::File;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use farfield_pyramid::{DeepZoom, Mosaic, PageSource, PyramidError, TileFormat, TileId, TileImage, Tiler};

/// Smooth colour, crossed by diagonal lines.
pub(crate) fn picture(size: [u32; 2]) -> TileImage {
    TileImage::from_fn(size, |x, y| {
        let line = if (x + y) % 61 < 3 { 60.0 } else { 0.0 };
        let wave = |phase: u32| (110.0 + 70.0 * (phase as f32 / 37.0).sin() + line) as u8;
        [wave(x), wave(y), wave(x + 2 * y), 255]
    })
}

pub(crate) fn pixel(image: &TileImage, x: u32, y: u32) -> [u8; 4] {
    image.rgba().as_chunks().0[(y * image.size()[0] + x) as usize]
}

pub(crate) fn rgb(image: &TileImage) -> Vec<u8> {
    image.rgba().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect()
}

pub(crate) fn write_png(path: &Path, image: &TileImage) {
    let mut encoder = png::Encoder::new(File::create(path).unwrap(), image.size()[0], image.size()[1]);
    let opaque = image.rgba().chunks(4).all(|pixel| pixel[3] == 255);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header().unwrap().write_image_data(&if opaque { rgb(image) } else { image.rgba().to_vec() }).unwrap();
}

pub(crate) fn lossless() -> Tiler {
    Tiler::new().with_format(TileFormat::Png)
}

pub(crate) fn cut_file(tiler: &Tiler, source: &Path, out: &Path) -> Result<(), PyramidError> {
    tiler.cut(&Mosaic::open(&[source], None)?, out, |_| ControlFlow::Continue(())).map(drop)
}

/// Cuts `image` into `out.dzi` in `folder`.
pub(crate) fn cut(tiler: &Tiler, image: &TileImage, folder: &Path) -> PathBuf {
    let (source, out) = (folder.join("source.png"), folder.join("out.dzi"));
    write_png(&source, image);
    cut_file(tiler, &source, &out).unwrap();
    out
}

/// A whole level. Checks that each tile has the size that the layout says.
pub(crate) fn level(source: &impl PageSource, level: u32) -> TileImage {
    let (layout, mut tiles) = (source.layout(), std::collections::HashMap::new());
    TileImage::from_fn(layout.level_size(level), |x, y| {
        let id = TileId::new(level, x / layout.tile_size(), y / layout.tile_size());
        let (rect, tile) = (layout.tile_rect(id), tiles.entry(id).or_insert_with(|| source.load(id).unwrap()));
        assert_eq!(tile.size(), [rect.width, rect.height]);
        pixel(tile, x - rect.x, y - rect.y)
    })
}

pub(crate) fn finest(descriptor: &Path) -> TileImage {
    level(&DeepZoom::open(descriptor).unwrap(), 0)
}

pub(crate) fn psnr(a: &TileImage, b: &TileImage) -> f64 {
    assert_eq!(a.size(), b.size());
    let (a, b) = (rgb(a), rgb(b));
    let squares: f64 = a.iter().zip(&b).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / squares).log10()
}
