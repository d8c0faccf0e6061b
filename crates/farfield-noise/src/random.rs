//! Seeded randomness that is the same on every platform and in every release of our dependencies.

use std::f32::consts::TAU;

use glam::Vec2;

use crate::math;

/// Scrambles the bits of a number (the finaliser of SplitMix64).
#[inline]
pub fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}

/// A number from 0 to 1 that depends on `key` alone.
#[inline]
pub fn unit_of(key: [u32; 3]) -> f32 {
    let mixed = key.into_iter().fold(0x51ed_270b_u32, |state, word| {
        let state = (state ^ word).wrapping_mul(0x9e37_79b1);
        (state ^ state >> 15).wrapping_mul(0x85eb_ca77).rotate_left(17)
    });
    (mixed.wrapping_mul(0x9e37_79b1) >> 8) as f32 / (1 << 24) as f32
}

/// A stream of random numbers (SplitMix64).
#[derive(Debug, Clone)]
pub struct Random(u64);

impl Random {
    /// The stream of a seed.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A stream that belongs to one cell of a grid, so that cells can be visited in any order.
    #[inline]
    pub fn of_cell(seed: u64, x: i32, y: i32) -> Self {
        let cell = u64::from(x as u32) << 32 | u64::from(y as u32);
        Self((cell ^ seed.wrapping_mul(0xd6e8_feb8_6659_fd93)).wrapping_mul(0xa076_1d64_78bd_642f))
    }

    /// The next 64 bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.0)
    }

    /// From 0 up to 1.
    #[inline]
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as u32 as f32 / (1 << 24) as f32
    }

    /// From `low` up to `high`.
    #[inline]
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// Within `reach` of 0, and more often near it.
    #[inline]
    pub fn spread(&mut self, reach: f32) -> f32 {
        (self.unit() - self.unit()) * reach
    }

    /// A size by the power law of broken rock and litter: many small ones and few large.
    #[inline]
    pub fn size(&mut self, smallest: f32, largest: f32) -> f32 {
        let [low, high] = [largest, smallest].map(|size| (f64::from(size) * f64::from(size)).recip() as f32);
        self.between(low, high).sqrt().recip()
    }

    /// The same with its bounds rounded twice, which is how the first release came to draw gravel and scree.
    pub fn size_in_f32(&mut self, smallest: f32, largest: f32) -> f32 {
        self.between((largest * largest).recip(), (smallest * smallest).recip()).sqrt().recip()
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f32) -> bool {
        self.unit() < probability
    }

    /// A point of the unit square.
    #[inline]
    pub fn point(&mut self) -> Vec2 {
        Vec2::new(self.unit(), self.unit())
    }

    /// A unit vector.
    #[inline]
    pub fn direction(&mut self) -> Vec2 {
        math::direction(self.unit() * TAU)
    }

    /// A point within `radius` of the origin, evenly spread.
    pub fn in_disc(&mut self, radius: f32) -> Vec2 {
        self.direction() * self.unit().sqrt() * radius
    }

    /// Any of the choices.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f32) as usize]
    }
}
