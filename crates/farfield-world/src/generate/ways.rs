//! The river and the roads: where they run, and how they cut into the ground.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{FloatExt, IVec2, Vec2};
use rustc_hash::FxHashMap;

use super::curve;
use super::field::{EXTENT, Field};
use super::grain::{BROAD, ease};
use super::land::{HEAD, Land};
use super::random::Random;

/// The distance between the points of a way.
pub(super) const SPACING: f32 = 4.0;
/// Distances from ways are known up to this.
const NEARBY: f32 = 44.0;
/// Nodes a side of the grid on which routes are found.
const ROUTING_SIDE: usize = 385;
/// The rise over run at which a metre of road costs twice as much as on the flat.
const EASY_GRADE: f32 = 0.07;

pub(super) struct Ways {
    /// From its source.
    pub(super) river: Vec<Vec2>,
    /// Up the valley, from south to north, past the origin.
    pub(super) road: Vec<Vec2>,
    /// Each starts on the road or on an earlier track.
    pub(super) tracks: Vec<Vec<Vec2>>,
    /// The distance from the middle of the road or of a track.
    pub(super) from_road: Field,
    pub(super) from_river: Field,
}

impl Ways {
    pub(super) fn build(land: &mut Land, random: &mut Random) -> Self {
        let mut from_river = Field::filled(land.heights.side, NEARBY);
        let mut from_road = from_river.clone();
        let river: Vec<Vec2> = (HEAD as i32..EXTENT as i32 / 2).map(|z| land.valley.river(z as f32)).collect();
        let river = curve::respace(&river, SPACING);
        let mut levels = levels_of(&land.heights, &river, 30);
        let mut lowest = f32::MAX;
        for level in &mut levels {
            lowest = lowest.min(*level - 1.0);
            *level = lowest;
        }
        grade(&mut land.heights, &mut from_river, &river, &levels, [8.0, NEARBY]);

        let mut routes = Routes::from_origin(&land.heights, &from_river, random);
        let on_bank = |z: f32| Vec2::new(land.valley.axis(z) + land.valley.half_width(z) * 0.6, z);
        let mut road = routes.branch_to(on_bank(3900.0));
        road.reverse();
        road.extend(routes.branch_to(on_bank(HEAD + 100.0)).into_iter().skip(1));
        let road = rounded(&road, 70);

        let mut tracks: Vec<Vec<Vec2>> = Vec::new();
        for goal in routes.pastures(random) {
            let mut track = routes.branch_to(goal);
            // Rounding moved the way that it branches from.
            let earlier: Vec<Vec2> = road.iter().chain(tracks.iter().flatten()).copied().collect();
            track[0] = earlier[curve::nearest(&earlier, track[0])];
            if curve::length(&track) > 200.0 {
                tracks.push(rounded(&track, 14));
            }
        }
        for way in tracks.iter().chain([&road]) {
            let levels = levels_of(&land.heights, way, 24);
            grade(&mut land.heights, &mut from_road, way, &levels, [4.5, 15.0]);
        }
        Self { river, road, tracks, from_road, from_river }
    }
}

fn rounded(corners: &[Vec2], passes: usize) -> Vec<Vec2> {
    let mut points = curve::respace(corners, SPACING);
    curve::smooth(&mut points, passes);
    curve::respace(&points, SPACING)
}

fn levels_of(heights: &Field, points: &[Vec2], smoothing: usize) -> Vec<f32> {
    let mut levels: Vec<f32> = points.iter().map(|&point| heights.at(point)).collect();
    curve::smooth(&mut levels, smoothing);
    levels
}

