//! Impact craters of one range of sizes.

use farfield_noise::{Lattice, Random, ease, mix};
use glam::{DVec3, Vec2, Vec3A};

/// A crater's debris reaches this many of its radii from its centre.
const REACH: f32 = 1.6;

/// Each cell of a lattice may hold a ball, which makes a crater where the planet's surface cuts it.
#[derive(Clone)]
pub(super) struct Craters {
    lattice: Lattice,
    cell_size: f32,
    /// The share of cells that hold one.
    density: f32,
}

impl Craters {
    pub(super) fn new(cell_size: f64, density: f32, random: &mut Random) -> Self {
        Self { lattice: Lattice::new(cell_size, random), cell_size: cell_size as f32, density }
    }

    /// The height that they add, in planet radii, and the brightness of fresh debris. `wobble` roughens their rims.
    #[inline]
    pub(super) fn at(&self, direction: DVec3, wobble: f32) -> Vec2 {
        let (cell, within) = self.lattice.locate(direction);
        let bits = mix(cell.into());
        let random = |byte: u32| f32::from((bits >> (8 * byte)) as u8) * (1.0 / 255.0);
        if random(0) >= self.density {
            return Vec2::ZERO;
        }
        let reach = 0.28 + 0.22 * random(1);
        let squared =
            within.distance_squared(reach + Vec3A::new(random(2), random(3), random(4)) * (1.0 - 2.0 * reach));
        if squared >= reach * reach {
            return Vec2::ZERO;
        }
        let (squared, age) = (squared / (reach * reach), random(5));
        // In radii of the rim.
        let distance = squared.sqrt() * REACH * (1.0 + 0.25 * wobble * (1.0 - squared));
        let debris = ease(REACH, 0.8, distance);
        let bowl = ease(1.03, 0.55 - 0.3 * age, distance);
        let freshness = 1.0 - 0.8 * age;
        let height = (0.4 * debris * debris - bowl) * freshness * reach * self.cell_size * 0.1;
        Vec2::new(height, debris * (1.0 - 0.6 * bowl) * ease(0.6, 1.1, freshness))
    }
}
