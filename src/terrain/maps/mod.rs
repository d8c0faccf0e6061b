//! The world's maps and materials on the GPU.

mod compressed_maps;
mod dirty;
mod height_map;
mod holes;
mod map_arrays;
mod materials;
mod mips;
mod noise;
mod sample_grid;
mod shape;
mod splat;
mod windows;

use std::sync::Arc;

use farfield_world::internal::{Cells, Change, Usage};
use farfield_world::{Area, World};

use self::dirty::Dirty;
use self::height_map::HeightMap;
pub(crate) use self::height_map::SHADOW_SAMPLES;
use self::holes::Holes;
use self::map_arrays::MapArrays;
pub(super) use self::shape::shape_pipeline;
use self::shape::{Shape, shape_grid};
use self::splat::Splat;
pub(super) use self::splat::{has_many_materials, splat_pipeline};
pub(super) use self::windows::Windows;
use crate::error::{Result, Warnings, check_range};
use crate::gpu::{Gpu, Image, Recording};
use crate::settings::{Compression, Settings, Shading};
use crate::shader_interface::*;

/// Decal images are kept at most this large.
const DECAL_SIDE: u32 = 1024;

/// Whole maps outlast the shading that needs them, so that a host can compare the modes by turns.
const WHOLE_UPDATES: u32 = 4;

/// Ground whose pages are out of date, in texels finer than `texel` metres.
pub(crate) struct Outdated {
    pub(crate) area: Area,
    pub(crate) texel: f64,
}

/// The GPU's copy of a world's maps and materials, kept in step with its edits.
pub(crate) struct GpuMaps {
    pub(crate) heights: HeightMap,
    pub(crate) shape: Shape,
    pub(crate) holes: Holes,
    /// The samples of `heights` at which they have changed.
    holed: Dirty,
    pub(crate) splat: Splat,
    pub(crate) materials: MapArrays,
    pub(crate) decals: MapArrays,
    pub(crate) noise: Image,
    noise_is_uploaded: bool,
    /// For so many more updates the shape and the splat map are whole. Shading that has no cache reads all of them at once.
    whole_for: u32,
    /// The materials and their rules as shaders read them, unless an edit has outdated that.
    described: Option<Box<WorldData>>,
}

/// Only `direct` shading reads compressed maps, since a page would be compressed twice.
pub(super) fn are_compressed(shading: Shading, caches: Compression) -> bool {
    shading == Shading::Direct && caches == Compression::Bc
}

impl GpuMaps {
    pub(crate) fn new(gpu: &Arc<Gpu>, world: &World, settings: &Settings, warnings: &mut Warnings) -> Result<Self> {
        check(gpu, world)?;
        let material_side = settings.material_size().min(gpu.support.limits.max_image_dimension2_d);
        let grid = shape_grid(gpu, world.heights(), settings.shape_size(), warnings);
        Ok(Self {
            heights: HeightMap::new(gpu, world.heights(), grid.size, settings.shader_heights())?,
            shape: Shape::new(gpu, world.heights(), grid, false)?,
            holes: Holes::new(gpu, world.heights())?,
            holed: Dirty::default(),
            splat: Splat::new(gpu, world, false)?,
            materials: MapArrays::new(gpu, Usage::Material, material_side)?,
            decals: MapArrays::new(gpu, Usage::Decal, material_side.min(DECAL_SIDE))?,
            noise: noise::create(gpu)?,
            noise_is_uploaded: false,
            whole_for: 0,
            described: None,
        })
    }

    /// Has all that shaders make from the heights made again.
    pub(super) fn invalidate(&mut self) {
        self.shape.invalidate();
        self.heights.outdated = Dirty::all(self.heights.grid.size);
    }

    /// Takes note of an edit, and says which pages it affects.
    pub(crate) fn note(&mut self, world: &World, change: Change) -> Option<Outdated> {
        let everywhere = world.heights().area();
        self.described.take_if(|_| matches!(change, Change::Heights(_) | Change::SplatLayout | Change::Materials));
        let area = match change {
            Change::Surface { area, texel } => return Some(Outdated { area, texel }),
            Change::Heights(samples) => {
                self.heights.outdated.add(self.heights.grid.samples_reading(samples));
                self.shape.note_heights(world.heights(), samples)
            }
            Change::Splat(pixels) => self.splat.note_paint(world, pixels)?,
            Change::SplatLayout => {
                self.splat.is_replaced = true;
                return None;
            }
            Change::Holes(area) => {
                self.holes.is_outdated = true;
                self.holed.add(self.heights.grid.samples_around(world.heights(), area));
                return None;
            }
            Change::Features => return None,
            Change::Materials => {
                self.materials.forget();
                self.splat.is_replaced = true;
                everywhere
            }
            Change::DecalImageReplaced => {
                self.decals.forget();
                everywhere
            }
            Change::DecalImages => {
                let images: Vec<_> = world.decal_image_places().collect();
                self.decals.would_resample(&images).then_some(everywhere)?
            }
        };
        Some(Outdated { area, texel: f64::INFINITY })
    }

