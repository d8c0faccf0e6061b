//! Runs the program's benchmarks, and prints the table of docs/performance.md.

mod frame;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use farfield::world::generate::{DEFAULT_SEED, Generator};
use farfield::world::internal::{linear_to_srgb, srgb_to_linear};
use farfield::world::{OpenOptions, Scene};
use farfield::{Settings, Shading};
use farfield_host::{Gpu, Options};
use image::RgbImage;
use serde_json::Value;

use crate::edits;
use crate::interleave::{self, Timing, Variant};
use crate::materials::{self, Placing};

/// Frames that a path is flown for to count pages. Timings, which take far longer a frame, last half as long.
const FRAMES: u32 = 120;
const GPU_1080P: &[&str] = &["--profile", "gpu", "--size", "1920x1080", "--msaa", "1", "--page-budget", "48"];
const BARE: &[&str] = &["--without", "relief,cover,water,horizon"];

struct Program<'a> {
    path: &'a str,
    scratch: tempfile::TempDir,
}

struct Run(Value);

impl Run {
    fn get(&self, pointer: &str) -> f64 {
        self.0.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }
}

impl<'a> Program<'a> {
    fn new(path: &'a str) -> Result<Self> {
        Ok(Self { path, scratch: tempfile::tempdir()? })
    }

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

