use glam::{DMat4, DVec3, DVec4, Vec3};

use crate::view::{DepthDirection, View};

/// Frames over which the shadows and the sky are made for a new sun.
pub(super) const SUN_FRAMES: u32 = 4;

/// Where the sun stands, and how clear the air is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sun {
    azimuth: f32,
    pub(super) elevation: f32,
    pub(super) haze: f32,
}

impl Default for Sun {
    fn default() -> Self {
        Self::new(235.0, 28.0)
    }
}

fn finite_or(value: f32, otherwise: f32) -> f32 {
    if value.is_finite() { value } else { otherwise }
}

impl Sun {
    /// A sun at `azimuth` degrees clockwise from north, and `elevation` degrees above the horizon, clamped to ±90.
    /// An angle that is not finite counts as 0.
    pub fn new(azimuth: f32, elevation: f32) -> Self {
        Self {
            azimuth: finite_or(azimuth, 0.0).rem_euclid(360.0),
            elevation: finite_or(elevation, 0.0).clamp(-90.0, 90.0),
            haze: 1.0,
        }
    }

    /// Scales the haze, from 0 to 100. At 1, the default, it is a fine day.
    pub fn with_haze(self, haze: f32) -> Self {
        Self { haze: finite_or(haze, 1.0).clamp(0.0, 100.0), ..self }
    }

    /// Degrees clockwise from north.
    pub fn azimuth(&self) -> f32 {
        self.azimuth
    }

    /// Degrees above the horizon.
    pub fn elevation(&self) -> f32 {
        self.elevation
    }

    /// The scale on the haze.
    pub fn haze(&self) -> f32 {
        self.haze
    }

    /// The unit vector towards it.
    pub fn direction(&self) -> [f32; 3] {
        let ([x, z], (up, level)) = (self.bearing(), self.elevation.to_radians().sin_cos());
        Vec3::new(x * level, up, z * level).to_array()
    }

    /// The unit vector towards it on the map.
    pub(super) fn bearing(&self) -> [f32; 2] {
        let (east, north) = self.azimuth.to_radians().sin_cos();
        [east, -north]
    }
}

impl View {
    /// An orthographic view from the sun, for a shadow map of `side` texels a side. It shows all that is within `radius`
    /// metres of `centre`, and what shades that from up to 16 times as far. Depth is reversed.
    ///
    /// It moves by whole texels, so that shadows keep still as `centre` moves.
    pub fn from_sun(sun: Sun, centre: [f64; 3], radius: f64, side: u32) -> Self {
        const TOWARDS_SUN: f64 = 16.0;
        const PAST_CENTRE: f64 = 4.0;
        let back = DVec3::from_array(sun.direction().map(f64::from)).normalize();
        let right = DVec3::Y.cross(back).normalize_or(DVec3::X);
        let (down, centre, texel) = (right.cross(back), DVec3::from_array(centre), 2.0 * radius / f64::from(side));
        let snap = |axis: DVec3| axis * ((centre.dot(axis) / texel).round() * texel - centre.dot(axis));
        let depth = (back / radius).extend(PAST_CENTRE) / (TOWARDS_SUN + PAST_CENTRE);
        let rows = DMat4::from_cols((right / radius).extend(0.0), (down / radius).extend(0.0), depth, DVec4::W);
        let eye = centre + snap(right) + snap(down);
        Self::with_matrix(eye.to_array(), rows.transpose(), DepthDirection::Reversed, [side; 2])
    }
}
