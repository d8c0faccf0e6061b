//! The demo's flight: a generated world's own, or one planned for the terrain at hand.

use std::f64::consts::{PI, TAU};

use farfield::world::Heightfield;
use farfield::world::generate::Waypoint;
use glam::{DVec3, FloatExt};

use super::pose::{Pose, height};
use super::site::Site;
use super::track::{Key, Track};

const SECONDS: f64 = 120.0;
const KEYS: usize = 480;
const LOWEST: f64 = 0.8;
const HIGHEST: f64 = 2500.0;

/// The track through a scene's waypoints, if it has any.
pub(super) fn given(waypoints: &[Waypoint]) -> Option<Track> {
    let key =
        |at: &Waypoint| Key { seconds: at.seconds(), pose: Pose { eye: at.eye().into(), look: at.look().into() } };
    Track::new(waypoints.iter().map(key).collect())
}

/// One lap that starts looking at the ground, climbs to a vista and comes down where it began.
///
/// Speed is in proportion to height, so the ground always slides by at about the same rate.
pub(super) fn plan(ground: &Heightfield) -> Track {
    let site = Site::central(ground).widened(ground);
    let [low, high] = ground.range().map(f64::from);
    let top = (site.radius().abs() * 0.2 + (high - low) * 0.2).clamp(LOWEST, HIGHEST);
    let climb = |index: usize| ((PI * index as f64 / KEYS as f64).sin() * 1.1).smoothstep(0.0, 1.0);
    let altitude = |index: usize| LOWEST * (top / LOWEST).powf(climb(index));
    let step = |index: usize| altitude(index).midpoint(altitude(index + 1));
    let pace = TAU * site.radius().abs() / (0..KEYS).map(step).sum::<f64>();

    let mut distance = 0.0;
    let keys = (0..=KEYS).map(|index| {
        let (above, climb) = (altitude(index), climb(index));
        let (position, heading) = site.along(distance);
        let level = site.smooth_height(ground, distance, above * 2.0).max(height(ground, position) - above / 2.0);
        distance += step(index) * pace;
        // The gaze lifts off the ground early on, and from high up turns towards the middle of the lap.
        let pitch = -40.0 + 30.0 * climb.smoothstep(0.0, 0.125) - 8.0 * climb;
        let heading = heading + (0.7 * climb * climb).copysign(site.radius());
        let pose = Pose::facing(DVec3::new(position.x, level + above, position.y), heading, pitch.to_radians());
        Key { seconds: SECONDS * index as f64 / KEYS as f64, pose }
    });
    Track::new(keys.collect()).expect("the lap has keys, in order")
}
