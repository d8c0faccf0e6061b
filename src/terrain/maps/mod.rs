//! The world's maps and materials on the GPU.

mod compressed_maps;
mod dirty;
mod holes;
mod map_arrays;
mod materials;
mod mips;
mod noise;
mod shape;
mod splat;

use std::sync::Arc;

use farfield_world::internal::{Cells, Change, Usage};
use farfield_world::{Area, World};

use self::dirty::Dirty;
use self::holes::Holes;
use self::map_arrays::MapArrays;
use self::shape::Shape;
use self::splat::Splat;
pub(super) use self::splat::has_many_materials;
use crate::error::{Result, Warnings, check_range};
use crate::gpu::{Gpu, Image, Recording};
use crate::settings::Settings;
use crate::shader_interface::*;

/// Decal images are kept at most this large.
const DECAL_SIDE: u32 = 1024;

/// Ground whose pages are out of date, in texels finer than `texel` metres.
pub(crate) struct Outdated {
    pub(crate) area: Area,
    pub(crate) texel: f64,
}

/// The GPU's copy of a world's maps and materials, kept in step with its edits.
pub(crate) struct GpuMaps {
    pub(crate) shape: Shape,
    pub(crate) holes: Holes,
    /// The samples of the shape at which they have changed.
    holed: Dirty,
    pub(crate) splat: Splat,
    pub(crate) materials: MapArrays,
    pub(crate) decals: MapArrays,
    pub(crate) noise: Image,
    noise_is_uploaded: bool,
}

impl GpuMaps {
    pub(crate) fn new(gpu: &Arc<Gpu>, world: &World, settings: &Settings, warnings: &mut Warnings) -> Result<Self> {
        check(gpu, world)?;
        let material_side = settings.material_size().min(gpu.support.limits.max_image_dimension2_d);
        Ok(Self {
            shape: Shape::new(gpu, world.heights(), settings.shape_size(), warnings)?,
            holes: Holes::new(gpu, world.heights())?,
            holed: Dirty::default(),
            splat: Splat::new(gpu, world)?,
            materials: MapArrays::new(gpu, Usage::Material, material_side)?,
            decals: MapArrays::new(gpu, Usage::Decal, material_side.min(DECAL_SIDE))?,
            noise: noise::create(gpu)?,
            noise_is_uploaded: false,
        })
    }

    /// Takes note of an edit, and says which pages it affects.
    pub(crate) fn note(&mut self, world: &World, change: Change) -> Option<Outdated> {
        let everywhere = world.heights().area();
        let area = match change {
            Change::Surface { area, texel } => return Some(Outdated { area, texel }),
            Change::Heights(samples) => self.shape.note_heights(world.heights(), samples),
            Change::Splat(pixels) => self.splat.note_paint(world, pixels)?,
            Change::SplatLayout => {
                self.splat.note_layout();
                return None;
            }
            Change::Holes(area) => {
                self.holes.is_outdated = true;
                self.holed.add(self.shape.samples_around(world.heights(), area));
                return None;
            }
            Change::Features => return None,
            Change::Materials => {
                self.materials.forget();
                self.splat.note_layout();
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

    /// Uploads whatever is new or was edited. Returns the samples of the shape at which heights or holes changed.
    pub(crate) fn upload(
        &mut self,
        recording: &mut Recording<'_>,
        world: &World,
        compressed: bool,
        has_raised_stamps: bool,
    ) -> Result<Vec<Cells>> {
        let mut reshaped = std::mem::take(&mut self.holed);
        self.shape.update(recording, world.heights())?.rectangles().iter().for_each(|&cells| reshaped.add(cells));
        self.holes.update(recording, world.heights())?;
        self.splat.update(recording, world)?;
        self.materials.update(recording, world.materials().iter().map(|material| material.maps()), compressed)?;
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
        let size = world.heights().world_size();
        let density = |texels: [u32; 2]| (f64::from(texels[0]) / size[0]).max(f64::from(texels[1]) / size[1]) as f32;
        let samples = self.shape.map.desc.size;
        WorldData {
            // The outermost samples lie on the world's edges, half a texel inside the image's.
            shape_scale: [0, 1].map(|i| (f64::from(samples[i] - 1) / f64::from(samples[i]) / size[i]) as f32),
            half_size: size.map(|metres| (metres / 2.0) as f32),
            splat_scale: size.map(|metres| (1.0 / metres) as f32),
            shape_density: density(samples.map(|count| count - 1)),
            splat_density: density(self.splat.map.desc.size),
            splat_size: self.splat.map.desc.size.map(|side| side as i32),
            last_splat_mip: self.splat.map.desc.mips as i32 - 1,
            material_order: self.materials.side().ilog2() as f32,
            decal_order: self.decals.side().ilog2() as f32,
            ..materials::describe(world, self.materials.summaries())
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
