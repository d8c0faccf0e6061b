//! Compiles every pipeline for an AMD GPU that is not there, and prints what the compiler says of each shader.
//!
//! Mesa's RADV driver can pretend to be a given chip. Commands can be recorded on it, which makes the renderer create
//! its pipelines, but nothing can run.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use farfield::ash::vk;
use farfield::pyramid::Procedural;
use farfield::world::{OpenOptions, Scene};
use farfield::{Edges, Prop, Renderer, Settings, Shading, Target, View};
use farfield_cli::gpu::{Commands, Gpu, Options};

const CHIP: &str = "navi21";
const DRIVER_FOLDER: &str = "/usr/share/vulkan/icd.d";
/// The compiler's names for the figures, and ours.
const COLUMNS: [(&str, &str); 8] = [
    ("VGPRs", "VGPRs"),
    ("SGPRs", "SGPRs"),
    ("Spilled VGPRs", "Spilled VGPRs"),
    ("Spilled SGPRs", "Spilled SGPRs"),
    ("Scratch size", "Scratch"),
    ("Subgroups per SIMD", "Waves a SIMD"),
    ("Instructions", "Instructions"),
    ("Inverse Throughput", "Cycles a wave"),
];

/// Runs `create_pipelines` in another process, since the driver reads its environment once and prints to the terminal.
pub(crate) fn print() -> Result<()> {
    let is_radv = |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("radeon_icd"));
    let drivers = std::fs::read_dir(DRIVER_FOLDER).into_iter().flatten().flatten().map(|entry| entry.path());
    let drivers = std::env::join_paths(drivers.filter(|path| is_radv(path)))?;
    ensure!(!drivers.is_empty(), "there is no RADV driver in {DRIVER_FOLDER}; install mesa-vulkan-drivers");
    let output = Command::new(std::env::current_exe()?)
        .arg("create-pipelines")
        .env("VK_ICD_FILENAMES", drivers)
        .envs([("RADV_FORCE_FAMILY", CHIP), ("RADV_DEBUG", "shaderstats"), ("MESA_SHADER_CACHE_DISABLE", "true")])
        .output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "the pipelines could not be created:\n{report}");

    println!("| Pipeline | Stage | {} |", COLUMNS.map(|column| column.1).join(" | "));
    println!("|---|---|{}", "--:|".repeat(COLUMNS.len()));
    for pipeline in report.split("creating pipeline name=").skip(1) {
        let name = pipeline.split('"').nth(1).context("a pipeline has no name")?;
        let parts: Vec<&str> = pipeline.split("*** SHADER STATS ***").collect();
        for pair in parts.windows(2) {
            let heading = pair[0].trim_end().lines().last().unwrap_or_default();
            let stage = heading.split_whitespace().next().unwrap_or_default().to_lowercase();
            let figure =
                |key: &str| pair[1].lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": ")).unwrap_or("?");
            println!("| {name} | {stage} | {} |", COLUMNS.map(|column| figure(column.0)).join(" | "));
        }
    }
    Ok(())
}

/// Records frames of the built-in world, with a GPU's default settings, and throws them away.
pub(crate) fn create_pipelines() -> Result<()> {
    tracing_subscriber::fmt().with_max_level(tracing::Level::DEBUG).with_writer(std::io::stderr).init();
    let gpu = Gpu::new(&Options::default())?;
    let world = Scene::builtin(&OpenOptions::default())?.take_world();
    // SAFETY: the device has the renderer's features and outlives it, and none of its frames is ever executed.
    let mut renderer = unsafe { Renderer::new(gpu.host(), world, Settings::default().with_frames_in_flight(8)) }?;
    let globe = renderer.add_megatexture(Procedural::new([2, 1], |_, _| [0; 3]), Edges::WrapHorizontally)?;
    let view = View::look_at([0.0, 900.0, 0.0], [0.0, 800.0, -100.0], 60.0, [1920, 1080]);
    let target = Target::new(vk::Format::B8G8R8A8_SRGB, vk::Format::D32_SFLOAT);
    let mut recorded = false;
    let outcome = Commands::new(&gpu, c"never submitted")?.run::<()>(|commands| {
        for shading in [Shading::Virtual, Shading::Direct, Shading::Flat] {
            renderer.set_shading(shading);
            // SAFETY: the buffer is being recorded and is discarded, so it matters neither that no rendering has begun
            // nor that earlier frames are not submitted. Fewer frames are recorded than may be in flight.
            unsafe { renderer.update(commands, &[view]).and_then(|()| renderer.draw(commands, 0, &target)) }?;
            if shading == Shading::Virtual {
                renderer.set_props(vec![Prop::globe(globe, [0.0, 800.0, -100.0], 9.0)])?;
            }
        }
        recorded = true;
        bail!("an error is what keeps the buffer from being submitted")
    });
    if recorded { Ok(()) } else { outcome }
}
