//! An open window: its events, and its frame.

mod opening;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use farfield::Renderer;
use farfield_host::{Canvas, Commands, Gpu, Options, Usage};
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

use super::actions::Action;
use super::dropping::Opening;
use super::editor::Tool;
use super::input::{Focus, Input};
use super::overlay::Overlay;
use super::presenter::Presenter;
use super::state::{Leaving, State};
use super::swapchain::Surface;
use super::warm_up::WarmUp;
use crate::args::FlyArgs;
use crate::output::{unused_name, write_whole};
use crate::renderdoc::Capturer;
use crate::setup::Setup;

pub(super) struct Session {
    warm_up: WarmUp,
    state: State,
    overlay: Overlay,
    presenter: Presenter,
    input: Input,
    capturer: Option<Capturer>,
    /// The files of one drop arrive one by one, and are opened together.
    dropped: Vec<PathBuf>,
    opening: Option<Opening>,
    wants_screenshot: bool,
    wants_capture: bool,
    is_occluded: bool,
    frames_left: Option<u64>,
    started: Instant,
    last_frame: Instant,
    window: Arc<Window>,
    gpu: Gpu,
}

impl Session {
    pub(super) fn open(event_loop: &ActiveEventLoop, args: &FlyArgs, mut setup: Setup) -> Result<Self> {
        let ([width, height], scene) = (args.viewer.camera.size, args.viewer.scene.as_deref());
        let attributes =
            Window::default_attributes().with_title(title_of(scene)).with_inner_size(LogicalSize::new(width, height));
        let window = Arc::new(event_loop.create_window(attributes).context("cannot open a window")?);
        let options = Options { renderdoc: args.renderdoc, ..args.viewer.device.options() };
        let (surface, gpu) = Surface::open(window.clone(), &options)?;

        let settings = args.viewer.paging.settings(&gpu.adapter().support, true);
        let (frames_in_flight, samples) = (settings.frames_in_flight(), args.viewer.paging.samples(gpu.adapter())?);
        // SAFETY: the device has the features that the renderer asked for, and `drop` waits for it to be idle.
        let mut renderer = unsafe { Renderer::new(gpu.host(), setup.world.take(), settings) }?;
        setup.configure(&args.viewer, &mut renderer)?;
        let presenter = Presenter::new(&gpu, surface, frames_in_flight, samples, !args.no_vsync)?;
        Ok(Self {
            warm_up: WarmUp::start(&gpu, &renderer, &presenter)?,
            overlay: Overlay::new(&gpu, &window, presenter.format(), frames_in_flight)?,
            state: State::new(renderer, setup, scene, args),
            presenter,
            input: Input::default(),
            // It is also there when RenderDoc launched the program.
            capturer: Capturer::attach().ok(),
            dropped: Vec::new(),
            opening: None,
            wants_screenshot: false,
            wants_capture: false,
            is_occluded: false,
            frames_left: args.frames,
            started: Instant::now(),
            last_frame: Instant::now(),
            window,
            gpu,
        })
    }

    pub(super) fn is_over(&self) -> bool {
        self.state.leaving == Leaving::Yes || self.frames_left == Some(0)
    }

    /// Keeps unsaved work and tears everything down. Fails if validation said anything.
    pub(super) fn close(mut self) -> Result<()> {
        let (kept, validation) = (self.state.keep_unsaved(), self.gpu.validation());
        drop(self);
        kept.and(validation.check())
    }

    /// Asks for the next frame, unless nobody could see it.
    pub(super) fn request_frame(&self) {
        // A counted run has to end, even behind another window.
        if (!self.is_occluded || self.frames_left.is_some()) && !self.size().contains(&0) {
            self.window.request_redraw();
        }
    }

    pub(super) fn handle(&mut self, event: &WindowEvent, args: &FlyArgs) -> Result<()> {
        if self.is_over() {
            return Ok(());
        }
        self.overlay.handle(&self.window, event);
        let focus = Focus {
            pointer_on_overlay: self.input.pointer.is_some_and(|pixel| self.overlay.covers(pixel)),
            has_tool: self.state.editor.tool() != Tool::Look,
            is_asking: self.state.leaving == Leaving::AskingAboutEdits,
        };
        self.input.handle(event, focus);
        // At once, because they change what the next event means: a click may follow a tool's key within one frame.
        self.perform_actions();
        match event {
            WindowEvent::CloseRequested if !self.is_over() => {
                // The question about unsaved edits has to be seen.
                self.window.set_minimized(false);
                self.window.focus_window();
            }
            WindowEvent::Destroyed => self.state.leaving = Leaving::Yes,
            WindowEvent::Occluded(is_occluded) => self.is_occluded = *is_occluded,
            WindowEvent::RedrawRequested if !self.size().contains(&0) => {
                let opened = self.open_dropped(args);
                self.state.report_failure(opened);
                self.frame(focus)?;
            }
            WindowEvent::DroppedFile(path) => self.dropped.push(path.clone()),
            _ => {}
        }
        Ok(())
    }

