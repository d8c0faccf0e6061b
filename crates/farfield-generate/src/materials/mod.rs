//! The built-in materials, and where they lie.

pub(super) mod mineral;
pub(super) mod turf;

use farfield_model::{Heightfield, Maps, Material, Placement};
use farfield_noise::Random;
use farfield_noise::math::Arithmetic;
use rayon::prelude::*;

/// Scenes depend on these names, and can be checked against them without drawing the materials.
#[doc(hidden)]
pub const MATERIAL_NAMES: [&str; 8] = ["grass", "dry grass", "heath", "soil", "gravel", "scree", "rock", "snow"];

/// The materials, from the bottom one to the top.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ground {
    Grass,
    DryGrass,
    Heath,
    Soil,
    Gravel,
    Scree,
    Rock,
    Snow,
}

impl Ground {
    const ALL: [Self; 8] =
        [Self::Grass, Self::DryGrass, Self::Heath, Self::Soil, Self::Gravel, Self::Scree, Self::Rock, Self::Snow];

    /// The distance at which it repeats, and the function that draws it at that size.
    pub(super) fn drawing(self) -> (f64, fn(f32, &mut Random) -> Maps) {
        match self {
            Self::Grass => (1.5, turf::grass),
            Self::DryGrass => (1.7, turf::dry_grass),
            Self::Heath => (2.6, turf::heath),
            Self::Soil => (1.6, turf::soil),
            Self::Gravel => (1.8, mineral::gravel),
            Self::Scree => (2.8, mineral::scree),
            Self::Rock => (5.5, mineral::rock),
            Self::Snow => (2.6, mineral::snow),
        }
    }
}

/// The built-in materials (grass, dry grass, heath, soil, gravel, scree, rock and snow), placed to suit `heights`.
///
/// Snow lies only on terrain that rises more than about 600 m above its lowest point, or above 2,600 m.
pub fn materials(heights: &Heightfield) -> Vec<Material> {
    Zones::of(heights, Arithmetic::Platform).place(draw_materials())
}

/// The maps of the built-in materials.
#[doc(hidden)]
pub fn draw_materials() -> Vec<Maps> {
    let draw = |&ground: &Ground| {
        let (metres, draw) = ground.drawing();
        draw(metres as f32, &mut Random::new(ground as u64))
    };
    Ground::ALL.par_iter().with_max_len(1).map(draw).collect()
}

/// The heights and the slope at which one kind of ground gives way to the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Zones {
    lowest: f32,
    snow_line: f32,
    /// Degrees.
    pub(super) cliff: f32,
    /// The same as rise over run.
    pub(super) cliff_steepness: f32,
}

impl Zones {
    pub(super) fn of(heights: &Heightfield, arithmetic: Arithmetic) -> Self {
        let [lowest, highest] = heights.range();
        let climate = (lowest + 640.0).min(2600.0);
        let snow_line = climate.max(lowest + 0.6 * (highest - lowest)).max(lowest + 300.0);

        // Coarse samples flatten cliffs, so look at how steep this terrain gets.
        let (corner, size, mut random) = (heights.area().min(), heights.world_size(), Random::new(0));
        let mut steepness = |_| {
            let position = [0, 1].map(|axis| corner[axis] + size[axis] * f64::from(random.unit()));
            arithmetic.slope(heights.normal_at(position))
        };
        let mut slopes: Vec<f32> = (0..2000).map(&mut steepness).collect();
        slopes.sort_by(f32::total_cmp);
        let cliff = slopes[1700].clamp(31.0, 46.0);
        Self { lowest, snow_line, cliff, cliff_steepness: arithmetic.tan(cliff.to_radians()) }
    }

    /// The materials with the maps from [`draw_materials`], and their rules.
    pub(super) fn place(&self, maps: Vec<Maps>) -> Vec<Material> {
        let material = |(maps, ground): (Maps, Ground)| {
            let material = Material::new(MATERIAL_NAMES[ground as usize], maps).with_tile_size(ground.drawing().0);
            material.with_placement(self.placement(ground))
        };
        maps.into_iter().zip(Ground::ALL).map(material).collect()
    }

    /// The height at a share of the way from the lowest ground to the snow line.
    fn level(&self, share: f32) -> f32 {
        self.lowest + share * (self.snow_line - self.lowest)
    }

    /// The inverse of [`Self::level`]: 0 at the lowest ground and 1 at the snow line.
    pub(super) fn chill(&self, height: f32) -> f32 {
        (height - self.lowest) / (self.snow_line - self.lowest)
    }

    fn placement(&self, ground: Ground) -> Placement {
        let fade = self.level(0.14) - self.lowest;
        let above = |share: f32| Placement::everywhere().with_heights(self.level(share), f32::INFINITY, fade);
        match ground {
            Ground::Grass => Placement::everywhere(),
            Ground::DryGrass => above(0.45).with_coverage(0.6),
            Ground::Heath => Placement::everywhere()
                .with_heights(self.level(0.1), self.level(0.62), fade)
                .with_slopes(self.cliff * 0.35, 90.0, 8.0)
                .with_coverage(0.4),
            Ground::Soil => Placement::everywhere().with_slopes(self.cliff - 5.0, 90.0, 5.0).with_coverage(0.12),
            Ground::Gravel => Placement::nowhere(),
            Ground::Scree => above(0.86).with_coverage(0.7),
            Ground::Rock => Placement::everywhere().with_slopes(self.cliff, 90.0, 5.0),
            Ground::Snow => above(1.0).with_slopes(0.0, self.cliff + 5.0, 7.0),
        }
    }
}
