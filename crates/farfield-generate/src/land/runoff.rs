//! Rain: drops that run downhill, scour where it is steep, and leave their load where it flattens.

use farfield_noise::Random;
use glam::Vec2;

use crate::field::{EXTENT, Field};

/// Drops along one side of the model, in each of the showers.
const DROPS_A_SIDE: usize = 150;
const SHOWERS: usize = 4;
const STEPS: usize = 80;

#[derive(Clone, Copy, Default)]
struct Drop {
    position: Vec2,
    heading: Vec2,
    /// Metres of ground that it carries, as spread over one cell.
    load: f32,
}

/// Returns how many drops passed each node.
pub(super) fn erode(heights: &mut Field, random: &mut Random) -> Field {
    let mut water = Field::filled(heights.side, 0.0);
    let pitch = EXTENT / DROPS_A_SIDE as f32;
    for row in (0..SHOWERS).flat_map(|_| 0..DROPS_A_SIDE) {
        let mut fall = |column: usize| (Vec2::new(column as f32, row as f32) + random.point()) * pitch - EXTENT / 2.0;
        let mut drops: Vec<Drop> = (0..DROPS_A_SIDE).map(|i| Drop { position: fall(i), ..Drop::default() }).collect();
        // A row of drops moves in step, which lets the processor overlap their long chains of arithmetic.
        for step in 0..STEPS {
            let strength = ((STEPS - step) as f32 / 20.0).min(1.0);
            drops.retain_mut(|drop| drop.advance(heights, &mut water, strength));
        }
    }
    water
}

impl Drop {
    /// Moves one cell on, and says whether the drop is still in the model.
    #[inline(always)]
    fn advance(&mut self, heights: &mut Field, water: &mut Field, strength: f32) -> bool {
        let (index, share) = heights.locate(self.position);
        let ([a, b, c, d], cell, rest) = (heights.corners(index), heights.cell(), 1.0 - share);
        let downhill = Vec2::new((a - b) * rest.y + (c - d) * share.y, (a - c) * rest.x + (b - d) * share.x) / cell;
        self.heading = (self.heading * 0.12 + downhill).normalize_or(Vec2::X);
        let fall = downhill.dot(self.heading).max(0.0);

        let spare = fall.min(0.9) * 2.2 * strength - self.load;
        // Where many drops have passed, each does less, or they would dig a stream into a chain of pits.
        let taken = spare * if spare > 0.0 { 0.07 } else { 0.12 } / (1.0 + water.values[index] / 14.0);
        self.load += taken;

        let side = heights.side;
        let weights = [rest.x * rest.y, share.x * rest.y, rest.x * share.y, share.x * share.y];
        for (offset, weight) in [0, 1, side, side + 1].into_iter().zip(weights) {
            heights.values[index + offset] -= taken * weight;
            water.values[index + offset] += weight;
        }
        self.position += self.heading * cell;
        self.position.abs().max_element() < EXTENT / 2.0
    }
}
