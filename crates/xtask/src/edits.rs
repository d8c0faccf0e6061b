//! Times edits of 4 m in a world of 2 km, and in one of 8 km with as many samples and splat pixels a metre.

use std::time::Instant;

use anyhow::{Context, Result};
use farfield::world::{Brush, Heightfield, SplatMap, World, generate};
use farfield::{Profile, View};
use farfield_host::{Gpu, Headless};

const ROUNDS: usize = 15;

fn start(gpu: &Gpu, cells: u32) -> Result<(Headless, View)> {
    let hills = |[x, z]: [f64; 2]| (40.0 * (x / 300.0).sin() * (z / 200.0).sin()) as f32;
    let heights = Heightfield::from_fn(cells + 1, cells + 1, [2.0 * f64::from(cells); 2], hills)?;
    let materials = generate::materials(&heights);
    let mut world = World::new(heights, materials)?;
    world
        .set_splat(Some(SplatMap::new(cells, cells, vec![vec![[0; 4]; cells.pow(2) as usize]])?.with_over_rules(true)));
    let settings = gpu.adapter().support.settings_for(Profile::Gpu).with_page_time(None);
    let mut host = Headless::new(gpu, world, settings, [640, 360])?;
    let view = host.view([0.0, 12.0, 0.0], [0.0, 0.0, -20.0], 60.0);
    host.converge(view)?;
    Ok((host, view))
}

/// Median milliseconds from an edit until the renderer has settled: a sculpt in a corner of the small world; two in
/// opposite corners of the large one, and one there; a paint stroke in the small world, and in the large one.
pub(crate) fn measure(gpu: &Gpu) -> Result<[f64; 5]> {
    let mut hosts = [start(gpu, 1024)?, start(gpu, 4096)?];
    let cases: [(usize, &[f64], bool); 5] =
        [(0, &[1.0], true), (1, &[1.0, -1.0], true), (1, &[1.0], true), (0, &[1.0], false), (1, &[1.0], false)];
    let mut times = [[0.0; ROUNDS]; 5];
    for round in 0..ROUNDS {
        for ((world, corners, sculpts), times) in cases.into_iter().zip(&mut times) {
            let ((host, view), start) = (&mut hosts[world], Instant::now());
            let world = host.renderer_mut().world_mut().context("the world is gone")?;
            for side in corners {
                let brush = Brush::new(world.heights().world_size().map(|metres| side * 0.45 * metres), 4.0);
                if sculpts { world.sculpt(brush, 0.1) } else { world.paint(brush, round % 4, 0.5) }?;
            }
            host.until_settled(|host| host.update(&[*view]))?;
            times[round] = start.elapsed().as_secs_f64() * 1e3;
        }
    }
    Ok(times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1))
}
