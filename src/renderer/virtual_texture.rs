//! The pager, the GPU objects that mirror it, and the set through which shaders sample them.

use std::sync::Arc;

use ash::vk;
use farfield_paging::*;
use glam::Vec3Swizzles;

use crate::dressing::Dressing;
use crate::error::{Error, Result, Warnings};
use crate::gpu::{Access, Binding, Gpu, PassTime};
use crate::layout::{FEATURE_COVER, FEATURE_RELIEF, FfView, SamplingSet, pack_region};
use crate::passes::{Caches, Indirection, PagePass, PageScene, Prepass, Store};
use crate::pipelines::{Recording, Shared, Variant};
use crate::scene::Scene;
use crate::settings::{Compression, Filter, Settings, Shading};
use crate::view::{View, Viewpoint};
use crate::view_state::{Role, ViewState};

pub(super) struct VirtualTexture {
    pub(super) pager: Pager,
    pub(super) caches: Caches,
    pub(super) prepass: Prepass,
    indirection: Indirection,
    pages: PagePass,
    store: Store,
    /// `None` for caches of a fixed size.
    size: Option<CacheSize>,
    page_time: Option<PageTime>,
    /// The pages that each frame in flight renders.
    pages_in_flight: Vec<u32>,
    /// Their GPU memory.
    pub(super) bytes: u64,
}

fn camera(view: &View, dressing: &Dressing, settings: &Settings) -> Camera {
    let Viewpoint { eye, focal } = view.viewpoint();
    // In a small picture, geometry reads finer levels than pixels do.
    let for_geometry =
        if dressing.has(FEATURE_RELIEF | FEATURE_COVER) { 1.0 / dressing.geometry_scale(focal) } else { 0.0 };
    let scale =
        settings.subtexture_scale().unwrap_or((Level(0).texel_metres() / view.least_pixel_angle()).max(for_geometry));
    Camera { eye: eye.to_array(), scale, reach: settings.subtexture_reach().unwrap_or(f64::INFINITY) }
}

/// Places a view on the heights, the shadows and the relief.
fn on_ground(scene: &Scene, state: &ViewState) -> FfView {
    let (Viewpoint { eye: viewpoint, focal }, eye) = (state.view.viewpoint(), state.view.eye);
    let (shadow_origin, shadow_axes) = scene.terrain.shadows.projection(eye);
    let cell = scene.terrain.shape.cell(scene.world.heights());
    let sample = (eye.xz() - glam::DVec2::from_array(scene.world.heights().area().min())) / cell;
    FfView {
        viewpoint: (viewpoint - eye).extend(0.0).as_vec4().to_array(),
        shadow_axes,
        shadow_origin,
        centred_anchor: (state.anchor / FINEST_PAGE_METRES).as_ivec2().to_array(),
        eye_sample: sample.floor().as_ivec2().to_array(),
        sample_fraction: (sample - sample.floor()).as_vec2().to_array(),
        samples_a_metre: cell.recip().as_vec2().to_array(),
        geometry_scale: scene.dressing.geometry_scale(focal) as f32,
        relief_reach: scene.dressing.relief_reach(focal) as f32,
        ..FfView::default()
    }
}

