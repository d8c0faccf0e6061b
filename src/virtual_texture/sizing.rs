//! Step 2: the sizes of the SubTextures' regions, and of the caches.

use farfield_paging::{Camera, Ground, Level};
use farfield_world::{Area, Heightfield};

use super::VirtualTexture;
use super::caches::Caches;
use crate::error::{Error, Result, Warnings};
use crate::gpu::Recording;
use crate::settings::Filter;
use crate::shader_interface::{FEATURE_COVER, FEATURE_RELIEF, Variant};
use crate::view::{View, ViewState};

impl VirtualTexture {
    pub(super) fn camera(&self, ViewState { view, reach, .. }: &ViewState, variant: Variant) -> Camera {
        // In a small picture, geometry reads finer levels than pixels do.
        let for_geometry = if variant.has(FEATURE_RELIEF | FEATURE_COVER) { 1.0 / reach.texel_scale } else { 0.0 };
        let for_pixels = Level(0).texel_metres() / view.least_pixel_angle();
        Camera {
            eye: view.viewpoint().eye.to_array(),
            scale: self.settings.subtexture_scale().unwrap_or(for_pixels.max(for_geometry)),
            reach: self.settings.subtexture_reach().unwrap_or(f64::INFINITY),
        }
    }

    pub(crate) fn size_subtextures(&mut self, views: &[ViewState], ground: &Heightfield, variant: Variant) {
        let _span = tracing::debug_span!("size SubTextures").entered();
        let cameras = views.iter().filter(|state| state.is_camera()).map(|state| self.camera(state, variant));
        let ground_at = |corner: [f64; 2], side: f64| {
            let (heights, steepness) = ground.bounds_in(Area::new(corner, corner.map(|c| c + side)));
            Ground { heights, stretch: steepness.hypot(1.0) }
        };
        if self.pager.size_regions(&cameras.collect::<Vec<_>>(), ground_at) {
            self.prepass.schedule.cover_again();
        }
    }

    /// The most tiles that the caches can ever have.
    pub(crate) fn most_tiles(&self) -> u32 {
        self.size.map_or(self.caches.side, |size| size.largest()).pow(2)
    }

    /// Moves to caches of another size, pages and all, if they follow the views and those call for it.
    pub(crate) fn size_caches(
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

    /// Makes the coarse channels, unless they are there.
    pub(crate) fn add_coarse_channels(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        if !self.caches.has_coarse {
            let before = self.caches.bytes();
            recording.pass(c"resize caches", |recording| self.caches.add_coarse(recording))?;
            self.bytes = self.bytes + self.caches.bytes() - before;
        }
        Ok(())
    }
}
