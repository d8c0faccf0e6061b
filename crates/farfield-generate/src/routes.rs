//! Least-cost routes for roads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f32::consts::TAU;

use farfield_noise::math;
use farfield_noise::{BROAD, Random, ease};
use glam::{IVec2, Vec2};

use super::field::Field;
use super::land::Land;

/// Nodes a side of the grid on which routes are found.
const SIDE: usize = 385;
/// The rise over run at which a metre of road costs twice as much as on the flat.
const EASY_GRADE: f32 = 0.07;
/// The number of directions from the origin in which a track is built.
const PASTURES: u32 = 9;

/// How hard it is to build a road over each part of the land.
pub(super) struct CostMap {
    ground: Field,
    cost: Field,
}

/// The cheapest road from some starting points to everywhere.
pub(super) struct Routes<'a> {
    ground: &'a Field,
    costs: Vec<f32>,
    /// A node from which no road is needed, a start or part of an earlier branch, names itself.
    previous: Vec<usize>,
}

impl CostMap {
    pub(super) fn over(land: &Land, from_river: &Field, random: &mut Random) -> Self {
        let (ground, shift) = (land.heights.resampled(SIDE), random.point());
        let cost = Field::from_fn(SIDE, |position, index| {
            // Noise stands for all that a road goes round on level ground.
            let detour = math::exp(0.6 * BROAD.at(position / 1100.0 + shift));
            let wet =
                30.0 * ease(44.0, 20.0, from_river.at(position)) + 12.0 * ease(10.0, 60.0, land.water.at(position));
            detour + wet + 9.0 * ground.gradient(index, position).length_squared()
        });
        Self { ground, cost }
    }

    /// Dijkstra's search in sixteen directions, over the places that are `open`.
    pub(super) fn routes_from(&self, starts: &[Vec2], open: impl Fn(Vec2) -> bool) -> Routes<'_> {
        let (ground, side) = (&self.ground, SIDE as i32);
        let moves = (-2..=2).flat_map(|x| (-2..=2).map(move |y| IVec2::new(x, y)));
        let moves: Vec<IVec2> = moves.filter(|step| step.x % 2 != 0 || step.y % 2 != 0).collect();
        let node = |index: usize| IVec2::new(index as i32 % side, index as i32 / side);

        let (mut costs, mut previous) = (vec![f32::MAX; SIDE * SIDE], Vec::from_iter(0..SIDE * SIDE));
        let mut front = BinaryHeap::new();
        for start in starts.iter().map(|&start| ground.nearest(start)) {
            costs[start] = 0.0;
            front.push(Reverse((0, start as u32)));
        }
        while let Some(Reverse((bits, index))) = front.pop() {
            let (cost, index) = (f32::from_bits(bits), index as usize);
            let is_inside = node(index).min_element() >= 2 && node(index).max_element() < side - 2;
            if cost > costs[index] || !is_inside || !open(ground.position(index)) {
                continue;
            }
            let heading = (node(index) - node(previous[index])).as_vec2().normalize_or_zero();
            for step in &moves {
                let next = index.wrapping_add_signed((step.y * side + step.x) as isize);
                if costs[next] <= cost {
                    continue;
                }
                let cells = step.as_vec2().length();
                let climb = (ground.values[next] - ground.values[index]) / (cells * ground.cell() * EASY_GRADE);
                // Dear turns make a few long hairpins of what would be a zigzag.
                let turn = 9.0 * math::powi(1.0 - heading.dot(step.as_vec2()) / cells, 2);
                let effort = self.cost.values[next].midpoint(self.cost.values[index]);
                let total = cost + cells * (effort + climb * climb) + turn;
                if total < costs[next] {
                    (costs[next], previous[next]) = (total, index);
                    front.push(Reverse((total.to_bits(), next as u32)));
                }
            }
        }
        Routes { ground, costs, previous }
    }
}

impl Routes<'_> {
    /// The corners of a new road, from where it leaves those built so far to `goal`.
    pub(super) fn branch_to(&mut self, goal: Vec2) -> Vec<Vec2> {
        let mut index = self.ground.nearest(goal);
        let mut corners = vec![self.ground.position(index)];
        while self.previous[index] != index {
            index = std::mem::replace(&mut self.previous[index], index);
            corners.push(self.ground.position(index));
        }
        corners.reverse();
        corners
    }

    /// In each direction from the origin, a place that is high for what it costs to get there.
    pub(super) fn pastures(&self, random: &mut Random) -> Vec<Vec2> {
        let worth = |position: &Vec2| {
            let index = self.ground.nearest(*position);
            self.ground.values[index] - self.costs[index] * 0.25
        };
        let best_in = |sector: u32| {
            // Every other one is near, where its hairpins can be seen from the valley.
            let farthest = if sector.is_multiple_of(2) { 1300.0 } else { 3000.0 };
            let place = |_| {
                math::direction((sector as f32 + random.unit()) * TAU / PASTURES as f32)
                    * random.between(600.0, farthest)
            };
            (0..400).map(place).max_by(|a, b| worth(a).total_cmp(&worth(b)))
        };
        (0..PASTURES).filter_map(best_in).collect()
    }
}
