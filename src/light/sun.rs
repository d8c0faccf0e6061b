use glam::Vec3;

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
