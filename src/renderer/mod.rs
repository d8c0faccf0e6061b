//! The public face.

mod frame;
mod lights;
mod megatextures;
mod pipeline_list;
mod virtual_texture;

use std::fmt;
use std::sync::Arc;

use ash::vk;
use farfield_paging::{Level, SUBTEXTURE_METRES};
use farfield_world::{Area, World};

use self::frame::Core;
pub use self::pipeline_list::create_each_pipeline;
use crate::error::{Error, Result};
use crate::gpu::{Commands, FrameResources, Gpu, Host, PassTime};
use crate::light::{Lighting, Sun};
use crate::passes::InspectionJob;
use crate::pipelines::{Recording, Shared};
use crate::settings::{DebugView, Filter, Settings, Shading};
use crate::shaders::Shaders;
use crate::stats::{Inspection, Region, Stats};
use crate::target::Target;
use crate::terrain;
use crate::view::View;

/// Draws a world with adaptive virtual texturing, by recording into the host's command buffers.
///
/// It never submits and never waits. Drop it when the GPU has finished every frame that it recorded, and before the
/// device is destroyed.
pub struct Renderer {
    frames: Vec<FrameResources>,
    /// Which of them is being recorded.
    slot: usize,
    core: Core,
    shared: Shared,
    pass_times: Vec<PassTime>,
    /// The error that left a frame half recorded. Nothing can be recorded after it.
    failure: Option<Error>,
    gpu: Arc<Gpu>,
}

/// Why [`Renderer::try_new`] failed, with the world that it was given.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct CreationError {
    error: Error,
    world: Option<Box<World>>,
}

impl CreationError {
    /// The cause.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The world, as it was.
    pub fn into_world(self) -> Option<World> {
        self.world.map(|world| *world)
    }
}

impl Renderer {
    /// Creates a renderer for a world, or for none if it is to draw only megatextures. The world is uploaded by the
    /// first [`update`](Self::update).
    ///
    /// # Safety
    /// The host's handles and pipeline cache are valid and outlive the renderer. Its instance is for Vulkan 1.3, with
    /// `VK_EXT_debug_utils` if the host says so, and its device has the features of
    /// [`DeviceSupport`](crate::DeviceSupport) enabled. The renderer is dropped only when no frame of it is executing.
    pub unsafe fn new(host: Host, world: impl Into<Option<World>>, settings: Settings) -> Result<Self> {
        // SAFETY: passed on to the caller.
        unsafe { Self::create(host, &mut world.into(), settings) }
    }

    /// Like [`new`](Self::new), but a failure gives the world back, to try again with other settings or another device.
    ///
    /// # Safety
    /// As for [`new`](Self::new).
    pub unsafe fn try_new(
        host: Host,
        world: impl Into<Option<World>>,
        settings: Settings,
    ) -> Result<Self, CreationError> {
        let mut world = world.into();
        // SAFETY: passed on to the caller.
        unsafe { Self::create(host, &mut world, settings) }
            .map_err(|error| CreationError { error, world: world.map(Box::new) })
    }

