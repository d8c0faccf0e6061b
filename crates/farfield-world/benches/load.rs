//! CPU time and peak memory of opening files, at one and at ten times the size. Each load runs in a process of its own.
//!
//! `cargo bench -p farfield-world --bench load`

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
use farfield_world::{Imagery, OpenOptions, Scene};
use tiff::encoder::{Compression, TiffEncoder, colortype};

const PLAIN: &str = "[[material]]\ncolor = [90, 120, 60]\n";
const SIDES: [usize; 2] = [1297, 4101];
const DECALS: [usize; 2] = [100_000, 1_000_000];
const RUNS: usize = 3;

fn main() {
    if let [_, flag, path] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--open"
    {
        return open(path);
    }
    let folder = tempfile::tempdir().unwrap();
    println!("{:<24}{:>20}{:>20}{:>16}", "", "1x", "10x", "growth");
    for name in ["heights.png", "heights.r16", "heights.tif", "heights.exr", "voids.r32", "heights.asc", "heights.xyz"]
    {
        compare(name, SIDES, folder.path(), |side| {
            fs::write(folder.path().join(name), heightmap(name, side)).unwrap();
            format!("[terrain]\nheightmap = '{name}'\nsize = 8192\n{PLAIN}")
        });
    }
    let tiles = folder.path().join("tiles");
    compare("tiles of 129 x 129", [10, 32], folder.path(), |across| {
        fs::create_dir_all(&tiles).unwrap();
        let tile = heightmap("tile.png", 129);
        (0..across * across)
            .for_each(|at| fs::write(tiles.join(format!("x{}_y{}.png", at % across, at / across)), &tile).unwrap());
        format!("[terrain]\nheightmap = 'tiles'\nsize = 8192\ntile_overlap = 1\n{PLAIN}")
    });
    fs::write(folder.path().join("small.png"), heightmap("small.png", 65)).unwrap();
    let ground = format!("[terrain]\nheightmap = 'small.png'\nsize = 8192\n{PLAIN}");
    compare("draped picture", SIDES, folder.path(), |side| {
        fs::write(folder.path().join("photo.tif"), heightmap("photo.tif", side)).unwrap();
        ground.replace("size =", "imagery = 'photo.tif'\nsize =")
    });
    compare("scattered decals", DECALS, folder.path(), |count| {
        format!("{ground}[[scatter]]\nalbedo = 'small.png'\nsize = 0.2\ncount = {count}\n")
    });
    compare("listed decals", DECALS, folder.path(), |count| {
        let position = |index: usize| [index % 1000, index / 1000].map(|step| step as f64 * 8.0 - 4000.0);
        let table = |index| format!("[[decal]]\nalbedo = 'small.png'\nposition = {:?}\nsize = 0.2\n", position(index));
        ground.clone() + &(0..count).map(table).collect::<String>()
    });
    against_gdal(folder.path());
}

/// Wall time, in turns, for an ASCII grid of 4000 x 4000 heights.
fn against_gdal(folder: &Path) {
    fs::write(folder.join("a.asc"), heightmap("a.asc", 4000)).unwrap();
    fs::write(folder.join("scene.toml"), format!("[terrain]\nheightmap = 'a.asc'\n{PLAIN}")).unwrap();
    let (mut ours, mut theirs) = (Command::new(std::env::current_exe().unwrap()), Command::new("gdal_translate"));
    let commands = [ours.args(["--open", "scene.toml"]), theirs.args(["a.asc", "a.tif"])];
    let mut best = [f64::INFINITY; 2];
    for index in (0..2 * RUNS).map(|run| run % 2) {
        let start = Instant::now();
        if !commands[index].current_dir(folder).output().is_ok_and(|output| output.status.success()) {
            return println!("{:?} did not run", commands[index]);
        }
        best[index] = best[index].min(start.elapsed().as_secs_f64());
    }
    println!("ASCII grid: {:.2} s, and gdal_translate {:.2} s: {:.2}x", best[0], best[1], best[0] / best[1]);
}

