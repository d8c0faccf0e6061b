//! A renderer and an offscreen target: the whole of a host that has no window.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use farfield::world::World;
use farfield::{DebugView, Renderer, Settings, Shading, View};

use crate::canvas::Canvas;
use crate::cascades::{ShadowCanvas, cascades};
use crate::commands::Commands;
use crate::device::Gpu;
use crate::picture::Picture;
use crate::samples::Samples;
use crate::stopwatch::Stopwatch;

/// Leaves the cores to the threads that load streamed pages.
const PAUSE_FOR_TILES: Duration = Duration::from_millis(3);
/// A last resort: the streamer gives up on a tile long before.
const LONGEST_WAIT_FOR_TILES: Duration = Duration::from_secs(300);

/// What one frame took.
#[derive(Debug, Clone, Copy, Default)]
pub struct FrameTime {
    /// From the start of recording until the GPU had finished.
    pub wall: Duration,
    /// Inside the library, on this thread.
    pub library: Duration,
    /// On the GPU, if its queue has timestamps.
    pub gpu: Option<Duration>,
}

/// Draws frames one at a time, and waits for each.
pub struct Headless {
    // Before the fields that keep the device alive. No work is running between calls, so it can go at any time.
    renderer: Renderer,
    canvas: Canvas,
    /// Where sharpness is measured, so that the picture stays. It has one sample, as exact colours are counted.
    scratch: Option<Canvas>,
    shadows: Option<ShadowCanvas>,
    commands: Commands,
    stopwatch: Option<Stopwatch>,
    settings: Settings,
    gpu: Gpu,
}

impl Headless {
    /// A renderer of `world` with an sRGB target of `size`, with one sample a pixel.
    pub fn new(gpu: &Gpu, world: impl Into<Option<World>>, settings: Settings, size: [u32; 2]) -> Result<Self> {
        Ok(Self {
            canvas: Canvas::new(gpu, size, Samples::ONE)?,
            scratch: None,
            shadows: None,
            commands: Commands::new(gpu, c"host frame")?,
            stopwatch: Stopwatch::new(gpu)?,
            // SAFETY: the device has the features that the renderer asked for, and outlives it.
            renderer: unsafe { Renderer::new(gpu.host(), world, settings.clone()) }?,
            settings,
            gpu: gpu.clone(),
        })
    }

