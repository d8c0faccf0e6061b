//! Sets of materials for ground that has only heights.

use farfield_model::internal::{linear_to_srgb, srgb_to_linear};
use farfield_model::{Bitmap, Heightfield, Maps, Material, Placement};
use farfield_noise::math::Arithmetic;
use glam::Vec3;
use rayon::prelude::*;

use crate::materials::{Ground, MATERIAL_NAMES, Zones};
use crate::paint::rgb;

/// What kind of country a terrain is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Climate {
    /// Meadows and heath, with rock where it is steep.
    Temperate,
    /// Pasture under scree, rock and snow.
    Alpine,
    /// Sand, red earth and banded rock.
    Arid,
    /// Tundra, dark rock and ice.
    Polar,
    /// Grey dust and stones.
    Lunar,
}

/// Degrees of latitude, and the altitude in metres above which snow lies for most of the year.
const SNOW_LINES: [[f32; 2]; 6] =
    [[25.0, 5000.0], [38.0, 3700.0], [44.0, 2650.0], [55.0, 1800.0], [66.0, 900.0], [78.0, 0.0]];
/// The latitude that stands in for an unknown one.
const USUAL_LATITUDE: f32 = 44.0;
const POLAR_LATITUDE: f32 = 66.0;

impl Climate {
    /// Each with its name in scene files.
    pub const NAMES: &[(&str, Self)] = &[
        ("temperate", Self::Temperate),
        ("alpine", Self::Alpine),
        ("arid", Self::Arid),
        ("polar", Self::Polar),
        ("lunar", Self::Lunar),
    ];

    /// Its name in scene files.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// The likeliest for ground whose heights are altitudes, and why.
    pub fn guess(heights: &Heightfield, latitude: Option<f32>) -> (Self, &'static str) {
        let ([lowest, highest], from_equator) = (heights.range(), latitude.map(f32::abs));
        if from_equator.is_some_and(|degrees| degrees >= POLAR_LATITUDE) {
            (Self::Polar, "it lies within a polar circle")
        } else if lowest > 300.0 && from_equator.is_none_or(|degrees| degrees < 42.0) && is_tableland(heights) {
            (Self::Arid, "it is a high tableland, which only dry country keeps")
        } else if highest > Self::Alpine.snow_line(latitude) - 500.0 {
            (Self::Alpine, "its summits are above the tree line")
        } else if from_equator.is_some_and(|degrees| (17.0..33.0).contains(&degrees)) && lowest > 100.0 {
            (Self::Arid, "it lies inland, in the belt of the deserts")
        } else {
            (Self::Temperate, "nothing suggests another")
        }
    }

    /// The altitude above which snow lies.
    pub fn snow_line(self, latitude: Option<f32>) -> f32 {
        let degrees = match self {
            Self::Polar => latitude.map_or(0.0, f32::abs).max(POLAR_LATITUDE + 8.0),
            Self::Arid => latitude.map_or(0.0, f32::abs) - 10.0,
            _ => latitude.map_or(USUAL_LATITUDE, f32::abs),
        };
        let after = SNOW_LINES.partition_point(|point| point[0] < degrees).clamp(1, SNOW_LINES.len() - 1);
        let ([from, high], [to, low]) = (SNOW_LINES[after - 1], SNOW_LINES[after]);
        ((high + (low - high) * ((degrees - from) / (to - from)).clamp(0.0, 1.0)) / 50.0).round() * 50.0
    }

    /// Its materials, made of the `maps` from `draw_materials`. A `sea_level` gets a beach.
    pub fn materials(
        self,
        heights: &Heightfield,
        snow_line: f32,
        sea_level: Option<f32>,
        maps: &[Maps],
    ) -> Vec<Material> {
        let mut recipes = self.recipes(heights, snow_line);
        if let Some(level) = sea_level.filter(|_| self != Self::Lunar) {
            let shore = Placement::everywhere().with_heights(f32::NEG_INFINITY, level + 1.6, 0.8);
            let color = if self == Self::Polar { 0x5c5a56 } else { 0xc2b08a };
            recipes.retain(|recipe| recipe.name != "sand" || self == Self::Arid);
            let name = if self == Self::Arid { "soil" } else { "sand" };
            recipes.push(Recipe::new(Ground::Soil, shore.with_slopes(0.0, 25.0, 8.0)).dyed(name, color));
        }
        let make = |recipe: &Recipe| {
            let maps = &maps[recipe.ground as usize];
            let maps = recipe.color.map_or_else(|| maps.clone(), |color| dyed(maps, rgb(color)));
            Material::new(recipe.name, maps).with_tile_size(recipe.ground.drawing().0).with_placement(recipe.placement)
        };
        recipes.par_iter().map(make).collect()
    }

