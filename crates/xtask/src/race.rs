//! Flies several renderers along a path, taking turns frame by frame. A shared machine's speed drifts by a third within
//! minutes, so times from separate runs cannot be compared, and these can.

use anyhow::{Context, Result};
use farfield::Shading;
use farfield::world::World;
use farfield_cli::gpu::Gpu;
use farfield_cli::headless::Headless;
use farfield_cli::paths::{CameraPath, Choice};

const SIZE: [u32; 2] = [1280, 720];
const FOV: f32 = 60.0;

/// One entrant's means over the frames, and its state after the last.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Score {
    pub(crate) frame_ms: f64,
    pub(crate) cpu_ms: f64,
    pub(crate) texturing_bytes: f64,
}

fn enter(gpu: &Gpu, path: &'static str, world: &World, shading: Shading) -> Result<(Headless, CameraPath)> {
    let mut host = Headless::new(gpu, world.clone(), gpu.settings(), SIZE)?;
    host.renderer_mut().set_shading(shading);
    let path = Choice::Named(path).lay_out(world.heights(), &[]);
    let first = path.pose_before(0.0, world.heights()).view(FOV, SIZE);
    host.converge(first)?;
    host.frame(&[first])?;
    Ok((host, path))
}

pub(crate) fn run<const N: usize>(
    gpu: &Gpu,
    path: &'static str,
    frames: u32,
    entrants: [(&World, Shading); N],
) -> Result<[Score; N]> {
    eprintln!("racing along {path}");
    let mut hosts =
        entrants.iter().map(|&(world, shading)| enter(gpu, path, world, shading)).collect::<Result<Vec<_>>>()?;
    let mut scores = [Score::default(); N];
    for frame in 0..frames {
        for ((host, path), score) in hosts.iter_mut().zip(&mut scores) {
            let ground = host.renderer().world().context("an entrant has no terrain")?.heights();
            let view = path.pose(f64::from(frame) / 60.0, ground).view(FOV, SIZE);
            let time = host.frame(&[view])?;
            score.frame_ms += time.wall.as_secs_f64() * 1e3 / f64::from(frames);
            score.cpu_ms += time.library.as_secs_f64() * 1e3 / f64::from(frames);
            score.texturing_bytes = host.renderer().stats().texturing_bytes as f64;
        }
    }
    Ok(scores)
}
