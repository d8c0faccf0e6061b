use crate::area::Area;
use crate::error::{WorldError, check_position, check_range};
use crate::limits;

/// A round, soft-edged brush for painting and sculpting.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Brush {
    centre: [f64; 2],
    radius: f64,
}

impl Brush {
    /// A brush at X and Z that has full effect over its inner third, and none from `radius` on.
    pub fn new(centre: [f64; 2], radius: f64) -> Self {
        Self { centre, radius }
    }

    /// Its centre and radius.
    pub(crate) fn disc(&self) -> ([f64; 2], f64) {
        (self.centre, self.radius)
    }

    pub(crate) fn area(&self) -> Result<Area, WorldError> {
        check_position("a brush's position", self.centre)?;
        check_range("a brush's radius", self.radius, 0.001, limits::WORLD_SIZE)?;
        Ok(Area::around(self.centre, self.radius))
    }

    pub(crate) fn effect_at(&self, [x, z]: [f64; 2]) -> f32 {
        let inwards = 1.0 - libm::hypot(x - self.centre[0], z - self.centre[1]) / self.radius;
        let t = (inwards * 1.5).clamp(0.0, 1.0) as f32;
        t * t * (3.0 - 2.0 * t)
    }
}
