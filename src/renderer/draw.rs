//! Step 6: shading, inside the host's rendering.

use ash::vk;
use farfield_paging::INDIRECTION_ORDER;

use super::Core;
use super::views::ViewState;
use crate::error::{Error, Result, check_range};
use crate::gpu::{Raster, Recording};
use crate::layout::*;
use crate::passes::{Grid, Program, Variant};
use crate::settings::DebugView;
use crate::stats::Inspection;
use crate::target::Target;
use crate::view::{DepthDirection, View};

impl View {
    pub(super) fn raster(&self) -> Raster {
        let depth_test = match self.depth {
            DepthDirection::Standard => vk::CompareOp::LESS_OR_EQUAL,
            DepthDirection::Reversed => vk::CompareOp::GREATER_OR_EQUAL,
        };
        let cull = match (self.follows.is_some(), self.is_mirrored()) {
            // The far side of a hill casts its shadow too.
            (true, _) => vk::CullModeFlags::NONE,
            (false, true) => vk::CullModeFlags::FRONT,
            (false, false) => vk::CullModeFlags::BACK,
        };
        Raster { depth_test, cull, ..Raster::covering(self.origin, self.size) }
    }
}

/// For which view something is drawn, and where.
#[derive(Clone, Copy)]
pub(super) struct DrawJob<'a> {
    pub(super) view: usize,
    pub(super) target: &'a Target,
    pub(super) raster: Raster,
    /// A pixel of the view, in pixels of the target.
    pub(super) pixel_scale: f32,
}

impl DrawJob<'_> {
    fn two_sided(self) -> Self {
        Self { raster: Raster { cull: vk::CullModeFlags::NONE, ..self.raster }, ..self }
    }
}

impl Core {
    pub(super) fn view(&self, index: usize) -> Result<&ViewState> {
        self.views.get(index).ok_or(Error::InvalidView { index, reason: "the last update had no such view" })
    }

    fn check(&self, index: usize, target: &Target) -> Result<View> {
        target.check().map_err(|reason| Error::InvalidTarget { reason })?;
        Ok(self.view(index)?.view)
    }

    pub(super) fn draw(&mut self, recording: &mut Recording<'_>, index: usize, target: &Target) -> Result<()> {
        let _span = tracing::info_span!("farfield draw").entered();
        let view = self.check(index, target)?;
        if target.depth == vk::Format::UNDEFINED {
            return Err(Error::InvalidTarget { reason: "it has no depth attachment" });
        }
        let name = match (target.written_colors(), self.debug_view) {
            (0, _) => c"depth",
            (1, DebugView::Residency) => c"residency",
            _ => c"shade",
        };
        let job = DrawJob { view: index, target, raster: view.raster(), pixel_scale: 1.0 };
        recording.group(c"Farfield draw", |recording| {
            recording.pass(name, |recording| {
                self.draw_scene(recording, job, [Program::Terrain, Program::Props], Grid::Patch)?;
                // Last, so that it is shaded only where nothing covers it.
                if target.is_lit() && target.sky {
                    recording.group(c"sky", |recording| {
                        self.bind(recording, Program::Sky, job.two_sided()).map(|()| recording.commands.draw_triangle())
                    })?;
                }
                Ok(())
            })
        })
    }

    /// Draws the props and the terrain, each with its program.
    pub(super) fn draw_scene(
        &mut self,
        recording: &mut Recording<'_>,
        job: DrawJob<'_>,
        [terrain, props]: [Program; 2],
        patch: Grid,
    ) -> Result<()> {
        if self.views[job.view].props.iter().len() > 0 {
            recording.group(c"globes and panels", |recording| {
                self.bind(recording, props, job.two_sided())?;
                let state = &self.views[job.view];
                recording.commands.bind_sets(&self.pipelines.layout, 2, &[state.props_set]);
                for (index, (_, grid)) in state.props.iter().enumerate() {
                    self.grids.draw(recording.commands, grid, index..index + 1);
                }
                Ok(())
            })?;
        }
        let patches = self.views[job.view].patches.instances.len();
        if patches > 0 {
            recording.group(c"terrain", |recording| {
                self.bind(recording, terrain, job).map(|()| self.grids.draw(recording.commands, patch, 0..patches))
            })?;
        }
        Ok(())
    }

    pub(super) fn draw_inspection(
        &mut self,
        recording: &mut Recording<'_>,
        subject: Inspection,
        area: vk::Rect2D,
        target: &Target,
    ) -> Result<()> {
        self.check(0, target)?;
        if !target.is_lit() || area.offset.x.min(area.offset.y) < 0 || area.extent.width.min(area.extent.height) == 0 {
            return Err(Error::InvalidTarget { reason: "an inspection needs a lit target, and a rectangle inside it" });
        }
        let subject = match subject {
            Inspection::AlbedoCache => INSPECT_ALBEDO,
            Inspection::NormalCache => INSPECT_NORMAL,
            Inspection::MaterialCache => INSPECT_MATERIAL,
            Inspection::Indirection { mip } => {
                check_range("the mip to inspect", mip, 0.0, INDIRECTION_ORDER.into())?;
                INSPECT_INDIRECTION + mip as i32
            }
        };
        let raster =
            Raster::covering([area.offset.x as u32, area.offset.y as u32], [area.extent.width, area.extent.height]);
        recording.group(c"Farfield inspection", |recording| {
            self.bind(recording, Program::Inspection, DrawJob { view: 0, target, raster, pixel_scale: 1.0 })?;
            recording.commands.push(
                &self.pipelines.layout,
                &DrawConstants {
                    subject,
                    tiles_written: self.paging.pages.tiles_written as i32,
                    ..DrawConstants::default()
                },
            );
            recording.commands.draw_triangle();
            Ok(())
        })
    }

    /// Binds all that `program` needs to draw for a view.
    fn bind(&mut self, recording: &Recording<'_>, program: Program, job: DrawJob<'_>) -> Result<()> {
        let DrawJob { view: index, target, raster, pixel_scale } = job;
        let (variant, world_set) =
            self.prepared.ok_or(Error::InvalidView { index, reason: "there has been no update" })?;
        let pipeline =
            self.pipelines.get(recording.gpu(), program, Variant { debug_view: self.debug_view, ..variant }, target)?;
        let (state, commands, layout) = (&self.views[index], recording.commands, &self.pipelines.layout);
        commands.bind_graphics(pipeline, &raster);
        commands.bind_sets(layout, 0, &[state.sampling_set, world_set, state.draw_set]);
        commands.push(
            layout,
            &DrawConstants { far_depth: state.view.far_depth(), pixel_scale, ..DrawConstants::default() },
        );
        Ok(())
    }
}
