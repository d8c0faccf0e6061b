//! Finds a good place to stand, and a way on from there that never leaves the world.

use std::f64::consts::TAU;

use farfield::world::Heightfield;
use glam::{DVec2, DVec3};

use super::pose::{EYE_HEIGHT, Pose, direction, height};

/// A site lies within this share of the shorter side from where it is wanted, and its circle's radius is at most
/// `RADIUS_SHARE`. The first and twice the second come to under a half, so a central circle is inside the world.
const SEARCH_SHARE: f64 = 0.1;
const RADIUS_SHARE: f64 = 1.0 / 6.0;
/// In metres. With these bounds, a path costs the same in a huge world as in an ordinary one.
const FARTHEST_SEARCH: f64 = 240.0;
const WIDEST_RADIUS: f64 = 1500.0;
const HEADINGS: u32 = 16;

/// A place, and a circle that sets off from it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Site {
    position: DVec2,
    heading: f64,
    /// Positive for a right turn.
    radius: f64,
}

impl Site {
    /// The best site at or near the origin.
    pub(super) fn central(ground: &Heightfield) -> Self {
        Self::best_near(DVec2::ZERO, ground)
    }

    /// A site far behind this one's back.
    pub(super) fn unseen(&self, ground: &Heightfield) -> Self {
        Self::best_near(direction(self.heading) * DVec2::from_array(ground.world_size()) * -0.3, ground)
    }

    /// The same start, on the widest circle that is sure to fit.
    pub(super) fn widened(self, ground: &Heightfield) -> Self {
        Self { radius: (shorter_side(ground) * RADIUS_SHARE).copysign(self.radius), ..self }
    }

    pub(super) fn heading(&self) -> f64 {
        self.heading
    }

    pub(super) fn radius(&self) -> f64 {
        self.radius
    }

    /// The position and heading `distance` metres along the circle.
    pub(super) fn along(&self, distance: f64) -> (DVec2, f64) {
        let heading = self.heading + distance / self.radius;
        let right = |heading: f64| direction(heading).perp();
        (self.position + (right(self.heading) - right(heading)) * self.radius, heading)
    }

    /// The mean height of the ground within `reach` of a point of the circle.
    pub(super) fn smooth_height(&self, ground: &Heightfield, distance: f64, reach: f64) -> f64 {
        let weighted = |step: i32| {
            let (position, _) = self.along(distance + reach * f64::from(step) / 8.0);
            height(ground, position) * f64::from(8 - step.abs())
        };
        (-7..=7).map(weighted).sum::<f64>() / 64.0
    }

    /// At eye height, with ground over some four fifths of the view.
    pub(super) fn standing(&self, ground: &Heightfield) -> Pose {
        let eye = height(ground, self.position) + EYE_HEIGHT;
        let skyline = self.sight_line(ground).fold(-1.0, f64::max).atan();
        let pitch = skyline.min(0.15) - 18f64.to_radians();
        Pose::facing(DVec3::new(self.position.x, eye, self.position.y), self.heading, pitch)
    }

    /// `above` metres over the ground, `distance` metres on, looking along the slope ahead.
    pub(super) fn travelling(&self, ground: &Heightfield, distance: f64, above: f64) -> Pose {
        let (position, heading) = self.along(distance);
        let mut level = height(ground, position);
        if above > 10.0 {
            // An aircraft does not follow every bump.
            level = self.smooth_height(ground, distance, above).max(level - above / 2.0);
        }
        let reach = (above * 8.0).min(self.radius.abs());
        let rise = self.smooth_height(ground, distance + reach, reach) - self.smooth_height(ground, distance, reach);
        let pitch = (rise / reach).atan() * 0.7 - 12f64.to_radians();
        Pose::facing(DVec3::new(position.x, level + above, position.y), heading, pitch)
    }

    fn best_near(centre: DVec2, ground: &Heightfield) -> Self {
        let side = shorter_side(ground);
        let (search, radius) = ((side * SEARCH_SHARE).min(FARTHEST_SEARCH), (side * RADIUS_SHARE).min(WIDEST_RADIUS));
        let turns = |count: u32| (0..count).map(move |step| TAU * f64::from(step) / f64::from(count));
        let (mut best, mut best_score) = (Self { position: centre, heading: 0.0, radius }, f64::NEG_INFINITY);
        for (ring, places) in [(0.0, 1), (0.1, 6), (0.3, 8), (0.6, 12), (1.0, 16)] {
            for position in turns(places).map(|angle| centre + direction(angle) * ring * search) {
                for (heading, radius) in turns(HEADINGS).flat_map(|heading| [(heading, radius), (heading, -radius)]) {
                    let site = Self { position, heading, radius };
                    let score = site.visibility(ground) - 2.0 * site.steepness(ground) - 0.3 * ring;
                    // A margin keeps rounding from choosing among equals: a plain is crossed northwards.
                    if score > best_score + 1e-3 {
                        (best, best_score) = (site, score);
                    }
                }
            }
        }
        best
    }

    /// The slope from the eye to the ground straight ahead, at distances that grow by a fifth, until the world ends.
    fn sight_line(&self, ground: &Heightfield) -> impl Iterator<Item = f64> {
        let (eye, half) = (height(ground, self.position) + EYE_HEIGHT, DVec2::from_array(ground.world_size()) / 2.0);
        (0..40).map_while(move |step| {
            let distance = 4.0 * 1.2f64.powi(step);
            let at = self.position + direction(self.heading) * distance;
            at.abs().cmple(half).all().then(|| (height(ground, at) - eye) / distance)
        })
    }

    /// The share of distances, from near to far, at which the ground ahead is not hidden.
    fn visibility(&self, ground: &Heightfield) -> f64 {
        let (mut skyline, mut seen, mut all) = (f64::NEG_INFINITY, 0.0, 0.0f64);
        for slope in self.sight_line(ground) {
            // A mountain's foot is no view, however much of it shows.
            seen += f64::from(u8::from(slope > skyline && slope < 0.25));
            all += 1.0;
            skyline = skyline.max(slope);
        }
        seen / all.max(1.0)
    }

    /// The mean slope underfoot and along the start of the circle.
    fn steepness(&self, ground: &Heightfield) -> f64 {
        let length = self.radius.abs().min(200.0);
        let slope = |share: f64| {
            let [x, y, z] = ground.normal_at(self.along(length * share * share).0.to_array());
            f64::from(x.hypot(z) / y.max(1e-3))
        };
        (0..8).map(|step| slope(f64::from(step) / 7.0)).sum::<f64>() / 8.0
    }
}

fn shorter_side(ground: &Heightfield) -> f64 {
    DVec2::from_array(ground.world_size()).min_element()
}
