//! The ground across graded roads: a level shelf, and banks from there to the hill.
//!
//! Distances are in half widths of a road's shelf, so that narrow and wide roads compare.

use glam::DVec2;

use super::profile::Profile;
use super::smoothstep;
use crate::limits;

/// No ground is moved from this distance from the centre line on. The shelf ends at 1.
pub(super) const REACH: f64 = 7.0;
/// A bank that has not met the hill fades out over this last part of the reach.
const FADE: f64 = 2.5;
/// Over about this distance a bank curves away from the shelf, and into the hill.
const ROUNDING: f64 = 0.3;

/// One straight piece of a graded road.
pub(super) struct Leg {
    from: DVec2,
    direction: DVec2,
    length: f64,
    half_width: f64,
    height: f64,
    gradient: f64,
    /// How far its banks rise in a half width.
    bank: f64,
}

impl Leg {
    pub(super) fn of(profile: &Profile, index: usize) -> Self {
        let ((from, way), half_width) = (profile.course.leg(index), profile.course.half_width);
        let (first, second) = (profile.graded[index], profile.graded[index + 1]);
        Self {
            from,
            direction: way.normalize_or(DVec2::X),
            length: way.length(),
            half_width,
            height: first.height,
            gradient: (second.height - first.height) / profile.course.spacing,
            bank: (first.slope + second.slope) / 2.0 * half_width,
        }
    }

    /// Sorting by this makes sums the same whichever road came first.
    pub(super) fn key(&self) -> [u64; 9] {
        let Self { from, direction, length, half_width, height, gradient, bank } = *self;
        [from.x, from.y, direction.x, direction.y, length, half_width, height, gradient, bank].map(f64::to_bits)
    }

    /// The metres along it to the point of it that is nearest to `at`, and how many more there are to `at` itself.
    fn along(&self, at: DVec2) -> (f64, f64) {
        let along = (at - self.from).dot(self.direction);
        let within = along.max(0.0).min(self.length);
        (within, along - within)
    }

    fn distance_squared(&self, at: DVec2) -> f64 {
        (self.from + self.direction * self.along(at).0).distance_squared(at) / (self.half_width * self.half_width)
    }
}

/// What the height `hill` at X and Z becomes. Legs out of reach make no difference to any bit of it.
pub(super) fn graded_height(legs: &[Leg], at: DVec2, hill: f32, distances: &mut Vec<f64>) -> f32 {
    distances.clear();
    distances.extend(legs.iter().map(|leg| leg.distance_squared(at)));
    let nearest = distances.iter().fold(f64::INFINITY, |least, &next| least.min(next)).sqrt();
    if nearest >= REACH - 1e-6 {
        return hill;
    }
    // The nearest leg alone would leave a step halfway between two roads, and inside a bend.
    let outside = (nearest - 1.0).max(0.0);
    let blend = (1.0 + outside).min(REACH - nearest);
    let farthest_squared = (nearest + blend) * (nearest + blend);
    let (mut road, mut bank, mut total) = (0.0, 0.0, 0.0);
    for (leg, squared) in legs.iter().zip(distances).filter(|(_, squared)| **squared < farthest_squared) {
        let (within, past) = leg.along(at);
        // Legs ahead and behind count for little, or the shelf would be cambered where the gradient changes.
        let (near, aside) = (1.0 - (squared.sqrt() - nearest) / blend, past / leg.half_width / (0.2 + outside / 2.0));
        let weight = near * near / (1.0 + (aside * aside) * (aside * aside));
        road += weight * (leg.height + leg.gradient * (within + past.clamp(-leg.half_width, leg.half_width)));
        bank += weight * leg.bank;
        total += weight;
    }
    let (above, bank) = (f64::from(hill) - road / total, bank / total);
    let allowed = bank * outside * outside / (outside + ROUNDING);
    let moved = above.abs() - rounded_min(above.abs(), allowed, (allowed / 2.0).min(bank * ROUNDING));
    if moved <= 0.0 {
        return hill;
    }
    let height = f64::from(hill) - moved.copysign(above) * smoothstep((REACH - nearest) / FADE);
    (height as f32).clamp(-limits::HEIGHT, limits::HEIGHT)
}

/// The lesser of two, with no crease where they are within `width` of each other.
fn rounded_min(a: f64, b: f64, width: f64) -> f64 {
    let near = width - (a - b).abs();
    a.min(b) - if near > 0.0 { near * near / (4.0 * width) } else { 0.0 }
}