    /// From the bottom one to the top.
    fn recipes(self, heights: &Heightfield, snow_line: f32) -> Vec<Recipe> {
        use Ground::{DryGrass, Grass, Gravel, Heath, Rock, Scree, Snow, Soil};
        let (all, cliff) = (Placement::everywhere(), Zones::of(heights, Arithmetic::Portable).cliff);
        let above = |depth: f32| all.with_heights(snow_line - depth, f32::INFINITY, 160.0);
        let steeper = |degrees: f32| all.with_slopes(degrees, 90.0, 6.0);
        let snow = Recipe::new(Snow, above(0.0).with_slopes(0.0, cliff + 5.0, 7.0));
        match self {
            Self::Temperate | Self::Alpine => {
                let harsh = if self == Self::Alpine { 1.0 } else { 0.0 };
                let scrub = steeper(cliff * 0.3).with_heights(f32::NEG_INFINITY, snow_line - 600.0, 200.0);
                vec![
                    Recipe::new(Grass, all),
                    Recipe::new(DryGrass, above(700.0 + 400.0 * harsh).with_coverage(0.6)),
                    Recipe::new(Heath, scrub.with_coverage(0.45)),
                    Recipe::new(Soil, steeper(cliff - 5.0).with_coverage(0.12)),
                    Recipe::new(Gravel, Placement::nowhere()),
                    Recipe::new(Scree, above(150.0 + 200.0 * harsh).with_coverage(0.7)),
                    Recipe::new(Rock, steeper(cliff - 3.0 * harsh)),
                    snow,
                ]
            }
            Self::Arid => {
                // Beds of rock lie level, so they show as bands at fixed heights.
                let [lowest, highest] = heights.range();
                let bed = |from: f32, to: f32| {
                    let [from, to, fade] = [from, to, 0.025].map(|share| share * (highest - lowest));
                    steeper(cliff - 13.0).with_heights(lowest + from, lowest + to, fade)
                };
                vec![
                    Recipe::new(Soil, all).dyed("sand", 0x98805f),
                    Recipe::new(Soil, all.with_coverage(0.45)).dyed("red earth", 0x8e7052),
                    Recipe::new(DryGrass, all.with_slopes(0.0, 11.0, 6.0).with_coverage(0.4))
                        .dyed("dry grass", 0x7e7452),
                    Recipe::new(Scree, steeper(cliff - 18.0).with_coverage(0.7)).dyed("scree", 0x82684e),
                    Recipe::new(Rock, steeper(cliff - 11.0)).dyed("rock", 0x82563a),
                    Recipe::new(Rock, bed(-1.0, 0.17)).dyed("dark rock", 0x54443c),
                    Recipe::new(Rock, bed(0.42, 0.48)).dyed("brown rock", 0x8e7050),
                    Recipe::new(Rock, bed(0.72, 2.0)).dyed("pale rock", 0xa08a68),
                    snow,
                ]
            }
            Self::Polar => vec![
                Recipe::new(Gravel, all).dyed("gravel", 0x66645e),
                Recipe::new(Heath, all.with_slopes(0.0, 18.0, 6.0).with_coverage(0.55)).dyed("heath", 0x5c5638),
                Recipe::new(Scree, steeper(cliff - 14.0)).dyed("scree", 0x5e5c5c),
                Recipe::new(Rock, steeper(cliff - 4.0)).dyed("rock", 0x4c4c50),
                snow,
            ],
            Self::Lunar => vec![
                Recipe::new(Soil, all).dyed("regolith", 0x74726e),
                Recipe::new(Gravel, all.with_coverage(0.15)).dyed("gravel", 0x6c6a68),
                Recipe::new(Scree, steeper(cliff - 10.0).with_coverage(0.6)).dyed("scree", 0x807e7a),
                Recipe::new(Rock, steeper(cliff)).dyed("rock", 0x686764),
            ],
        }
    }
}

