//! Materials and their placement rules, as the surface function reads them.

use farfield_paging::FINEST_PAGE_METRES;
use farfield_world::internal::Rule;
use farfield_world::{Material, Placement, World};

use super::map_arrays::Summary;
use super::splat::has_many_materials;
use crate::shader_interface::{
    HEIGHT_BANDS, LARGE_SCALE, MIXED_MATERIALS, MaterialData, RuleData, RuleGroup, WorldData,
};

/// Fills in the parts of `WorldData` that come from the materials.
pub(super) fn describe(world: &World, summaries: &[Summary]) -> WorldData {
    // Without relief to follow, a crisp blend would only distort the weights.
    let blend_contrast = if summaries.iter().any(|summary| summary.has_relief) { 2.5 } else { 1.0 };
    let mut data = WorldData { blend_contrast, ..WorldData::default() };
    if has_many_materials(world) {
        sort_rules_by_height(world, &mut data);
    }
    let painted_layers = world.splat().map_or(0, |splat| splat.layers().len());
    for index in 0..MIXED_MATERIALS as usize {
        let placement = world.materials().get(index).map_or(Placement::nowhere(), |material| material.placement());
        set_rule(&mut data.rules[index / 4], index, placement);
        let is_painted = index < world.materials().len() && index / 4 < painted_layers;
        data.rules[index / 4].painted[index % 4] = is_painted.into();
    }
    for (index, (material, summary)) in world.materials().iter().zip(summaries).enumerate() {
        let Rule { heights, height_rate, slopes, slope_rate, threshold, noise } =
            Rule::new(material.placement(), index);
        data.materials[index] = MaterialData {
            mean: summary.mean.map(|channel| channel.max(1e-3)),
            repeats_a_metre: (1.0 / material.tile_size()) as f32,
            frequency: frequency(material.tile_size()),
            large_frequency: frequency(material.tile_size() * f64::from(LARGE_SCALE)),
            metalness: material.metalness(),
            bumpiness: summary.bumpiness,
            relief: if material.maps().has_height() { material.relief() } else { 0.0 },
            detile: material.detile().into(),
            rule: RuleData {
                heights: [heights[0], heights[1], height_rate, 0.0],
                slopes: [slopes[0], slopes[1], slope_rate, 0.0],
                noise: [noise[0], noise[1], threshold, 0.0],
            },
            ..MaterialData::default()
        };
    }
    data
}

/// So that a texel tries only the few that may hold at its height.
fn sort_rules_by_height(world: &World, data: &mut WorldData) {
    let [low, high] = world.heights().bounds_in(world.heights().area()).0;
    let metres = (high - low).max(1.0) / HEIGHT_BANDS as f32;
    (data.lowest_band, data.bands_a_metre) = (low, 1.0 / metres);
    let bands: &mut [[u32; 2]] = bytemuck::cast_slice_mut(&mut data.ruled);
    for (index, band) in bands.iter_mut().enumerate() {
        *band = ruled_between(world.materials(), [index, index + 1].map(|edge| low + edge as f32 * metres));
    }
}

/// A bit for each material but the first whose rule may hold on ground between two heights, and is not buried there.
fn ruled_between(materials: &[Material], [low, high]: [f32; 2]) -> [u32; 2] {
    /// The noise of `rules_hold` takes a rule's edge this many fades either way.
    const FRAY: f32 = 2.7;
    // The shape map has its heights in half floats.
    let rounding = low.abs().max(high.abs()) / 512.0;
    let mut ruled = [0; 2];
    for (index, placement) in materials.iter().map(Material::placement).enumerate().skip(1).rev() {
        let ([lowest, highest, fade], [gentlest, steepest, _]) = (placement.heights(), placement.slopes());
        let margin = FRAY * fade.max(0.01) + rounding;
        if placement.coverage() > 0.0 && low - margin < highest && lowest < high + margin {
            ruled[index / 32] |= 1 << (index % 32);
        }
        let is_whole = placement.coverage() == 1.0 && [gentlest, steepest] == [0.0, 90.0];
        if is_whole && lowest < low - margin && high + margin < highest {
            break;
        }
    }
    ruled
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