    /// Replaces the target by one of another size. The cache stays.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        self.scratch = None;
        self.canvas = Canvas::new(&self.gpu, size, self.samples())?;
        Ok(())
    }

    /// Replaces the target by one with so many samples a pixel. The cache stays.
    pub fn set_samples(&mut self, samples: Samples) -> Result<()> {
        if samples != self.samples() {
            self.canvas = Canvas::new(&self.gpu, self.size(), samples)?;
        }
        Ok(())
    }

    /// The target's samples a pixel.
    pub fn samples(&self) -> Samples {
        self.canvas.samples()
    }

    /// The device.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// The target's width and height.
    pub fn size(&self) -> [u32; 2] {
        self.canvas.size()
    }

    /// The settings that the renderer was created with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The renderer.
    pub fn renderer(&self) -> &Renderer {
        &self.renderer
    }

    /// The renderer, for switches and edits.
    pub fn renderer_mut(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    /// A view of the target's size.
    pub fn view(&self, eye: [f64; 3], look: [f64; 3], fov_y_degrees: f32) -> View {
        View::look_at(eye, look, fov_y_degrees, self.canvas.size())
    }

    /// Runs one frame: updates for all `views`, draws the first, and waits.
    pub fn frame(&mut self, views: &[View]) -> Result<FrameTime> {
        self.run_frame(views, 0)
    }

    /// Runs one frame that also draws so many of the camera's [`cascades`].
    pub fn frame_with_shadows(&mut self, camera: View, count: u32) -> Result<FrameTime> {
        if count > 0 && self.shadows.is_none() {
            self.shadows = Some(ShadowCanvas::new(&self.gpu)?);
        }
        let views: Vec<View> = [camera].into_iter().chain(cascades(&camera, self.renderer.sun(), count)).collect();
        self.run_frame(&views, count as usize)
    }

    /// The views after the first are `shadow_views`, and then any that are not drawn.
    fn run_frame(&mut self, views: &[View], shadow_views: usize) -> Result<FrameTime> {
        let start = Instant::now();
        let mut library = Duration::ZERO;
        // SAFETY: `cmd` is being recorded and will be submitted, and every earlier frame has finished.
        self.commands.run(|cmd| unsafe {
            self.stopwatch.iter().for_each(|stopwatch| stopwatch.stamp(cmd, false));
            timed(&mut library, || self.renderer.update(cmd, views))?;
            for (canvas, view) in
                self.shadows.iter().flat_map(|canvas| (1..=shadow_views).map(move |view| (canvas, view)))
            {
                canvas.draw(cmd, |target| timed(&mut library, || self.renderer.draw(cmd, view, target)))?;
            }
            if !views.is_empty() {
                self.canvas.draw(cmd, |target| timed(&mut library, || self.renderer.draw(cmd, 0, target)))?;
            }
            self.stopwatch.iter().for_each(|stopwatch| stopwatch.stamp(cmd, true));
            Ok(())
        })?;
        Ok(FrameTime { wall: start.elapsed(), library, gpu: self.stopwatch.as_ref().map(Stopwatch::read).transpose()? })
    }

    /// Runs one frame's paging without drawing, which is much quicker on a software driver.
    pub fn update(&mut self, views: &[View]) -> Result<()> {
        // SAFETY: as in `frame`.
        self.commands.run(|cmd| Ok(unsafe { self.renderer.update(cmd, views) }?))
    }

    /// Draws a view of the last update. It must be of the target's size.
    pub fn draw(&mut self, view_index: usize) -> Result<()> {
        draw(&mut self.commands, &mut self.canvas, &mut self.renderer, view_index)
    }

    /// Updates until nothing is missing, then draws. Returns the number of frames that it took.
    pub fn converge(&mut self, view: View) -> Result<u32> {
        self.converge_all(&[view])
    }

    /// Like [`Self::converge`] for several views, of which it draws the first.
    pub fn converge_all(&mut self, views: &[View]) -> Result<u32> {
        let frames = self.until_settled(|host| host.update(views))?;
        self.draw(0)?;
        Ok(frames)
    }

    /// Repeats `step`, which runs one frame, until the renderer has settled. Returns the number of steps.
    ///
    /// It pauses while tiles are on their way. If some fail it still settles, with `pages_failed` in the stats.
    pub fn until_settled(&mut self, mut step: impl FnMut(&mut Self) -> Result<()>) -> Result<u32> {
        let least_pages = self.settings.page_time().map_or(self.settings.page_budget(), |_| 1);
        let side = if self.settings.cache_follows_views() { 64 } else { self.renderer.stats().cache_tiles };
        // Enough to fill the whole cache several times over, and for the level bias to find its place.
        let patience = 2000 + 8 * side.pow(2) / least_pages;
        let (mut frames, mut waits, mut last_page) = (0, 0, Instant::now());
        while frames - waits < patience {
            let rendered = self.renderer.stats().pages_rendered;
            step(self)?;
            frames += 1;
            if self.renderer.is_settled() {
                return Ok(frames);
            }
            let stats = self.renderer.stats();
            if stats.pages_rendered > rendered {
                last_page = Instant::now();
            } else if stats.pages_loading > 0 && last_page.elapsed() < LONGEST_WAIT_FOR_TILES {
                waits += 1;
                std::thread::sleep(PAUSE_FOR_TILES);
            }
        }
        let stats = self.renderer.stats();
        bail!(
            "the view did not settle in {patience} frames: {} of {} pages are missing, at level bias {}. \
             Try a larger --cache-tiles or --page-budget",
            stats.pages_missing,
            stats.pages_wanted,
            stats.level_bias
        )
    }

    /// What was drawn last.
    pub fn picture(&mut self) -> Result<Picture> {
        self.canvas.picture()
    }

    /// The share of the first view's textured pixels that the last frame drew at the level that they want.
    pub fn sharp_share(&mut self) -> Result<f64> {
        if self.renderer.shading() != Shading::Virtual {
            return Ok(1.0);
        }
        let scratch = match &mut self.scratch {
            Some(scratch) => scratch,
            empty => empty.insert(Canvas::new(&self.gpu, self.canvas.size(), Samples::ONE)?),
        };
        let shown = self.renderer.debug_view();
        self.renderer.set_debug_view(DebugView::Residency);
        let drawn = draw(&mut self.commands, scratch, &mut self.renderer, 0);
        self.renderer.set_debug_view(shown);
        drawn?;

        let pixels = scratch.picture()?.pixels;
        let count = |color: [u8; 3]| pixels.iter().filter(|pixel| pixel[..3] == color).count();
        let (sharp, textured) = (count([0, 255, 0]), pixels.len() - count([0; 3]));
        Ok(if textured == 0 { 1.0 } else { sharp as f64 / textured as f64 })
    }
}

fn draw(commands: &mut Commands, canvas: &mut Canvas, renderer: &mut Renderer, view_index: usize) -> Result<()> {
    // SAFETY: `cmd` is being recorded and will be submitted, and the canvas describes its own rendering.
    commands.run(|cmd| unsafe { canvas.draw(cmd, |target| renderer.draw(cmd, view_index, target)) })
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
