//! What comes before the six steps: catching up with edits, the sun, the cameras and the host's switches.

use super::Renderer;
use crate::error::Result;
use crate::gpu::Recording;
use crate::settings::Shading;
use crate::shader_interface::{FEATURE_IMAGERY, Variant};
use crate::terrain::{Edits, Features};
use crate::view::{View, ViewState};

impl Renderer {
    pub(super) fn follow_changes(&mut self, recording: &mut Recording<'_>, views: &[View]) -> Result<Edits> {
        let _span = tracing::debug_span!("follow changes").entered();
        let (filter, shading, texture) = (self.filter, self.shading, &mut self.texture);
        let edits = self.terrain.follow_edits(recording, texture, shading, &mut self.warnings)?;
        self.lights.update(recording, &self.terrain, &edits)?;

        // A freeze gives way when some pixel would otherwise have no page of its own source to show.
        let images_changed = std::mem::take(&mut texture.megatextures.is_changed);
        let is_frozen =
            self.is_frozen && texture.pager.counters().resident > 0 && !edits.is_replaced && !images_changed;
        self.is_paging = !is_frozen && (shading == Shading::Virtual || !texture.megatextures.is_empty());
        // Frozen caches are still read.
        if (self.is_paging || shading == Shading::Virtual) && self.terrain.features.channels().next().is_some() {
            texture.add_coarse_channels(recording)?;
        }

        let variant = self.variant_with(&self.terrain.features);
        let last = std::mem::replace(&mut self.variant, variant);
        let sees_more = self.follow_views(views, &edits, images_changed);
        if sees_more || (last.filter, last.shading) != (filter, shading) || images_changed || !self.is_paging {
            self.texture.prepass.schedule.restart();
        }
        (self.light_features, self.is_updated) = (self.lights.host.features(), true);
        Ok(edits)
    }

    fn variant_with(&self, features: &Features) -> Variant {
        let imagery =
            self.texture.megatextures.imagery.filter(|_| self.terrain.is_present).map_or(0, |_| FEATURE_IMAGERY);
        let variant = self.terrain.variant(features, self.shading, self.texture.compression());
        Variant { filter: self.filter, ..variant.with(imagery) }
    }

    /// What the next update will need of the shaders.
    pub(super) fn next_variant(&self) -> Variant {
        self.variant_with(&self.terrain.next_features())
    }

    /// Takes the host's views, and adds the predictions of them. Returns whether they may want other pages.
    fn follow_views(&mut self, views: &[View], edits: &Edits, images_changed: bool) -> bool {
        let (last, ground) = (std::mem::take(&mut self.views), self.terrain.world.heights());
        let advance = |(index, &view): (usize, &View)| {
            let last = last.get(index).filter(|_| !edits.is_replaced);
            ViewState::new(view, last, ground, edits.move_things() || images_changed)
        };
        self.views = views.iter().enumerate().map(advance).collect();
        let sees_more = self.views.iter().any(|state| state.is_changed && state.is_camera());
        let (latency, lead) = (self.settings.frames_in_flight(), self.settings.prefetch_frames());
        if self.is_paging && self.shading == Shading::Virtual && lead > 0 {
            let mut predictions: Vec<_> =
                self.views.iter_mut().filter_map(|state| state.predict(latency, lead, ground)).flatten().collect();
            predictions.sort_by_key(|state| state.role);
            self.views.extend(predictions);
        }
        for state in &mut self.views {
            let (features, focal) = (&self.terrain.features, state.view.viewpoint().focal);
            (state.reach.texel_scale, state.reach.relief) =
                (features.geometry_scale(focal), features.relief_reach(focal));
            self.drawables.iter().for_each(|drawable| drawable.describe_view(&self.terrain, &self.settings, state));
        }
        sees_more || views.len() != last.len()
    }
}
