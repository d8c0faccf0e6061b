//! Puts what was dropped on the window in the place of what it shows.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use farfield::pyramid::PageSource;
use farfield::world::Scene;
use farfield::{Edges, Renderer};

use super::{Session, title_of};
use crate::args::FlyArgs;
use crate::megatextures::Megatextures;
use crate::paths::PathChoice;
use crate::setup::Setup;
use crate::shaders::CustomShaders;
use crate::window::dropping::{Dropped, Opened, Opening};
use crate::window::state::State;
use crate::window::warm_up::WarmUp;

impl Session {
    /// Shows a drop that has been read, or starts to read the next. After an error the window shows what it did.
    pub(super) fn open_dropped(&mut self, args: &FlyArgs) -> Result<()> {
        let finished = self.opening.take_if(|opening| opening.is_done());
        self.state.progress = self.opening.as_ref().map(Opening::progress);
        match finished.map(Opening::finish).transpose()? {
            Some(Opened::Picture { path, pages }) => self.drape(&path, pages),
            Some(Opened::Scene { path, scene, megatextures }) => {
                self.show(&path, scene.map(|it| *it), megatextures, args)
            }
            None if self.opening.is_none() && !self.dropped.is_empty() => self.start_opening(),
            None => Ok(()),
        }
    }

    fn start_opening(&mut self) -> Result<()> {
        let dropped = Dropped::sort(std::mem::take(&mut self.dropped), self.state.renderer.world().is_some())?;
        self.opening = Some(match dropped.picture.as_deref().filter(|_| dropped.ground.is_empty()) {
            Some(path) => {
                let (imagery, warnings) = self.scene()?.try_imagery(path)?;
                warnings.iter().for_each(|warning| self.state.notify(format_args!("warning: {warning}")));
                Opening::of_picture(path, imagery)?
            }
            None => Opening::of_ground(dropped)?,
        });
        Ok(())
    }

    fn scene(&mut self) -> Result<&mut Scene> {
        self.state.saver.scene.as_mut().context("there is no terrain to drape it on; drop a heightmap first")
    }

    fn drape(&mut self, path: &Path, pages: Arc<dyn PageSource>) -> Result<()> {
        let megatexture = self.state.renderer.add_megatexture(pages, Edges::Clamp)?;
        self.state.renderer.set_imagery(Some(megatexture))?;
        if let Some(earlier) = self.state.draped.replace(megatexture) {
            self.state.renderer.remove_megatexture(earlier)?;
        }
        self.scene()?.set_imagery(path)?;
        self.state.notify(format_args!("Draped {}", path.display()));
        Ok(())
    }

    fn show(&mut self, path: &Path, scene: Option<Scene>, megatextures: Megatextures, args: &FlyArgs) -> Result<()> {
        let (viewer, warnings) = (&args.viewer, scene.as_ref().map_or(Vec::new(), |scene| scene.warnings().to_vec()));
        let shaders = CustomShaders::compile(&viewer.shaders)?;
        let mut setup = Setup::of(scene, megatextures, PathChoice::Named("tour"), shaders, viewer);
        let settings = viewer.paging.settings(&self.gpu.adapter().support, true);
        // SAFETY: as for the first renderer.
        let mut renderer = unsafe { Renderer::new(self.gpu.host(), setup.world.take(), settings) }?;
        setup.configure(viewer, &mut renderer)?;
        self.state.keep_unsaved()?;
        self.warm_up = WarmUp::start(&self.gpu, &renderer, &self.presenter)?;

        // The old renderer may go only once the device has finished with it.
        self.gpu.wait_idle();
        let old = std::mem::replace(&mut self.state, State::new(renderer, setup, Some(path), args));
        (self.state.shown, self.state.size, self.state.notices) = (old.shown, old.size, old.notices);
        self.window.set_title(&title_of(Some(path)));
        warnings.iter().for_each(|warning| self.state.notify(format_args!("warning: {warning}")));
        self.state.notify(format_args!("Opened {}", path.display()));
        Ok(())
    }
}
