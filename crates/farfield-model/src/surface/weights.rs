//! How much of each material lies at a point. The renderer's tests hold this to what `weights.glsl` draws.

use std::f64::consts::TAU;

use farfield_noise::math;
use glam::{DMat2, DVec2, Vec2, Vec2Swizzles, Vec3, Vec4, Vec4Swizzles};

use super::{Ground, Rule, bilinear, noise_at};
use crate::heights::Heightfield;
use crate::limits;

/// A weight below this counts as none. The others lose as much, so a material arrives without a step.
const LEAST_WEIGHT: f32 = 0.004;

pub(super) fn weights_at(ground: &Ground<'_>, position: [f64; 2], height: f32) -> [f32; limits::MATERIALS] {
    let mut all = [0.0; limits::MATERIALS];
    let weights = &mut all[..ground.materials.len()];
    let painted = ground.splat.into_iter().flat_map(|splat| splat.weights_at(position, ground.heights.world_size()));
    weights.iter_mut().zip(painted).for_each(|(weight, painted)| *weight = painted);
    let painted: f32 = weights.iter().sum();

    // What the splat map leaves goes to the materials from the top one down, and the last of it to the first.
    let mut remaining = f32::from(painted == 0.0);
    if ground.splat.is_none_or(|splat| splat.is_over_rules()) {
        remaining = (1.0 - painted).max(0.0);
        let ((coarse_height, slope), fields) = (shape_at(ground.heights, position), fields_at(position, height));
        for (index, material) in ground.materials.iter().enumerate().rev() {
            let holds = Rule::new(material.placement(), index).holds(coarse_height, slope, fields);
            weights[index] += remaining * holds;
            remaining *= 1.0 - holds;
        }
    }
    weights[0] += remaining;

    normalize(weights);
    let least = if weights.len() > limits::MIXED_MATERIALS { fifth_heaviest(weights) } else { 0.0 };
    weights.iter_mut().for_each(|weight| *weight = (*weight - LEAST_WEIGHT.max(least)).max(0.0));
    normalize(weights);
    all
}

/// A little less than it, so that something is left where five weigh the same.
fn fifth_heaviest(weights: &[f32]) -> f32 {
    let mut sorted = [0.0; limits::MATERIALS];
    sorted[..weights.len()].copy_from_slice(weights);
    sorted.sort_by(|a, b| b.total_cmp(a));
    sorted[4].min(0.9 * sorted[0])
}

fn normalize(weights: &mut [f32]) {
    let sum: f32 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= sum);
}

/// The height, and the slope in degrees, that rules are tested on: those of the samples, blended linearly.
fn shape_at(heights: &Heightfield, position: [f64; 2]) -> (f32, f32) {
    let (last, cell) = (heights.size().map(|count| i64::from(count) - 1), heights.cell_size());
    let inside = |at: [i64; 2]| [0, 1].map(|axis| at[axis].clamp(0, last[axis]));
    let height = |[column, row]: [i64; 2]| heights.samples()[(row * (last[0] + 1) + column) as usize];
    let shape = bilinear(heights.to_grid(position), |at| {
        let [column, row] = inside(at);
        let [west, east, north, south] =
            [[column - 1, row], [column + 1, row], [column, row - 1], [column, row + 1]].map(inside);
        let run = [(east[0] - west[0]) as f64 * cell[0], (south[1] - north[1]) as f64 * cell[1]].map(|run| run as f32);
        let normal = Vec3::new((height(west) - height(east)) / run[0], 1.0, (height(north) - height(south)) / run[1])
            .normalize();
        Vec4::new(normal.x, normal.z, height([column, row]), 0.0)
    });
    (shape.z, libm::asinf(shape.xy().length().min(1.0)).to_degrees())
}

/// Two fields from about -0.5 to 0.5, with features of 200 m down to 30 cm: the `patches` of `variation.glsl`.
fn fields_at(position: [f64; 2], height: f32) -> Vec2 {
    const DRIFT_A_METRE_UP: DVec2 = DVec2::new(0.43, -0.61);
    const TURN: DMat2 = DMat2::from_cols_array(&[0.8, 0.6, -0.6, 0.8]);
    let wave = |radians: DVec2| radians.map(|angle| math::sin((angle % TAU) as f32).into());
    let at = DVec2::from_array(position) + f64::from(height) * DRIFT_A_METRE_UP;
    let warp = 4.5 * wave(TURN * at.yx() / 23.0) + 9.0 * wave(TURN * at / 53.0).yx() + 24.0 * wave(at.yx() / 137.0);
    noise_at(at / 1531.0).xy() + 0.55 * noise_at(TURN * (at + warp) / 83.0).xy()
}
