//! The pager, the GPU objects that mirror it, and the set through which shaders sample them.

use std::sync::Arc;

use ash::vk;
use farfield_paging::*;

use crate::error::Result;
use crate::gpu::{Access, Binding, Gpu};
use crate::layout::{FfView, SamplingSet, pack_region};
use crate::passes::{Caches, Indirection, PagePass, PageScene, Prepass, Store};
use crate::pipelines::{Recording, Shared, Variant};
use crate::scene::Scene;
use crate::settings::{Filter, Settings};
use crate::view::View;
use crate::view_state::ViewState;

pub(super) struct VirtualTexture {
    pub(super) pager: Pager,
    pub(super) caches: Caches,
    pub(super) prepass: Prepass,
    indirection: Indirection,
    pages: PagePass,
    store: Store,
    /// Their GPU memory.
    pub(super) bytes: u64,
}

fn camera(view: &View, settings: &Settings) -> Camera {
    let scale = settings.subtexture_scale().unwrap_or_else(|| Level(0).texel_metres() / view.least_pixel_angle());
    Camera { eye: view.eye(), scale, reach: settings.subtexture_reach().unwrap_or(f64::INFINITY) }
}

impl VirtualTexture {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        shared: &Shared,
        settings: &Settings,
        layout: Option<TerrainLayout>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let bytes_before = gpu.allocated_bytes();
        let caches = Caches::new(gpu, settings, warnings)?;
        let config = Config {
            cache_side: caches.side,
            page_budget: settings.page_budget(),
            fade_frames: settings.fade_frames(),
            // Under pressure the prepass asks for a level finer than fits, which is up to four times the cache.
            request_capacity: (5 * caches.side * caches.side).max(1024),
            indirection_order: INDIRECTION_ORDER,
        };
        Ok(Self {
            pager: Pager::new(config, layout),
            prepass: Prepass::new(gpu, settings, config.request_capacity)?,
            indirection: Indirection::new(gpu)?,
            pages: PagePass::new(gpu, shared)?,
            store: Store::new(gpu, caches.compression)?,
            caches,
            bytes: gpu.allocated_bytes() - bytes_before,
        })
    }

    pub(super) fn size_regions(&mut self, scene: &Scene, views: &[ViewState], settings: &Settings) {
        let cameras = views.iter().filter(|state| state.requests()).map(|state| camera(&state.view, settings));
        if self.pager.size_regions(&cameras.collect::<Vec<_>>(), |corner| scene.ground_at(corner)) {
            self.prepass.cover_again();
        }
    }

    pub(super) fn plan(&mut self, scene: &Scene) {
        let _span = tracing::debug_span!("plan").entered();
        self.pager.plan(|page| page.source == SourceId::TERRAIN || scene.megatextures.is_ready(page));
    }

    /// Carries out the last plan. Streamed pages and the indirection go first, because terrain pages may be rendered
    /// from imagery.
    pub(super) fn fill_tiles(
        &mut self,
        recording: &mut Recording<'_>,
        scene: &mut Scene,
        variant: Variant,
    ) -> Result<()> {
        let sampling = self.sampling_set(recording, scene, None, variant.filter)?;
        let Plan { jobs, fills } = self.pager.last_plan();
        let (rendered, streamed) = jobs.split_at(jobs.partition_point(|job| job.page.source == SourceId::TERRAIN));
        self.store.upload(recording, &mut self.caches, streamed, |page| scene.megatextures.take(page))?;
        scene.megatextures.load_waiting(&self.pager);
        self.indirection.write(recording, fills)?;
        let Some(layout) = &scene.layout else { return Ok(()) };
        let (sets, indirection) = ([sampling, scene.set], &self.indirection.image);
        let scene = PageScene { world: &scene.world, layout, sets, indirection, variant };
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
        filter: Filter,
    ) -> Result<vk::DescriptorSet> {
        let mut data = FfView {
            window_side: 1,
            level_bias: self.pager.level_bias().into(),
            request_bias: self.pager.request_bias().into(),
            request_capacity: self.prepass.requests.capacity,
            cache_texel: 1.0 / (self.caches.side * TILE_TEXELS) as f32,
            filtering: filter as i32,
            on_lavapipe: recording.gpu().support.is_lavapipe.into(),
            ..FfView::default()
        };
        if let Some((layout, (state, settings))) = scene.layout.zip(view) {
            self.locate(&mut data, &layout, state, settings);
        }
        let sampler = recording.shared.samplers.clamped(filter == Filter::Anisotropic);
        let set = SamplingSet {
            ff_view: recording.binding(&[data])?,
            ff_subtextures: recording.binding(&self.subtexture_table(&data))?,
            ff_megatextures: recording.binding(scene.megatextures.table(&self.pager))?,
            ff_indirection: Binding::sampled(&self.indirection.image, recording.shared.samplers.nearest()),
            ff_caches: std::array::from_fn(|channel| Binding::sampled(&self.caches.images[channel], sampler)),
            ff_statuses: Binding::Buffer(self.prepass.requests.statuses.whole()),
            ff_requests: Binding::Buffer(self.prepass.requests.list.whole()),
        };
        recording.set(&recording.shared.sampling, &set)
    }

    /// Places a view among the pages.
    fn locate(&self, data: &mut FfView, layout: &TerrainLayout, state: &ViewState, settings: &Settings) {
        (data.eye, data.anchor) = (state.eye(), layout.to_pages(state.anchor.to_array()).map(|pages| pages as i32));
        let may_bind = state.view.is_perspective().then(|| camera(&state.view, settings).window_radius(layout));
        // Only steep ground is bound as far out as it may be, so the table seldom needs to be that large.
        let own = data.anchor.map(|pages| pages as u32 >> SUBTEXTURE_LEVEL.0);
        let distance = |image: &VirtualImage| image.top.x.abs_diff(own[0]).max(image.top.y.abs_diff(own[1]));
        let radius = self.pager.subtextures().map(distance).filter(|&far| Some(far) <= may_bind).max().unwrap_or(0);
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
