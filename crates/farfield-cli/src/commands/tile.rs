//! `farfield tile`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use farfield::pyramid::{Mosaic, TileFormat, Tiler};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::TileArgs;
use crate::error::bad_input;
use crate::exhibits::pyramid_error;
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

    // The first signal lets the tiler clear up; a second ends the program at once.
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, interrupted.clone())?;
        signal_hook::flag::register(signal, interrupted.clone())?;
    }
    let (progress, [width, height]) = (Progress::default(), image.size());
    let layout = tiler.cut(&image, &args.out, |rows| {
        progress.report("Cutting tiles", rows as f32 / height as f32);
        if interrupted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    progress.finish();
    let levels = layout.map_err(pyramid_error)?.levels();
    say(format_args!("Saved {}: {width} x {height} pixels in {levels} levels", args.out.display()));
    Ok(())
}
