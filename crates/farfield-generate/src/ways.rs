//! The river and the roads: where they run, and how they cut into the ground.

use farfield_noise::math;
use farfield_noise::{Random, ease};
use glam::{FloatExt, Vec2};
use rustc_hash::FxHashMap;

use super::curve;
use super::field::{EXTENT, Field};
use super::land::{HEAD, Land};
use super::routes::CostMap;

/// The distance between the points of a way.
pub(super) const SPACING: f32 = 4.0;
/// Distances from ways are known up to this.
const NEARBY: f32 = 44.0;
/// The height above which nobody has reason to drive.
const HIGHEST_TRACK: f32 = 430.0;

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
        let mut bed = levels_of(&land.heights, &river, 30);
        let mut lowest = f32::MAX;
        for level in &mut bed {
            lowest = lowest.min(*level - 1.0);
            *level = lowest;
        }
        grade(&mut land.heights, &mut from_river, &river, &bed, [8.0, NEARBY]);

        // The stretch past the origin is planned, because the tour and the benchmarks start on it.
        let planned = |step: i32| {
            let z = 200.0 - step as f32 * 10.0;
            Vec2::new(3.0 + land.valley.axis(z) - land.valley.axis(0.0) + 16.0 * (1.0 - math::sin_cos(z / 62.0).1), z)
        };
        let middle: Vec<Vec2> = (0..60).map(planned).collect();
        let costs = CostMap::over(land, &from_river, random);
        let mut routes =
            costs.routes_from(&[middle[0], middle[middle.len() - 1]], |at| land.valley.distance(at) < 500.0);
        let on_bank = |z: f32| Vec2::new(land.valley.axis(z) + land.valley.half_width(z) * 0.6, z);
        let [mut south, north] = [3900.0, HEAD + 100.0].map(|z| routes.branch_to(on_bank(z)).split_off(1));
        south.reverse();
        let road = rounded(&[south, middle, north].concat(), 60);

        let mut routes = costs.routes_from(&road, |at| land.heights.at(at) < HIGHEST_TRACK);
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
        // Roads ford the river and must not dam it.
        grade(&mut land.heights, &mut from_river, &river, &bed, [5.0, 20.0]);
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
