//! Times the same pages in a world of four materials, and in one of 64 that has those four in view.

use anyhow::{Context, Result};
use farfield::world::{Heightfield, Material, Placement, SplatMap, World, generate};
use farfield::{Profile, View};
use farfield_host::{Gpu, Headless};

const ROUNDS: usize = 7;
const METRES: f64 = 2048.0;
const SPLAT_SIDE: usize = 1024;
/// Which of the 64 are the four.
const IN_VIEW: [usize; 4] = [0, 21, 42, 63];

/// What places the materials.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Placing {
    /// A splat map with one material at most pixels, whose pages are the cheapest that there are.
    Patches,
    /// A splat map with all four at every pixel.
    Mixed,
    Rules,
}

fn splat(placing: Placing, count: usize) -> Result<SplatMap> {
    let mut layers = vec![vec![[0; 4]; SPLAT_SIDE.pow(2)]; count / 4];
    for (x, y) in (0..SPLAT_SIDE).flat_map(|y| (0..SPLAT_SIDE).map(move |x| (x, y))) {
        let own = (x / 7 + 2 * (y / 5)) % 4;
        for place in (0..4).filter(|&place| placing == Placing::Mixed || place == own) {
            // The other sixty lie in the south, behind the camera.
            let is_behind = y > SPLAT_SIDE * 3 / 4;
            let material = if count == 4 { place } else { (IN_VIEW[place] + usize::from(is_behind) * x / 16) % 64 };
            layers[material / 4][y * SPLAT_SIDE + x][material % 4] = if place == own { 120 } else { 45 };
        }
    }
    Ok(SplatMap::new(SPLAT_SIDE as u32, SPLAT_SIDE as u32, layers)?)
}

fn world(placing: Placing, count: usize) -> Result<World> {
    let height = |[x, z]: [f64; 2]| 6.0 * (x / 30.0).sin() * (z / 20.0).sin() + 4.0 * (z - 600.0).max(0.0);
    let heights = Heightfield::from_fn(513, 513, [METRES; 2], |at| height(at) as f32)?;
    let (builtin, everywhere) = (generate::materials(&heights), Placement::everywhere());
    let rules = [
        everywhere,
        everywhere.with_heights(1.0, 50.0, 2.0),
        everywhere.with_heights(-50.0, -1.0, 2.0),
        everywhere.with_slopes(12.0, 90.0, 3.0),
    ];
    let material = |index: usize| {
        let place = if count == 4 { Some(index) } else { IN_VIEW.iter().position(|&it| it == index) };
        let band = 200.0 + 20.0 * index as f32;
        let like = &builtin[place.map_or(index % 8, |place| 2 * place)];
        let material = Material::new(index.to_string(), like.maps().clone()).with_tile_size(like.tile_size());
        material.with_placement(place.map_or(everywhere.with_heights(band, band + 20.0, 5.0), |place| rules[place]))
    };
    let mut world = World::new(heights, (0..count).map(material).collect())?;
    world.set_splat((placing != Placing::Rules).then(|| splat(placing, count)).transpose()?);
    Ok(world)
}

/// Milliseconds a page with 64 materials and with four: the medians of rendering all that a view wants, by turns.
pub(crate) fn measure(gpu: &Gpu, placing: Placing) -> Result<[f64; 2]> {
    let settings = gpu.adapter().support.settings_for(Profile::Gpu).with_page_budget(16);
    let view = View::look_at([0.0, 12.0, 0.0], [0.0, 0.0, -14.0], 60.0, [640, 360]);
    let start = |count: usize| Headless::new(gpu, world(placing, count)?, settings.clone(), view.size());
    let (mut hosts, mut times) = ([start(64)?, start(4)?], [[0.0; ROUNDS]; 2]);
    hosts.iter_mut().try_for_each(|host| host.converge(view).map(drop))?;
    for round in 0..ROUNDS {
        hosts.iter_mut().for_each(|host| host.renderer_mut().flush_cache());
        let before = hosts.each_ref().map(|host| host.renderer().stats().pages_rendered);
        // Times come back with the frames in flight.
        let mut frames_left = 4;
        while frames_left > 0 {
            for (host, times) in hosts.iter_mut().zip(&mut times) {
                host.update(&[view])?;
                let pages = host.renderer().pass_times().iter().filter(|time| time.name() == "pages");
                times[round] += pages.map(|time| time.milliseconds()).sum::<f64>();
            }
            frames_left -= u32::from(hosts.iter().all(|host| host.renderer().is_settled()));
        }
        for ((host, times), before) in hosts.iter().zip(&mut times).zip(before) {
            times[round] /= (host.renderer().stats().pages_rendered - before) as f64;
        }
    }
    Ok(times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1))
}

/// The GPU memory that a splat map adds to a world of 64 materials, and to one of four.
pub(crate) fn weight_bytes(gpu: &Gpu) -> Result<[f64; 2]> {
    let added = |count: usize| {
        let mut host = Headless::new(gpu, world(Placing::Rules, count)?, gpu.settings(), [64; 2])?;
        let mut bytes = |splat: Option<SplatMap>| {
            host.renderer_mut().world_mut().context("the world is gone")?.set_splat(splat);
            // Upload buffers shrink back a few frames after a burst.
            (0..8).try_for_each(|_| host.update(&[]))?;
            anyhow::Ok(host.renderer().stats().gpu_bytes as f64)
        };
        anyhow::Ok(bytes(Some(splat(Placing::Mixed, count)?))? - bytes(None)?)
    };
    Ok([added(64)?, added(4)?])
}
