//! The ground past the world's edge: the world's mirror images, made higher here and lower there, and open sea where
//! the edge is sea. It is textured by `mirrored` in terrain/horizon.glsl.

use farfield_noise::ease;
use farfield_world::Heightfield;
use glam::{DVec2, FloatExt};

/// By how much of their height the hills may grow or shrink.
const SWELL: f32 = 0.4;
const SEA_DEPTH: f32 = 40.0;
const RIM_DEPTH: f32 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Horizon {
    pub(crate) reach: f64,
    pub(super) sea_level: Option<f32>,
    /// The height that hills grow and shrink from.
    floor: f32,
}

/// The place in the world that X and Z show.
pub(super) fn mirrored(position: DVec2, world_size: DVec2) -> DVec2 {
    let copy = (position / world_size).round();
    (position - copy * world_size) * (1.0 - 2.0 * copy.rem_euclid(DVec2::splat(2.0)))
}

impl Horizon {
    pub(super) fn new(ground: &Heightfield, reach: f64, sea_level: Option<f32>) -> Self {
        Self { reach, sea_level, floor: sea_level.unwrap_or(ground.range()[0]) }
    }

    /// The height at X and Z outside the world. It meets the world's own along the edge.
    pub(super) fn height(&self, ground: &Heightfield, position: DVec2) -> f32 {
        let size = DVec2::from_array(ground.world_size());
        let (mirrored, edge) = (mirrored(position, size), position.clamp(-size / 2.0, size / 2.0));
        let (outside, at) = (position.distance(edge), (position / size.min_element()).as_vec2());
        let worlds = (outside / size.min_element()) as f32;
        let wave = (2.3 * at.x + 1.3 * (1.9 * at.y).sin()).sin() * (2.9 * at.y + 1.1 * (1.7 * at.x).cos()).cos();
        let floor = self.floor;
        let height =
            floor + (ground.height_at(mirrored.to_array()) - floor) * (1.0 + SWELL * wave * ease(0.0, 0.5, worlds));
        let Some(level) = self.sea_level else { return height };

        // The share of sea along a stretch of the edge, which wanders and widens further out.
        let along = (position - edge).perp();
        let is_sea = |step: i32| {
            let probe = edge + along * (0.08 * f64::from(step) + 0.3 * f64::from(wave));
            ease(1.0, -1.0, ground.height_at(probe.to_array()) - level)
        };
        let sea = (-3..=3).map(is_sea).sum::<f32>() / 7.0;
        let height = height.lerp(height.min(level - SEA_DEPTH), ease(0.0, 0.9, sea) * ease(0.0, 0.06, worlds));
        // Water shows only where a ray meets its bed, so the bed comes up to close the far end.
        height.lerp(height.max(level - RIM_DEPTH), ease(0.6, 0.9, (outside / self.reach) as f32))
    }

    /// Heights that it stays between.
    pub(crate) fn bounds(&self, ground: &Heightfield) -> [f32; 2] {
        let [low, high] = ground.bounds_in(ground.area()).0;
        let floor = self.sea_level.unwrap_or(low);
        let slack = SWELL * (high - floor).abs().max((low - floor).abs());
        [(low - slack).min(floor - SEA_DEPTH), (high + slack).max(floor)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use farfield_noise::unit_of as random;

    #[test]
    fn it_meets_the_edge_keeps_to_its_bounds_and_leaves_the_sea_open() {
        let coast = |[x, z]: [f64; 2]| (-x / 10.0 + 5.0 * (z / 40.0).sin()) as f32;
        let ground = Heightfield::from_fn(65, 33, [1000.0, 700.0], coast).unwrap();
        let horizon = Horizon::new(&ground, 5000.0, Some(0.0));
        let [low, high] = horizon.bounds(&ground);
        for probe in 0..2000 {
            let unit = DVec2::from_array([0, 1].map(|axis| f64::from(random([probe, axis, 7])) * 2.0 - 1.0));
            let edge = unit / unit.abs().max_element() * DVec2::new(500.0, 350.0);
            assert!((horizon.height(&ground, edge * 1.000_001) - ground.height_at(edge.to_array())).abs() < 0.01);
            assert!((low..=high).contains(&horizon.height(&ground, edge + unit * 5000.0)));
            assert!(horizon.height(&ground, DVec2::new(2800.0, 0.0) + unit * DVec2::new(2200.0, 300.0)) < 0.0);
        }
    }
}
