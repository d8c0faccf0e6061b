//! Compiles every pipeline for an AMD GPU that is not there, and prints what the compiler says of each shader.
//!
//! Mesa's RADV driver can pretend to be a given chip. It then creates pipelines, and nothing else.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use farfield::world::{OpenOptions, Scene, Water};
use farfield_host::{Gpu, Options};

const MARK: &str = "pipeline: ";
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

    println!("| Pipeline | Stage | {} |", COLUMNS.map(|(_, heading)| heading).join(" | "));
    println!("|---|---|{}", "--:|".repeat(COLUMNS.len()));
    for pipeline in report.split(MARK).skip(1) {
        let name = pipeline.lines().next().context("a pipeline has no name")?;
        let parts: Vec<&str> = pipeline.split("*** SHADER STATS ***").collect();
        for pair in parts.windows(2) {
            let heading = pair[0].trim_end().lines().last().unwrap_or_default();
            let stage = heading.split_whitespace().next().unwrap_or_default().to_lowercase();
            let figure =
                |key: &str| pair[1].lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(": ")).unwrap_or("?");
            println!("| {name} | {stage} | {} |", COLUMNS.map(|(key, _)| figure(key)).join(" | "));
        }
    }
    Ok(())
}

pub(crate) fn create_pipelines() -> Result<()> {
    // Dropping it would wait for the device, which crashes one that is not there.
    let gpu = std::mem::ManuallyDrop::new(Gpu::new(&Options::default())?);
    let mut world = Scene::builtin(&OpenOptions::default().with_dressing(true))?
        .take_world()
        .context("the built-in world has no terrain")?;
    world.set_water(Some(Water::new(0.0)))?;
    // SAFETY: the device has the renderer's features, and outlives the call.
    Ok(unsafe { farfield::create_each_pipeline(gpu.host(), &world, |name| eprintln!("{MARK}{name}")) }?)
}
