//! Runs the program's benchmarks, and prints the table of docs/performance.md.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use farfield::Shading;
use farfield::world::generate::{DEFAULT_SEED, Generator};
use farfield_host::{Gpu, Options};
use serde_json::Value;

use crate::interleave::{self, Timing};

/// Frames that a path is flown for to count pages. Timings, which take far longer a frame, last half as long.
const FRAMES: u32 = 120;

struct Program<'a> {
    path: &'a str,
    scratch: tempfile::TempDir,
}

struct Run(Value);

impl Run {
    fn get(&self, pointer: &str) -> f64 {
        self.0.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    fn frame_ms(&self) -> f64 {
        self.get("/frame_ms/mean")
    }
}

impl Program<'_> {
    fn file(&self, name: &str) -> String {
        self.scratch.path().join(name).to_string_lossy().into_owned()
    }

    fn run(&self, arguments: &[&str]) -> Result<()> {
        eprintln!("farfield {}", arguments.join(" "));
        let output = Command::new(self.path).args(arguments).stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot run {}", self.path))?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    fn bench(&self, path: &str, frames: u32, more: &[&str]) -> Result<Run> {
        let json = self.file("bench.json");
        self.run(&[&["bench", "--path", path, "--frames", &frames.to_string(), "--json", &json], more].concat())?;
        Ok(Run(serde_json::from_slice(&std::fs::read(json)?)?))
    }

    fn first_frame_seconds(&self, scene: Option<&str>) -> Result<f64> {
        let has_display = !cfg!(target_os = "linux")
            || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
        let launcher: &[&str] = if has_display { &[self.path] } else { &["xvfb-run", "-a", self.path] };
        let start = Instant::now();
        let output = Command::new(launcher[0]).args(&launcher[1..]).args(["fly", "--frames", "1"]).args(scene).output();
        ensure!(
            output.is_ok_and(|output| output.status.success()),
            "cannot open a window; without a display, install xvfb"
        );
        Ok(start.elapsed().as_secs_f64())
    }

