//! What users get: the built-in world with everything on. `FARFIELD_BASELINE` names another program to take turns with.

use anyhow::{Context, Result};
use farfield::world::{Brush, Decal, OpenOptions, Scene, World, WorldError};
use farfield::{Filter, Profile, View};
use farfield_host::{Gpu, Headless};

use super::{GPU_1080P, Program, Run, row};

const TURNS: usize = 3;
const FRAMES: u32 = 30;
const TRILINEAR: &[&str] = &["--filter", "trilinear"];

/// The least of some runs. A shared machine only ever adds time.
fn best(runs: &[Run], pointer: &str) -> f64 {
    runs.iter().map(|run| run.get(pointer)).fold(f64::NAN, f64::min)
}

pub(super) fn drive(program: &Program<'_>) -> Result<()> {
    let baseline = std::env::var("FARFIELD_BASELINE").ok();
    let baseline = baseline.as_deref().map(Program::new).transpose()?;
    let (mut own, mut shadowed, mut earlier) = (Vec::new(), Vec::new(), Vec::new());
    let drive =
        |program: &Program<'_>, more: &[&str]| program.bench("drive", FRAMES, &[GPU_1080P, TRILINEAR, more].concat());
    for _ in 0..TURNS {
        earlier.extend(baseline.as_ref().map(|baseline| drive(baseline, &[])).transpose()?);
        own.push(drive(program, &[])?);
        shadowed.push(drive(program, &["--shadow-views", "4"])?);
    }
    for (name, pointer) in [
        ("Calling thread, mean ms", "/cpu_ms/mean"),
        ("Calling thread, worst ms", "/cpu_ms/max"),
        ("All of the library's threads, mean ms", "/all_threads_cpu_ms"),
        ("Whole frame, ms", "/frame_ms/mean"),
        ("Its shading", "/pass_ms/shade"),
        ("Its pages", "/pass_ms/pages"),
        ("Its cover", "/pass_ms/cover"),
        ("Its prepass", "/pass_ms/prepass"),
        ("Sharp share", "/sharp_share/mean"),
        ("Triangles", "/triangles"),
        ("Plants", "/plants"),
        ("GPU bytes", "/gpu_bytes"),
        ("Those of texturing", "/texturing_bytes"),
    ] {
        let [own, shadowed, earlier] = [&own, &shadowed, &earlier].map(|runs| best(runs, pointer));
        let baseline = if earlier.is_nan() {
            String::new()
        } else {
            format!("; {:.3} times the baseline's {earlier:.3}", own / earlier)
        };
        row(
            &format!("`drive`: {name}"),
            format!("{own:.3}; {:.2} times that with four cascades{baseline}", shadowed / own),
        );
    }
    Ok(())
}

pub(super) fn teleport(program: &Program<'_>) -> Result<()> {
    let run = program.bench("teleport", 16, &[&["--view", "residency"], GPU_1080P].concat())?;
    row("`teleport`: frames to 99% sharp", run.get("/frames_to_sharp").to_string());
    row("`teleport`: calling thread, worst", format!("{:.2} ms", run.get("/cpu_ms/max")));
    Ok(())
}

/// The calling thread's worst of some frames, each with an edit 12 m in front of a camera at eye height.
pub(super) fn edits(gpu: &Gpu) -> Result<()> {
    type Edit = fn(&mut World, [f64; 2]) -> Result<(), WorldError>;
    let world =
        Scene::builtin(&OpenOptions::default().with_dressing(true))?.take_world().context("there is no terrain")?;
    let height = f64::from(world.heights().height_at([0.0; 2])) + 2.0;
    let view = View::look_at([0.0, height, 0.0], [0.0, height - 2.0, -12.0], 60.0, [1920, 1080]);
    let settings = gpu.adapter().support.settings_for(Profile::Gpu).with_filter(Filter::Trilinear);
    let mut host = Headless::new(gpu, world, settings.with_page_budget(48).with_shader_heights(false), view.size())?;
    host.converge(view)?;
    let edits: [(&str, Edit); 3] = [
        ("a sculpt", |world, at| world.sculpt(Brush::new(at, 4.0), 0.1)),
        ("a paint stroke", |world, at| world.paint(Brush::new(at, 4.0), 3, 0.3)),
        ("a decal", |world, at| {
            let images: Vec<_> = world.decal_images().map(|(id, _)| id).collect();
            world.add_decal(Decal::new(images[0], at, [1.0; 2])).map(drop)
        }),
    ];
    for (name, edit) in edits {
        let mut worst = 0f64;
        for frame in 0..6 {
            edit(host.renderer_mut().world_mut().context("there is no terrain")?, [f64::from(frame), -12.0])?;
            worst = worst.max(host.frame(&[view])?.library.as_secs_f64());
        }
        row(&format!("Calling thread, worst with {name} in every frame"), format!("{:.2} ms", worst * 1e3));
    }
    Ok(())
}