    /// Uploads whatever is new or was edited. Returns the samples of `heights` at which heights or holes changed.
    pub(crate) fn upload(
        &mut self,
        recording: &mut Recording<'_>,
        world: &World,
        (shading, caches): (Shading, Compression),
        has_raised_stamps: bool,
    ) -> Result<Vec<Cells>> {
        let (mut reshaped, compressed) = (std::mem::take(&mut self.holed), are_compressed(shading, caches));
        let whole_for = if shading == Shading::Virtual { self.whole_for.saturating_sub(1) } else { WHOLE_UPDATES };
        let is_whole = whole_for > 0;
        if is_whole != (std::mem::replace(&mut self.whole_for, whole_for) > 0) {
            let new = Shape::new(recording.gpu(), world.heights(), self.shape.grid, is_whole)?;
            recording.frame.retire(std::mem::replace(&mut self.shape, new));
            self.splat.is_replaced = true;
        }
        if self.splat.is_replaced {
            let new = Splat::new(recording.gpu(), world, is_whole)?;
            recording.frame.retire(std::mem::replace(&mut self.splat, new));
        }
        self.heights.update(recording, world.heights())?.rectangles().iter().for_each(|&cells| reshaped.add(cells));
        self.shape.update(recording, world.heights())?;
        self.holes.update(recording, world.heights())?;
        self.splat.update(recording, world)?;
        self.materials.update(recording, world.materials().iter().map(|material| material.maps()), compressed)?;
        self.described.get_or_insert_with(|| Box::new(materials::describe(world, self.materials.summaries())));
        if has_raised_stamps {
            self.decals.keep_heights();
        }
        self.decals.update(recording, world.decal_image_places(), compressed)?;
        if !std::mem::replace(&mut self.noise_is_uploaded, true) {
            noise::upload(recording, &self.noise)?;
        }
        Ok(reshaped.rectangles().to_vec())
    }

    pub(crate) fn data(&self, world: &World) -> WorldData {
        WorldData {
            shape_uv: self.shape.windows.overview().uv,
            splat_uv: self.splat.windows.overview().uv,
            half_size: world.heights().world_size().map(|metres| (metres / 2.0) as f32),
            shape_density: self.shape.windows.density(),
            splat_density: self.splat.windows.density(),
            splat_size: self.splat.overview.desc.size.map(|side| side as i32),
            last_splat_mip: self.splat.overview.desc.mips as i32 - 1,
            material_order: self.materials.side().ilog2() as f32,
            decal_order: self.decals.side().ilog2() as f32,
            ..self.described.as_deref().copied().unwrap_or_default()
        }
    }
}

/// Refuses a world that the device cannot hold, before anything is made or recorded for it.
pub(crate) fn check(gpu: &Gpu, world: &World) -> Result<()> {
    let side = world.splat().map_or(1, |splat| splat.size()[0].max(splat.size()[1]));
    check_range("the splat map's side", side, 1.0, gpu.support.limits.max_image_dimension2_d.into())
}

/// What a world needs of the surface function. Pipelines leave out the rest.
pub(crate) fn surface_variant(world: &World) -> Variant {
    let detiled = world.materials().iter().filter(|material| material.detile()).count();
    let needs = [
        (FEATURE_SPLAT, world.splat().is_some()),
        (FEATURE_RULES, world.splat().is_none_or(|splat| splat.is_over_rules())),
        (FEATURE_DETILE, detiled > 0),
        (FEATURE_PLAIN, detiled < world.materials().len()),
        (FEATURE_STAMPS, world.decal_images().len() > 0),
        (FEATURE_MANY_MATERIALS, has_many_materials(world)),
    ];
    let features = needs.into_iter().filter(|(_, needed)| *needed).map(|(feature, _)| feature).sum();
    let material_groups = if has_many_materials(world) { 1 } else { world.materials().len().div_ceil(4) as i32 };
    Variant { material_groups, features, ..Variant::PLAIN }
}
