//! The ground: its maps on the GPU, its pages, its geometry, and how other things are drawn with it.

mod drawable;
mod edits;
mod features;
mod geometry;
mod heights;
mod interface;
mod maps;
mod pages;
mod stamp_clipmap;
mod stamp_grid;
mod stamp_search;

use std::cell::RefCell;
use std::sync::Arc;

use farfield_world::{Heightfield, Maps, Material, World};
use glam::{DVec2, Vec3Swizzles};

pub(crate) use self::drawable::{Batch, Draw, Drawable, Frame, OWN_SET, Phase, draw_sets};
pub(crate) use self::edits::Edits;
pub(crate) use self::features::Features;
use self::geometry::Geometry;
pub(crate) use self::geometry::{
    DryGround, PatchShaders, Surface, draw_patches, has_patches, patch_batches, selection_pipelines,
};
pub(crate) use self::heights::{HeightTiles, TileId};
pub(crate) use self::interface::TILE_QUADS;
use self::maps::GpuMaps;
pub(crate) use self::maps::{SHADOW_SAMPLES, check, surface_variant};
use self::pages::Pages;
pub(crate) use self::pages::page_program;
pub(crate) use self::stamp_clipmap::StampClipmap;
pub(crate) use self::stamp_grid::{StampBindings, StampLists};
use crate::error::{Error, Result, Warnings};
use crate::gpu::{Gpu, PipelineDesc};
use crate::settings::{Compression, Settings, Shading};
use crate::shader_interface::*;
use crate::view::ViewState;

pub(crate) struct Terrain {
    /// If it is not `present` this is a stand-in that is never drawn, so that the sets always have something to bind.
    pub(crate) world: World,
    pub(crate) is_present: bool,
    pub(crate) features: Features,
    pub(crate) maps: GpuMaps,
    /// Drawables fetch tiles too.
    pub(crate) heights: RefCell<HeightTiles>,
    geometry: Geometry,
    pages: Pages,
    /// The world's [`identity`](World::identity) when it was last looked at.
    identity: u64,
    settings: Settings,
}

fn stand_in() -> Result<World> {
    Heightfield::new(2, 2, [1.0; 2], vec![0.0; 4])
        .and_then(|heights| World::new(heights, vec![Material::new("none", Maps::color([0; 3]))]))
        .map_err(|error| Error::setting("the stand-in world", error, "valid"))
}

impl Terrain {
    /// Takes `world` only if it succeeds.
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        world: &mut Option<World>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (is_present, stand_in) = (world.is_some(), stand_in()?);
        let maps = GpuMaps::new(gpu, world.as_ref().unwrap_or(&stand_in), settings, warnings)?;
        let mut world = world.take().unwrap_or(stand_in);
        world.take_changes();
        let (features, identity) = (Features::of(&world, settings), world.identity());
        let (heights, geometry, pages) =
            (RefCell::new(HeightTiles::new(&world, &features)), Geometry::new(), Pages::new());
        Ok(Self { world, is_present, features, maps, heights, geometry, pages, identity, settings: settings.clone() })
    }

    /// The world, which no worker then holds.
    pub(crate) fn world_mut(&mut self) -> &mut World {
        self.heights.get_mut().release_world();
        &mut self.world
    }

    /// With the edits that have not been followed yet.
    pub(crate) fn next_features(&self) -> Features {
        Features::of(&self.world, &self.settings)
    }

    /// What it needs of the shaders.
    pub(crate) fn variant(&self, features: &Features, shading: Shading, caches: Compression) -> Variant {
        let holes = if self.world.heights().holes().is_empty() { 0 } else { FEATURE_HOLES };
        let own = if self.is_present { FEATURE_TERRAIN | holes | features.flags } else { 0 };
        let compressed = if maps::are_compressed(shading, caches) { FEATURE_COMPRESSED_MAPS } else { 0 };
        Variant { shading, ..surface_variant(&self.world).with(own | compressed) }
    }

    /// The compute pipelines that any frame may run.
    pub(crate) fn pipelines(&self) -> impl Iterator<Item = PipelineDesc> {
        selection_pipelines()
            .into_iter()
            .chain([maps::shape_pipeline(), maps::splat_pipeline()])
            .filter(|_| self.is_present)
    }

    /// Its share of what shaders know of the world.
    pub(crate) fn data(&self) -> WorldData {
        let Features { sea_level, horizon_reach, grass_shades, cover_slots, .. } = self.features;
        let mut data = self.maps.data(&self.world);
        (data.sea_level, data.horizon_reach) = (sea_level.unwrap_or_default(), horizon_reach as f32);
        for (index, material) in data.materials.iter_mut().enumerate() {
            (material.grass_shade, material.cover_slot) = (grass_shades[index], cover_slots[index].into());
        }
        data
    }

    /// Places a view on the heights and the relief.
    pub(crate) fn locate(&self, ViewState { view, anchor, reach, .. }: &ViewState) -> FfView {
        let cell = self.maps.heights.grid.cell(self.world.heights());
        let sample = (view.eye.xz() - DVec2::from_array(self.world.heights().area().min())) / cell;
        FfView {
            viewpoint: (view.viewpoint().eye - view.eye).extend(0.0).as_vec4().to_array(),
            centred_anchor: (anchor / f64::from(FF_FINEST_PAGE_METRES)).as_ivec2().to_array(),
            eye_sample: sample.floor().as_ivec2().to_array(),
            sample_fraction: (sample - sample.floor()).as_vec2().to_array(),
            samples_a_metre: cell.recip().as_vec2().to_array(),
            geometry_scale: reach.texel_scale as f32,
            relief_reach: reach.relief as f32,
            ..FfView::default()
        }
    }
}
