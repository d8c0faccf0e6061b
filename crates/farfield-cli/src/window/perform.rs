//! Does what an action asks for.

use anyhow::{Context, Result};
use glam::Vec3Swizzles;

use super::actions::Action;
use super::editor::Tool;
use super::recorder::Recorder;
use super::state::{Leaving, State};
use crate::args::values::{FILTERS, Names, SHADINGS, VIEWS};
use crate::paths::PathChoice;

/// One notch of the wheel multiplies a speed or a size by this.
const NOTCH: f64 = 1.25;

impl State {
    pub(super) fn perform(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Speed(notches) if let Some(orbit) = self.camera.orbit() => orbit.zoom(NOTCH.powf(notches)),
            Action::NextOption if let Some(orbit) = self.camera.orbit() => orbit.next_body(),
            Action::Speed(notches) => {
                self.camera.set_speed(self.camera.speed(self.ground()) * NOTCH.powf(notches));
                self.notices.retain(|notice| !notice.text.starts_with("Speed"));
                self.notify(format!("Speed: {:.1} m/s", self.camera.speed(self.ground())));
            }
            Action::FollowGround => {
                self.camera.follows_ground ^= true;
                self.notify(if self.camera.follows_ground { "Following the ground" } else { "Flying freely" });
            }
            Action::Tour if self.camera.is_on_path() => self.camera.take_over(),
            Action::Tour if let Some(bodies) = self.camera.bodies() => {
                self.camera.fly(PathChoice::Named("tour").lay_out_among(bodies));
            }
            Action::Tour => self.camera.fly(PathChoice::Named("tour").lay_out_in(self.renderer.world(), &self.tour)),
            Action::Record if self.recorder.is_some() => self.end_recording()?,
            Action::Record => {
                self.recorder = Some(Recorder::start(self.camera.pose()));
                self.notify("Recording the camera; R ends it");
            }
            Action::PrintCamera => self.print_camera(),

            Action::Choose(tool) => {
                self.editor.choose(tool);
                if tool != Tool::Look {
                    // Nobody can aim from a moving tour.
                    self.camera.take_over();
                    self.notify(format_args!("{tool:?}: {}", tool.hint()));
                }
            }
            Action::NextOption => self.next_option(),
            Action::Resize(notches) => {
                if let Some(width) = self.renderer.world().and_then(|world| self.editor.width(world)) {
                    self.editor.set_width(width * NOTCH.powf(notches));
                }
            }
            Action::Click { pixel, shift } => {
                if let Some((at, world)) = self.ground_at(pixel).zip(self.renderer.world_mut()) {
                    self.editor.click(world, at.xz().to_array(), self.camera.heading().to_degrees() as f32, shift)?;
                }
            }
            Action::EndRoad => self.editor.end_road(),
            Action::Grade => {
                if let Some(world) = self.renderer.world_mut() {
                    self.editor.switch_grading(world)?;
                    self.notify(if self.editor.grades() {
                        "New roads cut and fill"
                    } else {
                        "New roads follow the ground"
                    });
                }
            }
            Action::Undo => {
                let undone = self.renderer.world_mut().map_or(Ok(false), |world| self.editor.undo(world))?;
                self.notify(if undone { "Undone" } else { "Nothing to undo" });
            }
            Action::Save => self.save()?,

            Action::NextView => {
                let view = self.next("View", VIEWS, self.renderer.debug_view());
                self.renderer.set_debug_view(view);
            }
            Action::NextShading => {
                let shading = self.next("Shading", SHADINGS, self.renderer.shading());
                self.renderer.set_shading(shading);
            }
            Action::NextFilter => {
                let filter = self.next("Filter", FILTERS, self.renderer.filter());
                self.renderer.set_filter(filter);
            }
            Action::Freeze => {
                self.is_frozen ^= true;
                self.renderer.set_frozen(self.is_frozen);
                self.notify(if self.is_frozen { "Paging is frozen" } else { "Paging goes on" });
            }
            Action::Flush => {
                self.renderer.flush_cache();
                self.notify("Flushed the cache");
            }
            Action::Overlay => self.shown.overlay ^= true,
            Action::Inspector => self.shown.inspector ^= true,
            Action::Help => self.shown.help ^= true,

            Action::Quit if self.editor.has_unsaved_edits => {
                self.leaving = Leaving::AskingAboutEdits;
                self.notify("There are unsaved edits");
            }
            Action::SaveAndQuit => self.save().map(|()| self.leaving = Leaving::Yes)?,
            Action::Quit | Action::DiscardAndQuit => {
                (self.leaving, self.editor.has_unsaved_edits) = (Leaving::Yes, false)
            }
            Action::Stay => self.leaving = Leaving::No,
            Action::Screenshot | Action::Capture | Action::FullScreen => {}
        }
        Ok(())
    }

    /// Keeps what would be lost when the window goes without the user having been asked.
    pub(super) fn keep_unsaved(&mut self) -> Result<()> {
        let recorded = self.end_recording();
        if let Some(world) = self.renderer.world().filter(|_| self.editor.has_unsaved_edits) {
            let file = self.saver.save_as_new(world, "unsaved").context("the unsaved edits could not be kept")?;
            self.notify(format_args!("Kept the unsaved edits in {}", file.display()));
        }
        recorded
    }

    fn save(&mut self) -> Result<()> {
        let outcome = self.saver.save(self.renderer.world().context("this scene has no terrain to save")?)?;
        self.editor.has_unsaved_edits = false;
        self.notify(outcome);
        Ok(())
    }

    fn end_recording(&mut self) -> Result<()> {
        if let Some(recorder) = &self.recorder {
            let file = recorder.save(self.camera.pose(), self.ground())?;
            self.recorder = None;
            self.notify(format_args!("Saved {0}; play it with --path {0}", file.display()));
        }
        Ok(())
    }

    fn print_camera(&mut self) {
        let (pose, sun, fov) = (self.camera.pose(), self.renderer.sun(), self.fov);
        let [eye, look] =
            [pose.eye, pose.eye + pose.forward() * 100.0].map(|p| format!("{:.3},{:.3},{:.3}", p.x, p.y, p.z));
        self.notify(format_args!(
            "--eye={eye} --look={look} --fov {fov} --sun={:.1},{:.1}",
            sun.azimuth(),
            sun.elevation()
        ));
    }

    fn next_option(&mut self) {
        let tool = self.editor.tool();
        let options = self.renderer.world().map(|world| tool.options(world)).unwrap_or_default();
        if let Some(index) = self.editor.option().map_or(0, |index| index + 1).checked_rem(options.len()) {
            self.editor.set_option(index);
            self.notify(format!("{tool:?}: {}", options[index]));
        }
    }

    /// The value after `current`, which is announced.
    fn next<T: Copy + PartialEq>(&mut self, what: &str, names: Names<T>, current: T) -> T {
        let index = names.iter().position(|(_, value)| *value == current).map_or(0, |index| (index + 1) % names.len());
        self.notify(format_args!("{what}: {}", names[index].0));
        names[index].1
    }
}
