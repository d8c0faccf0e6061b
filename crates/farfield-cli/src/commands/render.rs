//! `farfield render`.

use anyhow::{Result, bail};
use farfield::View;
use farfield_host::{Headless, bad_input};

use crate::args::RenderArgs;
use crate::figures::meter::Meter;
use crate::megatextures::print_reports;
use crate::output::{check_file, say, write_whole};
use crate::progress::Progress;
use crate::setup::{STEP, Setup};

pub(super) fn run(args: &RenderArgs) -> Result<()> {
    let (viewer, out) = (&args.viewer, args.out.display());
    if args.frames.is_none() {
        check_file("--out", &args.out, &viewer.inputs())?;
        if args.out.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
            return Err(bad_input(format!("--out {out}: pictures are written as PNG; end the name in .png")));
        }
    }
    let setup = Setup::load(viewer, if args.frames.is_some() { "tour" } else { "still" })?;
    if args.frames.is_some() {
        std::fs::create_dir_all(&args.out).map_err(|cause| {
            bad_input(format!("--out {out}: with --frames it must be a folder, which cannot be made here: {cause}"))
        })?;
    }
    args.stats.iter().try_for_each(|path| check_file("--stats", path, &viewer.inputs()))?;

    setup.run_headless(viewer, &viewer.device.options(), |run| {
        if args.live {
            run.host.converge(run.view_before())?;
        }
        let mut meter = args.stats.is_some().then(|| Meter::start(&run.host));
        let (frames, step, progress) = (args.frames.unwrap_or(1), args.step.unwrap_or(STEP), Progress::default());
        for frame in 0..frames {
            let view = run.view_at(f64::from(frame) * step);
            draw(&mut run.host, view, meter.as_mut(), args.live)?;
            print_reports(run.host.renderer_mut());
            let failed = run.host.renderer().stats().pages_failed;
            if failed > 0 && !args.live && !args.allow_missing {
                bail!(
                    "{failed} of the view's pages could not be loaded, for the reasons above, so it was not saved. \
                     Mend the pyramid or its server, or give --allow-missing to save it with coarser tiles there"
                );
            }
            let png = run.host.picture()?.to_png()?;
            if args.frames.is_some() {
                write_whole(&args.out.join(format!("frame-{frame:05}.png")), &png)?;
                progress.report("Rendering frames", (frame + 1) as f32 / frames as f32);
            } else {
                write_whole(&args.out, &png)?;
            }
        }
        progress.finish();
        if let Some((meter, path)) = meter.zip(args.stats.as_ref()) {
            let view = run.view_at(f64::from(frames - 1) * step);
            meter.finish(&mut run.host, view)?.save(path)?;
        }
        Ok(())
    })?;
    say(args.frames.map_or(format!("Saved {out}"), |frames| format!("Saved {frames} frames in {out}")));
    Ok(())
}

fn draw(host: &mut Headless, view: View, meter: Option<&mut Meter>, live: bool) -> Result<()> {
    match (meter, live) {
        (None, true) => host.frame(&[view]).map(drop),
        (None, false) => host.converge(view).map(drop),
        (Some(meter), true) => meter.frame(host, view),
        // Figures describe whole frames, so every frame on the way is drawn.
        (Some(meter), false) => host.until_settled(|host| meter.frame(host, view)).map(drop),
    }
}