impl VirtualTexture {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        shared: &Shared,
        settings: &Settings,
        layout: Option<TerrainLayout>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let bytes_before = gpu.allocated_bytes();
        let compression = if gpu.support.bc { settings.compression() } else { Compression::None };
        if compression != settings.compression() {
            warnings.add("this device has no BC formats, so the caches are uncompressed");
        }
        let (asked, largest) = (settings.cache_tiles(), Caches::largest_side(gpu, compression));
        let size = settings.cache_follows_views().then(|| CacheSize::new(largest));
        let side = size.map_or(asked.min(largest), |size| size.side());
        if size.is_none() && side != asked {
            warnings
                .add(format!("a cache of {asked} x {asked} tiles is too large for this device; using {side} x {side}"));
        }
        let config = Config {
            cache_side: side,
            fade_frames: settings.fade_frames(),
            // Under pressure the prepass asks for a level finer than fits, which is up to four times the cache.
            request_capacity: (5 * size.map_or(side, |size| size.largest()).pow(2)).max(1024),
            indirection_order: INDIRECTION_ORDER,
        };
        let (caches, first_pages) =
            (Caches::new(gpu, side, compression, false)?, if gpu.support.is_cpu { 2 } else { 16 });
        Ok(Self {
            pager: Pager::new(config, layout),
            prepass: Prepass::new(gpu, settings, config.request_capacity)?,
            indirection: Indirection::new(gpu)?,
            pages: PagePass::new(gpu, shared)?,
            store: Store::new(gpu, caches.compression)?,
            caches,
            size,
            page_time: settings.page_time().map(|time| PageTime::new(time, first_pages)),
            pages_in_flight: vec![0; settings.frames_in_flight() as usize],
            bytes: gpu.allocated_bytes() - bytes_before,
        })
    }

    pub(super) fn size_regions(&mut self, scene: &Scene, views: &[ViewState], settings: &Settings) {
        let cameras =
            views.iter().filter(|state| state.is_camera()).map(|state| camera(&state.view, &scene.dressing, settings));
        if self.pager.size_regions(&cameras.collect::<Vec<_>>(), |corner| scene.ground_at(corner)) {
            self.prepass.cover_again();
        }
    }

    /// The most tiles that the caches can ever have.
    pub(super) fn most_tiles(&self) -> u32 {
        self.size.map_or(self.caches.side, |size| size.largest()).pow(2)
    }

    /// Moves to caches of another size, pages and all, if they follow the views and those call for it.
    pub(super) fn fit_caches(
        &mut self,
        recording: &mut Recording<'_>,
        views: &[ViewState],
        filter: Filter,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let Some(size) = &mut self.size else { return Ok(()) };
        let detailed = |view: &View| view.size.map(|side| (side as f32 / view.pixel_scale()) as u64);
        let sizes = views.iter().filter(|state| state.is_camera()).map(|state| detailed(&state.view));
        let (pixels, is_anisotropic) = (sizes.map(|[x, y]| x * y).sum(), filter == Filter::Anisotropic);
        size.follow(pixels, is_anisotropic, self.pager.pinned_pages(), self.pager.tiles_needed());
        let (side, old_side) = (size.side(), self.caches.side);
        if side == old_side {
            return Ok(());
        }
        let mut caches = match Caches::new(recording.gpu(), side, self.caches.compression, self.caches.has_coarse) {
            Err(Error::OutOfMemory { .. }) => {
                warnings.add(format!("there is no memory for {side} x {side} tiles; keeping {old_side} x {old_side}"));
                size.limit_to(old_side);
                return Ok(());
            }
            caches => caches?,
        };
        self.bytes = self.bytes + caches.bytes() - self.caches.bytes();
        recording.pass(c"resize caches", |recording| {
            caches.copy_from(recording.commands, &self.caches, &self.pager.resize_cache(side));
            recording.frame.retire(std::mem::replace(&mut self.caches, caches));
            Ok(())
        })
    }

    /// Makes the coarse channels, the first time that the scene needs one.
    pub(super) fn fit_channels(&mut self, recording: &mut Recording<'_>, scene: &Scene) -> Result<()> {
        if !self.caches.has_coarse && scene.dressing.channels().next().is_some() {
            let before = self.caches.bytes();
            recording.pass(c"resize caches", |recording| self.caches.add_coarse(recording))?;
            self.bytes = self.bytes + self.caches.bytes() - before;
        }
        Ok(())
    }

    /// `times` are those of the frame that last had this `slot`.
    pub(super) fn plan(&mut self, scene: &Scene, settings: &Settings, slot: usize, times: &[PassTime]) {
        let _span = tracing::debug_span!("plan").entered();
        let mut budget = Budget::of(settings.page_budget());
        if let Some(page_time) = &mut self.page_time {
            let paging =
                times.iter().filter(|time| ["pages", "streamed pages", "compress", "store"].contains(&time.name()));
            page_time.measure(self.pages_in_flight[slot], paging.map(PassTime::milliseconds).sum());
            budget = page_time.budget(budget.pages);
        }
        let plan =
            self.pager.plan(budget, |page| page.source == SourceId::TERRAIN || scene.megatextures.is_ready(page));
        self.pages_in_flight[slot] = plan.jobs.len() as u32;
    }

    /// Carries out the last plan. Streamed pages and the indirection go first, because terrain pages may be rendered
    /// from imagery.
    pub(super) fn fill_tiles(
        &mut self,
        recording: &mut Recording<'_>,
        scene: &mut Scene,
        variant: Variant,
    ) -> Result<()> {
        let sampling = self.sampling_set(recording, scene, None, variant)?;
        let Plan { jobs, fills } = self.pager.last_plan();
        let (rendered, streamed) = jobs.split_at(jobs.partition_point(|job| job.page.source == SourceId::TERRAIN));
        self.store.upload(recording, &mut self.caches, streamed, |page| scene.megatextures.take(page))?;
        scene.megatextures.load_waiting(&self.pager);
        self.indirection.write(recording, fills)?;
        let Some(layout) = &scene.layout else { return Ok(()) };
        let (sets, indirection) = ([sampling, scene.set], &self.indirection.image);
        let Scene { world, stamps_were_dropped, .. } = &*scene;
        let coarse: &[usize] = &scene.dressing.channels().collect::<Vec<_>>();
        let scene = PageScene { world, layout, sets, indirection, variant, coarse, stamps_were_dropped };
        self.pages.render(recording, &scene, &mut self.store, &mut self.caches, rendered)
    }

    /// Makes the new pages and their entries visible to shaders, both at once.
    pub(super) fn open_for_drawing(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        self.indirection.write(recording, &[])?;
        self.prepass.requests.clear_once(recording.commands);
        recording.commands.prepare_all(self.caches.images.iter().chain([&self.indirection.image]), Access::Sampled);
        Ok(())
    }

    /// A set for a view, or with none for page rendering, which samples only imagery.
    pub(super) fn sampling_set(
        &self,
        recording: &mut Recording<'_>,
        scene: &mut Scene,
        view: Option<(&ViewState, &Settings)>,
        variant: Variant,
    ) -> Result<vk::DescriptorSet> {
        let filter = variant.filter;
        let mut data = FfView {
            window_side: 1,
            level_bias: self.pager.level_bias().into(),
            request_bias: self.pager.request_bias().into(),
            request_capacity: self.prepass.requests.capacity,
            cache_texel: 1.0 / (self.caches.side * TILE_TEXELS) as f32,
            filtering: filter as i32,
            on_lavapipe: recording.gpu().support.is_lavapipe.into(),
            has_relief: (variant.shading == Shading::Virtual && variant.has(FEATURE_RELIEF)).into(),
            pixel_scale: view.map_or(1.0, |(state, _)| state.view.pixel_scale()),
            ..view.map(|(state, _)| on_ground(scene, state)).unwrap_or_default()
        };
        if let Some((layout, (state, settings))) = scene.layout.zip(view) {
            self.locate(&mut data, &layout, state, camera(&state.view, &scene.dressing, settings));
        }
        let sampler = recording.shared.samplers.clamped(filter == Filter::Anisotropic);
        let set = SamplingSet {
            ff_view: recording.binding(&[data])?,
            ff_subtextures: recording.binding(&self.subtexture_table(&data))?,
            ff_megatextures: recording.binding(scene.megatextures.table(&self.pager))?,
            ff_indirection: Binding::fetched(&self.indirection.image),
            ff_caches: std::array::from_fn(|channel| Binding::sampled(&self.caches.images[channel], sampler)),
            ff_statuses: Binding::Buffer(self.prepass.requests.statuses.whole()),
            ff_requests: Binding::Buffer(self.prepass.requests.list.whole()),
            ff_heights: Binding::fetched(&scene.terrain.shape.heights),
            ff_shadows: Binding::fetched(scene.terrain.shadows.map()),
            ff_holes: scene.terrain.holes.binding(),
        };
        recording.set(&recording.shared.sampling, &set)
    }

    /// Places a view among the pages.
    fn locate(&self, data: &mut FfView, layout: &TerrainLayout, state: &ViewState, camera: Camera) {
        data.request_tag = if state.role == Role::Ahead { bits::REQUEST_AHEAD } else { 0 };
        (data.eye, data.anchor) = (state.eye(), layout.to_pages(state.anchor.to_array()).map(|pages| pages as i32));
        let may_bind = camera.window_radius(layout);
        // Only steep ground is bound as far out as it may be, so the table seldom needs to be that large.
        let own = data.anchor.map(|pages| pages as u32 >> SUBTEXTURE_LEVEL.0);
        let distance = |image: &VirtualImage| image.top.x.abs_diff(own[0]).max(image.top.y.abs_diff(own[1]));
        let radius = self.pager.subtextures().map(distance).filter(|&far| far <= may_bind).max().unwrap_or(0);
        (data.window_origin, data.window_side) = (own.map(|c| c as i32 - radius as i32), 2 * radius + 2);
        data.far_origin = self.pager.image(layout.root()).map_or([0; 2], |far| far.region.origin.map(|c| c as i32));
        (data.far_level, data.root_level) = (layout.far_level().0.into(), layout.root().level.0.into());
    }

    /// The SubTextures in a view's window. Its last row and column stay unbound.
    fn subtexture_table(&self, view: &FfView) -> Vec<u32> {
        let (origin, side) = (view.window_origin.map(|c| c as u32), view.window_side);
        let mut table = vec![pack_region([0, 0], Level(view.far_level as u8)); (side * side) as usize];
        for image in self.pager.subtextures() {
            let [x, y] = [image.top.x.wrapping_sub(origin[0]), image.top.y.wrapping_sub(origin[1])];
            if x < side - 1 && y < side - 1 {
                table[(y * side + x) as usize] = pack_region(image.region.origin, image.finest());
            }
        }
        table
    }
}
