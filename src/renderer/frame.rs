//! A frame, in six steps: five in `update`, and the last in `draw`.

use std::ffi::CStr;
use std::sync::PoisonError;

use ash::vk;

use super::Renderer;
use crate::error::{Error, Result};
use crate::gpu::{Commands, Raster, Recording};
use crate::settings::DebugView;
use crate::shader_interface::{RELIEF, Variant};
use crate::stats::Inspection;
use crate::terrain;
use crate::view::{DrawJob, Output, Pass, Target, View, ViewState};

impl Renderer {
    /// Begins a frame: reads an earlier frame's requests, renders the pages that are missing, and finds those that
    /// `views` want. All views share the caches. Keep each view at the same index from frame to frame.
    ///
    /// It leaves no state bound that the host may rely on, and records every barrier that its own objects need.
    ///
    /// # Safety
    /// `commands` is a primary command buffer of the host's queue family that is being recorded, outside any render
    /// pass, and no other thread uses its pool. The GPU has finished the frame that began
    /// [`frames_in_flight`](Settings::frames_in_flight) updates ago. If this succeeds, `commands` is submitted once, to
    /// the same queue as all earlier frames and after them. If it fails the renderer, `commands` is never submitted.
    pub unsafe fn update(&mut self, commands: vk::CommandBuffer, views: &[View]) -> Result<()> {
        self.check_update(views)?;
        let _span = tracing::info_span!("farfield update").entered();
        self.slot = (self.slot + 1) % self.frames.len();
        let frame = |this: &mut Self, recording: &mut Recording<'_>| {
            recording.begin_frame(&mut this.pass_times)?;
            recording.group(c"Farfield update", |recording| this.run_steps(recording, views))
        };
        // SAFETY: passed on to the caller.
        let result = unsafe { self.record(commands, frame) };
        self.failure = result.clone().err();
        result
    }

    fn run_steps(&mut self, recording: &mut Recording<'_>, views: &[View]) -> Result<()> {
        let edits = self.follow_changes(recording, views)?;
        let (slot, variant, world_set) = (self.slot, self.variant, self.world_set(recording)?);
        if self.is_paging {
            // 1. Read requests.
            self.texture.read_requests(slot, &self.views, self.terrain.world.heights(), variant);
            // 2. Size SubTextures, and the caches.
            self.texture.size_subtextures(&self.views, self.terrain.world.heights(), variant);
            self.texture.size_caches(recording, &self.views, variant.filter, &mut self.warnings)?;
            // 3. Plan.
            self.texture.plan(slot, &self.pass_times, variant);
            // 4. Render pages.
            let sets = (self.sampling_set_for(recording, None)?, &world_set);
            let channels: Vec<usize> = (0..RELIEF).chain(self.terrain.features.channels()).collect();
            self.texture.render_pages(recording, &channels, |recording, batch| {
                self.terrain.draw_pages(recording, batch, sets, variant, &mut self.warnings)
            })?;
        }
        self.texture.open_for_sampling(recording)?;
        self.bind_views(recording, &world_set, &edits)?;
        self.prepare_drawables(recording, &edits)?;
        if self.is_paging {
            // 5. Prepass.
            self.texture.run_prepass(recording, &self.views, |recording, job| {
                self.drawables.draw(recording, &self.terrain, &self.views[job.view], job, variant)
            })?;
        }
        self.views.retain(|state| !state.is_prediction());
        Ok(())
    }

    /// Draws the view at index `view` of the last update. It can be called any number of times in a frame.
    ///
    /// It sets the viewport and scissor, and binds its own pipeline, descriptor sets, push constants and index buffer.
    ///
    /// # Safety
    /// `commands` is being recorded, and no other thread uses its pool. It is inside rendering or a subpass whose
    /// attachments match `target` and contain the view's rectangle, with depth in a writable layout. A render pass is
    /// compatible with earlier ones of its [class](Target::with_render_pass_class), or with none of its handle.
    /// `commands` goes to the same queue after this frame's update and before the next, and counts as part of this frame.
    pub unsafe fn draw(&mut self, commands: vk::CommandBuffer, view: usize, target: &Target) -> Result<()> {
        let _span = tracing::info_span!("farfield draw").entered();
        let raster = self.check_draw(view, target)?.view.raster();
        if target.attachments.depth == vk::Format::UNDEFINED {
            return Err(Error::InvalidTarget { reason: "it has no depth attachment" });
        }
        // SAFETY: passed on to the caller.
        unsafe { self.record(commands, |this, recording| this.shade(recording, view, target, raster)) }
    }

    /// 6. Shade, inside the host's rendering.
    fn shade(&self, recording: &mut Recording<'_>, view: usize, target: &Target, raster: Raster) -> Result<()> {
        let (name, pass, variant) = self.pass_for(target, self.variant, self.light_features);
        let (job, state) = (DrawJob { view, pass, target, raster }, &self.views[view]);
        recording.group(c"Farfield draw", |recording| {
            recording.pass(name, |recording| self.drawables.draw(recording, &self.terrain, state, &job, variant))
        })
    }

    /// What a draw to `target` is called, is for, and needs of the shaders. Only a lit one needs `light_features`.
    pub(super) fn pass_for(
        &self,
        target: &Target,
        variant: Variant,
        light_features: i32,
    ) -> (&'static CStr, Pass, Variant) {
        let (lit, debug_view) = (Pass::Lit { sky: target.sky }, self.debug_view);
        match target.output {
            Output::Depth => (c"depth", Pass::Depth, variant),
            Output::Motion => (c"motion vectors", Pass::Motion { sky: target.sky }, variant),
            Output::GBuffer => (c"shade", Pass::GBuffer, variant),
            _ if debug_view == DebugView::Lit => (c"shade", lit, variant.with(light_features)),
            _ if debug_view == DebugView::Residency => (c"residency", lit, Variant { debug_view, ..variant }),
            _ => (c"shade", lit, Variant { debug_view, ..variant }),
        }
    }

    /// Draws one of the renderer's own textures over a rectangle of a lit target. The frame needs at least one view.
    ///
    /// # Safety
    /// As for [`draw`](Self::draw), and the attachments contain `rectangle`.
    pub unsafe fn draw_inspection(
        &mut self,
        commands: vk::CommandBuffer,
        subject: Inspection,
        rectangle: vk::Rect2D,
        target: &Target,
    ) -> Result<()> {
        self.check_draw(0, target)?;
        let draw = |this: &mut Self, recording: &mut Recording<'_>| {
            this.texture.draw_inspection(recording, &this.views[0], subject, rectangle, target)
        };
        // SAFETY: passed on to the caller.
        unsafe { self.record(commands, draw) }
    }

    fn check_update(&self, views: &[View]) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        for (index, view) in views.iter().enumerate() {
            view.check().map_err(|reason| Error::InvalidView { index, reason })?;
        }
        terrain::check(&self.pipelines.gpu, &self.terrain.world)?;
        self.lights.host.check()
    }

    fn check_draw(&self, view: usize, target: &Target) -> Result<&ViewState> {
        self.failure.clone().map_or(Ok(()), Err)?;
        target.check().map_err(|reason| Error::InvalidTarget { reason })?;
        self.view(view)
    }

    pub(super) fn view(&self, index: usize) -> Result<&ViewState> {
        self.views.get(index).ok_or(Error::InvalidView { index, reason: "the last update had no such view" })
    }

    /// # Safety
    /// `commands` belongs to the device and is being recorded, as part of the current frame, by no other thread.
    unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        body: impl FnOnce(&mut Self, &mut Recording<'_>) -> Result<()>,
    ) -> Result<()> {
        let (pipelines, shaders, frame) =
            (self.pipelines.clone(), self.shaders.clone(), self.frames[self.slot].clone());
        let frame = &mut frame.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: passed on to the caller.
        let commands = unsafe { Commands::new(&pipelines.gpu, commands) };
        body(self, &mut Recording { pipelines: &pipelines, shaders: &shaders, commands, frame })
    }
}
