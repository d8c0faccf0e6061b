//! Measures a run of frames.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use farfield::{Stats, View};
use farfield_host::Headless;

use super::{Figures, Sample, Sharpness, Spread, mean, workers};
use crate::args::values::{COMPRESSIONS, FILTERS, SHADINGS, name_of};

/// A frame counts as sharp from this share on.
const SHARP: f64 = 0.99;

/// Runs frames and keeps what each one did.
#[derive(Default)]
pub struct Meter {
    samples: Vec<Sample>,
    /// The renderer's totals when the run began.
    before: Stats,
    workers_before: Option<Duration>,
    shadow_views: u32,
    pass_totals: BTreeMap<String, f64>,
    timed_frames: u32,
    most_triangles: u64,
    most_plants: u32,
}

impl Meter {
    /// Starts a run: nothing that `host` has done so far counts.
    pub fn start(host: &Headless) -> Self {
        Self { before: host.renderer().stats(), workers_before: workers::cpu_time(), ..Self::default() }
    }

    /// Has each frame draw so many cascades of the sun's shadows too.
    pub fn with_shadow_views(self, shadow_views: u32) -> Self {
        Self { shadow_views, ..self }
    }

    /// Runs and measures a frame. Its sharpness is measured afterwards, outside the timed work.
    pub fn frame(&mut self, host: &mut Headless, view: View) -> Result<()> {
        let rendered = host.renderer().stats().pages_rendered;
        let time = host.frame_with_shadows(view, self.shadow_views)?;
        // Timestamps come back some frames late, so the first ones are still of frames before the run.
        if self.samples.len() >= host.settings().frames_in_flight() as usize {
            self.add_pass_times(host);
        }
        self.samples.push(Sample {
            frame_ms: time.wall.as_secs_f64() * 1e3,
            cpu_ms: time.library.as_secs_f64() * 1e3,
            gpu_ms: time.gpu.map(|gpu| gpu.as_secs_f64() * 1e3),
            pages_rendered: host.renderer().stats().pages_rendered - rendered,
            sharp_share: host.sharp_share()?,
        });
        Ok(())
    }

    /// Ends the run. It updates `host` a few more times at `view`, uncounted, to collect the last timestamps.
    pub fn finish(mut self, host: &mut Headless, view: View) -> Result<Figures> {
        let (stats, before) = (host.renderer().stats(), self.before);
        let workers = workers::cpu_time().zip(self.workers_before).map(|(now, before)| now - before);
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
            msaa: host.samples().count(),
            shading: name_of(SHADINGS, host.renderer().shading()),
            filter: name_of(FILTERS, host.renderer().filter()),
            compression: name_of(COMPRESSIONS, host.settings().compression()),
            cache_tiles: stats.cache_tiles,
            page_budget: host.settings().page_budget(),
            page_time: host.settings().page_time(),
            shadow_views: self.shadow_views,
            frames: self.samples.len(),
            frame_ms: Spread::of(column(|sample| sample.frame_ms)),
            cpu_ms: Spread::of(column(|sample| sample.cpu_ms)),
            all_threads_cpu_ms: workers.map(|time| {
                mean(&column(|sample| sample.cpu_ms)) + time.as_secs_f64() * 1e3 / self.samples.len().max(1) as f64
            }),
            gpu_ms: self.samples.iter().map(|sample| sample.gpu_ms).collect::<Option<_>>().map(Spread::of),
            pass_ms: self.pass_totals,
            pages_rendered: stats.pages_rendered - before.pages_rendered,
            pages_evicted: stats.pages_evicted - before.pages_evicted,
            pages_resident: stats.pages_resident,
            subtexture_resizes: stats.subtexture_resizes - before.subtexture_resizes,
            request_overflows: stats.request_overflows - before.request_overflows,
            level_bias: stats.level_bias,
            triangles: self.most_triangles,
            plants: self.most_plants,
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
        // The plants are counted as late as the timestamps are.
        let Stats { triangles, plants, .. } = host.renderer().stats();
        (self.most_triangles, self.most_plants) = (self.most_triangles.max(triangles), self.most_plants.max(plants));
        // That one is the drawing in which sharpness is counted.
        for pass in host.renderer().pass_times().iter().filter(|pass| pass.name() != "residency") {
            *self.pass_totals.entry(pass.name().to_owned()).or_default() += pass.milliseconds();
        }
    }
}
