//! Mountains in balance with their rivers.
//!
//! By the stream-power law, ground that has eroded for long enough is the flatter the more land drains through it.
//! So slopes give heights, heights give drainage, and drainage gives new slopes. A few rounds of that on ever finer
//! grids grow branching valleys with sharp ridges between them, and no hollow without an outlet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f32::consts::{FRAC_1_SQRT_2, SQRT_2};

use farfield_noise::math;
use farfield_noise::{BROAD, Random, ease, fractal};
use glam::{FloatExt, Vec2};

use super::valley::{HEAD, Valley};
use crate::field::{EXTENT, Field};

/// Nodes a side, and rounds at that size.
const LEVELS: [(usize, usize); 4] = [(65, 6), (129, 6), (257, 5), (513, 3)];
/// The square metres that must drain through a place before it is much flatter than a bare hillside.
const CHANNEL_AREA: f32 = 26_000.0;
/// Neighbours in order around a node. The even ones share a row or a column with it.
const RING: [[isize; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// Returns the heights.
pub(super) fn raise(valley: &Valley, random: &mut Random) -> Field {
    let noise = fractal(random.bits() as u32 >> 1);
    let noise = |position: Vec2, length: f32| noise((position / length + 17.3).as_dvec2().to_array()) as f32;
    let hillside = Field::from_fn(257, |position, _| {
        let beyond_floor = valley.distance(position) - valley.half_width(position.y) * (1.0 + noise(position, 500.0));
        let mountain = 0.52.lerp(0.92, ease(150.0, 1100.0, beyond_floor)) * (1.0 + 0.35 * noise(position, 1700.0));
        0.03.lerp(mountain, ease(-60.0, 260.0, beyond_floor))
    });
    // Water also leaves over the rim, but high up: the summits then stand inside the world and hide its edge.
    let rim = Field::from_fn(65, |position, _| (480.0 + 650.0 * noise(position, 1700.0)).max(330.0));

    let mut slopes = Field::from_fn(65, |position, _| hillside.at(position) * math::exp(3.0 * noise(position, 900.0)));
    let mut heights = Field::filled(2, 0.0);
    for (side, rounds) in LEVELS {
        let seed = random.bits();
        let roughness = |index: usize| Random::of_cell(seed, index as i32, 0).between(0.72, 1.28);
        // Valleys that ran straight along the coarser grid are bent on the way to this one.
        let (shift, cell) = (random.point(), slopes.cell());
        let push = |at: Vec2| Vec2::new(BROAD.at(at + shift), BROAD.at(at - shift)) * cell * 0.9;
        slopes = Field::from_fn(side, |at, index| slopes.at(at + push(at / (cell * 40.0))) * roughness(index));
        let outlets = outlets(valley, &rim, &slopes);
        for _ in 1..rounds {
            let (heights, order) = integrate(&slopes, &outlets);
            let areas = drain(&heights, &order, seed);
            // Large rivers also flatten the ground beside them.
            let beside = areas.blurred(side / 64);
            slopes.update(|position, index, old| {
                let area = areas.values[index].max((beside.values[index] - 60_000.0) * 1.5);
                let balanced = hillside.at(position) * roughness(index) / (1.0 + area / CHANNEL_AREA).sqrt();
                old.lerp(balanced.max(0.012), 0.85)
            });
        }
        if side == LEVELS[LEVELS.len() - 1].0 {
            heights = integrate(&slopes, &outlets).0;
        }
    }
    heights
}

/// The nodes at which water leaves, with their heights.
fn outlets(valley: &Valley, rim: &Field, grid: &Field) -> Vec<(usize, f32)> {
    let side = grid.side;
    let edges = (0..side).flat_map(|i| [i, side * (side - 1) + i, side * i, side * i + side - 1]);
    let river = (0..side * 2).map(|step| HEAD.lerp(EXTENT / 2.0, step as f32 / (side * 2) as f32));
    let river = river.map(|z| (grid.nearest(valley.river(z)), valley.level(z)));
    edges.map(|index| (index, rim.at(grid.position(index)))).chain(river).collect()
}

/// The ground that rises from `outlets` at the given slopes, by fast marching, and its nodes from low to high.
fn integrate(slopes: &Field, outlets: &[(usize, f32)]) -> (Field, Vec<u32>) {
    let (side, cell) = (slopes.side, slopes.cell());
    let mut heights = Field::filled(side, f32::INFINITY);
    let mut order = Vec::with_capacity(side * side);
    // Heights are positive, so their bits sort as they do.
    let entry = |height: f32, index: usize| Reverse(u64::from(height.to_bits()) << 32 | index as u64);
    let mut front = BinaryHeap::new();
    for &(index, height) in outlets {
        if height < heights.values[index] {
            heights.values[index] = height;
            front.push(entry(height, index));
        }
    }
    while let Some(Reverse(key)) = front.pop() {
        let (index, height) = (key as u32 as usize, f32::from_bits((key >> 32) as u32));
        if height > heights.values[index] {
            continue;
        }
        order.push(index as u32);
        let ring = neighbours(index, side);
        for (direction, next) in ring.into_iter().enumerate() {
            if heights.values[next] <= height {
                continue;
            }
            let step = slopes.values[next] * cell;
            let rise = if direction % 2 == 1 {
                step * SQRT_2
            } else {
                // Ground that also falls sideways rises less in this direction. Without this, hills are octagons.
                let lowest = heights.values[ring[(direction + 2) % 8]].min(heights.values[ring[(direction + 6) % 8]]);
                let sideways = (height - lowest).clamp(0.0, step * FRAC_1_SQRT_2);
                (step * step - sideways * sideways).sqrt()
            };
            if height + rise < heights.values[next] {
                heights.values[next] = height + rise;
                front.push(entry(height + rise, next));
            }
        }
    }
    (heights, order)
}

/// The square metres that drain through each node.
fn drain(heights: &Field, order: &[u32], seed: u64) -> Field {
    let mut areas = Field::filled(heights.side, heights.cell() * heights.cell());
    for &index in order.iter().rev() {
        let (index, mut receiver, mut steepest) = (index as usize, None, 0.0);
        // Always taking the steepest way would run every stream along one of eight directions.
        let luck = Random::of_cell(seed, index as i32, 1).bits().to_le_bytes();
        for (direction, next) in neighbours(index, heights.side).into_iter().enumerate() {
            let run = if direction % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 };
            let pull = (heights.values[index] - heights.values[next]) * run * (160.0 + f32::from(luck[direction]));
            if pull > steepest {
                (receiver, steepest) = (Some(next), pull);
            }
        }
        if let Some(receiver) = receiver {
            areas.values[receiver] += areas.values[index];
        }
    }
    areas
}

/// The nodes around one. Where the grid ends, the node itself stands in.
#[inline]
fn neighbours(index: usize, side: usize) -> [usize; 8] {
    let [column, row] = [index as u32 % side as u32, index as u32 / side as u32].map(|at| at as usize);
    let mut ring = [index; 8];
    for (next, [x, y]) in ring.iter_mut().zip(RING) {
        if column.wrapping_add_signed(x) < side && row.wrapping_add_signed(y) < side {
            *next = index.wrapping_add_signed(y * side as isize + x);
        }
    }
    ring
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_slope_from_one_outlet_is_a_round_cone_that_drains_into_it() {
        let slopes = Field::filled(65, 0.5);
        let centre = slopes.nearest(Vec2::ZERO);
        let (heights, order) = integrate(&slopes, &[(centre, 0.0)]);
        for (index, height) in heights.values.iter().enumerate() {
            let cone = slopes.position(index).length() * 0.5;
            assert!((height - cone).abs() <= 0.02 * cone + 0.1 * slopes.cell(), "{height} for {cone}");
        }
        assert_eq!(drain(&heights, &order, 1).values[centre], 65.0 * 65.0 * slopes.cell() * slopes.cell());
    }
}
