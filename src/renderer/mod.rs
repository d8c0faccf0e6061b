//! The public face.

mod changes;
mod drawables;
mod frame;
mod lights;
mod megatextures;
mod pipeline_list;
mod pipeline_queue;
mod sets;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use ash::vk;
use farfield_world::{Area, World};

use self::drawables::Drawables;
pub use self::pipeline_list::create_each_pipeline;
pub use self::pipeline_queue::PipelineQueue;
use crate::error::{Error, Result, Warnings};
use crate::gpu::{FrameResources, Gpu, Host, PassTime, Pipelines, Set, Shaders};
use crate::lighting::{Lighting, Lights, Sun};
use crate::settings::{DebugView, Filter, Settings, Shading};
use crate::shader_interface::{SamplingSet, Variant};
use crate::stats::{Region, Stats};
use crate::terrain::{StampClipmap, Terrain};
use crate::view::ViewState;
use crate::virtual_texture::VirtualTexture;

/// Draws a world with adaptive virtual texturing, by recording into the host's command buffers.
///
/// It never submits and never waits. Drop it when the GPU has finished every frame that it recorded, and before the
/// device is destroyed.
pub struct Renderer {
    texture: VirtualTexture,
    terrain: Terrain,
    lights: Lights,
    drawables: Drawables,

    // What the host can change between frames.
    filter: Filter,
    shading: Shading,
    debug_view: DebugView,
    is_frozen: bool,
    /// Seconds on the clock of wind and ripples.
    time: f64,

    // What the last update left.
    is_updated: bool,
    is_paging: bool,
    variant: Variant,
    /// What lit draws need besides, for the host's lights.
    light_features: i32,
    last_time: Option<f64>,
    views: Vec<ViewState>,
    /// One for each view.
    stamp_clipmaps: Vec<StampClipmap>,
    pass_times: Vec<PassTime>,
    /// The error that left a frame half recorded. Nothing can be recorded after it.
    failure: Option<Error>,
    warnings: Warnings,

