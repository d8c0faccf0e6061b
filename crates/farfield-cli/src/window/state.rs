//! All that the user can see and change, apart from the window itself.

use std::collections::VecDeque;
use std::fmt::Display;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use farfield::world::Heightfield;
use farfield::world::generate::Waypoint;
use farfield::{Megatexture, Renderer, Sun, View};
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::camera::Camera;
use super::editor::Editor;
use super::input::Input;
use super::recorder::Recorder;
use super::saving::Saver;
use crate::args::FlyArgs;
use crate::megatextures::reports;
use crate::output::say;
use crate::paths::ground_of;
use crate::setup::{Setup, bias_advice};
use crate::shaders::{CustomShaders, Watcher};

/// Frames that the graphs remember.
pub(super) const HISTORY: usize = 240;
const NOTICE_TIME: Duration = Duration::from_secs(5);
const NOTICES: usize = 3;
const SUN_DEGREES_A_SECOND: f64 = 30.0;
/// A stall does not throw the camera forward.
const LONGEST_STEP: f64 = 0.25;

/// Where the user is on the way out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Leaving {
    No,
    AskingAboutEdits,
    Yes,
}

/// The overlay's parts that are open.
pub(super) struct Shown {
    pub(super) overlay: bool,
    pub(super) inspector: bool,
    pub(super) help: bool,
}

pub(super) struct PastFrame {
    pub(super) milliseconds: f32,
    pub(super) pages: f32,
}

pub(super) struct Notice {
    pub(super) text: String,
    until: Instant,
}

pub(super) struct State {
    pub(super) renderer: Renderer,
    pub(super) camera: Camera,
    pub(super) editor: Editor,
    pub(super) saver: Saver,
    pub(super) recorder: Option<Recorder>,
    pub(super) tour: Vec<Waypoint>,
    pub(super) fov: f32,
    /// Of the window's image, in pixels.
    pub(super) size: [u32; 2],
    /// The ground under the pointer, while a tool is in hand.
    pub(super) aim: Option<DVec3>,
    pub(super) is_frozen: bool,
    pub(super) shown: Shown,
    pub(super) leaving: Leaving,
    /// Oldest first.
    pub(super) history: VecDeque<PastFrame>,
    pub(super) notices: VecDeque<Notice>,
    /// How far the reading of a dropped file has come.
    pub(super) progress: Option<String>,
    /// The picture that was last dropped.
    pub(super) draped: Option<Megatexture>,
    sun_follows_camera: bool,
    /// Why the shaders that were last saved are not the ones in use.
    pub(super) shader_error: Option<String>,
    shader_watcher: Option<Watcher>,
    pages_rendered: u64,
    warnings_told: usize,
    level_bias: u32,
}

impl State {
    /// `setup` has given its world to `renderer`.
    pub(super) fn new(renderer: Renderer, setup: Setup, source: Option<&Path>, args: &FlyArgs) -> Self {
        let viewer = &args.viewer;
        Self {
            sun_follows_camera: setup.sun_follows_camera(viewer),
            camera: Camera::new(setup.path, viewer.camera.start, ground_of(renderer.world()), setup.bodies),
            renderer,
            editor: Editor::default(),
            tour: setup.scene.as_ref().map(|scene| scene.tour().to_vec()).unwrap_or_default(),
            saver: Saver::new(setup.scene, source),
            recorder: None,
            fov: viewer.camera.fov as f32,
            size: viewer.camera.size,
            aim: None,
            is_frozen: false,
            shown: Shown { overlay: !args.no_overlay, inspector: false, help: false },
            leaving: Leaving::No,
            history: VecDeque::with_capacity(HISTORY),
            notices: VecDeque::new(),
            progress: None,
            draped: None,
            shader_error: None,
            shader_watcher: setup.shaders.map(CustomShaders::watch),
            pages_rendered: 0,
            warnings_told: 0,
            level_bias: 0,
        }
    }

    pub(super) fn ground(&self) -> &Heightfield {
        ground_of(self.renderer.world())
    }

    pub(super) fn view(&self) -> View {
        self.camera.pose().view(self.fov, self.size)
    }

    /// The ground that a pixel shows.
    pub(super) fn ground_at(&self, pixel: DVec2) -> Option<DVec3> {
        let ray = self.view().ray(pixel.as_vec2().to_array());
        let hit = self.renderer.world()?.heights().cast_ray_ignoring_holes(self.camera.pose().eye.to_array(), ray)?;
        Some(hit.position.into())
    }