    fn size(&self) -> [u32; 2] {
        self.window.inner_size().into()
    }

    fn perform_actions(&mut self) {
        for action in std::mem::take(&mut self.input.actions) {
            match action {
                Action::Screenshot => self.wants_screenshot = true,
                Action::Capture => self.wants_capture = true,
                Action::FullScreen => {
                    self.window
                        .set_fullscreen(self.window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)));
                }
                _ => {
                    let result = self.state.perform(action);
                    self.state.report_failure(result);
                }
            }
        }
    }

    fn frame(&mut self, focus: Focus) -> Result<()> {
        let Some(size) = self.presenter.fit(self.size())? else { return Ok(()) };
        self.state.size = size;
        let seconds = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        let pointer = self.input.pointer.filter(|_| focus.has_tool && !focus.pointer_on_overlay);
        self.state.renderer.set_time(self.started.elapsed().as_secs_f64());
        self.state.advance(seconds, &self.input, pointer);
        self.input.end_frame();
        self.overlay.lay_out(&self.window, &mut self.state, &mut self.input.actions)?;

        if std::mem::take(&mut self.wants_capture) {
            self.draw_and_capture()?;
        } else {
            self.draw()?;
        }
        if std::mem::take(&mut self.wants_screenshot) {
            let result = self.screenshot();
            self.state.report_failure(result);
        }
        Ok(())
    }

    fn draw(&mut self) -> Result<()> {
        let (gpu, overlay, view) = (&self.gpu, &mut self.overlay, self.state.view());
        let renderer = &mut self.state.renderer;
        // SAFETY: `cmd` is being recorded and will be submitted, and the oldest frame in flight has finished.
        self.presenter.update(|cmd| unsafe {
            renderer.update(cmd, &[view])?;
            overlay.prepare(cmd, renderer)
        })?;
        // SAFETY: as above. It is submitted after that update and before the next, and the target describes it.
        let is_shown = self.presenter.present(|cmd, color, buffers| unsafe {
            let draw = || Ok(renderer.draw(cmd, 0, &buffers.target())?);
            gpu.render_with_overlay(cmd, color, buffers, Usage::PRESENT, draw, || overlay.draw(cmd, color.size))
        })?;
        self.frames_left = self.frames_left.map(|left| left - u64::from(is_shown));
        Ok(())
    }

    /// Only a failure to draw is returned: the window outlives a failed capture.
    fn draw_and_capture(&mut self) -> Result<()> {
        let (mut capturer, path) = (self.capturer.take(), unused_name("farfield-capture", "rdc"));
        let capture = match &mut capturer {
            Some(capturer) => capturer.begin(&path),
            None => Err(anyhow!("RenderDoc is not loaded; start the program with --renderdoc")),
        };
        self.draw()?;
        let saved = capture.and_then(|capture| capture.save());
        let saved = saved.map(|()| self.state.notify(format_args!("Saved {}", path.display())));
        self.state.report_failure(saved);
        self.capturer = capturer;
        Ok(())
    }

    /// Draws the frame once more, without the overlay, and saves it.
    fn screenshot(&mut self) -> Result<()> {
        let mut canvas = Canvas::new(&self.gpu, self.state.size, self.presenter.samples())?;
        let renderer = &mut self.state.renderer;
        // SAFETY: `cmd` is being recorded and will be submitted, and the canvas describes its own rendering.
        let draw = |cmd| unsafe { canvas.draw(cmd, |target| renderer.draw(cmd, 0, target)) };
        Commands::new(&self.gpu, c"host screenshot")?.run(draw)?;
        let path = unused_name("farfield-screenshot", "png");
        write_whole(&path, &canvas.picture()?.to_png()?)?;
        self.state.notify(format_args!("Saved {}", path.display()));
        Ok(())
    }
}

fn title_of(scene: Option<&Path>) -> String {
    let name = scene.and_then(Path::file_name).map(|name| format!("{} - ", name.to_string_lossy()));
    name.unwrap_or_default() + "Farfield"
}

impl Drop for Session {
    fn drop(&mut self) {
        self.gpu.wait_idle();
    }
}