    /// One for each frame in flight, and which of them is being recorded.
    frames: Vec<Arc<Mutex<FrameResources>>>,
    slot: usize,
    settings: Settings,
    shaders: Arc<Shaders>,
    sampling_layout: vk::DescriptorSetLayout,
    pipelines: Arc<Pipelines>,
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
        let frame = |slot: usize| Ok(Arc::new(Mutex::new(FrameResources::new(&gpu, slot)?)));
        let (pipelines, mut warnings) = (Arc::new(Pipelines::new(&gpu)?), Warnings::default());
        let mut renderer = Self {
            frames: (0..settings.frames_in_flight() as usize).map(frame).collect::<Result<_>>()?,
            sampling_layout: pipelines.set_layout(SamplingSet::DESC)?,
            texture: VirtualTexture::new(&gpu, &settings, &mut warnings)?,
            lights: Lights::new(&gpu)?,
            // The last that can fail, since it takes the world.
            terrain: Terrain::new(&gpu, world, &settings, &mut warnings)?,
            drawables: Drawables::new(),
            filter: settings.filter(),
            shading: Shading::Virtual,
            debug_view: DebugView::Lit,
            is_frozen: false,
            time: 0.0,
            is_updated: false,
            is_paging: false,
            variant: Variant::PLAIN,
            light_features: 0,
            last_time: None,
            views: Vec::new(),
            stamp_clipmaps: Vec::new(),
            pass_times: Vec::new(),
            failure: None,
            warnings,
            slot: 0,
            settings,
            shaders: Arc::default(),
            pipelines,
        };
        if let Some(size) = renderer.world().map(|world| world.heights().world_size()) {
            renderer.texture.set_terrain(size);
        }
        renderer.set_filter(renderer.filter());
        Ok(renderer)
    }

    /// The layout of the set that [`GLSL`](crate::GLSL) declares, for the host's own pipeline layouts. The renderer owns
    /// it. Pages can be requested from the fragment stage only.
    pub fn sampling_layout(&self) -> vk::DescriptorSetLayout {
        self.sampling_layout
    }

    /// The set through which the host's shaders sample the virtual texture and the ground, and request pages, for the view at index
    /// `view` of the last update. It lasts for this frame only, and needs no barrier of the host's.
    pub fn sampling_set(&mut self, view: usize) -> Result<vk::DescriptorSet> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.texture.prepass.host_may_request = true;
        Ok(self.view(view)?.sets[0])
    }

    /// Uses other shaders from now on. Every page is rendered again, and shows its old content until then.
    ///
    /// # Safety
    /// GLSL of the host's own declares no bindings, inputs or outputs beyond those of the built-in shaders, reads within
    /// the bounds of buffers, and terminates. The GPU runs it unchecked.
    pub unsafe fn set_shaders(&mut self, shaders: Shaders) {
        if std::mem::replace(&mut self.shaders, Arc::new(shaders)).edition != self.shaders.edition {
            self.frames[self.slot].lock().unwrap_or_else(PoisonError::into_inner).retire(self.pipelines.take_all());
        }
        self.terrain.invalidate();
    }

    /// The world, if it has one.
    pub fn world(&self) -> Option<&World> {
        self.terrain.is_present.then_some(&self.terrain.world)
    }

    /// The world, to edit. The next update follows the edits, and renders again only the pages that they touch.
    pub fn world_mut(&mut self) -> Option<&mut World> {
        self.terrain.is_present.then(|| self.terrain.world_mut())
    }

    /// Drops the renderer, under the same conditions as always, and gives the world back.
    pub fn into_world(mut self) -> Option<World> {
        self.terrain.world_mut();
        self.terrain.is_present.then_some(self.terrain.world)
    }

    /// Renders the pages over `area` with spare budget, ahead of a cut or a teleport. They get texels of `texel` metres,
    /// or as near to that as a quarter of the cache allows.
    pub fn preload(&mut self, area: Area, texel: f64) {
        self.texture.preload(area, texel);
    }

    /// Where the terrain's surface comes from.
    pub fn shading(&self) -> Shading {
        self.shading
    }

    /// Sets where the terrain's surface comes from, as of the next update.
    pub fn set_shading(&mut self, shading: Shading) {
        self.shading = shading;
    }

    /// How the caches are filtered.
    pub fn filter(&self) -> Filter {
        self.filter
    }

    /// Sets how the caches are filtered, as of the next update. A device without anisotropy gets trilinear in its place.
    pub fn set_filter(&mut self, filter: Filter) {
        let is_missing = filter == Filter::Anisotropic && !self.pipelines.gpu.support.anisotropy;
        if is_missing {
            self.warnings.add("this device has no anisotropic filtering, so the filter is trilinear");
        }
        self.filter = if is_missing { Filter::Trilinear } else { filter };
    }

    /// What lit targets show.
    pub fn debug_view(&self) -> DebugView {
        self.debug_view
    }

    /// Sets what lit targets show, as of the next draw.
    pub fn set_debug_view(&mut self, debug_view: DebugView) {
        self.debug_view = debug_view;
    }

    /// The sun.
    pub fn sun(&self) -> Sun {
        self.lights.sun
    }

    /// Moves the sun, as of the next update. Its shadows and the sky follow within a few more, since their work is spread
    /// over frames. Pages hold no light, so none is rendered again.
    pub fn set_sun(&mut self, sun: Sun) {
        self.lights.sun = sun;
    }

    /// Sets the clock of the wind and the ripples, as of the next update. It stands at 0 until this is called, and a time
    /// that is not finite is ignored. The same time always gives the same picture.
    pub fn set_time(&mut self, seconds: f64) {
        if seconds.is_finite() {
            self.time = seconds;
        }
    }

    /// The light as of the last update, or `None` before the first.
    pub fn lighting(&self) -> Option<Lighting> {
        self.lights.sky.lighting()
    }

    /// Stops or resumes paging. While it is stopped, a camera can fly round to look at what is resident.
    pub fn set_frozen(&mut self, frozen: bool) {
        self.is_frozen = frozen;
    }

    /// Empties the caches, as of the next update.
    pub fn flush_cache(&mut self) {
        self.texture.pager.flush();
    }

    /// Whether the frame that was last updated is final: every page that its views want has been found, rendered and
    /// faded in, and the picture will not change until a view or the world does. Pages that
    /// [failed](Stats::pages_failed) do not count.
    pub fn is_settled(&self) -> bool {
        self.is_updated && (!self.is_paging || self.texture.is_settled()) && self.lights.is_current()
    }

    /// What the renderer did differently from what it was asked, such as shrinking the caches. The list only grows.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// Counters and memory.
    pub fn stats(&self) -> Stats {
        let (gpu_bytes, pipelines) = (self.pipelines.gpu.allocated_bytes(), self.pipelines.count());
        let mut stats = Stats { gpu_bytes, pipelines, ..Stats::default() };
        self.texture.count(&mut stats);
        self.drawables.iter().for_each(|drawable| drawable.count(&self.terrain, &mut stats));
        stats
    }

    /// The GPU time of each pass of the newest frame that is known to have finished. A pass that did not run is absent,
    /// and so are all on a queue without timestamps.
    pub fn pass_times(&self) -> &[PassTime] {
        &self.pass_times
    }

    /// The regions of the indirection texture that are in use.
    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.texture.regions()
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Renderer").field("stats", &self.stats()).finish_non_exhaustive()
    }
}