/// Prints seconds and megabytes. Only Linux gives CPU time and memory; elsewhere it is wall time alone.
fn open(path: &str) {
    let start = Instant::now();
    let scene = Scene::open(path, &OpenOptions::default()).unwrap();
    if let Some(Imagery::Picture(drape)) = scene.imagery() {
        let (mut rows, mut row) = (drape.rows().unwrap(), vec![0; 3 * drape.size()[0] as usize]);
        (0..drape.size()[1]).for_each(|_| rows.read(&mut row).unwrap());
    }
    let seconds = cpu_seconds().unwrap_or(start.elapsed().as_secs_f64());
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    println!("{seconds} {}", peak.unwrap_or(f64::NAN) * 1024.0 / 1e6);
}

/// Of all threads together, which other work on the machine hardly changes.
fn cpu_seconds() -> Option<f64> {
    let of_thread = |thread: std::io::Result<fs::DirEntry>| {
        let figures = fs::read_to_string(thread.ok()?.path().join("schedstat")).ok()?;
        figures.split_whitespace().next()?.parse().ok().map(|nanoseconds: f64| nanoseconds / 1e9)
    };
    fs::read_dir("/proc/self/task").ok()?.map(of_thread).sum()
}

fn compare(label: &str, sizes: [usize; 2], folder: &Path, scene: impl Fn(usize) -> String) {
    let path = folder.join("scene.toml");
    let [small, large] = sizes.map(|size| {
        fs::write(&path, scene(size)).unwrap();
        let runs = (0..RUNS).map(|_| {
            let output = Command::new(std::env::current_exe().unwrap()).arg("--open").arg(&path).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let text = String::from_utf8(output.stdout).unwrap();
            text.split_whitespace().map(|figure| figure.parse().unwrap()).collect::<Vec<f64>>()
        });
        runs.min_by(|a, b| a[0].total_cmp(&b[0])).unwrap()
    });
    let cell = |figures: &[f64]| format!("{:.3} s {:5.0} MB", figures[0], figures[1]);
    let growth = format!("{:.1}x {:4.1}x", large[0] / small[0], large[1] / small[1]);
    println!("{label:<24}{:>20}{:>20}{growth:>16}", cell(&small), cell(&large));
}

fn heightmap(name: &str, side: usize) -> Vec<u8> {
    let height = |index: usize| {
        let (x, y) = ((index % side) as f32, (index / side) as f32);
        30_000.0 + 20_000.0 * (x * 0.011).sin() * (y * 0.007).cos() + 900.0 * (x * 0.13 - y * 0.17).sin()
    };
    let heights = || (0..side * side).map(height);
    let mut bytes = Cursor::new(Vec::new());
    match name.rsplit('.').next().unwrap() {
        "r16" => return heights().flat_map(|height| (height as u16).to_le_bytes()).collect(),
        "asc" => {
            let header = format!("ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize 2\n");
            let word = |index: usize| {
                format!("{:.2}{}", height(index) / 10.0, if (index + 1).is_multiple_of(side) { '\n' } else { ' ' })
            };
            return [header].into_iter().chain((0..side * side).map(word)).collect::<String>().into();
        }
        "xyz" => {
            let line =
                |index: usize| format!("{} {} {:.2}\n", index % side * 2, index / side * 2, height(index) / 10.0);
            return (0..side * side).map(line).collect::<String>().into();
        }
        "r32" => {
            return heights()
                .flat_map(|height| if height < 15_000.0 { f32::NAN } else { height }.to_le_bytes())
                .collect();
        }
        "png" => {
            let pixels = heights().map(|height| height as u16).collect::<Vec<_>>();
            let picture = image::ImageBuffer::<image::Luma<u16>, _>::from_raw(side as u32, side as u32, pixels);
            picture.unwrap().write_to(&mut bytes, image::ImageFormat::Png).unwrap();
        }
        "tif" => {
            let mut encoder = TiffEncoder::new(&mut bytes).unwrap().with_compression(Compression::Lzw);
            encoder
                .write_image::<colortype::Gray32Float>(side as u32, side as u32, &heights().collect::<Vec<_>>())
                .unwrap();
        }
        _ => {
            let channels =
                SpecificChannels::build().with_channel("Y").with_pixel_fn(|Vec2(x, y)| (height(y * side + x),));
            Image::from_channels((side, side), channels).write().to_buffered(&mut bytes).unwrap();
        }
    }
    bytes.into_inner()
}
