//! Times generated tiles, and races the tiler against libvips:
//! `cargo bench -p farfield-pyramid --all-features --bench tile -- IMAGE`.
//!
//! The race needs an image, the `vips` program and GNU `time`. Each figure is the best of several runs.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use farfield_pyramid::{Mosaic, PageSource, Planet, PlanetKind, TileId, Tiler};

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments[..] {
        [] => planets(),
        [image] => {
            planets();
            race(image);
        }
        // The race runs this program again, to measure the memory of a fresh process.
        [image, out, ..] => {
            let image = Mosaic::open(&[image], None).expect("a readable image");
            Tiler::new().cut(&image, out, |_| ControlFlow::Continue(())).expect("a writable folder");
        }
    }
}

fn planets() {
    for &kind in PlanetKind::ALL {
        let planet = Planet::new(kind, 1);
        let best = |column: u32| {
            let run = |_| {
                let start = Instant::now();
                black_box(planet.load(TileId::new(0, column * 40, 60))).expect("a tile of the planet");
                start.elapsed().as_secs_f64()
            };
            (0..10).map(run).fold(f64::INFINITY, f64::min)
        };
        println!("{:<10}{:6.1} ms a tile", kind.name(), (0..8).map(best).sum::<f64>() / 8.0 * 1e3);
    }
}

fn race(image: &str) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let inside = |name: &str| folder.path().join(name).display().to_string();
    let this_program = std::env::current_exe().expect("this program's path").display().to_string();
    let ours = |image: &str| [this_program.clone(), image.to_owned(), "out.dzi".to_owned()];
    let image = &Path::new(image).canonicalize().expect("an existing image").display().to_string();
    let [width, height] = Mosaic::open(&[image], None).expect("a readable image").size();

    println!("\n{:<36}{:>8}{:>8}{:>8}", "JPEG tiles at quality 85", "wall s", "CPU s", "MB");
    let vips = ["vips", "dzsave", image, "out", "--suffix", ".jpg[Q=85]"].map(str::to_owned);
    report(
        &[(format!("vips dzsave, {width} x {height}"), &vips), (format!("farfield, {width} x {height}"), &ours(image))],
        5,
    );

    let [width, height] = [width, height].map(|side| (f64::from(side) * 10f64.sqrt()).round().to_string());
    for (name, options) in [("large.jpg", "[Q=85]"), ("large.tif", "[tile,compression=jpeg,Q=85]")] {
        let target = inside(name) + options;
        let repeat = ["embed", image, &target, "0", "0", &width, &height, "--extend", "repeat"];
        assert!(Command::new("vips").args(repeat).status().expect("vips is installed").success());
        report(&[(format!("farfield, {width} x {height} {}", &name[6..]), &ours(&inside(name)))], 1);
    }
}

/// The commands take turns, so that they meet the same load.
fn report(commands: &[(String, &[String])], runs: usize) {
    let mut best = vec![[f64::INFINITY; 3]; commands.len()];
    for _ in 0..runs {
        for ((_, command), best) in commands.iter().zip(&mut best) {
            best.iter_mut().zip(measure(command)).for_each(|(best, figure)| *best = best.min(figure));
        }
    }
    for ((name, _), [wall, cpu, megabytes]) in commands.iter().zip(best) {
        println!("{name:<36}{wall:>8.2}{cpu:>8.2}{megabytes:>8.0}");
    }
}

/// Wall seconds, CPU seconds and peak megabytes of a command, run in an empty folder.
fn measure(command: &[String]) -> [f64; 3] {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let output = Command::new("time").args(["-f", "%e %U %S %M"]).args(command).current_dir(&folder).output();
    let output = output.expect("GNU time is installed");
    let text = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{text}");
    let figures: Vec<f64> = text.lines().last().unwrap_or_default().split(' ').flat_map(str::parse).collect();
    [figures[0], figures[1] + figures[2], figures[3] * 1024.0 / 1e6]
}
