//! `farfield tile`.

use std::ops::ControlFlow;

use anyhow::Result;
use farfield::pyramid::{Mosaic, TileFormat, Tiler};
use farfield_host::bad_input;

use crate::args::TileArgs;
use crate::interrupt;
use crate::megatextures::pyramid_error;
use crate::output::{check_file, say};
use crate::progress::Progress;

pub(super) fn run(args: &TileArgs) -> Result<()> {
    if args.format == TileFormat::Png && args.quality.is_some() {
        return Err(bad_input("--quality is for JPEG tiles, as PNG loses nothing; leave it out"));
    }
    let image = Mosaic::open(&args.images, args.columns).map_err(pyramid_error)?;
    check_file("the output", &args.out, &[])?;
    let mut tiler = Tiler::new().with_format(args.format);
    tiler = args.quality.into_iter().fold(tiler, Tiler::with_quality);
    tiler = args.tile_size.into_iter().fold(tiler, Tiler::with_tile_size);
    tiler = args.overlap.into_iter().fold(tiler, Tiler::with_overlap);

    let is_interrupted = interrupt::watch()?;
    let (progress, [width, height]) = (Progress::default(), image.size());
    let layout = tiler.cut(&image, &args.out, |rows| {
        progress.report("Cutting tiles", rows as f32 / height as f32);
        if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    progress.finish();
    let levels = layout.map_err(pyramid_error)?.levels();
    say(format_args!("Saved {}: {width} x {height} pixels in {levels} levels", args.out.display()));
    Ok(())
}
