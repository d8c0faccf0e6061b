//! A frame, in the six steps of the design: five in `update`, and the last in `draw`.

use std::sync::Arc;

use ash::vk;
use farfield_world::World;

use super::virtual_texture::VirtualTexture;
use crate::error::{Error, Result, Warnings};
use crate::gpu::{Gpu, PassTime};
use crate::layers::{DrawJob, Frame, Layers, Purpose};
use crate::passes::{InspectionJob, Inspector};
use crate::pipelines::{Recording, Shared, Variant};
use crate::scene::{Edits, Scene};
use crate::settings::{Compression, DebugView, Filter, Settings, Shading};
use crate::target::{Output, Target};
use crate::view::View;
use crate::view_state::ViewState;

/// What the host can change between frames.
pub(super) struct Switches {
    pub(super) filter: Filter,
    pub(super) shading: Shading,
    pub(super) debug_view: DebugView,
    pub(super) frozen: bool,
}

/// What the last update left for drawing.
#[derive(Default)]
pub(super) struct Updated {
    /// `None` before the first.
    pub(super) variant: Option<Variant>,
    pub(super) views: Vec<ViewState>,
    pub(super) did_paging: bool,
}

/// The parts of a renderer, and the order in which they run. Each keeps its own state.
pub(super) struct Core {
    pub(super) settings: Settings,
    pub(super) switches: Switches,
    pub(super) scene: Scene,
    pub(super) texture: VirtualTexture,
    pub(super) layers: Layers,
    inspector: Inspector,
    pub(super) updated: Updated,
    pub(super) warnings: Warnings,
}

impl Core {
    /// Takes `world` only if it succeeds.
    pub(super) fn new(gpu: &Arc<Gpu>, shared: &Shared, world: &mut Option<World>, settings: Settings) -> Result<Self> {
        let (layout, mut warnings) = (world.as_ref().map(Scene::layout_of), Warnings::default());
        let texture = VirtualTexture::new(gpu, shared, &settings, layout, &mut warnings)?;
        let (layers, inspector) = (Layers::new(gpu, shared)?, Inspector::new(gpu, shared)?);
        let scene = Scene::new(gpu, world, &settings, &mut warnings)?;
        let (filter, shading, debug_view) = (settings.filter(), Shading::Virtual, DebugView::Lit);
        let (switches, updated) = (Switches { filter, shading, debug_view, frozen: false }, Updated::default());
        Ok(Self { settings, switches, scene, texture, layers, inspector, updated, warnings })
    }

    /// `times` are those of the frame that last had this one's resources.
    pub(super) fn update(&mut self, recording: &mut Recording<'_>, views: &[View], times: &[PassTime]) -> Result<()> {
        let (edits, variant) = self.follow_changes(recording, views)?;
        let Self { settings, scene, texture, layers, warnings, updated: Updated { views, did_paging, .. }, .. } = self;
        // Frozen caches are still read.
        if *did_paging || variant.shading == Shading::Virtual {
            texture.fit_channels(recording, scene)?;
        }
        if *did_paging {
            // 1. Read requests.
            texture.prepass.read_requests(recording.frame.slot, &mut texture.pager, views, scene, variant);
            texture.prepass.request_nearby(&mut texture.pager, views, scene, variant);
            // 2. Size SubTextures, and the caches.
            texture.size_regions(scene, views, settings);
            texture.fit_caches(recording, views, variant.filter, warnings)?;
            // 3. Plan.
            texture.plan(scene, settings, recording.frame.slot, times);
            texture.prepass.follow_relief(&texture.pager, variant);
            // 4. Render pages.
            texture.fill_tiles(recording, scene, variant)?;
        }
        texture.open_for_drawing(recording)?;
        for state in views.iter_mut() {
            let view = Some((&*state, &*settings));
            state.sampling_set = texture.sampling_set(recording, scene, view, variant)?;
        }
        layers.prepare(recording, &Frame { scene, edits: &edits, views, variant, settings, sets: &[] })?;
        if scene.stamps_were_dropped.get() {
            warnings.add("more decals lie in one place than this device's buffers hold, so the lowest are left out");
        }
        if layers.lights_were_dropped() {
            warnings.add("more than 128 lights reach into one view, so the farthest are left out");
        }
        if *did_paging {
            // 5. Prepass.
            texture.prepass.run(recording, layers, views, variant, texture.pager.request_bias())?;
        }
        views.retain(|state| !state.is_prediction());
        Ok(())
    }

