//! Measuring a run of frames. The field names of [`Figures`] are the keys of the JSON, which scripts depend on.

mod chart;
mod table;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use farfield::View;
use serde::Serialize;

pub use self::chart::chart;
pub use self::table::table;
use crate::args::values::{COMPRESSIONS, FILTERS, SHADINGS, name_of};
use crate::headless::Headless;
use crate::output::write_whole;

/// A frame counts as sharp from this share on.
const SHARP: f64 = 0.99;

/// What one frame did.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub frame_ms: f64,
    pub cpu_ms: f64,
    pub pages_rendered: u64,
    pub sharp_share: f64,
}

/// Runs frames and keeps what each one did.
pub struct Meter {
    samples: Vec<Sample>,
    /// The renderer's totals when the run began.
    before: [u64; 4],
    pass_totals: BTreeMap<String, f64>,
    timed_frames: u32,
}

impl Meter {
    /// Starts a run: nothing that `host` has done so far counts.
    pub fn start(host: &Headless) -> Self {
        Self { samples: Vec::new(), before: totals(host), pass_totals: BTreeMap::new(), timed_frames: 0 }
    }

    /// Runs and measures a frame. Its sharpness is measured afterwards, outside the timed work.
    pub fn frame(&mut self, host: &mut Headless, view: View) -> Result<()> {
        let rendered = host.renderer().stats().pages_rendered;
        let time = host.frame(&[view])?;
        // Timestamps come back some frames late, so the first ones are still of frames before the run.
        if self.samples.len() >= host.settings().frames_in_flight() as usize {
            self.add_pass_times(host);
        }
        self.samples.push(Sample {
            frame_ms: time.wall.as_secs_f64() * 1e3,
            cpu_ms: time.library.as_secs_f64() * 1e3,
            pages_rendered: host.renderer().stats().pages_rendered - rendered,
            sharp_share: host.sharp_share()?,
        });
        Ok(())
    }

    /// Ends the run. It updates `host` a few more times at `view`, uncounted, to collect the last timestamps.
    pub fn finish(mut self, host: &mut Headless, view: View) -> Result<Figures> {
        let (stats, now) = (host.renderer().stats(), totals(host));
        let [pages_rendered, pages_evicted, subtexture_resizes, request_overflows] =
            std::array::from_fn(|index| now[index] - self.before[index]);
        let lag = host.settings().frames_in_flight() as usize;
        for frame in self.samples.len()..self.samples.len() + lag {
            host.update(std::slice::from_ref(&view))?;
            if frame >= lag {
                self.add_pass_times(host);
            }
        }
        self.pass_totals.values_mut().for_each(|total| *total /= f64::from(self.timed_frames));

        let column = |value: fn(&Sample) -> f64| self.samples.iter().map(value).collect::<Vec<_>>();
        let sharpness = column(|sample| sample.sharp_share);
        Ok(Figures {
            device: host.gpu().adapter().name.clone(),
            size: host.size(),
            shading: name_of(SHADINGS, host.renderer().shading()),
            filter: name_of(FILTERS, host.renderer().filter()),
            compression: name_of(COMPRESSIONS, host.settings().compression()),
            cache_tiles: stats.cache_tiles,
            page_budget: host.settings().page_budget(),
            frames: self.samples.len(),
            frame_ms: Spread::of(column(|sample| sample.frame_ms)),
            cpu_ms: Spread::of(column(|sample| sample.cpu_ms)),
            pass_ms: self.pass_totals,
            pages_rendered,
            pages_evicted,
            pages_resident: stats.pages_resident,
            subtexture_resizes,
            request_overflows,
            level_bias: stats.level_bias,
            sharp_share: Sharpness {
                mean: mean(&sharpness),
                min: sharpness.iter().copied().fold(1.0, f64::min),
                last: sharpness.last().copied().unwrap_or(1.0),
            },
            frames_to_sharp: sharpness.iter().position(|&share| share >= SHARP).map(|index| index + 1),
            texturing_bytes: stats.texturing_bytes,
            gpu_bytes: stats.gpu_bytes,
            samples: self.samples,
        })
    }

    fn add_pass_times(&mut self, host: &Headless) {
        self.timed_frames += 1;
        // That one is the drawing in which sharpness is counted.
        for pass in host.renderer().pass_times().iter().filter(|pass| pass.name() != "residency") {
            *self.pass_totals.entry(pass.name().to_owned()).or_default() += pass.milliseconds();
        }
    }
}

fn totals(host: &Headless) -> [u64; 4] {
    let stats = host.renderer().stats();
    [stats.pages_rendered, stats.pages_evicted, stats.subtexture_resizes, stats.request_overflows]
}

/// What a run did.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Figures {
    pub device: String,
    pub size: [u32; 2],
    pub shading: &'static str,
    pub filter: &'static str,
    pub compression: &'static str,
    pub cache_tiles: u32,
    pub page_budget: u32,
    pub frames: usize,
    pub frame_ms: Spread,
    pub cpu_ms: Spread,
    /// Means over all frames, with 0 for a frame in which the pass did not run, so that they add up to a frame.
    pub pass_ms: BTreeMap<String, f64>,
    pub pages_rendered: u64,
    pub pages_evicted: u64,
    pub pages_resident: u32,
    pub subtexture_resizes: u64,
    pub request_overflows: u64,
    pub level_bias: u32,
    pub sharp_share: Sharpness,
    /// Frames drawn up to and including the first sharp one.
    pub frames_to_sharp: Option<usize>,
    pub texturing_bytes: u64,
    pub gpu_bytes: u64,
    #[serde(skip)]
    pub samples: Vec<Sample>,
}

impl Figures {
    /// Writes them as JSON.
    pub fn save(&self, path: &Path) -> Result<()> {
        write_whole(path, (serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    fn setup(&self) -> String {
        let Self { size: [width, height], shading, filter, compression, cache_tiles, page_budget, .. } = self;
        format!(
            "{width}x{height}, {shading}, {filter}, compression {compression}, \
             {cache_tiles}x{cache_tiles} tiles, {page_budget} pages a frame"
        )
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Spread {
    pub mean: f64,
    pub p50: f64,
    pub p99: f64,
    pub max: f64,
}

impl Spread {
    /// Percentiles are by nearest rank, so each is a value that was measured.
    pub fn of(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let rank =
            |percent: usize| values.get((values.len() * percent).div_ceil(100).max(1) - 1).copied().unwrap_or(0.0);
        Self { mean: mean(&values), p50: rank(50), p99: rank(99), max: rank(100) }
    }
}

#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct Sharpness {
    pub mean: f64,
    pub min: f64,
    pub last: f64,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_by_nearest_rank() {
        let spread = Spread::of((1..=200).rev().map(f64::from).collect());
        assert_eq!(spread, Spread { mean: 100.5, p50: 100.0, p99: 198.0, max: 200.0 });
        assert_eq!(Spread::of(vec![7.0]), Spread { mean: 7.0, p50: 7.0, p99: 7.0, max: 7.0 });
    }
}
