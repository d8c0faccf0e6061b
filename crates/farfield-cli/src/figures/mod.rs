//! What a run of frames did. The field names of [`Figures`] are the keys of the JSON, which scripts depend on.

pub mod chart;
pub mod meter;
pub mod table;
mod workers;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use crate::output::write_whole;

/// What one frame did.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub frame_ms: f64,
    pub cpu_ms: f64,
    pub gpu_ms: Option<f64>,
    pub pages_rendered: u64,
    pub sharp_share: f64,
}

/// What a run did.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Figures {
    pub device: String,
    pub size: [u32; 2],
    pub msaa: u32,
    pub shading: &'static str,
    pub filter: &'static str,
    pub compression: &'static str,
    pub cache_tiles: u32,
    pub page_budget: u32,
    pub page_time: Option<f64>,
    pub shadow_views: u32,
    pub frames: usize,
    pub frame_ms: Spread,
    pub cpu_ms: Spread,
    /// The mean of that and of the library's workers together. `None` where their time is not known.
    pub all_threads_cpu_ms: Option<f64>,
    /// `None` on a queue without timestamps.
    pub gpu_ms: Option<Spread>,
    /// Means over all frames, with 0 for a frame in which the pass did not run, so that they add up to a frame.
    pub pass_ms: BTreeMap<String, f64>,
    pub pages_rendered: u64,
    pub pages_evicted: u64,
    pub pages_resident: u32,
    pub subtexture_resizes: u64,
    pub request_overflows: u64,
    pub level_bias: u32,
    /// The most in any frame.
    pub triangles: u64,
    pub plants: u32,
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
        let Self { size: [width, height], msaa, shading, filter, compression, cache_tiles, page_budget, .. } = self;
        let time = self.page_time.map_or(String::new(), |ms| format!(" or {ms} ms"));
        let shadows =
            if self.shadow_views > 0 { format!(", {} shadow views", self.shadow_views) } else { String::new() };
        format!(
            "{width}x{height}, MSAA {msaa}, {shading}, {filter}, compression {compression}, \
             {cache_tiles}x{cache_tiles} tiles, {page_budget} pages{time} a frame{shadows}"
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
