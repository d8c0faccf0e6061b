//! The flight: from a pebble by the road, up round the valley to a vista, and back down to the pebble.

use std::f32::consts::{PI, TAU};

use farfield_model::Heightfield;
use farfield_noise::ease;
use farfield_noise::math::{self, Arithmetic};
use glam::{FloatExt, Vec2, Vec3};

use super::frame::Frame;
use super::land::Valley;
use super::ways::{SPACING, Ways};
use super::{Waypoint, curve};

const SECONDS: f32 = 90.0;
const WAYPOINTS: usize = 360;
/// How far right of the road's middle the pebble lies.
const ROADSIDE: f32 = 1.25;
/// How far the eye starts behind the pebble and above it: 30 cm away in all.
const START: Vec2 = Vec2::new(0.15, 0.26);
/// Metres of road that the tour follows after the pebble, and before it.
const ALONG_ROAD: [f32; 2] = [300.0, 130.0];

/// Seconds; metres above the ground; metres a second; degrees below the horizon.
const SCRIPT: [[f32; 4]; 16] = [
    [0.0, START.y, 0.004, 60.0],
    [2.0, 0.29, 0.03, 57.0],
    [6.0, 0.8, 0.45, 33.0],
    [10.0, 1.7, 1.8, 11.0],
    [16.0, 1.7, 5.0, 6.0],
    [24.0, 2.6, 15.0, 5.0],
    [30.0, 16.0, 36.0, 7.0],
    [37.0, 130.0, 80.0, 9.0],
    [46.0, 270.0, 105.0, 11.0],
    [56.0, 470.0, 70.0, 12.0],
    [63.0, 520.0, 42.0, 11.0],
    [71.0, 230.0, 85.0, 14.0],
    [78.0, 26.0, 42.0, 13.0],
    [83.0, 2.6, 7.0, 14.0],
    [87.0, 0.7, 0.5, 40.0],
    [SECONDS, START.y, 0.004, 60.0],
];
/// The loop through the air, in the model: metres east of the valley's axis, and Z.
const FLIGHT: [[f32; 2]; 7] = [
    [40.0, -620.0],
    [-330.0, -820.0],
    [-620.0, -350.0],
    [-560.0, 500.0],
    [-330.0, 1080.0],
    [60.0, 1100.0],
    [90.0, 480.0],
];

pub(super) struct Tour {
    pub(super) waypoints: Vec<Waypoint>,
    /// Where the first view is centred.
    pub(super) pebble: Vec2,
    /// The direction of that view.
    pub(super) heading: Vec2,
    /// The part of the road that is seen from close by.
    pub(super) low_run: Vec<Vec2>,
}

impl Tour {
    pub(super) fn plan(
        heights: &Heightfield,
        valley: &Valley,
        ways: &Ways,
        frame: Frame,
        arithmetic: Arithmetic,
    ) -> Self {
        let start = curve::nearest(&ways.road, Vec2::ZERO);
        let [after, before] = ALONG_ROAD.map(|metres| (metres / SPACING) as usize);
        let (first, last) = (start.saturating_sub(before), (start + after).min(ways.road.len() - 1));
        let mut air = vec![ways.road[last]];
        air.extend(FLIGHT.map(|[east, z]| Vec2::new(valley.axis(z) + east, z)));
        air.push(ways.road[first]);
        let mut air = curve::respace(&air, 40.0);
        curve::smooth(&mut air, 24);
        let track = frame.line(&[&ways.road[start..last], &air, &ways.road[first + 1..=start]].concat());
        let track = curve::respace(&track, curve::length(&track) / 8000.0);

        let shrink = frame.shrink();
        let heading = curve::along(&track, 0.0).1;
        let (mut places, mut clearances) = (Vec::new(), Vec::new());
        for (step, share) in progress(curve::length(&track), shrink).into_iter().enumerate() {
            let seconds = seconds_at(step);
            let (middle, ahead) = curve::along(&track, share * (track.len() - 1) as f32);
            let aside = ease(13.0, 3.0, seconds) + ease(80.0, 88.0, seconds);
            let ahead = ahead.lerp(heading, aside);
            places.push((middle + ahead.perp() * ROADSIDE * shrink * aside, ahead));
            let clearance = scripted(seconds, 1);
            clearances.push(clearance.min(2.0) + (clearance - 2.0).max(0.0) * frame.scale.min_element());
        }

        // High up, the flight is steadied: it follows the general run of the land and of the loop.
        let aloft = |step: usize| ease(2.0, 30.0, scripted(seconds_at(step), 1));
        let steadied = |values: Vec<f32>, passes: usize| {
            let mut calm = values.clone();
            curve::smooth(&mut calm, passes);
            (0..=WAYPOINTS).map(|step| values[step].lerp(calm[step], aloft(step))).collect::<Vec<f32>>()
        };
        let ground: Vec<f32> = places.iter().map(|(place, _)| heights.height_at(place.as_dvec2().to_array())).collect();
        let floor = ground[0];
        let wanted = |step: usize| {
            (ground[step] + 0.45 * clearances[step])
                .max(floor.lerp(ground[step], 1.0 - 0.8 * aloft(step)) + clearances[step])
        };
        let levels = steadied((0..=WAYPOINTS).map(wanted).collect(), 70);
        let [xs, zs] = [0, 1].map(|axis| steadied(places.iter().map(|(place, _)| place[axis]).collect(), 16));
        let bearings = bearings(places.iter().map(|&(_, ahead)| ahead), arithmetic);

        let waypoint = |step: usize| {
            let (seconds, at) = (seconds_at(step), step % WAYPOINTS);
            let place = Vec2::new(xs[at], zs[at]).as_dvec2();
            let eye =
                glam::DVec3::new(place.x, levels[at].max(heights.height_at(place.into()) + START.y).into(), place.y);
            let (ahead, (down, level)) =
                (math::direction(bearings[at]), math::sin_cos(scripted(seconds, 3).to_radians()));
            let view = Vec3::new(ahead.x * level, -down, ahead.y * level) * (0.3 + 4.0 * (clearances[at] - START.y));
            Waypoint::new(seconds.into(), eye.to_array(), (eye + view.as_dvec3()).to_array())
        };
        let (pebble, low_run) = (places[0].0 + heading * START.x, frame.line(&ways.road[first..=last]));
        Self { waypoints: (0..=WAYPOINTS).map(waypoint).collect(), pebble, heading, low_run }
    }
}

