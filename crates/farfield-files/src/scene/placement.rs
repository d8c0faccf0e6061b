//! Where a scene's materials lie: by the rules that it gives, or else by what their names suggest.

use farfield_model::{Heightfield, Placement, limits};
use farfield_noise::math::Arithmetic;

use super::keys::Keys;
use crate::io::LoadError;

pub(super) const KEYS: &[&str] = &["heights", "height_fade", "slopes", "slope_fade", "coverage"];

/// A material's rule keys.
pub(super) struct Rules {
    heights: Option<[f64; 2]>,
    height_fade: Option<f32>,
    slopes: Option<[f64; 2]>,
    slope_fade: Option<f32>,
    coverage: Option<f32>,
}

impl Rules {
    pub(super) fn parse(keys: &Keys<'_>) -> Result<Self, LoadError> {
        Ok(Self {
            heights: keys.interval("heights", f64::NEG_INFINITY..=f64::INFINITY)?,
            height_fade: keys.number("height_fade", 0.0..=limits::HEIGHT)?,
            slopes: keys.interval("slopes", 0.0..=90.0)?,
            slope_fade: keys.number("slope_fade", 0.0..=90.0)?,
            coverage: keys.number("coverage", 0.0..=1.0)?,
        })
    }

    /// A material that says where it lies gets nothing from `inferred`. One that gives only fades keeps the rest.
    pub(super) fn placement(&self, inferred: Placement) -> Placement {
        let is_stated = self.heights.is_some() || self.slopes.is_some() || self.coverage.is_some();
        let base = if is_stated { Placement::everywhere() } else { inferred };
        let merge = |[low, high, fade]: [f32; 3], ends: Option<[f64; 2]>, given_fade: Option<f32>| {
            let [low, high] = ends.map_or([low, high], |ends| ends.map(|end| end as f32));
            (low, high, given_fade.unwrap_or(fade))
        };
        let (lowest, highest, height_fade) = merge(base.heights(), self.heights, self.height_fade);
        let (gentlest, steepest, slope_fade) = merge(base.slopes(), self.slopes, self.slope_fade);
        base.with_heights(lowest, highest, height_fade)
            .with_slopes(gentlest, steepest, slope_fade)
            .with_coverage(self.coverage.unwrap_or(base.coverage()))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Habitat {
    Steep,
    High,
    Low,
    Sloping,
    Gentle,
    Patchy,
    /// Paving belongs only where someone puts it.
    Paved,
}

const HABITATS: [(Habitat, &[&str]); 7] = [
    (Habitat::High, &["snow", "ice", "glacier"]),
    (Habitat::Paved, &["road", "path", "asphalt", "paving", "cobble", "concrete", "brick"]),
    (Habitat::Sloping, &["scree", "gravel", "rubble", "pebble", "talus", "rocks", "stones"]),
    (Habitat::Steep, &["rock", "cliff", "stone", "granite", "basalt", "slate", "limestone", "sandstone"]),
    (Habitat::Low, &["sand", "beach", "mud", "shore", "river"]),
    (Habitat::Gentle, &["grass", "meadow", "lawn", "moss", "field"]),
    (Habitat::Patchy, &["dirt", "soil", "earth", "ground", "forest", "leaves", "clay", "heath"]),
];
/// For names that say nothing, in turn. Any more lie in patches.
const BY_ORDER: [Habitat; 4] = [Habitat::Steep, Habitat::High, Habitat::Low, Habitat::Sloping];

/// Rules for materials described by these words, fitted to the ground so that each of them shows.
pub(super) fn infer(hints: &[String], ground: &Heightfield, arithmetic: Arithmetic) -> Vec<Placement> {
    let named: Vec<Option<Habitat>> = hints.iter().map(|hint| habitat_of(hint)).collect();
    let mut spare = BY_ORDER.into_iter().filter(|&habitat| !named.contains(&Some(habitat)));
    let habitats: Vec<Habitat> =
        named[1..].iter().map(|habitat| habitat.or_else(|| spare.next()).unwrap_or(Habitat::Patchy)).collect();

    let quantiles = Quantiles::of(ground, arithmetic);
    let [low, high] = ground.range();
    let fade = (high - low) * 0.04;
    let cliff = quantiles.slope(0.85).clamp(12.0, 36.0);
    // Level ground has neither peaks nor shores.
    let snow_line = quantiles.height(0.85).max(low + (high - low) * 0.5).max(low + 1.0);
    let shore = if high - low < 1.0 { low - 1.0 } else { quantiles.height(0.12) };
    let has_snow = habitats.contains(&Habitat::High) || named[0] == Some(Habitat::High);
    let (bottom, top) = (f32::NEG_INFINITY, f32::INFINITY);
    let below_snow = Placement::everywhere().with_heights(bottom, if has_snow { snow_line } else { top }, fade);

    let later = habitats.iter().enumerate().map(|(index, &habitat)| {
        let placement = match habitat {
            Habitat::Steep => Placement::everywhere().with_slopes(cliff, 90.0, 6.0),
            Habitat::High => {
                Placement::everywhere().with_heights(snow_line, top, fade).with_slopes(0.0, cliff + 8.0, 6.0)
            }
            Habitat::Low => below_snow.with_heights(bottom, shore, fade / 2.0).with_slopes(0.0, cliff, 6.0),
            Habitat::Sloping => below_snow.with_slopes(cliff * 0.7, cliff, 4.0).with_coverage(0.6),
            Habitat::Gentle => below_snow.with_slopes(0.0, cliff, 6.0).with_coverage(0.8),
            Habitat::Patchy => below_snow.with_slopes(0.0, cliff, 6.0).with_coverage(0.25),
            Habitat::Paved => Placement::nowhere(),
        };
        // A second of a kind must not hide the first.
        let rivals = named[..1].iter().flatten().chain(&habitats[..index]).filter(|&&other| other == habitat).count();
        placement.with_coverage(placement.coverage() / (1 + rivals) as f32)
    });
    std::iter::once(Placement::everywhere()).chain(later).collect()
}

/// The habitat of the first word that has one.
fn habitat_of(hint: &str) -> Option<Habitat> {
    hint.to_lowercase().split(|letter: char| !letter.is_alphabetic()).find_map(|word| {
        let matches = HABITATS.iter().flat_map(|(habitat, stems)| stems.iter().map(move |stem| (*habitat, stem)));
        matches
            .filter(|(_, stem)| word.starts_with(**stem))
            .max_by_key(|(_, stem)| stem.len())
            .map(|(habitat, _)| habitat)
    })
}

/// Sorted heights and slopes from a grid of places.
struct Quantiles {
    heights: Vec<f32>,
    slopes: Vec<f32>,
}

impl Quantiles {
    const SIDE: usize = 64;

    fn of(ground: &Heightfield, arithmetic: Arithmetic) -> Self {
        let along =
            |step: usize, axis: usize| ((step as f64 + 0.5) / Self::SIDE as f64 - 0.5) * ground.world_size()[axis];
        let places = (0..Self::SIDE.pow(2)).map(|index| [along(index % Self::SIDE, 0), along(index / Self::SIDE, 1)]);
        let measure = |at| (ground.height_at(at), arithmetic.slope(ground.normal_at(at)));
        let (mut heights, mut slopes): (Vec<f32>, Vec<f32>) = places.map(measure).unzip();
        heights.sort_by(f32::total_cmp);
        slopes.sort_by(f32::total_cmp);
        Self { heights, slopes }
    }

    /// The height that this share of the ground lies below.
    fn height(&self, share: f32) -> f32 {
        self.heights[(share * self.heights.len() as f32) as usize]
    }

    fn slope(&self, share: f32) -> f32 {
        self.slopes[(share * self.slopes.len() as f32) as usize]
    }
}
