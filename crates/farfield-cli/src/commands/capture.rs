//! `farfield capture`.

use anyhow::{Result, bail};
use farfield::Shading;
use farfield_host::Options;

use crate::args::CaptureArgs;
use crate::output::{check_file, say};
use crate::renderdoc::Capturer;
use crate::setup::Setup;

/// Pages are rendered within this many frames of being wanted.
const TRIES: u32 = 16;

pub(super) fn run(args: &CaptureArgs) -> Result<()> {
    let viewer = &args.viewer;
    check_file("--out", &args.out, &viewer.inputs())?;
    let options = Options { renderdoc: true, ..viewer.device.options() };
    let pages = Setup::load(viewer, "still")?.run_headless(viewer, &options, |run| {
        let mut capturer = Capturer::attach()?;
        // A camera that has not moved needs no prepass, and the capture is meant to show one.
        run.host.converge(run.view_beside_start())?;
        let (view, host) = (run.view_at(0.0), &mut run.host);
        // Stale pages still show while they are rendered again, so the frame has both page work and a sharp picture.
        match host.renderer_mut().world_mut() {
            Some(world) => world.invalidate(world.heights().area()),
            None => host.renderer_mut().flush_cache(),
        }
        for _ in 0..TRIES {
            let before = host.renderer().stats().pages_rendered;
            let capture = capturer.begin(&args.out)?;
            host.frame(&[view])?;
            let pages = host.renderer().stats().pages_rendered - before;
            if pages > 0 || viewer.look.shading != Shading::Virtual {
                return capture.save().map(|()| pages);
            }
        }
        bail!("no page was rendered in {TRIES} frames; point the camera at the ground")
    })?;
    say(format_args!("Saved {}: a frame that renders {pages} pages", args.out.display()));
    Ok(())
}
