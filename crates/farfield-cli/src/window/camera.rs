//! The window's camera: it follows a path until the user takes over.

use farfield::world::Heightfield;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::orbit::Orbit;
use crate::paths::{Bodies, CLEARANCE, CameraPath, Pose, direction, height};

/// In metres a second.
pub(super) const SPEEDS: std::ops::RangeInclusive<f64> = 0.1..=20_000.0;
const STEEPEST_PITCH: f64 = 89.9 * std::f64::consts::PI / 180.0;
/// How far outside the world the camera may stray, in world sizes.
const ROAMING: f64 = 4.0;

pub(super) struct Camera {
    pose: Pose,
    /// The path being flown, and the time along it.
    path: Option<CameraPath>,
    seconds: f64,
    /// In metres a second. Until it is chosen, it suits the height.
    speed: Option<f64>,
    /// Whether moving keeps the height above the ground, rather than following the view.
    pub(super) follows_ground: bool,
    /// In a scene with no terrain, what the user orbits instead of flying.
    bodies: Option<Bodies>,
    orbit: Option<Orbit>,
}

impl Camera {
    pub(super) fn new(path: CameraPath, seconds: f64, ground: &Heightfield, bodies: Option<Bodies>) -> Self {
        let pose = path.pose(seconds, ground);
        Self { pose, path: Some(path), seconds, speed: None, follows_ground: false, bodies, orbit: None }
    }

    pub(super) fn bodies(&self) -> Option<&Bodies> {
        self.bodies.as_ref()
    }

    /// Takes over with the orbit controls, if the scene is one for them.
    pub(super) fn orbit(&mut self) -> Option<&mut Orbit> {
        let bodies = self.bodies.as_ref()?;
        self.path = None;
        Some(self.orbit.get_or_insert_with(|| Orbit::new(bodies.clone(), self.pose)))
    }

    pub(super) fn pose(&self) -> Pose {
        self.pose
    }

    pub(super) fn is_on_path(&self) -> bool {
        self.path.is_some()
    }

    pub(super) fn fly(&mut self, path: CameraPath) {
        (self.path, self.seconds, self.orbit) = (Some(path), 0.0, None);
    }

    pub(super) fn take_over(&mut self) {
        self.path = None;
    }

    pub(super) fn altitude(&self, ground: &Heightfield) -> f64 {
        let over_bodies = |bodies: &Bodies| {
            bodies.all().iter().map(|body| body.hover_at(self.pose.eye).altitude).fold(f64::MAX, f64::min)
        };
        self.bodies.as_ref().map_or_else(|| self.pose.eye.y - height(ground, self.pose.eye.xz()), over_bodies)
    }

    pub(super) fn speed(&self, ground: &Heightfield) -> f64 {
        self.speed.unwrap_or((self.altitude(ground) * 1.5).clamp(4.0, *SPEEDS.end()))
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        self.speed = Some(speed.clamp(*SPEEDS.start(), *SPEEDS.end()));
    }

    /// Radians clockwise from north.
    pub(super) fn heading(&self) -> f64 {
        let forward = self.pose.forward();
        if forward.xz() == DVec2::ZERO { 0.0 } else { forward.x.atan2(-forward.z) }
    }

    /// Turns right and down by so many radians.
    pub(super) fn turn(&mut self, by: DVec2) {
        self.take_over();
        let pitch = (self.pose.forward().y.clamp(-1.0, 1.0).asin() - by.y).clamp(-STEEPEST_PITCH, STEEPEST_PITCH);
        self.pose = Pose::facing(self.pose.eye, self.heading() + by.x, pitch);
    }

    /// Moves on by `seconds`. `thrust` is rightwards, upwards and forwards, in multiples of the speed.
    pub(super) fn advance(&mut self, seconds: f64, thrust: DVec3, ground: &Heightfield) {
        if thrust != DVec3::ZERO {
            self.take_over();
        }
        if let Some(path) = &self.path {
            self.seconds += seconds;
            self.pose = path.pose(self.seconds, ground);
            return;
        }
        if let Some(orbit) = self.orbit() {
            orbit.advance(seconds, thrust);
            self.pose = orbit.pose();
            return;
        }
        let step = thrust * self.speed(ground) * seconds;
        let flat = |along: DVec2| DVec3::new(along.x, 0.0, along.y);
        let (ahead, from) = (direction(self.heading()), self.pose.eye);
        let forward = if self.follows_ground { flat(ahead) } else { self.pose.forward() };
        let mut eye = from + flat(ahead.perp()) * step.x + DVec3::Y * step.y + forward * step.z;
        if self.follows_ground {
            eye.y += height(ground, eye.xz()) - height(ground, from.xz());
        }
        let reach = DVec3::splat(DVec2::from_array(ground.world_size()).max_element() * ROAMING + 100_000.0);
        eye = eye.clamp(-reach, reach);
        eye.y = eye.y.max(height(ground, eye.xz()) + CLEARANCE);
        self.pose = Pose { eye, look: self.pose.look + (eye - from) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paths::PathChoice;

    /// On a slope that rises northwards, 2 m up and facing north.
    fn on_a_slope() -> (Camera, Heightfield) {
        let ground = Heightfield::from_fn(9, 9, [400.0; 2], |[_, z]| -z as f32 / 2.0).unwrap();
        let path = PathChoice::Fixed(Pose::facing(DVec3::Y * 2.0, 0.0, 0.0)).lay_out(&ground, &[]);
        let mut camera = Camera::new(path, 0.0, &ground, None);
        camera.set_speed(10.0);
        (camera, ground)
    }

    #[test]
    fn following_the_ground_keeps_the_height_above_it() {
        let (mut camera, ground) = on_a_slope();
        camera.follows_ground = true;
        camera.advance(2.0, DVec3::new(0.5, 0.0, 1.0), &ground);
        assert!(!camera.is_on_path());
        assert!(camera.pose().eye.abs_diff_eq(DVec3::new(10.0, 12.0, -20.0), 1e-3));
    }

    #[test]
    fn free_flight_stops_short_of_the_ground() {
        let (mut camera, ground) = on_a_slope();
        camera.advance(2.0, DVec3::Z, &ground);
        assert!((camera.altitude(&ground) - CLEARANCE).abs() < 1e-6);
    }

    #[test]
    fn looking_down_does_not_flip_the_heading() {
        let (mut camera, _) = on_a_slope();
        camera.turn(DVec2::new(1.0, 10.0));
        assert!((camera.heading() - 1.0).abs() < 1e-6 && camera.pose().forward().y < -0.99);
    }
}
