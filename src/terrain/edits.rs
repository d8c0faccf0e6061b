//! Follows a world's edits, into the maps and the pages.

use farfield_world::Area;
use farfield_world::internal::{Cells, Change};

use super::{GpuMaps, Terrain};
use crate::error::{Result, Warnings};
use crate::gpu::Recording;
use crate::settings::Shading;
use crate::shader_interface::{FEATURE_COVER, FEATURE_RELIEF, FEATURE_RIVERS};
use crate::virtual_texture::VirtualTexture;

/// What changed since the last frame.
#[derive(Debug, Default)]
pub(crate) struct Edits {
    /// The host put another world in this one's place.
    pub(crate) is_replaced: bool,
    pub(crate) heights: Vec<Cells>,
    pub(crate) holes: Vec<Area>,
    /// The samples of the map of heights at which either of those two changed.
    pub(crate) reshaped: Vec<Cells>,
    pub(crate) surface: bool,
    /// Where the surface changed, in a world whose geometry follows it.
    pub(crate) relief: Vec<Area>,
    pub(crate) features: bool,
}

impl Edits {
    /// Whether a camera that has not moved may see other things.
    pub(crate) fn move_things(&self) -> bool {
        self.is_replaced
            || !self.heights.is_empty()
            || !self.holes.is_empty()
            || !self.relief.is_empty()
            || self.features
    }
}

impl Terrain {
    /// Has everything that shaders make from the world made again.
    pub(crate) fn invalidate(&mut self) {
        self.maps.invalidate();
        self.world.invalidate(self.world.heights().area());
    }

    /// Brings the maps up to date, as `shading` reads them, and tells `texture` which pages are not.
    pub(crate) fn follow_edits(
        &mut self,
        recording: &mut Recording<'_>,
        texture: &mut VirtualTexture,
        shading: Shading,
        warnings: &mut Warnings,
    ) -> Result<Edits> {
        let mut edits = Edits::default();
        if self.world.identity() != self.identity {
            let maps = GpuMaps::new(recording.gpu(), &self.world, &self.settings, warnings)?;
            recording.frame.retire(std::mem::replace(&mut self.maps, maps));
            self.identity = self.world.identity();
            self.world.take_changes();
            texture.set_terrain(self.world.heights().world_size());
            (edits.is_replaced, edits.surface) = (true, true);
        }
        for change in self.world.take_changes() {
            if let Change::Heights(samples) = change {
                edits.heights.push(samples);
                texture.pager.forget_ground();
            }
            if let Change::Holes(area) = change {
                edits.holes.push(area);
            }
            edits.surface = true;
            edits.features |= matches!(change, Change::Features | Change::Materials);
            if let Some(outdated) = self.maps.note(&self.world, change) {
                texture.invalidate(outdated.area, outdated.texel);
                edits.relief.extend(self.features.has(FEATURE_RELIEF | FEATURE_RIVERS).then_some(outdated.area));
            }
        }
        if edits.surface {
            self.pages.stamps.search.forget();
            let (new, area) = (self.next_features(), self.world.heights().area());
            let old = std::mem::replace(&mut self.features, new);
            edits.features |= old != new;
            if (old.flags ^ new.flags) & (FEATURE_RELIEF | FEATURE_COVER | FEATURE_RIVERS) != 0
                || (old.grass_shades, old.cover_slots) != (new.grass_shades, new.cover_slots)
            {
                texture.invalidate(area, f64::INFINITY);
                edits.relief.push(area);
            }
        }
        let has_raised_stamps = self.features.has(FEATURE_RELIEF) && self.world.largest_stamp_relief() > 0.0;
        edits.reshaped =
            self.maps.upload(recording, &self.world, (shading, texture.compression()), has_raised_stamps)?;
        Ok(edits)
    }
}
