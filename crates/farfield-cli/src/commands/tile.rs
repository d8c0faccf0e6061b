//! `farfield tile`.

use std::ops::ControlFlow;

use anyhow::Result;
use farfield::pyramid::{Mosaic, TileFormat, Tiler};
use farfield::world::Drape;
use farfield::world::internal::sensor_picture;
use farfield_host::bad_input;

use crate::args::TileArgs;
use crate::interrupt;
use crate::megatextures::pyramid_error;
use crate::output::{check_file, say, warn};
use crate::progress::Progress;

enum Image {
    Plain(Mosaic),
    /// Its bands or its range had to be chosen.
    OfSensor(Drape),
}

fn open(args: &TileArgs) -> Result<Image> {
    if let [only] = &args.images[..] {
        if let Some((drape, notes)) = sensor_picture(only, args.bands, args.range).map_err(bad_input)? {
            check_file("the output", &args.out, &[only])?;
            warn(&notes);
            return Ok(Image::OfSensor(drape));
        }
    } else if args.bands.is_some() || args.range.is_some() {
        return Err(bad_input("--bands and --range are for a single image; join these with `gdalwarp` first"));
    }
    Mosaic::open(&args.images, args.columns).map(Image::Plain).map_err(pyramid_error)
}

pub(super) fn run(args: &TileArgs) -> Result<()> {
    if args.format == TileFormat::Png && args.quality.is_some() {
        return Err(bad_input("--quality is for JPEG tiles, as PNG loses nothing; leave it out"));
    }
    let image = open(args)?;
    check_file("the output", &args.out, &[])?;
    let mut tiler = Tiler::new().with_format(args.format);
    tiler = args.quality.into_iter().fold(tiler, Tiler::with_quality);
    tiler = args.tile_size.into_iter().fold(tiler, Tiler::with_tile_size);
    tiler = args.overlap.into_iter().fold(tiler, Tiler::with_overlap);

    let is_interrupted = interrupt::watch()?;
    let [width, height] = match &image {
        Image::Plain(mosaic) => mosaic.size(),
        Image::OfSensor(drape) => drape.size(),
    };
    let progress = Progress::default();
    let report = |rows: u32| {
        progress.report("Cutting tiles", rows as f32 / height as f32);
        if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let layout = match &image {
        Image::Plain(mosaic) => tiler.cut(mosaic, &args.out, report),
        Image::OfSensor(drape) => {
            let mut rows = drape.rows().map_err(bad_input)?;
            tiler.cut_rows(drape.size(), |band| rows.read(band), &args.out, report)
        }
    };
    progress.finish();
    let levels = layout.map_err(pyramid_error)?.levels();
    say(format_args!("Saved {}: {width} x {height} pixels in {levels} levels", args.out.display()));
    Ok(())
}