/// Brings the ground to `levels` within `flat` of a line, blends it back by `reach`, and notes the `distances`.
fn grade(heights: &mut Field, distances: &mut Field, points: &[Vec2], levels: &[f32], [flat, reach]: [f32; 2]) {
    let mut nearest: FxHashMap<usize, (f32, f32)> = FxHashMap::default();
    for (ends, levels) in points.windows(2).zip(levels.windows(2)) {
        let [first, last] = [ends[0].min(ends[1]) - reach, ends[0].max(ends[1]) + reach].map(|at| heights.nearest(at));
        let (side, run) = (heights.side, ends[1] - ends[0]);
        for row in first / side..=last / side {
            for index in row * side + first % side..=row * side + last % side {
                let offset = heights.position(index) - ends[0];
                let share = (offset.dot(run) / run.length_squared().max(1e-6)).clamp(0.0, 1.0);
                let distance = offset.distance(run * share);
                let best = nearest.entry(index).or_insert((f32::MAX, 0.0));
                if distance < best.0 {
                    *best = (distance, levels[0].lerp(levels[1], share));
                }
            }
        }
    }
    for (index, (distance, level)) in nearest {
        heights.values[index] = level.lerp(heights.values[index], ease(flat, reach, distance));
        distances.values[index] = distances.values[index].min(distance);
    }
}

/// The cheapest road from the origin to everywhere.
struct Routes {
    ground: Field,
    costs: Vec<f32>,
    previous: Vec<usize>,
    built: Vec<bool>,
}

impl Routes {
    fn from_origin(heights: &Field, from_river: &Field, random: &mut Random) -> Self {
        let ground = heights.resampled(ROUTING_SIDE);
        let (steepness, shift) = (ground.steepness(), random.point());
        // Noise stands for all that a road goes round on level ground.
        let going = Field::from_fn(ROUTING_SIDE, |position, index| {
            let detour = (0.55 * BROAD.at(position / 900.0 + shift)).exp();
            detour + 9.0 * steepness.values[index].powi(2) + 30.0 * ease(NEARBY, 20.0, from_river.at(position))
        });
        let moves = (-2..=2).flat_map(|x| (-2..=2).map(move |y| IVec2::new(x, y)));
        let moves: Vec<IVec2> = moves.filter(|step| step.x % 2 != 0 || step.y % 2 != 0).collect();

        let (start, count, side) = (ground.nearest(Vec2::ZERO), ground.values.len(), ROUTING_SIDE as i32);
        let node = |index: usize| IVec2::new(index as i32 % side, index as i32 / side);
        let (mut costs, mut previous) = (vec![f32::MAX; count], vec![start; count]);
        costs[start] = 0.0;
        let mut front = BinaryHeap::from([Reverse((0, start as u32))]);
        while let Some(Reverse((bits, index))) = front.pop() {
            let (cost, index) = (f32::from_bits(bits), index as usize);
            if cost > costs[index] || node(index).min_element() < 2 || node(index).max_element() >= side - 2 {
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
                let turn = 9.0 * (1.0 - heading.dot(step.as_vec2()) / cells).powi(2);
                let total = cost + cells * (going.values[next].midpoint(going.values[index]) + climb * climb) + turn;
                if total < costs[next] {
                    (costs[next], previous[next]) = (total, index);
                    front.push(Reverse((total.to_bits(), next as u32)));
                }
            }
        }
        let built = (0..count).map(|index| index == start).collect();
        Self { ground, costs, previous, built }
    }

    /// The corners of a new road, from where it leaves those built so far to `goal`.
    fn branch_to(&mut self, goal: Vec2) -> Vec<Vec2> {
        let mut index = self.ground.nearest(goal);
        let mut corners = vec![self.ground.position(index)];
        while !std::mem::replace(&mut self.built[index], true) {
            index = self.previous[index];
            corners.push(self.ground.position(index));
        }
        corners.reverse();
        corners
    }

    /// In each direction from the origin, a place that is high and far for what it costs to get there.
    fn pastures(&self, random: &mut Random) -> Vec<Vec2> {
        let worth = |position: &Vec2| {
            let index = self.ground.nearest(*position);
            self.ground.values[index] + position.length() * 0.04 - self.costs[index] * 0.2
        };
        let best_in = |sector: u32| {
            let mut place = |_| {
                let angle = (sector as f32 + random.unit()) * std::f32::consts::TAU / 8.0;
                Vec2::from_angle(angle) * random.between(700.0, 3200.0)
            };
            (0..400).map(&mut place).max_by(|a, b| worth(a).total_cmp(&worth(b)))
        };
        (0..8).filter_map(best_in).collect()
    }
}
