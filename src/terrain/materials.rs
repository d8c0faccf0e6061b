//! Materials and their placement rules, as the surface function reads them.

use farfield_paging::FINEST_PAGE_METRES;
use farfield_world::{Placement, World};

use super::map_arrays::Summary;
use crate::layout::{LARGE_SCALE, MaterialData, RuleGroup, WorldData};

/// The standard deviation of the noise that `rules_hold` compares with a threshold.
const NOISE_SPREAD: f32 = 0.16;
/// Past any height or slope, and still finite after scaling.
const UNLIMITED: f32 = 1e9;

/// Fills in the parts of `WorldData` that come from the materials.
pub(super) fn describe(world: &World, summaries: &[Summary]) -> WorldData {
    // Without relief to follow, a crisp blend would only distort the weights.
    let blend_contrast = if summaries.iter().any(|summary| summary.has_relief) { 2.5 } else { 1.0 };
    let mut data = WorldData { blend_contrast, ..WorldData::default() };
    for index in 0..data.materials.len() {
        let placement = world.materials().get(index).map_or(Placement::nowhere(), |material| material.placement());
        set_rule(&mut data.rules[index / 4], index, placement);
    }
    let painted_layers = world.splat().map_or(0, |splat| splat.layers().len());
    for (index, (material, summary)) in world.materials().iter().zip(summaries).enumerate() {
        data.rules[index / 4].painted[index % 4] = f32::from(index / 4 < painted_layers);
        data.materials[index] = MaterialData {
            mean: summary.mean.map(|channel| channel.max(1e-3)),
            repeats_a_metre: (1.0 / material.tile_size()) as f32,
            frequency: frequency(material.tile_size()),
            large_frequency: frequency(material.tile_size() * f64::from(LARGE_SCALE)),
            metalness: material.metalness(),
            bumpiness: summary.bumpiness,
            detile: material.detile().into(),
            ..MaterialData::default()
        };
    }
    data
}

/// Repeats a finest page, less the whole ones, as a fraction of 2^32.
fn frequency(period: f64) -> u32 {
    (FINEST_PAGE_METRES / period * 2f64.powi(32)).round() as u64 as u32
}

fn set_rule(group: &mut RuleGroup, index: usize, placement: Placement) {
    let ([lowest, highest, height_fade], [gentlest, steepest, slope_fade]) = (placement.heights(), placement.slopes());
    let lane = index % 4;
    group.lowest[lane] = lowest.clamp(-UNLIMITED, UNLIMITED);
    group.highest[lane] = highest.clamp(-UNLIMITED, UNLIMITED);
    group.height_rate[lane] = 1.0 / height_fade.max(0.01);
    group.gentlest[lane] = if gentlest > 0.0 { gentlest } else { -UNLIMITED };
    group.steepest[lane] = if steepest < 90.0 { steepest } else { UNLIMITED };
    group.slope_rate[lane] = 1.0 / slope_fade.max(0.01);
    // The logistic curve is close enough to the noise's distribution to turn a share of the ground into a threshold.
    let odds_against = (1.0 - placement.coverage()) / placement.coverage();
    group.threshold[lane] = (odds_against.ln() * NOISE_SPREAD / 1.7).clamp(-2.0, 2.0);
    // Golden-angle steps keep any two materials' noise as unlike as two fields allow.
    (group.noise_y[lane], group.noise_x[lane]) = (index as f32 * 2.4).sin_cos();
}
