//! Seeded randomness that is the same on every platform and in every release of our dependencies.

use std::f32::consts::TAU;

use glam::Vec2;

/// A stream of random numbers (SplitMix64).
#[derive(Debug, Clone)]
pub(super) struct Random(u64);

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A stream that belongs to one cell of a grid, so that cells can be visited in any order.
    #[inline]
    pub(super) fn of_cell(seed: u64, x: i32, y: i32) -> Self {
        let cell = u64::from(x as u32) << 32 | u64::from(y as u32);
        Self((cell ^ seed.wrapping_mul(0xd6e8_feb8_6659_fd93)).wrapping_mul(0xa076_1d64_78bd_642f))
    }

    #[inline]
    pub(super) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// From 0 up to 1.
    #[inline]
    pub(super) fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as u32 as f32 / (1 << 24) as f32
    }

    #[inline]
    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// Within `reach` of 0, and more often near it.
    #[inline]
    pub(super) fn spread(&mut self, reach: f32) -> f32 {
        (self.unit() - self.unit()) * reach
    }

    /// A size by the power law of broken rock and litter: many small ones and few large.
    pub(super) fn size(&mut self, smallest: f32, largest: f32) -> f32 {
        self.between(largest.powi(-2), smallest.powi(-2)).sqrt().recip()
    }

    pub(super) fn chance(&mut self, probability: f32) -> bool {
        self.unit() < probability
    }

    /// A point of the unit square.
    #[inline]
    pub(super) fn point(&mut self) -> Vec2 {
        Vec2::new(self.unit(), self.unit())
    }

    pub(super) fn direction(&mut self) -> Vec2 {
        Vec2::from_angle(self.unit() * TAU)
    }

    /// A point within `radius` of the origin, evenly spread.
    pub(super) fn in_disc(&mut self, radius: f32) -> Vec2 {
        self.direction() * self.unit().sqrt() * radius
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f32) as usize]
    }
}