    /// 6. Shade, inside the host's rendering.
    pub(super) fn draw(&mut self, recording: &mut Recording<'_>, view: usize, target: &Target) -> Result<()> {
        let raster = self.check(view, target)?.view.raster();
        if target.attachments.depth == vk::Format::UNDEFINED {
            return Err(Error::InvalidTarget { reason: "it has no depth attachment" });
        }
        let (lit, debug_view) = (Purpose::Lit { sky: target.sky }, self.switches.debug_view);
        let (name, purpose, debug_view) = match target.output {
            Output::Depth => (c"depth", Purpose::Depth, DebugView::Lit),
            Output::Motion => (c"motion vectors", Purpose::Motion { sky: target.sky }, DebugView::Lit),
            Output::GBuffer => (c"shade", Purpose::GBuffer, DebugView::Lit),
            _ if debug_view == DebugView::Residency => (c"residency", lit, debug_view),
            _ => (c"shade", lit, debug_view),
        };
        let variant = Variant { debug_view, ..self.updated.variant.unwrap_or(Variant::PLAIN) };
        let job = DrawJob { view, purpose, variant, target, raster };
        recording
            .group(c"Farfield draw", |recording| recording.pass(name, |recording| self.layers.draw(recording, &job)))
    }

    pub(super) fn draw_inspection(&mut self, recording: &mut Recording<'_>, job: InspectionJob<'_>) -> Result<()> {
        let sets = [self.check(0, job.target)?.sampling_set, self.scene.set];
        self.inspector.draw(recording, sets, &self.texture.caches, job)
    }

    pub(super) fn view(&self, index: usize) -> Result<&ViewState> {
        self.updated.views.get(index).ok_or(Error::InvalidView { index, reason: "the last update had no such view" })
    }

    fn check(&self, index: usize, target: &Target) -> Result<&ViewState> {
        target.check().map_err(|reason| Error::InvalidTarget { reason })?;
        self.view(index)
    }

    /// Catches up with the world's edits, the sun, the cameras and the switches.
    fn follow_changes(&mut self, recording: &mut Recording<'_>, views: &[View]) -> Result<(Edits, Variant)> {
        let _span = tracing::debug_span!("follow changes").entered();
        let Switches { filter, shading, frozen, .. } = self.switches;
        let (scene, pager) = (&mut self.scene, &mut self.texture.pager);
        let edits = scene.take_edits(recording, pager, &self.settings, &mut self.warnings)?;
        let is_direct = shading == Shading::Direct;
        let compressed = is_direct && self.texture.caches.compression == Compression::Bc;
        scene.upload(recording, pager, is_direct && filter == Filter::Anisotropic, compressed)?;

        // A freeze gives way when some pixel would otherwise have no page of its own source to show.
        let is_frozen = frozen && pager.counters().resident > 0 && !edits.is_replaced && !edits.megatextures;
        let did_paging = !is_frozen && (shading == Shading::Virtual || !scene.megatextures.is_empty());
        let variant = Variant { filter, shading, ..scene.variant() };
        let (last, ground) = (std::mem::take(&mut self.updated), scene.world.heights());
        let advance = |(index, &view): (usize, &View)| {
            ViewState::new(view, last.views.get(index).filter(|_| !edits.is_replaced), ground, edits.move_things())
        };
        let mut views: Vec<ViewState> = views.iter().enumerate().map(advance).collect();
        let sees_more = views.iter().any(|state| state.is_changed && state.is_camera());
        let is_switched = last.variant.is_some_and(|last| (last.filter, last.shading) != (filter, shading));
        if sees_more || views.len() != last.views.len() || is_switched || edits.megatextures || !did_paging {
            self.texture.prepass.restart();
        }
        if did_paging && shading == Shading::Virtual && self.settings.prefetch_frames() > 0 {
            let (latency, lead) = (self.settings.frames_in_flight(), self.settings.prefetch_frames());
            let mut predictions: Vec<_> =
                views.iter_mut().filter_map(|state| state.predict(latency, lead, ground)).flatten().collect();
            predictions.sort_by_key(|state| state.role);
            views.extend(predictions);
        }
        self.updated = Updated { variant: Some(variant), views, did_paging };
        Ok((edits, variant))
    }
}
