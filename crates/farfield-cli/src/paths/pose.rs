//! A camera at one moment, and the ground under it.

use std::sync::LazyLock;

use farfield::world::{Heightfield, World};
use farfield::{Sun, View};
use glam::{DVec2, DVec3, Vec3Swizzles};

/// The height of a standing person's eyes.
pub const EYE_HEIGHT: f64 = 1.7;
/// No path comes closer to the ground, so the near plane stays clear of it.
pub const CLEARANCE: f64 = 0.2;

/// Where a camera is and what it faces.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    /// Its position.
    pub eye: DVec3,
    /// A point in the middle of the view.
    pub look: DVec3,
}

impl Pose {
    /// At `eye`, turned `heading` radians clockwise from north and `pitch` radians upwards.
    pub fn facing(eye: DVec3, heading: f64, pitch: f64) -> Self {
        let along = direction(heading) * pitch.cos();
        Self { eye, look: eye + DVec3::new(along.x, pitch.sin(), along.y) }
    }

    /// The unit direction of view.
    pub fn forward(&self) -> DVec3 {
        (self.look - self.eye).normalize_or(DVec3::NEG_Z)
    }

    /// The view from here.
    pub fn view(&self, fov_y_degrees: f32, size: [u32; 2]) -> View {
        View::look_at(self.eye.to_array(), self.look.to_array(), fov_y_degrees, size)
    }

    /// A sun over the camera's left shoulder, to the nearest degree, since each change remakes the sky.
    pub fn sun_behind(&self) -> Sun {
        let forward = self.forward();
        let right = forward.cross(DVec3::Y).normalize_or(DVec3::X);
        let towards = (0.4 * (right.cross(forward) - right) - forward).normalize();
        let [azimuth, elevation] = [towards.x.atan2(-towards.z), towards.y.asin()];
        Sun::new(azimuth.to_degrees().round() as f32, elevation.to_degrees().round() as f32)
    }

    pub(super) fn lifted_above(self, ground: &Heightfield) -> Self {
        let lift = DVec3::Y * (height(ground, self.eye.xz()) + CLEARANCE - self.eye.y).max(0.0);
        Self { eye: self.eye + lift, look: self.look + lift }
    }
}

/// The ground that cameras move over: a level plain where a scene has no terrain.
pub fn ground_of(world: Option<&World>) -> &Heightfield {
    static PLAIN: LazyLock<Heightfield> =
        LazyLock::new(|| Heightfield::new(2, 2, [1024.0; 2], vec![0.0; 4]).expect("a plain is within all limits"));
    world.map_or_else(|| &*PLAIN, World::heights)
}

/// The ground's height at X and Z.
pub fn height(ground: &Heightfield, at: DVec2) -> f64 {
    ground.height_at(at.to_array()).into()
}

/// X and Z of the unit vector `heading` radians clockwise from north.
pub fn direction(heading: f64) -> DVec2 {
    DVec2::new(heading.sin(), -heading.cos())
}