fn seconds_at(step: usize) -> f32 {
    step as f32 * SECONDS / WAYPOINTS as f32
}

/// A column of the script at any time. Ratios are interpolated, so a climb from 30 cm looks as even as one from 30 m.
fn scripted(seconds: f32, column: usize) -> f32 {
    let last = SCRIPT.len() - 1;
    let row = SCRIPT.iter().rposition(|row| row[0] <= seconds).unwrap_or(0).min(last - 1);
    let (value, span) = (|row: usize| math::ln(SCRIPT[row][column]), |row: usize| SCRIPT[row + 1][0] - SCRIPT[row][0]);
    let rate = |row: usize| (value(row + 1) - value(row)) / span(row);
    // The harmonic mean of the rates on either side never overshoots.
    let tangent = |row: usize| match row {
        _ if row == 0 || row == last || rate(row - 1) * rate(row) <= 0.0 => 0.0,
        _ => 2.0 / (1.0 / rate(row - 1) + 1.0 / rate(row)),
    };
    let t = (seconds - SCRIPT[row][0]) / span(row);
    let bend = t * (1.0 - t) * (tangent(row) * (1.0 - t) - tangent(row + 1) * t) * span(row);
    math::exp(value(row).lerp(value(row + 1), ease(0.0, 1.0, t)) + bend)
}

/// The share of the loop's `length` that lies behind each waypoint. The speed aloft is scaled so that the loop closes.
fn progress(length: f32, shrink: f32) -> Vec<f32> {
    let stride = |step: usize| {
        let seconds = seconds_at(step).midpoint(seconds_at(step + 1));
        let (metres, aloft) = (scripted(seconds, 2) * seconds_at(1), ease(2.0, 60.0, scripted(seconds, 1)));
        Vec2::new(metres * (1.0 - aloft) * shrink, metres * aloft)
    };
    let total: Vec2 = (0..WAYPOINTS).map(stride).sum();
    let gains = Vec2::new(1.0, (length - total.x).max(0.0) / total.y);
    let mut covered = vec![0.0];
    for step in 0..WAYPOINTS {
        covered.push(covered[step] + stride(step).dot(gains));
    }
    covered.iter().map(|metres| metres / covered[WAYPOINTS]).collect()
}

/// The angles at which the camera looks: along `headings`, turning gently, and early enough to look into each bend.
fn bearings(headings: impl Iterator<Item = Vec2>, arithmetic: Arithmetic) -> Vec<f32> {
    let mut angles: Vec<f32> = Vec::new();
    for angle in headings.map(|heading| arithmetic.angle(heading)) {
        let previous = angles.last().copied().unwrap_or(angle);
        angles.push(previous + (angle - previous + PI).rem_euclid(TAU) - PI);
    }
    let lead = |step: usize| 7.0 * ease(26.0, 44.0, seconds_at(step)) * ease(78.0, 58.0, seconds_at(step));
    let ahead = |step: usize| {
        let at = step as f32 + lead(step) / seconds_at(1);
        angles[at as usize].lerp(angles[(at as usize + 1).min(WAYPOINTS)], at.fract())
    };
    let mut bearings: Vec<f32> = (0..=WAYPOINTS).map(ahead).collect();
    curve::smooth(&mut bearings, 260);
    bearings
}
