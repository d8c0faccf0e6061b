//! The public face, and the state behind it.

mod draw;
mod megatextures;
mod paging;
mod scene;
mod update;
mod view_sets;
mod views;

use std::fmt;
use std::sync::Arc;

use ash::vk;
use farfield_paging::{Level, SUBTEXTURE_METRES};
use farfield_world::{Area, World};

use self::paging::Paging;
use self::scene::Scene;
use self::views::ViewState;
use crate::error::{Error, Result};
use crate::gpu::{Commands, FrameResources, Gpu, Recording};
use crate::host::Host;
use crate::light::{Lighting, Sun};
use crate::megatextures::Megatextures;
use crate::passes::{Grids, Pipelines, Samplers, Variant};
use crate::settings::{DebugView, Filter, Settings, Shading};
use crate::shaders::Shaders;
use crate::stats::{Inspection, PassTime, Region, Stats};
use crate::target::Target;
use crate::view::View;

/// Draws a world with adaptive virtual texturing, by recording into the host's command buffers.
///
/// It never submits and never waits. Drop it when the GPU has finished every frame that it recorded, and before the
/// device is destroyed.
pub struct Renderer {
    frames: Vec<FrameResources>,
    core: Core,
    /// The error that left a frame half recorded. Nothing can be recorded after it.
    failure: Option<Error>,
    gpu: Arc<Gpu>,
}

/// All that recording needs besides the frame's own resources.
struct Core {
    settings: Settings,
    filter: Filter,
    shading: Shading,
    debug_view: DebugView,
    sun: Sun,
    scene: Scene,
    megatextures: Megatextures,
    paging: Paging,
    views: Vec<ViewState>,
    grids: Grids,
    pipelines: Pipelines,
    samplers: Samplers,
    /// Which of the frames in flight is being recorded.
    slot: usize,
    /// What the last update prepared for, and its world set. `None` before the first.
    prepared: Option<(Variant, vk::DescriptorSet)>,
    pass_times: Vec<PassTime>,
    warnings: Vec<String>,
}

impl Renderer {
    /// Creates a renderer for a world, or for none if it is to draw only megatextures. The world is uploaded by the
    /// first [`update`](Self::update).
    ///
    /// # Safety
    /// The host's handles are valid and outlive the renderer, and its device has the features of
    /// [`DeviceSupport`](crate::DeviceSupport) enabled. The renderer is dropped only when no frame of it is executing.
    pub unsafe fn new(
        host: Host,
        world: impl Into<Option<World>>,
        settings: Settings,
    ) -> std::result::Result<Self, Error> {
        settings.check()?;
        // SAFETY: passed on to the caller.
        let gpu = unsafe { Gpu::new(host) }?;
        let mut warnings = Vec::new();
        let samplers = Samplers::new(&gpu)?;
        let scene = Scene::new(&gpu, world.into(), &settings, &mut warnings)?;
        let paging = Paging::new(&gpu, &settings, scene.layout(), samplers.nearest(), &mut warnings)?;
        let frames = (0..settings.frames_in_flight()).map(|_| FrameResources::new(&gpu)).collect::<Result<_>>()?;
        let core = Core {
            filter: settings.filter(),
            shading: Shading::Virtual,
            debug_view: DebugView::Lit,
            sun: Sun::default(),
            scene,
            megatextures: Megatextures::new(settings.loader_threads()),
            paging,
            views: Vec::new(),
            grids: Grids::new(&gpu)?,
            pipelines: Pipelines::new(&gpu)?,
            samplers,
            slot: 0,
            prepared: None,
            pass_times: Vec::new(),
            warnings,
            settings,
        };
        let mut renderer = Self { frames, core, failure: None, gpu };
        renderer.set_filter(renderer.core.filter);
        Ok(renderer)
    }

