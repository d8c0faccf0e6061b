use crate::error::{WorldError, check_range};
use crate::limits;

/// A sea or a lake: water over all ground that lies below one level. For a river, see
/// [`Road::with_water_depth`](crate::Road::with_water_depth).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Water {
    level: f32,
}

impl Water {
    /// Water up to this height.
    pub fn new(level: f32) -> Self {
        Self { level }
    }

    /// The height of its surface.
    pub fn level(&self) -> f32 {
        self.level
    }

    pub(crate) fn check(&self) -> Result<(), WorldError> {
        check_range("the water's level", self.level, (-limits::HEIGHT).into(), limits::HEIGHT.into())
    }
}
