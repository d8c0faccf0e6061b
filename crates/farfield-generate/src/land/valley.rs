//! The one thing that is planned rather than eroded: a main valley that winds past the origin.

use std::f32::consts::TAU;

use farfield_noise::math::{hypot, powi, sin};
use farfield_noise::{Random, ease};
use glam::Vec2;

use crate::field::EXTENT;

/// The valley runs from this Z, in the north, to the south edge.
pub(crate) const HEAD: f32 = -2300.0;

pub(crate) struct Valley {
    phases: [f32; 4],
}

impl Valley {
    pub(super) fn new(random: &mut Random) -> Self {
        Self { phases: [(); 4].map(|()| random.unit() * TAU) }
    }

    /// X of the middle of the floor.
    pub(crate) fn axis(&self, z: f32) -> f32 {
        let bends = sin(z / 520.0 + self.phases[0]) - sin(self.phases[0]);
        // The last bend hides the gap through which the river leaves the world.
        -70.0 + 0.22 * z + 130.0 * bends - 1900.0 * ease(2300.0, 3700.0, z)
    }

    /// A point of the river, which meanders over the floor and keeps to the west of the origin.
    pub(crate) fn river(&self, z: f32) -> Vec2 {
        let wave = |length: f32, phase: usize| sin(z / length + self.phases[phase]);
        let meander = 0.6 * sin(z / 58.0 + 1.6 * wave(170.0, 1)) + 0.4 * wave(131.0, 2) + 0.1 * wave(21.0, 3);
        Vec2::new(self.axis(z) + meander * self.half_width(z) * 0.15, z)
    }

    pub(crate) fn half_width(&self, z: f32) -> f32 {
        50.0 + 260.0 * ease(HEAD - 200.0, -300.0, z) * ease(3000.0, 500.0, z)
    }

    /// The height of the river.
    pub(super) fn level(&self, z: f32) -> f32 {
        (EXTENT / 2.0 - z) * 0.008 + 70.0 * powi(z.min(0.0) / HEAD, 2)
    }

    /// About how far `position` is from the axis.
    pub(crate) fn distance(&self, position: Vec2) -> f32 {
        let z = position.y.max(HEAD);
        let across = (position.x - self.axis(z)) / hypot(self.axis(z + 0.5) - self.axis(z - 0.5), 1.0);
        hypot(across, position.y - z)
    }
}