    /// Begins a frame: reads an earlier frame's requests, renders the pages that are missing, and finds those that
    /// `views` want. All views share the caches. Keep each view at the same index from frame to frame.
    ///
    /// It leaves no state bound that the host may rely on, and records every barrier that its own objects need.
    ///
    /// # Safety
    /// `commands` is a primary command buffer that is being recorded, outside any render pass. The GPU has finished the
    /// frame that began [`frames_in_flight`](Settings::frames_in_flight) updates ago. Once this has succeeded,
    /// `commands` is submitted once, to the same queue as all earlier frames and after them.
    pub unsafe fn update(&mut self, commands: vk::CommandBuffer, views: &[View]) -> std::result::Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        for (index, view) in views.iter().enumerate() {
            view.check().map_err(|reason| Error::InvalidView { index, reason })?;
        }
        self.core.slot = (self.core.slot + 1) % self.frames.len();
        // SAFETY: passed on to the caller.
        let result = unsafe { self.record(commands, |core, recording| core.update(recording, views)) };
        self.failure = result.clone().err();
        result
    }

    /// Draws the view at index `view` of the last update. It can be called any number of times in a frame.
    ///
    /// It sets the viewport and scissor, and binds its own pipeline, descriptor sets, push constants and index buffer.
    ///
    /// # Safety
    /// `commands` is being recorded, inside rendering or a subpass whose attachments match `target` and contain the
    /// view's rectangle. It is submitted to the same queue after this frame's update and before the next one's, and
    /// counts as part of this frame.
    pub unsafe fn draw(
        &mut self,
        commands: vk::CommandBuffer,
        view: usize,
        target: &Target,
    ) -> std::result::Result<(), Error> {
        // SAFETY: passed on to the caller.
        unsafe { self.record(commands, |core, recording| core.draw(recording, view, target)) }
    }

    /// Draws one of the renderer's own textures over a rectangle of a lit target. The frame needs at least one view.
    ///
    /// # Safety
    /// As for [`draw`](Self::draw).
    pub unsafe fn draw_inspection(
        &mut self,
        commands: vk::CommandBuffer,
        subject: Inspection,
        rectangle: vk::Rect2D,
        target: &Target,
    ) -> std::result::Result<(), Error> {
        // SAFETY: passed on to the caller.
        unsafe { self.record(commands, |core, recording| core.draw_inspection(recording, subject, rectangle, target)) }
    }

    /// # Safety
    /// `commands` is being recorded, as part of the current frame.
    unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        body: impl FnOnce(&mut Core, &mut Recording<'_>) -> Result<()>,
    ) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        // SAFETY: passed on to the caller.
        let commands = unsafe { Commands::new(&self.gpu, commands) };
        let frame = &mut self.frames[self.core.slot];
        body(&mut self.core, &mut Recording { commands, frame })
    }

    /// The layout of the set that [`GLSL`](crate::GLSL) declares, for the host's own pipeline layouts. The renderer owns
    /// it. All its bindings are for the fragment stage.
    pub fn sampling_layout(&self) -> vk::DescriptorSetLayout {
        self.core.pipelines.sampling_set.raw()
    }

    /// The set through which the host's shaders sample the virtual texture, and request pages, for the view at index
    /// `view` of the last update. It lasts for this frame only, and needs no barrier of the host's.
    pub fn sampling_set(&mut self, view: usize) -> std::result::Result<vk::DescriptorSet, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.core.paging.host_may_request = true;
        Ok(self.core.view(view)?.sampling_set)
    }

    /// Uses other shaders from now on. Every page is rendered again, and shows its old content until then.
    ///
    /// # Safety
    /// GLSL of the host's own declares no bindings, inputs or outputs beyond those of the built-in shaders, reads within
    /// the bounds of buffers, and terminates. The GPU runs it unchecked.
    pub unsafe fn set_shaders(&mut self, shaders: Shaders) {
        self.core.pipelines.replace_shaders(shaders, &mut self.frames[self.core.slot]);
        self.core.scene.invalidate();
    }

    /// The world, if it has one.
    pub fn world(&self) -> Option<&World> {
        self.core.scene.world()
    }

    /// The world, to edit. The next update follows the edits, and renders again only the pages that they touch.
    pub fn world_mut(&mut self) -> Option<&mut World> {
        self.core.scene.world_mut()
    }

    /// Drops the renderer, under the same conditions as always, and gives the world back.
    pub fn into_world(self) -> Option<World> {
        self.core.scene.into_world()
    }

    /// Renders the pages over `area` with spare budget, ahead of a cut or a teleport. They get texels of `texel` metres,
    /// or as near to that as a quarter of the cache allows.
    pub fn preload(&mut self, area: Area, texel: f64) {
        if let Some(layout) = self.core.scene.layout() {
            let level = Level((texel / Level(0).texel_metres()).log2() as u8).min(layout.root().level);
            self.core.paging.pager.preload(layout.rect(area.min(), area.max()), level);
        }
    }

    /// Where the terrain's surface comes from.
    pub fn shading(&self) -> Shading {
        self.core.shading
    }

    /// Sets where the terrain's surface comes from, as of the next update.
    pub fn set_shading(&mut self, shading: Shading) {
        self.core.shading = shading;
    }

    /// How the caches are filtered.
    pub fn filter(&self) -> Filter {
        self.core.filter
    }

    /// Sets how the caches are filtered, as of the next update. A device without anisotropy gets trilinear in its place.
    pub fn set_filter(&mut self, filter: Filter) {
        const WARNING: &str = "this device has no anisotropic filtering, so the filter is trilinear";
        let is_missing = filter == Filter::Anisotropic && !self.gpu.support.anisotropy;
        if is_missing && !self.core.warnings.iter().any(|warning| warning == WARNING) {
            self.core.warnings.push(WARNING.to_owned());
        }
        self.core.filter = if is_missing { Filter::Trilinear } else { filter };
    }

    /// What lit targets show.
    pub fn debug_view(&self) -> DebugView {
        self.core.debug_view
    }

    /// Sets what lit targets show, as of the next draw.
    pub fn set_debug_view(&mut self, debug_view: DebugView) {
        self.core.debug_view = debug_view;
    }

    /// The sun.
    pub fn sun(&self) -> Sun {
        self.core.sun
    }

    /// Moves the sun, as of the next update. Pages hold no light, so none is rendered again.
    pub fn set_sun(&mut self, sun: Sun) {
        self.core.sun = sun;
    }

    /// The light as of the last update, or `None` before the first.
    pub fn lighting(&self) -> Option<Lighting> {
        self.core.scene.sky.lighting()
    }

    /// Stops or resumes paging. While it is stopped, a camera can fly round to look at what is resident.
    pub fn set_frozen(&mut self, frozen: bool) {
        self.core.paging.frozen = frozen;
    }

    /// Empties the caches, as of the next update.
    pub fn flush_cache(&mut self) {
        self.core.paging.pager.flush();
    }

    /// Whether the frame that was last updated is final: every page that its views want has been found, rendered and
    /// faded in, and the picture will not change until a view or the world does. Pages that
    /// [failed](Stats::pages_failed) do not count.
    pub fn is_settled(&self) -> bool {
        self.core.prepared.is_some() && self.core.paging.is_settled(self.core.megatextures.failed())
    }

    /// What the renderer did differently from what it was asked, such as shrinking the caches. The list only grows.
    pub fn warnings(&self) -> &[String] {
        &self.core.warnings
    }

    /// Counters and memory.
    pub fn stats(&self) -> Stats {
        let (paging, counters) = (&self.core.paging, self.core.paging.pager.counters());
        Stats {
            pages_rendered: counters.rendered,
            pages_evicted: counters.evicted,
            subtexture_resizes: counters.subtexture_resizes,
            request_overflows: counters.overflows,
            pages_resident: counters.resident,
            pages_wanted: counters.wanted,
            pages_missing: counters.missing,
            pages_loading: self.core.megatextures.loading,
            pages_failed: self.core.megatextures.failed(),
            level_bias: paging.pager.level_bias().into(),
            cache_tiles: paging.caches.side,
            patches: self.core.views.iter().map(|view| view.patches.instances.len() as u32).sum(),
            texturing_bytes: paging.bytes,
            gpu_bytes: self.gpu.allocated_bytes(),
        }
    }

    /// The GPU time of each pass of the newest frame that is known to have finished. A pass that did not run is absent,
    /// and so are all on a queue without timestamps.
    pub fn pass_times(&self) -> &[PassTime] {
        &self.core.pass_times
    }

    /// The regions of the indirection texture that are in use.
    pub fn regions(&self) -> impl Iterator<Item = Region> {
        let layout = self.core.scene.layout();
        self.core.paging.pager.images().map(move |image| {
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