    fn picture(&self, more: &[&str]) -> Result<RgbImage> {
        let out = self.file("picture.png");
        self.run(&[&["render", "--out", &out], more].concat())?;
        Ok(image::open(Path::new(&out))?.into_rgb8())
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn psnr(a: &RgbImage, b: &RgbImage) -> f64 {
    let error: f64 = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / error).log10()
}

/// Averages each four pixels, in linear light.
fn halved(picture: &RgbImage) -> RgbImage {
    RgbImage::from_fn(picture.width() / 2, picture.height() / 2, |x, y| {
        let light = |channel: usize| {
            (0..4).map(|i| srgb_to_linear(picture[(2 * x + i % 2, 2 * y + i / 2)][channel])).sum::<f32>()
        };
        [0, 1, 2].map(|channel| linear_to_srgb(light(channel) / 4.0)).into()
    })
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

fn features(gpu: &Gpu) -> Result<()> {
    let world =
        Scene::builtin(&OpenOptions::default().with_dressing(true))?.take_world().context("there is no terrain")?;
    let (variant, all) =
        (|settings: Settings| Variant { world: &world, shading: Shading::Virtual, settings }, gpu.settings());
    let mut dense = world.clone();
    dense.set_cover(world.cover().iter().map(|cover| cover.clone().with_density(10.0 * cover.density())).collect())?;
    let without = all.clone().with_relief(false).with_cover(false);
    let variants = [
        variant(all.clone()),
        Variant { world: &dense, ..variant(all.clone()) },
        variant(all.with_cover(false)),
        variant(without.clone()),
        variant(without.with_water(false).with_horizon(false)),
    ];
    let [all, dense, relief, without, bare] = interleave::compare(gpu, "walk", FRAMES / 2, variants)?;
    let ratio = |a: f64, b: f64| format!("{:.2} ({a:.2} ms and {b:.2} ms)", a / b);
    row("`walk`: with relief and cover over without", ratio(all.frame_ms, without.frame_ms));
    row("`walk`: with relief alone over without", ratio(relief.frame_ms, without.frame_ms));
    row("`walk`: with water and horizon over without", ratio(without.frame_ms, bare.frame_ms));
    row(
        &format!("`walk`: the library's CPU time, {} plants over {}", dense.plants, all.plants),
        ratio(dense.cpu_ms, all.cpu_ms),
    );
    Ok(())
}

fn sharpness(program: &Program<'_>) -> Result<()> {
    let paging = |run: &Run| {
        let pages = run.get("/pages_rendered") / run.get("/frames");
        let memory = format!("{:.1} MB, bias {}", run.get("/texturing_bytes") / 1e6, run.get("/level_bias"));
        format!("{:.2}% sharp, at {pages:.1} pages a frame; {memory}", 100.0 * run.get("/sharp_share/mean"))
    };
    // Sharpness is counted in a drawing of its own, so the timed one may as well be the cheapest.
    let bench = |path: &str, frames: u32, more: &[&str]| {
        program.bench(path, frames, &[&["--view", "residency"], GPU_1080P, BARE, more].concat())
    };
    for path in ["walk", "drive"] {
        let run = program.bench(path, FRAMES, &[&["--view", "residency"], GPU_1080P].concat())?;
        let geometry = format!("{} triangles, {} plants", run.get("/triangles"), run.get("/plants"));
        row(&format!("`{path}`, with relief, cover, water and horizon"), format!("{}; {geometry}", paging(&run)));
    }
    for path in ["walk", "glide", "drive", "spin"] {
        row(&format!("`{path}`"), paging(&bench(path, FRAMES, &[])?));
    }
    row("`drive` with no prefetch", paging(&bench("drive", FRAMES / 4, &["--prefetch-frames", "0"])?));
    row("`teleport`: frames to 99% sharp", bench("teleport", 20, &[])?.get("/frames_to_sharp").to_string());
    let uhd = ["--profile", "gpu", "--size", "3840x2160", "--msaa", "1", "--view", "residency"];
    row("`still` at 3840 × 2160", paging(&program.bench("still", 1, &[&uhd, BARE].concat())?));
    Ok(())
}

fn costs(program: &Program<'_>) -> Result<()> {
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

/// Against `direct` at four samples a pixel, which does not depend on the level that a pixel asks for.
fn quality(program: &Program<'_>, scene: Option<&str>) -> Result<()> {
    const LIVE_FRAMES: u32 = 30;
    let last_live = (f64::from(LIVE_FRAMES) / 60.0).to_string();
    for (path, start) in [("still", "0"), ("glide", "0"), ("drive", &last_live)] {
        let camera = [scene.as_slice(), &["--path", path], BARE].concat();
        let picture = |more: &[&str]| program.picture(&[&camera, &["--start", start][..], more].concat());
        let fourfold =
            ["--profile", "gpu", "--size", "3840x2160", "--msaa", "1", "--shading", "direct", "--compression", "none"];
        let reference = halved(&picture(&fourfold)?);
        row(&format!("`{path}`, at rest"), format!("{:.2} dB", psnr(&picture(GPU_1080P)?, &reference)));
        if path == "drive" {
            let (folder, frames) = (program.file("frames"), (LIVE_FRAMES + 1).to_string());
            program.run(
                &[&["render", "--live", "--frames", &frames, "--out", &folder], &camera[..], GPU_1080P].concat(),
            )?;
            let moving = image::open(format!("{folder}/frame-{LIVE_FRAMES:05}.png"))?.into_rgb8();
            row("`drive`, the same view at 20 m/s", format!("{:.2} dB", psnr(&moving, &reference)));
        }
    }
    Ok(())
}

fn edits(gpu: &Gpu) -> Result<()> {
    let [sculpt, two_sculpts, wide_sculpt, stroke, wide_stroke] = edits::measure(gpu)?;
    let ratio = |a: f64, b: f64| format!("{:.2} ({a:.0} ms and {b:.0} ms)", a / b);
    row("Two sculpts in opposite corners, over one", ratio(two_sculpts, wide_sculpt));
    row("A sculpt in 16 times the area", ratio(wide_sculpt, sculpt));
    row("A paint stroke in 16 times the area", ratio(wide_stroke, stroke));
    Ok(())
}

fn many_materials(gpu: &Gpu) -> Result<()> {
    let [many, four] = materials::weight_bytes(gpu)?.map(|bytes| bytes / 1e6);
    row(
        "The weights of 64 materials over those of four",
        format!("{:.2} ({many:.1} MB and {four:.1} MB)", many / four),
    );
    for placing in [Placing::Patches, Placing::Mixed, Placing::Rules] {
        let [many, four] = materials::measure(gpu, placing)?;
        let ratio = format!("{:.2} ({many:.2} ms and {four:.2} ms)", many / four);
        row(&format!("A page with 64 materials over one with four: {placing:?}"), ratio);
    }
    Ok(())
}

/// Measures the `parts` that are named. `FARFIELD_QUALITY_SCENE` names a scene to score the pictures on, in place of
/// the built-in world.
pub(crate) fn print(path: &str, parts: &[&str]) -> Result<()> {
    let program = Program::new(path)?;
    let gpu = Gpu::new(&Options { device: std::env::var("FARFIELD_DEVICE").ok(), ..Options::default() })?;
    println!("| Figure | On {} |\n|---|---|", gpu.adapter().name);
    parts.iter().try_for_each(|&part| match part {
        "frame" => frame::drive(&program),
        "hitches" => frame::teleport(&program).and_then(|()| frame::edits(&gpu)),
        "speed" => speed(&gpu),
        // The second is its name in earlier releases.
        "features" | "dressing" => features(&gpu),
        "sharpness" => sharpness(&program),
        "edits" => edits(&gpu),
        "materials" => many_materials(&gpu),
        "costs" => costs(&program),
        "quality" => quality(&program, std::env::var("FARFIELD_QUALITY_SCENE").ok().as_deref()),
        _ => bail!(
            "there is no part {part}; choose from frame, hitches, speed, features, sharpness, edits, materials, costs and quality"
        ),
    })
}
