//! Runs the program's benchmarks, and prints the table of docs/performance.md.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// Frames that each path is flown for.
const FRAMES: u32 = 120;
/// A still frame is always the same, so short runs can take turns, and drift in the machine's speed hits them alike.
const STILL_ROUNDS: usize = 3;
const STILL_FRAMES: u32 = 20;

struct Program<'a> {
    path: &'a str,
    /// Given to every run: `--device`, `--size` and the like.
    options: &'a [&'a str],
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
        let output = Command::new(self.path).args(arguments).args(self.options).stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot run {}", self.path))?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }

    fn bench(&self, path: &str, frames: u32, more: &[&str]) -> Result<Run> {
        let json = self.file("bench.json");
        self.run(&[&["bench", "--path", path, "--frames", &frames.to_string(), "--json", &json], more].concat())?;
        Ok(Run(serde_json::from_slice(&std::fs::read(json)?)?))
    }

    fn scene(&self, name: &str, text: &str) -> Result<String> {
        std::fs::write(self.file(name), text)?;
        Ok(self.file(name))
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

fn still(program: &Program<'_>) -> Result<()> {
    let bare = program.scene("bare.toml", "[terrain]\nscenery = false\n")?;
    let rivals: [&[&str]; 4] = [&[], &["--shading", "direct"], &["--shading", "flat"], &[&bare]];
    let mut times = rivals.map(|_| Vec::new());
    let mut ratios = times.clone();
    for _ in 0..STILL_ROUNDS {
        for (index, rival) in rivals.iter().enumerate() {
            times[index].push(program.bench("still", STILL_FRAMES, rival)?.get("/frame_ms/p50"));
            ratios[index].push(times[index][times[index].len() - 1] / times[0][times[0].len() - 1]);
        }
    }
    let (ms, ratio) = (times.map(median), ratios.map(median));
    row("Still: times faster than `direct`", format!("{:.1} ({:.1} against {:.1} ms)", ratio[1], ms[0], ms[1]));
    row("Still: time against `flat`", format!("{:.2} ({:.1} against {:.1} ms)", 1.0 / ratio[2], ms[0], ms[2]));
    row("Still: time with all decals and roads against none", format!("{:.2}", 1.0 / ratio[3]));
    Ok(())
}

fn moving(program: &Program<'_>) -> Result<()> {
    let paging = |run: &Run| {
        let pages = run.get("/pages_rendered") / run.get("/frames");
        format!("{:.2}%, at {pages:.1} pages a frame", 100.0 * run.get("/sharp_share/mean"))
    };
    for path in ["walk", "glide", "drive"] {
        let (cached, direct) =
            (program.bench(path, FRAMES, &[])?, program.bench(path, FRAMES, &["--shading", "direct"])?);
        let (cached_ms, direct_ms) = (cached.frame_ms(), direct.frame_ms());
        let speed = format!("{:.1} ({cached_ms:.1} against {direct_ms:.1} ms)", direct_ms / cached_ms);
        row(&format!("`{path}`: times faster than `direct`"), speed);
        row(&format!("`{path}`: pixels at their wanted level"), paging(&cached));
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
    let wide = program.scene("wide.toml", "[terrain]\nsize = 81920\n")?;
    let (usual, wide) = (program.bench("drive", FRAMES, &[])?, program.bench("drive", FRAMES, &[&wide])?);
    let cpu = usual.get("/cpu_ms/mean");
    row(
        "`drive`: the library's CPU time",
        format!("{:.2}% of the frame ({cpu:.2} ms)", 100.0 * cpu / usual.frame_ms()),
    );
    let against = |key: &str| wide.get(key) / usual.get(key);
    row("100 times the area: CPU time", format!("{:.2} times", against("/cpu_ms/mean")));
    row("100 times the area: texturing memory", format!("{:.2} times", against("/texturing_bytes")));

    let gpu_like = ["--compression", "bc", "--cache-tiles", "32", "--filter", "aniso", "--size", "1920x1080"];
    let run = Program { options: &[], scratch: tempfile::tempdir()?, ..*program }.bench("still", 1, &gpu_like)?;
    let memory = format!("{:.1} MB, at level bias {}", run.get("/texturing_bytes") / 1e6, run.get("/level_bias"));
    row("Texturing memory: BC, 32 × 32 tiles, 1080p, anisotropic", memory);

    let first_frame = || {
        let has_display = !cfg!(target_os = "linux")
            || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
        let launcher: &[&str] = if has_display { &[program.path] } else { &["xvfb-run", "-a", program.path] };
        let start = Instant::now();
        let output = Command::new(launcher[0])
            .args(&launcher[1..])
            .args(["fly", "--frames", "1"])
            .args(program.options)
            .output();
        ensure!(
            output.is_ok_and(|output| output.status.success()),
            "cannot open a window; without a display, install xvfb"
        );
        Ok(start.elapsed().as_secs_f64())
    };
    let seconds = median((0..3).map(|_| first_frame()).collect::<Result<_>>()?);
    row("Starting, showing the built-in world's first frame, and quitting", format!("{seconds:.1} s"));
    Ok(())
}

fn quality(program: &Program<'_>, scene: Option<&PathBuf>) -> Result<()> {
    let scene: Vec<&str> = scene.and_then(|path| path.to_str()).into_iter().collect();
    for path in ["still", "glide"] {
        let picture = |more: &[&str]| program.picture(&[&scene[..], &["--path", path], more].concat());
        let (plain, bc) = (picture(&["--compression", "none"])?, picture(&["--compression", "bc"])?);
        let direct = picture(&["--shading", "direct"])?;
        let scores = format!("{:.1} dB, and {:.1} dB with BC", psnr(&plain, &direct), psnr(&bc, &direct));
        row(&format!("First view of `{path}`: against `direct`"), scores);
        row(&format!("First view of `{path}`: BC against uncompressed"), format!("{:.1} dB", psnr(&bc, &plain)));
    }
    Ok(())
}

/// `FARFIELD_QUALITY_SCENE` names a scene to score the pictures on, in place of the built-in world.
pub(crate) fn print(path: &str, options: &[&str]) -> Result<()> {
    let program = Program { path, options, scratch: tempfile::tempdir()? };
    let device = program.bench("still", 1, &[])?.0["device"].to_string();
    println!("| Figure | On {} |\n|---|---|", device.trim_matches('"'));
    still(&program)?;
    moving(&program)?;
    costs(&program)?;
    quality(&program, std::env::var_os("FARFIELD_QUALITY_SCENE").map(PathBuf::from).as_ref())
}
