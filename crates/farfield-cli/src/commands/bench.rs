//! `farfield bench`.

use anyhow::Result;

use crate::args::BenchArgs;
use crate::figures::chart::chart;
use crate::figures::meter::Meter;
use crate::figures::table::table;
use crate::output::{check_file, print, write_whole};
use crate::paths::PathChoice;
use crate::progress::Progress;
use crate::setup::{STEP, Setup};

pub(super) fn run(args: &BenchArgs) -> Result<()> {
    let viewer = &args.viewer;
    args.json.iter().try_for_each(|path| check_file("--json", path, &viewer.inputs()))?;
    args.chart.iter().try_for_each(|path| check_file("--chart", path, &viewer.inputs()))?;
    let setup = Setup::load(viewer, "tour")?;
    let scene = viewer.scene.as_ref().map_or("Built-in world".into(), |path| path.display().to_string());
    let title = match (&setup.choice, &viewer.camera.path) {
        (PathChoice::Named(name), _) => format!("{scene}: {name}"),
        (_, Some(path)) => format!("{scene}: {}", path.display()),
        (_, None) => format!("{scene}: fixed camera"),
    };

    let figures = setup.run_headless(viewer, &viewer.device.options(), |run| {
        let progress = Progress::default();
        progress.report("Converging the first view", 0.0);
        let first = run.view_before();
        run.host.converge(first)?;
        // Drivers compile on first use, so all that a measured frame does is done once before.
        run.host.sharp_share()?;
        run.host.frame_with_shadows(first, args.shadow_views)?;

        let mut meter = Meter::start(&run.host).with_shadow_views(args.shadow_views);
        let mut view = first;
        for frame in 0..args.frames {
            view = run.view_at(f64::from(frame) * STEP);
            meter.frame(&mut run.host, view)?;
            progress.report("Measuring", (frame + 1) as f32 / args.frames as f32);
        }
        meter.finish(&mut run.host, view)
    })?;

    print(&format!("{title}\n{}", table(&figures)))?;
    args.json.iter().try_for_each(|path| figures.save(path))?;
    args.chart.iter().try_for_each(|path| write_whole(path, chart(&figures, &title).as_bytes()))
}
