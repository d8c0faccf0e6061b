//! The window's controls in a scene of globes and panels: the camera hovers over one of them, looking down.

use glam::{DVec2, DVec3};

use crate::paths::{Bodies, Body, Hover, Pose};

/// A held key changes the altitude by a factor of e in so many seconds, or moves the view by its height.
const KEY_SECONDS: f64 = 0.8;
/// The time that the camera takes to turn to a body.
const TURN_SECONDS: f64 = 0.5;
/// How much further out than the view of everything the camera may go.
const ROAMING: f64 = 8.0;

pub(super) struct Orbit {
    bodies: Bodies,
    body: usize,
    hover: Hover,
    /// The pose that the camera is leaving, and the seconds since.
    from: Pose,
    seconds: f64,
}

impl Orbit {
    /// Takes over at `pose`, around the body that is nearest to the middle of its view.
    pub(super) fn new(bodies: Bodies, pose: Pose) -> Self {
        let off_centre = |body: &Body| {
            let hover = body.hover_at(pose.eye);
            let to_surface = body.pose(hover).look - pose.eye;
            // Of two in line, the nearer one wins.
            (to_surface.normalize_or_zero().distance(pose.forward()) + 0.05) * to_surface.length()
        };
        let distances = bodies.all().iter().map(off_centre).enumerate();
        let body = distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index);
        Self { hover: bodies.all()[body].hover_at(pose.eye), bodies, body, from: pose, seconds: 0.0 }
    }

    fn body(&self) -> &Body {
        &self.bodies.all()[self.body]
    }

    pub(super) fn pose(&self) -> Pose {
        let (from, share, to) = (self.from, self.seconds / TURN_SECONDS, self.body().pose(self.hover));
        if share >= 1.0 {
            return to;
        }
        let eye = from.eye.lerp(to.eye, share);
        Pose { eye, look: eye + from.forward().lerp(to.forward(), share).normalize_or(to.forward()) }
    }

    /// Moves the surface right and down by so many heights of a view with this field.
    pub(super) fn drag(&mut self, by: DVec2, fov_y_degrees: f64) {
        let view_height = 2.0 * self.hover.altitude * (fov_y_degrees.to_radians() / 2.0).tan();
        self.hover.over = self.body().moved(self.hover.over, by * DVec2::new(-1.0, 1.0) * view_height);
    }

    /// Divides the altitude by `factor`.
    pub(super) fn zoom(&mut self, factor: f64) {
        let (overview, body) = (self.bodies.overview(), self.body());
        let highest = (ROAMING * overview.eye.distance(overview.look)).max(self.hover.altitude);
        self.hover.altitude = (self.hover.altitude / factor).min(highest).max(body.lowest());
    }

    /// Frames the next body.
    pub(super) fn next_body(&mut self) {
        (self.from, self.seconds) = (self.pose(), 0.0);
        self.body = (self.body + 1) % self.bodies.all().len();
        self.hover = Hover { over: DVec2::ZERO, altitude: self.body().framing(self.bodies.lens()) };
    }

    /// Moves on by `seconds`. `thrust` is rightwards, upwards and inwards.
    pub(super) fn advance(&mut self, seconds: f64, thrust: DVec3) {
        self.seconds += seconds;
        let step = thrust * seconds / KEY_SECONDS;
        let reach = self.hover.altitude.min(self.body().extent().max_element());
        self.hover.over = self.body().moved(self.hover.over, step.truncate() * reach);
        self.zoom(step.z.exp());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paths::Shape;

    /// 50 m over the second of two globes.
    fn orbit() -> Orbit {
        let globe = |x| Body::new(DVec3::X * x, Shape::Globe { radius: 100.0 }, 8192);
        let bodies = Bodies::new(vec![globe(-300.0), globe(0.0)], 90.0, [100, 100]).unwrap();
        let mut orbit = Orbit::new(bodies, Pose { eye: DVec3::Z * 150.0, look: DVec3::ZERO });
        orbit.advance(1.0, DVec3::ZERO);
        orbit
    }

    #[test]
    fn the_surface_follows_a_drag() {
        let mut orbit = orbit();
        orbit.drag(DVec2::new(0.01, 0.02), 90.0);
        assert!(orbit.pose().look.abs_diff_eq(DVec3::new(-1.0, 2.0, 100.0), 0.03), "{:?}", orbit.pose());
        orbit.drag(DVec2::new(5.0, 50.0), 90.0);
        assert!(orbit.pose().eye.y > 149.9 && orbit.pose().eye.y < 150.0);
    }

    #[test]
    fn zooming_stops_at_a_few_texels_and_tab_frames_the_next_body() {
        let mut orbit = orbit();
        orbit.zoom(1e9);
        assert!((orbit.pose().eye.z - 100.0 - 4.0 * orbit.body().texel).abs() < 1e-9);
        orbit.next_body();
        orbit.advance(1.0, DVec3::ZERO);
        assert!(orbit.pose().eye.x == -300.0 && orbit.pose().eye.z > 141.5);
    }
}