    /// Tells the user, in the window and in the terminal.
    pub(super) fn notify(&mut self, text: impl Display) {
        let text = text.to_string();
        // A held brush that fails would say so every frame.
        if self.notices.pop_back_if(|last| last.text == text).is_none() || !text.starts_with("error") {
            say(&text);
        }
        self.notices.push_back(Notice { text, until: Instant::now() + NOTICE_TIME });
    }

    /// Reports a failure that the window can live with.
    pub(super) fn report_failure(&mut self, result: Result<()>) {
        if let Err(error) = result {
            self.notify(format_args!("error: {error:#}"));
        }
    }

    /// Moves everything on by one frame that took `seconds`, given what is being held.
    pub(super) fn advance(&mut self, seconds: f64, input: &Input, pointer: Option<DVec2>) {
        self.keep_figures(seconds);
        self.reload_shaders();
        let (seconds, before) = (seconds.min(LONGEST_STEP), self.camera.pose());
        if input.dragged != DVec2::ZERO
            && let Some(orbit) = self.camera.orbit()
        {
            orbit.drag(input.dragged / f64::from(self.size[1]), self.fov.into());
        } else if input.dragged != DVec2::ZERO {
            // A drag over the window's height turns the view by one and a half times its field.
            self.camera.turn(input.dragged * 1.5 * f64::from(self.fov).to_radians() / f64::from(self.size[1]));
        }
        self.camera.advance(seconds, input.thrust(), ground_of(self.renderer.world()));
        if let Some(recorder) = &mut self.recorder {
            recorder.advance(seconds, self.camera.pose());
        }
        let motion = (input.sun_motion() * SUN_DEGREES_A_SECOND * seconds).as_vec2();
        if self.sun_follows_camera {
            // Until the user moves it.
            self.sun_follows_camera = self.renderer.sun() == before.sun_behind() && motion == glam::Vec2::ZERO;
        }
        if self.sun_follows_camera {
            self.renderer.set_sun(self.camera.pose().sun_behind());
        } else if motion != glam::Vec2::ZERO {
            let sun = self.renderer.sun();
            let elevation = (sun.elevation() + motion.y / 2.0).clamp(-10.0, 90.0);
            self.renderer.set_sun(Sun::new((sun.azimuth() + motion.x).rem_euclid(360.0), elevation));
        }

        self.aim = pointer.and_then(|pixel| self.ground_at(pixel));
        if !input.is_using_tool {
            self.editor.end_stroke();
        } else if let Some((at, world)) = self.aim.zip(self.renderer.world_mut()) {
            let held = self.editor.hold(world, at.xz().to_array(), seconds, input.shift());
            self.report_failure(held.map_err(Into::into));
        }
    }

    fn reload_shaders(&mut self) {
        match self.shader_watcher.as_ref().and_then(Watcher::take) {
            Some(Ok(shaders)) => {
                // SAFETY: these are the user's own shaders, which they asked us to run.
                unsafe { self.renderer.set_shaders(shaders) };
                self.shader_error = None;
                self.notify("Reloaded the shaders");
            }
            Some(Err(error)) => {
                say(format_args!("{error}\nThe old shaders stay until that is mended."));
                self.shader_error = Some(error.to_string());
            }
            None => {}
        }
    }

    fn keep_figures(&mut self, seconds: f64) {
        let total = self.renderer.stats().pages_rendered;
        let pages = total - std::mem::replace(&mut self.pages_rendered, total);
        if self.history.len() == HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(PastFrame { milliseconds: seconds as f32 * 1e3, pages: pages as f32 });

        while let Some(warning) = self.renderer.warnings().get(self.warnings_told) {
            self.notify(format!("warning: {warning}"));
            self.warnings_told += 1;
        }
        let level_bias = self.renderer.stats().level_bias;
        if std::mem::replace(&mut self.level_bias, level_bias) < level_bias {
            bias_advice(&self.renderer).into_iter().for_each(|advice| self.notify(format!("warning: {advice}")));
        }
        reports(&mut self.renderer).into_iter().for_each(|report| self.notify(report));
        while self.notices.len() > NOTICES || self.notices.front().is_some_and(|first| first.until < Instant::now()) {
            self.notices.pop_front();
        }
    }
}