    /// # Safety
    /// As for [`new`](Self::new).
    unsafe fn create(host: Host, world: &mut Option<World>, settings: Settings) -> Result<Self> {
        settings.check()?;
        // SAFETY: passed on to the caller.
        let gpu = unsafe { Gpu::new(host) }?;
        let frames = (0..settings.frames_in_flight() as usize).map(|slot| FrameResources::new(&gpu, slot));
        let (frames, shared) = (frames.collect::<Result<_>>()?, Shared::new(&gpu)?);
        let core = Core::new(&gpu, &shared, world, settings)?;
        let mut renderer = Self { frames, slot: 0, core, shared, pass_times: Vec::new(), failure: None, gpu };
        renderer.set_filter(renderer.filter());
        Ok(renderer)
    }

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
        self.failure.clone().map_or(Ok(()), Err)?;
        for (index, view) in views.iter().enumerate() {
            view.check().map_err(|reason| Error::InvalidView { index, reason })?;
        }
        terrain::check(&self.gpu, &self.core.scene.world)?;
        self.core.scene.lights.check()?;
        let _span = tracing::info_span!("farfield update").entered();
        self.slot = (self.slot + 1) % self.frames.len();
        // SAFETY: passed on to the caller.
        let commands = unsafe { Commands::new(&self.gpu, commands) };
        let mut recording = Recording { shared: &self.shared, commands, frame: &mut self.frames[self.slot] };
        let begun = recording.begin_frame(&mut self.pass_times);
        let result = begun.and_then(|()| {
            recording.group(c"Farfield update", |recording| self.core.update(recording, views, &self.pass_times))
        });
        self.failure = result.clone().err();
        result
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
        // SAFETY: passed on to the caller.
        unsafe { self.record(commands, |core, recording| core.draw(recording, view, target)) }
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
        let job = InspectionJob { subject, area: rectangle, target };
        // SAFETY: passed on to the caller.
        unsafe { self.record(commands, |core, recording| core.draw_inspection(recording, job)) }
    }

    /// # Safety
    /// `commands` belongs to the device and is being recorded, as part of the current frame, by no other thread.
    unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        body: impl FnOnce(&mut Core, &mut Recording<'_>) -> Result<()>,
    ) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        // SAFETY: passed on to the caller.
        let commands = unsafe { Commands::new(&self.gpu, commands) };
        body(&mut self.core, &mut Recording { shared: &self.shared, commands, frame: &mut self.frames[self.slot] })
    }

    /// The layout of the set that [`GLSL`](crate::GLSL) declares, for the host's own pipeline layouts. The renderer owns
    /// it. Pages can be requested from the fragment stage only.
    pub fn sampling_layout(&self) -> vk::DescriptorSetLayout {
        self.shared.sampling.raw()
    }

    /// The set through which the host's shaders sample the virtual texture and the ground, and request pages, for the view at index
    /// `view` of the last update. It lasts for this frame only, and needs no barrier of the host's.
    pub fn sampling_set(&mut self, view: usize) -> Result<vk::DescriptorSet> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.core.texture.prepass.host_may_request = true;
        Ok(self.core.view(view)?.sampling_set)
    }

    /// Uses other shaders from now on. Every page is rendered again, and shows its old content until then.
    ///
    /// # Safety
    /// GLSL of the host's own declares no bindings, inputs or outputs beyond those of the built-in shaders, reads within
    /// the bounds of buffers, and terminates. The GPU runs it unchecked.
    pub unsafe fn set_shaders(&mut self, shaders: Shaders) {
        self.shared.shaders = shaders;
        self.core.scene.invalidate();
    }

    /// The world, if it has one.
    pub fn world(&self) -> Option<&World> {
        self.core.scene.layout.map(|_| &self.core.scene.world)
    }

    /// The world, to edit. The next update follows the edits, and renders again only the pages that they touch.
    pub fn world_mut(&mut self) -> Option<&mut World> {
        self.core.scene.layout.map(|_| &mut self.core.scene.world)
    }

    /// Drops the renderer, under the same conditions as always, and gives the world back.
    pub fn into_world(self) -> Option<World> {
        self.core.scene.layout.map(|_| self.core.scene.world)
    }

    /// Renders the pages over `area` with spare budget, ahead of a cut or a teleport. They get texels of `texel` metres,
    /// or as near to that as a quarter of the cache allows.
    pub fn preload(&mut self, area: Area, texel: f64) {
        if let Some(layout) = self.core.scene.layout {
            let level = Level((texel / Level(0).texel_metres()).log2() as u8).min(layout.root().level);
            self.core.texture.pager.preload(layout.rect(area.min(), area.max()), level);
        }
    }

    /// Where the terrain's surface comes from.
    pub fn shading(&self) -> Shading {
        self.core.switches.shading
    }

    /// Sets where the terrain's surface comes from, as of the next update.
    pub fn set_shading(&mut self, shading: Shading) {
        self.core.switches.shading = shading;
    }

    /// How the caches are filtered.
    pub fn filter(&self) -> Filter {
        self.core.switches.filter
    }

    /// Sets how the caches are filtered, as of the next update. A device without anisotropy gets trilinear in its place.
    pub fn set_filter(&mut self, filter: Filter) {
        let is_missing = filter == Filter::Anisotropic && !self.gpu.support.anisotropy;
        if is_missing {
            self.core.warnings.add("this device has no anisotropic filtering, so the filter is trilinear");
        }
        self.core.switches.filter = if is_missing { Filter::Trilinear } else { filter };
    }

    /// What lit targets show.
    pub fn debug_view(&self) -> DebugView {
        self.core.switches.debug_view
    }

    /// Sets what lit targets show, as of the next draw.
    pub fn set_debug_view(&mut self, debug_view: DebugView) {
        self.core.switches.debug_view = debug_view;
    }

    /// The sun.
    pub fn sun(&self) -> Sun {
        self.core.scene.sun
    }

    /// Moves the sun, as of the next update. Its shadows and the sky follow within a few more, since their work is spread
    /// over frames. Pages hold no light, so none is rendered again.
    pub fn set_sun(&mut self, sun: Sun) {
        self.core.scene.sun = sun;
    }

    /// Sets the clock of the wind and the ripples, as of the next update. It stands at 0 until this is called, and a time
    /// that is not finite is ignored. The same time always gives the same picture.
    pub fn set_time(&mut self, seconds: f64) {
        if seconds.is_finite() {
            self.core.scene.time = seconds;
        }
    }

    /// The light as of the last update, or `None` before the first.
    pub fn lighting(&self) -> Option<Lighting> {
        self.core.scene.sky.lighting()
    }

    /// Stops or resumes paging. While it is stopped, a camera can fly round to look at what is resident.
    pub fn set_frozen(&mut self, frozen: bool) {
        self.core.switches.frozen = frozen;
    }

    /// Empties the caches, as of the next update.
    pub fn flush_cache(&mut self) {
        self.core.texture.pager.flush();
    }

    /// Whether the frame that was last updated is final: every page that its views want has been found, rendered and
    /// faded in, and the picture will not change until a view or the world does. Pages that
    /// [failed](Stats::pages_failed) do not count.
    pub fn is_settled(&self) -> bool {
        let Core { texture, scene, updated, .. } = &self.core;
        let is_complete = texture.pager.is_at_rest() && texture.pager.counters().missing == scene.megatextures.failed();
        let is_paged = !updated.did_paging || (is_complete && !texture.prepass.is_pending());
        updated.variant.is_some() && is_paged && scene.is_lit_as_asked()
    }

    /// What the renderer did differently from what it was asked, such as shrinking the caches. The list only grows.
    pub fn warnings(&self) -> &[String] {
        &self.core.warnings.0
    }

    /// Counters and memory.
    pub fn stats(&self) -> Stats {
        let (texture, counters) = (&self.core.texture, self.core.texture.pager.counters());
        let mut stats = Stats {
            pages_rendered: counters.rendered,
            pages_evicted: counters.evicted,
            subtexture_resizes: counters.subtexture_resizes,
            request_overflows: counters.overflows,
            pages_resident: counters.resident,
            pages_wanted: counters.wanted,
            pages_missing: counters.missing,
            pages_loading: self.core.scene.megatextures.loading,
            pages_failed: self.core.scene.megatextures.failed(),
            level_bias: texture.pager.level_bias().into(),
            cache_tiles: texture.caches.side,
            texturing_bytes: texture.bytes,
            gpu_bytes: self.gpu.allocated_bytes(),
            ..Stats::default()
        };
        self.core.layers.count(&mut stats);
        stats
    }

    /// The GPU time of each pass of the newest frame that is known to have finished. A pass that did not run is absent,
    /// and so are all on a queue without timestamps.
    pub fn pass_times(&self) -> &[PassTime] {
        &self.pass_times
    }

    /// The regions of the indirection texture that are in use.
    pub fn regions(&self) -> impl Iterator<Item = Region> {
        let layout = self.core.scene.layout;
        self.core.texture.pager.images().map(move |image| {
            let cell = layout
                .filter(|_| image.top.is_subtexture())
                .map(|l| l.corner(image.top).map(|c| (c / SUBTEXTURE_METRES) as i32));
            Region { origin: image.region.origin, side: image.region.side(), subtexture: cell }
        })
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Renderer").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