struct Recipe {
    name: &'static str,
    ground: Ground,
    placement: Placement,
    color: Option<u32>,
}

impl Recipe {
    fn new(ground: Ground, placement: Placement) -> Self {
        Self { name: MATERIAL_NAMES[ground as usize], ground, placement, color: None }
    }

    fn dyed(self, name: &'static str, color: u32) -> Self {
        Self { name, color: Some(color), ..self }
    }
}

/// The maps with `color` as their mean, their light and shade kept, and a little of their own hues.
fn dyed(maps: &Maps, color: Vec3) -> Maps {
    let (pixels, [width, height]) = (maps.albedo().bytes().as_chunks().0, maps.albedo().size());
    let linear = |&[r, g, b, _]: &[u8; 4]| Vec3::from_array([r, g, b].map(srgb_to_linear));
    let sample = pixels.iter().step_by(37);
    let mean = sample.clone().map(linear).sum::<Vec3>() / sample.len() as f32;
    let dye = |pixel: &[u8; 4]| {
        let ratio = linear(pixel) / mean;
        let [r, g, b] = (color * Vec3::splat(ratio.y).lerp(ratio, 0.3)).to_array().map(linear_to_srgb);
        [r, g, b, 255]
    };
    let albedo = Bitmap::rgba(width, height, pixels.iter().flat_map(dye).collect());
    maps.clone().with_albedo(albedo.expect("it has the size of a bitmap"))
}

/// Whether the highest ground is far flatter than the ground as a whole.
fn is_tableland(heights: &Heightfield) -> bool {
    const SIDE: u32 = 48;
    let probe = |index: u32| {
        let at = [index % SIDE, index / SIDE].map(|step| (f64::from(step) + 0.5) / f64::from(SIDE) - 0.5);
        let position = [0, 1].map(|axis| at[axis] * heights.world_size()[axis]);
        let [x, up, z] = heights.normal_at(position);
        (heights.height_at(position), (x * x + z * z).sqrt() / up)
    };
    let mut probes: Vec<(f32, f32)> = (0..SIDE * SIDE).map(probe).collect();
    probes.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mean_slope = |probes: &[(f32, f32)]| probes.iter().map(|probe| probe.1).sum::<f32>() / probes.len() as f32;
    mean_slope(&probes[..probes.len() / 8]) < 0.6 * mean_slope(&probes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_snow_line_sinks_towards_the_poles_and_is_the_same_in_both_hemispheres() {
        for &(_, climate) in Climate::NAMES {
            let line = |degrees: i16| climate.snow_line(Some(degrees.into()));
            assert!((0..90).all(|degrees| line(degrees) >= line(degrees + 1) && line(degrees) == line(-degrees)));
        }
        assert_eq!([0.0, 44.0, 90.0].map(|degrees| Climate::Alpine.snow_line(Some(degrees))), [5000.0, 2650.0, 0.0]);
    }

    #[test]
    fn latitude_height_and_shape_each_change_the_guess() {
        let ground = |height: fn(f64) -> f64| {
            Heightfield::from_fn(65, 65, [8000.0; 2], |[x, _]| height(x.abs()) as f32).unwrap()
        };
        let (hill, peak) = (ground(|x| 400.0 - x / 10.0), ground(|x| 3000.0 - x / 2.0));
        let canyon = ground(|x| (800.0 + x).min(2400.0));
        let guess = |heights: &Heightfield, latitude: Option<f32>| Climate::guess(heights, latitude).0;
        assert_eq!([guess(&hill, Some(50.0)), guess(&hill, Some(-70.0))], [Climate::Temperate, Climate::Polar]);
        assert_eq!([guess(&peak, Some(46.0)), guess(&peak, Some(3.0))], [Climate::Alpine, Climate::Temperate]);
        assert_eq!([guess(&canyon, None), guess(&canyon, Some(60.0))], [Climate::Arid, Climate::Alpine]);
    }
}
