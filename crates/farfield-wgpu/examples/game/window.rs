//! Playing in a window.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use wgpu::CurrentSurfaceTexture;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::{KeyCode, PhysicalKey};
use winit::window::{Window, WindowId};

use crate::game::{Controls, Game, STEP};
use crate::gpu::{self, Gpu};
use crate::graphics::Graphics;
use crate::{Result, level};

const KEYS: &str = "\
W A S D, or the arrows  Roll and steer
E and Q                 Raise and lower the ground under the ball
H                       Cut a hole ahead
R                       Start again
Esc                     Quit";

pub(crate) fn run() -> Result<()> {
    let events = EventLoop::new().map_err(|error| format!("cannot open a window; try `--headless` ({error})"))?;
    println!("{KEYS}");
    let mut app = App { session: None, outcome: Ok(()) };
    events.run_app(&mut app)?;
    app.outcome
}

struct App {
    session: Option<Session>,
    outcome: Result<()>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.session.is_none() {
            self.outcome = Session::new(events).map(|session| self.session = Some(session));
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let (Some(session), Ok(())) = (&mut self.session, &self.outcome) {
            self.outcome = session.handle(events, event);
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.outcome.is_err() {
            events.exit();
        }
    }

    /// The surface must go before the display does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.session = None;
    }
}

struct Session {
    game: Game,
    graphics: Graphics,
    held: HashSet<KeyCode>,
    /// Pressed since the last frame, so that a tap counts however slow that is.
    tapped: HashSet<KeyCode>,
    last_frame: Instant,
    title: String,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    window: Arc<Window>,
    gpu: Gpu,
}

impl Session {
    fn new(events: &ActiveEventLoop) -> Result<Self> {
        let (mut world, props) = level::build()?;
        let game = Game::new(&mut world, props)?;
        let attributes =
            Window::default_attributes().with_title("Farfield").with_inner_size(LogicalSize::new(1280, 720));
        let window = Arc::new(events.create_window(attributes)?);
        let instance = gpu::instance(wgpu::InstanceFlags::from_env_or_default());
        let surface = instance.create_surface(window.clone())?;
        let gpu = Gpu::open(&instance, Some(&surface))?;
        let mut config =
            surface.get_default_config(&gpu.adapter, 1, 1).ok_or("the device cannot draw to the window")?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        config.format =
            formats.into_iter().find(wgpu::TextureFormat::has_srgb_suffix).ok_or("the window has no sRGB format")?;
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let graphics = Graphics::new(&gpu, world, farfield_wgpu::settings(&gpu.device)?, config.format)?;
        window.request_redraw();
        let (held, tapped, title, is_configured) = Default::default();
        Ok(Self {
            game,
            graphics,
            held,
            tapped,
            last_frame: Instant::now(),
            title,
            surface,
            config,
            is_configured,
            window,
            gpu,
        })
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => self.frame()?,
            WindowEvent::Resized(_) | WindowEvent::Occluded(false) | WindowEvent::Focused(true) => {
                self.window.request_redraw()
            }
            WindowEvent::Focused(false) => self.held.clear(),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, repeat: false, .. },
                ..
            } => match key {
                _ if !state.is_pressed() => drop(self.held.remove(&key)),
                KeyCode::Escape => events.exit(),
                KeyCode::KeyH => self.game.cut_hole(self.graphics.world())?,
                KeyCode::KeyR => self.game.restart(self.graphics.world())?,
                _ => {
                    self.held.insert(key);
                    self.tapped.insert(key);
                }
            },
            _ => {}
        }
        Ok(())
    }

    fn frame(&mut self) -> Result<()> {
        let size: [u32; 2] = self.window.inner_size().into();
        // On Windows a minimised window has no size. The game rests until it is shown again.
        if size.contains(&0) || self.window.is_minimized() == Some(true) {
            return Ok(());
        }
        self.window.request_redraw();
        if !self.is_configured || size != [self.config.width, self.config.height] {
            [self.config.width, self.config.height] = size;
            self.surface.configure(&self.gpu.device, &self.config);
        }
        let image = self.surface.get_current_texture();
        self.is_configured = !matches!(image, CurrentSurfaceTexture::Suboptimal(_) | CurrentSurfaceTexture::Outdated);
        let image = match image {
            CurrentSurfaceTexture::Success(image) | CurrentSurfaceTexture::Suboptimal(image) => image,
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => {
                return Ok(());
            }
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                return Err("the window's surface was lost".into());
            }
        };
        self.play()?;
        self.graphics.update(&self.game, self.game.camera, size)?;
        self.graphics.draw(&image.texture)?;
        self.window.pre_present_notify();
        self.gpu.queue.present(image);
        Ok(())
    }

    /// Catches up with the clock in equal steps, so that motion is even at any frame rate.
    fn play(&mut self) -> Result<()> {
        let seconds = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f32().clamp(1e-4, 0.25);
        let tapped = std::mem::take(&mut self.tapped);
        let held = |keys: &[KeyCode]| f32::from(keys.iter().any(|key| self.held.contains(key) || tapped.contains(key)));
        let controls = Controls {
            forward: held(&[KeyCode::KeyW, KeyCode::ArrowUp]) - held(&[KeyCode::KeyS, KeyCode::ArrowDown]),
            right: held(&[KeyCode::KeyD, KeyCode::ArrowRight]) - held(&[KeyCode::KeyA, KeyCode::ArrowLeft]),
            raise: held(&[KeyCode::KeyE]) - held(&[KeyCode::KeyQ]),
        };
        let steps = (seconds / STEP).ceil();
        for _ in 0..steps as u32 {
            self.game.step(self.graphics.world(), controls, seconds / steps)?;
        }
        if self.title != self.game.beneath {
            self.title.clone_from(&self.game.beneath);
            self.window.set_title(&format!("Farfield: on {}", self.title));
        }
        Ok(())
    }
}
