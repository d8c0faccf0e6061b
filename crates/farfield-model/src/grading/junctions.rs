//! Where graded roads cross or end on each other.

use std::ops::Range;

use glam::DVec2;

use super::course::Course;
use super::smoothstep;
use crate::area::Area;

/// The sines of the angles between which a fork, that keeps its gradient, becomes a crossing, that is level.
const FORK: f64 = 0.3;
const CROSSING: f64 = 0.7;
/// A road regains its own height over at least so many times the plateau's half length.
const EASING: f64 = 4.0;
/// A road's end does not join its own last legs.
const OWN_LEGS: usize = 12;

/// A junction as one of its two roads sees it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Junction {
    /// Its place, counted in stations. It may lie a little past an end.
    pub(super) at: f64,
    /// The other road's slot, and the place on that road.
    pub(super) other: (u32, f64),
    /// How far each way the roads overlap, and how far beyond that this one eases back, in its stations.
    pub(super) plateau: f64,
    pub(super) easing: f64,
    /// From 0 for a fork to 1 for a crossing.
    pub(super) flatness: f64,
}

impl Junction {
    /// The stations whose height it changes or depends on, of `count`.
    pub(super) fn stations(&self, count: usize) -> Range<usize> {
        let reach = self.plateau + self.easing + 2.0;
        ((self.at - reach) as usize).min(count)..((self.at + reach) as usize + 1).min(count)
    }
}

/// A road's slot and its course.
pub(super) type Way<'a> = (u32, &'a Course);

/// Each junction of two roads, or of one with itself, as the first sees it and as the second does. Swapping the roads
/// changes no bit of it.
pub(super) fn between(first: Way<'_>, second: Way<'_>) -> Vec<[Junction; 2]> {
    let (a, b, is_same) = (first.1, second.1, first.0 == second.0);
    let mut places = crossings(a, b, is_same);
    places.extend(ends_on(a, b, is_same));
    if !is_same {
        places.extend(ends_on(b, a, false).map(|[on_b, on_a]| [on_a, on_b]));
    }
    let pair = |[on_a, on_b]: [f64; 2]| [seen_from(a, on_a, second, on_b), seen_from(b, on_b, first, on_a)];
    places.into_iter().map(pair).collect()
}

fn seen_from(own: &Course, at: f64, (slot, other): Way<'_>, other_at: f64) -> Junction {
    let (along, across) = (heading(own, at), heading(other, other_at));
    let (sine, cosine) = (along.perp_dot(across).abs(), along.dot(across).abs());
    let plateau = (other.half_width + own.half_width * cosine) / sine.max(CROSSING);
    Junction {
        at,
        other: (slot, other_at),
        plateau: plateau / own.spacing,
        easing: own.smoothing.max(EASING * plateau) / own.spacing,
        flatness: smoothstep((sine - FORK) / (CROSSING - FORK)),
    }
}

fn heading(course: &Course, at: f64) -> DVec2 {
    course.leg((at as usize).min(course.leg_count() - 1)).1.normalize_or_zero()
}

fn crossings(a: &Course, b: &Course, is_same: bool) -> Vec<[f64; 2]> {
    // Roads often cross exactly at a station, where rounding must not give the crossing to both legs or to neither.
    const WITHIN_LEG: Range<f64> = -1e-6..1.0 - 1e-6;
    let margin = 1e-5 * (a.spacing + b.spacing);
    let mut found = Vec::new();
    for i in a.legs_in(b.area().grown(margin)) {
        for j in b.legs_in(a.leg_area(i).grown(margin)).into_iter().filter(|&j| !is_same || j > i + 1) {
            let ((from_a, way_a), (from_b, way_b)) = (a.leg(i), b.leg(j));
            let (gap, turn) = (from_b - from_a, way_a.perp_dot(way_b));
            let shares = [gap.perp_dot(way_b) / turn, gap.perp_dot(way_a) / turn];
            if turn.abs() > 1e-6 * (a.spacing * b.spacing) && shares.iter().all(|share| WITHIN_LEG.contains(share)) {
                found.push([i as f64 + shares[0], j as f64 + shares[1]]);
            }
        }
    }
    found
}

/// The ends of `a` at which the two shelves touch.
fn ends_on(a: &Course, b: &Course, is_same: bool) -> impl Iterator<Item = [f64; 2]> {
    let reach = a.half_width + b.half_width;
    [0, a.leg_count()].into_iter().filter_map(move |station| {
        let end = a.stations[station];
        let nearest_on = |leg: usize| {
            let (from, way) = b.leg(leg);
            let share = ((end - from).dot(way) / way.length_squared().max(1e-18)).clamp(0.0, 1.0);
            (from + way * share - end, leg as f64 + share)
        };
        let legs = b.legs_in(Area::around(end.into(), reach)).into_iter();
        let others = legs.filter(|&leg| !is_same || leg.abs_diff(station) > OWN_LEGS).map(nearest_on);
        let (gap, on_b) = others.min_by(|a, b| a.0.length_squared().total_cmp(&b.0.length_squared()))?;
        (gap.length() < reach).then(|| [station as f64 + gap.dot(heading(a, station as f64)) / a.spacing, on_b])
    })
}
