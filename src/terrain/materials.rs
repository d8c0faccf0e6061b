//! Materials and their placement rules, as the surface function reads them.

use farfield_paging::FINEST_PAGE_METRES;
use farfield_world::internal::Rule;
use farfield_world::{Placement, World};

use super::map_arrays::Summary;
use crate::layout::{LARGE_SCALE, MaterialData, RuleGroup, WorldData};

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
            relief: if material.maps().has_height() { material.relief() } else { 0.0 },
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
    let (rule, lane) = (Rule::new(placement, index), index % 4);
    [group.lowest[lane], group.highest[lane]] = rule.heights;
    [group.gentlest[lane], group.steepest[lane]] = rule.slopes;
    [group.noise_x[lane], group.noise_y[lane]] = rule.noise;
    (group.height_rate[lane], group.slope_rate[lane]) = (rule.height_rate, rule.slope_rate);
    group.threshold[lane] = rule.threshold;
}
