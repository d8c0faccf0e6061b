//! A graded road's heights along its length: the ground's, smoothed, and then drawn to those of its junctions.

use std::ops::Range;

use glam::DVec2;

use super::course::Course;
use super::junctions::Junction;
use super::smoothstep;
use super::ungraded::Ungraded;
use crate::area::Area;

/// How far to each side the hill's steepness is measured, in half widths of the shelf.
const SURVEYED: f64 = 3.0;
/// A bank's rise over run. On a steep hill it is so many times the hill's, or it would never meet it.
const GENTLEST_BANK: f64 = 0.5;
const BANK_OVER_HILL: f64 = 1.5;

/// A height at a station, and a rise over run beside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Section {
    pub(super) height: f64,
    pub(super) slope: f64,
}

impl Section {
    /// It equals no other, so that whatever replaces it counts as a change.
    const UNKNOWN: Self = Self { height: f64::NAN, slope: f64::NAN };
}

#[derive(Debug, Clone)]
pub(super) struct Profile {
    pub(super) course: Course,
    pub(super) junctions: Vec<Junction>,
    ground: Vec<Section>,
    smoothed: Vec<Section>,
    /// The road's own height, and the slope of its banks.
    pub(super) graded: Vec<Section>,
}

impl Profile {
    /// All its stations have yet to be surveyed and graded.
    pub(super) fn new(course: Course) -> Self {
        let [ground, smoothed, graded] = [(); 3].map(|()| vec![Section::UNKNOWN; course.stations.len()]);
        Self { course, junctions: Vec::new(), ground, smoothed, graded }
    }

    /// The stations whose survey reads the ground in `area`, in runs.
    pub(super) fn stations_near(&self, area: Area) -> Vec<Range<usize>> {
        let legs = self.course.legs_in(area.grown(SURVEYED * self.course.half_width));
        legs.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 2).collect()
    }

    /// Reads the ground at some stations, and gives those whose smoothed height follows from them.
    pub(super) fn survey(&mut self, stations: Range<usize>, hill: Ungraded<'_>) -> Range<usize> {
        let run = SURVEYED * self.course.half_width;
        for station in stations.clone() {
            let at = self.course.stations[station];
            let height = hill.height_at(at);
            let rise = |way: DVec2| (hill.height_at(at + way * run) - height).abs();
            let steepest = [DVec2::X, DVec2::Y].map(|axis| rise(axis).max(rise(-axis)));
            self.ground[station] = Section { height, slope: DVec2::from(steepest).length() / run };
        }
        let taps = ((self.course.smoothing / self.course.spacing) as usize).min(self.course.leg_count());
        let affected = stations.start.saturating_sub(taps)..(stations.end + taps).min(self.ground.len());
        for station in affected.clone() {
            self.smoothed[station] = self.smooth(station as isize, taps as isize);
        }
        affected
    }

    fn smooth(&self, station: isize, taps: isize) -> Section {
        let (mut height, mut slope, mut total) = (0.0, 0.0, 0.0);
        for tap in -taps..=taps {
            // Past an end the ground is turned about that end. So an even gradient stays, and the end meets the ground.
            let end = (station + tap).clamp(0, self.course.leg_count() as isize);
            let (pivot, mirrored) = (self.ground[end as usize], self.ground[(2 * end - station - tap) as usize]);
            let weight = smoothstep(1.0 - tap.abs() as f64 / (taps + 1) as f64);
            height += weight * (2.0 * pivot.height - mirrored.height);
            slope += weight * mirrored.slope;
            total += weight;
        }
        Section { height: height / total, slope: (BANK_OVER_HILL * slope / total).max(GENTLEST_BANK) }
    }

    /// The smoothed height at a fractional station. The gradient goes straight on past an end.
    pub(super) fn smoothed_at(&self, at: f64) -> f64 {
        let leg = (at as usize).min(self.course.leg_count() - 1);
        let [from, to] = [leg, leg + 1].map(|station| self.smoothed[station].height);
        from + (to - from) * (at - leg as f64)
    }

    /// What some stations become. `height_of` gives the smoothed height at a place on another road.
    pub(super) fn grade(&self, stations: Range<usize>, height_of: impl Fn((u32, f64)) -> f64) -> Vec<Section> {
        let near = |junction: &Junction| overlap(&junction.stations(self.graded.len()), &stations);
        let junctions = self.junctions.iter().filter(|junction| !near(junction).is_empty());
        let mut junctions: Vec<_> = junctions.map(|junction| (junction, height_of(junction.other))).collect();
        // Sums must not depend on the order in which the roads were added.
        junctions.sort_by_key(|&(it, other)| [it.at, it.plateau, it.easing, it.flatness, other].map(f64::to_bits));

        let mut pulls = vec![Pull::default(); stations.len()];
        for (junction, other_height) in junctions {
            for station in near(junction) {
                self.add_pull(&mut pulls[station - stations.start], station, junction, other_height);
            }
        }
        let pulled = |(section, pull): (&Section, Pull)| match pull.total > 0.0 {
            true => Section { height: section.height + pull.strength * pull.sum / pull.total, ..*section },
            false => *section,
        };
        self.smoothed[stations].iter().zip(pulls).map(pulled).collect()
    }

    fn add_pull(&self, pull: &mut Pull, station: usize, junction: &Junction, other_height: f64) {
        let Junction { at, plateau, easing, flatness, .. } = *junction;
        let (offset, own_height) = (station as f64 - at, self.smoothed_at(at));
        let beyond = (offset.abs() - plateau).max(0.0);
        // The rise that is taken out stops growing soon after the plateau, which keeps the earthworks small.
        let taper = beyond.min(plateau);
        let levelled = (offset.abs().min(plateau) + taper - taper * taper / (2.0 * plateau)).copysign(offset);
        let lift = (other_height - own_height) / 2.0 - flatness * (self.smoothed_at(at + levelled) - own_height);

        let strength = smoothstep(1.0 - beyond / easing);
        // Of two junctions the nearer decides, unless both are within about a station or two.
        let weight = strength / (offset * offset + 2.0);
        *pull =
            Pull { sum: pull.sum + weight * lift, total: pull.total + weight, strength: pull.strength.max(strength) };
    }
}

/// What the junctions near a station add to its height.
#[derive(Clone, Copy, Default)]
struct Pull {
    sum: f64,
    total: f64,
    strength: f64,
}

pub(super) fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}
