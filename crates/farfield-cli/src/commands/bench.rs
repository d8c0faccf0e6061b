//! `farfield bench`.

use anyhow::Result;

use crate::args::BenchArgs;
use crate::figures::{Meter, chart, table};
use crate::output::{check_file, print, write_whole};
use crate::paths::Choice;
use crate::progress::Progress;
use crate::stage::{STEP, Stage};

pub(super) fn run(args: &BenchArgs) -> Result<()> {
    let viewer = &args.viewer;
    args.json.iter().try_for_each(|path| check_file("--json", path, &viewer.inputs()))?;
    args.chart.iter().try_for_each(|path| check_file("--chart", path, &viewer.inputs()))?;
    let stage = Stage::load(viewer, "tour")?;
    let scene = viewer.scene.as_ref().map_or("Built-in world".into(), |path| path.display().to_string());
    let title = match (&stage.choice, &viewer.camera.path) {
        (Choice::Named(name), _) => format!("{scene}: {name}"),
        (_, Some(path)) => format!("{scene}: {}", path.display()),
        (_, None) => format!("{scene}: fixed camera"),
    };

    let figures = stage.shoot(viewer, &viewer.device.options(), |shoot| {
        let progress = Progress::default();
        progress.report("Converging the first view", 0.0);
        let first = shoot.view_before();
        shoot.host.converge(first)?;
        // Drivers compile on first use, so all that a measured frame does is done once before.
        shoot.host.sharp_share()?;
        shoot.host.frame(&[first])?;

        let mut meter = Meter::start(&shoot.host);
        let mut view = first;
        for frame in 0..args.frames {
            view = shoot.view_at(f64::from(frame) * STEP);
            meter.frame(&mut shoot.host, view)?;
            progress.report("Measuring", (frame + 1) as f32 / args.frames as f32);
        }
        meter.finish(&mut shoot.host, view)
    })?;

    print(&format!("{title}\n{}", table(&figures)))?;
    args.json.iter().try_for_each(|path| figures.save(path))?;
    args.chart.iter().try_for_each(|path| write_whole(path, chart(&figures, &title).as_bytes()))
}
