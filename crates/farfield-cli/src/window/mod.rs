//! `farfield fly`: the window.

mod actions;
mod camera;
mod dropping;
mod editor;
mod input;
mod keys;
mod orbit;
mod overlay;
mod perform;
mod presenter;
mod recorder;
mod saving;
mod session;
mod state;
mod swapchain;
mod warm_up;

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use self::session::Session;
use crate::args::FlyArgs;
use crate::interrupt;
use crate::setup::Setup;

/// How often a window that draws nothing looks for a signal.
const IDLE_POLL: Duration = Duration::from_millis(200);

/// Opens the window, and returns when it has closed.
pub(crate) fn fly(args: &FlyArgs) -> Result<()> {
    let event_loop = connect(args);
    // A fault in the user's files is the first thing to tell them; but no world is generated for no display.
    if event_loop.is_err() && args.viewer.inputs().is_empty() {
        return event_loop.map(drop);
    }
    let setup = Setup::load(&args.viewer, "tour")?;
    let event_loop = event_loop?;

    // So that Ctrl+C in the terminal keeps unsaved edits.
    let is_interrupted = &interrupt::watch()?;
    let mut app = App { args, setup: Some(setup), session: None, is_interrupted, outcome: Ok(()) };
    let ran = event_loop.run_app(&mut app).context("the connection to the display was lost");
    app.outcome.and(ran)
}

fn connect(args: &FlyArgs) -> Result<EventLoop<()>> {
    let mut builder = EventLoop::builder();
    if args.renderdoc {
        // RenderDoc hides Vulkan's Wayland extension.
        #[cfg(target_os = "linux")]
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
    }
    builder.build().map_err(|cause| {
        // winit's text starts with a place in its own source.
        let cause = cause.to_string();
        let cause =
            cause.split_once(".rs:").and_then(|(_, rest)| rest.split_once(' ')).map_or(&*cause, |(_, rest)| rest);
        anyhow!(
            "cannot open a window: {}. Run it on a desktop (on Linux, DISPLAY or WAYLAND_DISPLAY must be set), \
             or draw without one: `farfield render --out view.png`",
            cause.trim_end_matches('.')
        )
    })
}

struct App<'a> {
    args: &'a FlyArgs,
    setup: Option<Setup>,
    session: Option<Session>,
    is_interrupted: &'a dyn Fn() -> bool,
    outcome: Result<()>,
}

impl App<'_> {
    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() && self.outcome.is_ok() {
            self.outcome = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(setup) = self.setup.take() {
            let opened = Session::open(event_loop, self.args, setup).map(|session| self.session = Some(session));
            self.stop_on_error(event_loop, opened);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if let Some(session) = self.session.as_mut().filter(|_| !event_loop.exiting()) {
            let handled = session.handle(&event, self.args);
            self.stop_on_error(event_loop, handled);
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        event_loop.set_control_flow(ControlFlow::wait_duration(IDLE_POLL));
        match &self.session {
            Some(session) if session.is_over() || (self.is_interrupted)() => event_loop.exit(),
            Some(session) => session.request_frame(),
            None => {}
        }
    }

    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        // The surface has to go while the display is still connected.
        let closed = self.session.take().map_or(Ok(()), Session::close);
        self.stop_on_error(event_loop, closed);
    }
}