    fn picture(&self, more: &[&str]) -> Result<Vec<u8>> {
        let out = self.file("picture.png");
        self.run(&[&["render", "--out", &out], more].concat())?;
        Ok(image::open(Path::new(&out))?.into_rgb8().into_raw())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn psnr(a: &[u8], b: &[u8]) -> f64 {
    let error: f64 = a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / error).log10()
}

fn row(figure: &str, value: String) {
    println!("| {figure} | {value} |");
}

fn speed(gpu: &Gpu) -> Result<()> {
    use Shading::{Direct, Flat, Virtual};
    let generate =
        |generator: Generator, scenery: bool| generator.world(scenery, &|_, _| {}).map(|made| made.into_parts().0);
    let generator = || Generator::new(DEFAULT_SEED);
    let (world, bare) = (generate(generator(), true)?, generate(generator(), false)?);
    let wide = generate(generator().with_size([81_920.0; 2]), true)?;
    let ratio = |a: Timing, b: Timing| {
        format!("{:.2} ({:.0} ms and {:.0} ms)", a.frame_ms / b.frame_ms, a.frame_ms, b.frame_ms)
    };

    let variants = [(&world, Virtual), (&world, Direct), (&world, Flat), (&bare, Virtual)];
    let [cached, direct, flat, undecorated] = interleave::run(gpu, "still", FRAMES / 2, variants)?;
    row("`still`: `direct` over `virtual`", ratio(direct, cached));
    row("`still`: `virtual` over `flat`", ratio(cached, flat));
    row(&format!("`still`: with {} decals over none", world.decal_count()), ratio(cached, undecorated));
    for path in ["walk", "glide"] {
        let [cached, direct] = interleave::run(gpu, path, FRAMES / 2, [(&world, Virtual), (&world, Direct)])?;
        row(&format!("`{path}`: `direct` over `virtual`"), ratio(direct, cached));
    }
    let [cached, direct, widened] =
        interleave::run(gpu, "drive", FRAMES / 2, [(&world, Virtual), (&world, Direct), (&wide, Virtual)])?;
    row("`drive`: `direct` over `virtual`", ratio(direct, cached));
    row(
        "`drive`: the library's CPU time",
        format!("{:.2}% of the frame ({:.2} ms)", 100.0 * cached.cpu_ms / cached.frame_ms, cached.cpu_ms),
    );
    row("100 times the area: CPU time", format!("{:.2} times", widened.cpu_ms / cached.cpu_ms));
    row(
        "100 times the area: texturing memory",
        format!("{:.2} times", widened.texturing_bytes / cached.texturing_bytes),
    );
    Ok(())
}

fn sharpness(program: &Program<'_>) -> Result<()> {
    let paging = |run: &Run| {
        let pages = run.get("/pages_rendered") / run.get("/frames");
        format!("{:.2}%, at {pages:.1} pages a frame", 100.0 * run.get("/sharp_share/mean"))
    };
    for path in ["walk", "glide", "drive"] {
        row(&format!("`{path}`: pixels at their wanted level"), paging(&program.bench(path, FRAMES, &[])?));
    }
    row("`spin`: pixels at their wanted level", paging(&program.bench("spin", 2 * FRAMES, &[])?));
    for (name, option) in [
        ("no prefetch", ["--prefetch-frames", "0"]),
        ("a prepass of 1/2", ["--prepass-divisor", "2"]),
        ("a prepass of 1/4", ["--prepass-divisor", "4"]),
        ("a prepass of 1/8 (the default)", ["--prepass-divisor", "8"]),
    ] {
        let run = program.bench("drive", FRAMES / 2, &option)?;
        let share = 100.0 * run.get("/pass_ms/prepass") / run.frame_ms();
        row(&format!("`drive` with {name}"), format!("{}; the prepass takes {share:.1}% of the frame", paging(&run)));
    }
    row("`teleport`: frames to 99% sharp", program.bench("teleport", 40, &[])?.get("/frames_to_sharp").to_string());
    Ok(())
}

fn costs(program: &Program<'_>) -> Result<()> {
    let gpu_like = ["--compression", "bc", "--cache-tiles", "32", "--filter", "aniso", "--size", "1920x1080"];
    let run = program.bench("still", 1, &gpu_like)?;
    let memory = format!("{:.1} MB, at level bias {}", run.get("/texturing_bytes") / 1e6, run.get("/level_bias"));
    row("Texturing memory: BC, 32 × 32 tiles, 1080p, anisotropic", memory);

    let planets = [1024, 86_400].map(|texels| (texels, program.file(&format!("{texels}.toml"))));
    for (texels, file) in &planets {
        std::fs::write(file, format!("[[globe]]\nplanet = 'earthlike'\nresolution = {texels}"))?;
    }
    let planets = planets.iter().map(|(texels, file)| (format!("a planet {texels} texels round"), Some(file.as_str())));
    for (name, scene) in [("the built-in world".to_owned(), None)].into_iter().chain(planets) {
        let seconds = median((0..5).map(|_| program.first_frame_seconds(scene)).collect::<Result<_>>()?);
        row(&format!("Starting, showing the first frame of {name}, and quitting"), format!("{seconds:.1} s"));
    }
    Ok(())
}

fn quality(program: &Program<'_>, scene: Option<&str>) -> Result<()> {
    for path in ["still", "glide"] {
        let picture = |more: &[&str]| program.picture(&[scene.as_slice(), &["--path", path], more].concat());
        let (plain, bc) = (picture(&["--compression", "none"])?, picture(&["--compression", "bc"])?);
        let direct = picture(&["--shading", "direct"])?;
        let scores = format!("{:.1} dB, and {:.1} dB with BC", psnr(&plain, &direct), psnr(&bc, &direct));
        row(&format!("First view of `{path}`: against `direct`"), scores);
        row(&format!("First view of `{path}`: BC against uncompressed"), format!("{:.1} dB", psnr(&bc, &plain)));
    }
    Ok(())
}

/// Measures the `parts` that are named. `FARFIELD_QUALITY_SCENE` names a scene to score the pictures on, in place of
/// the built-in world.
pub(crate) fn print(path: &str, parts: &[&str]) -> Result<()> {
    let program = Program { path, scratch: tempfile::tempdir()? };
    let gpu = Gpu::new(&Options { device: std::env::var("FARFIELD_DEVICE").ok(), ..Options::default() })?;
    println!("| Figure | On {} |\n|---|---|", gpu.adapter().name);
    parts.iter().try_for_each(|&part| match part {
        "speed" => speed(&gpu),
        "sharpness" => sharpness(&program),
        "costs" => costs(&program),
        "quality" => quality(&program, std::env::var("FARFIELD_QUALITY_SCENE").ok().as_deref()),
        _ => bail!("there is no part {part}; choose from speed, sharpness, costs and quality"),
    })
}
