//! Flies several renderers along a path, taking turns frame by frame. A shared machine's speed drifts by a third within
//! minutes, so times from separate runs cannot be compared, and these can.

use anyhow::{Context, Result};
use farfield::world::World;
use farfield::{Settings, Shading};
use farfield_cli::paths::{CameraPath, PathChoice};
use farfield_host::{Gpu, Headless};

const SIZE: [u32; 2] = [1280, 720];
const FOV: f32 = 60.0;

/// One variant's means over the frames, and its state after the last.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Timing {
    pub(crate) frame_ms: f64,
    pub(crate) cpu_ms: f64,
    pub(crate) texturing_bytes: f64,
    pub(crate) plants: u32,
}

/// One of the renderers to compare.
pub(crate) struct Variant<'a> {
    pub(crate) world: &'a World,
    pub(crate) shading: Shading,
    pub(crate) settings: Settings,
}

fn start(
    gpu: &Gpu,
    path: &'static str,
    &Variant { world, shading, ref settings }: &Variant<'_>,
) -> Result<(Headless, CameraPath)> {
    let mut host = Headless::new(gpu, world.clone(), settings.clone().with_page_time(None), SIZE)?;
    host.renderer_mut().set_shading(shading);
    let path = PathChoice::Named(path).lay_out(world.heights(), &[]);
    let first = path.pose_before(0.0, world.heights()).view(FOV, SIZE);
    host.converge(first)?;
    host.frame(&[first])?;
    Ok((host, path))
}

/// With the device's own settings.
pub(crate) fn run<const N: usize>(
    gpu: &Gpu,
    path: &'static str,
    frames: u32,
    variants: [(&World, Shading); N],
) -> Result<[Timing; N]> {
    compare(gpu, path, frames, variants.map(|(world, shading)| Variant { world, shading, settings: gpu.settings() }))
}

pub(crate) fn compare<const N: usize>(
    gpu: &Gpu,
    path: &'static str,
    frames: u32,
    variants: [Variant<'_>; N],
) -> Result<[Timing; N]> {
    eprintln!("timing {path}");
    let mut hosts = variants.iter().map(|variant| start(gpu, path, variant)).collect::<Result<Vec<_>>>()?;
    let mut timings = [Timing::default(); N];
    for frame in 0..frames {
        for ((host, path), timing) in hosts.iter_mut().zip(&mut timings) {
            let ground = host.renderer().world().context("a variant has no terrain")?.heights();
            let view = path.pose(f64::from(frame) / 60.0, ground).view(FOV, SIZE);
            let time = host.frame(&[view])?;
            timing.frame_ms += time.wall.as_secs_f64() * 1e3 / f64::from(frames);
            timing.cpu_ms += time.library.as_secs_f64() * 1e3 / f64::from(frames);
            timing.plants = host.renderer().stats().plants;
            timing.texturing_bytes = host.renderer().stats().texturing_bytes as f64;
        }
    }
    Ok(timings)
}
