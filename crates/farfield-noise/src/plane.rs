//! Noise over an endless plane, and the curves that shape noise.

use glam::FloatExt;

use crate::random::mix;

/// Four octaves of Perlin's noise, mostly within ±0.5, whose largest shapes are about 1 across.
#[cfg(feature = "perlin")]
pub fn fractal(seed: u32) -> impl Fn([f64; 2]) -> f64 + Sync {
    use noise::{Fbm, MultiFractal, NoiseFn, Perlin};
    let octaves = Fbm::<Perlin>::new(seed).set_octaves(4).set_persistence(0.55);
    move |point| octaves.get(point)
}

/// Value noise from -1 to 1, with one random value at each whole `x` and `z`.
#[inline]
pub fn value_noise(x: f64, z: f64, seed: u64) -> f32 {
    // Shifted so that truncating rounds down.
    let [x, z] = [x, z].map(|at| at + 1e6);
    let (column, row) = (x as u32, z as u32);
    let [u, v] = [x - f64::from(column), z - f64::from(row)].map(|share| ease(0.0, 1.0, share as f32));
    let value = |column: u32, row: u32| {
        (mix(seed ^ (u64::from(column) << 32 | u64::from(row))) as i32) as f32 / 2_147_483_648.0
    };
    let line = |row: u32| value(column, row).lerp_monotonic(value(column + 1, row), u);
    line(row).lerp_monotonic(line(row + 1), v)
}

/// The floor and the fraction. `f32::floor` is a library call on plain x86-64, and too slow for inner loops.
#[inline(always)]
pub fn split(value: f32) -> (i32, f32) {
    let whole = value as i32 - i32::from(value < (value as i32) as f32);
    (whole, value - whole as f32)
}

/// Goes smoothly from 0 to 1 as `value` goes from `from` to `to`, which may be in either order.
#[inline(always)]
pub fn ease(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) * (1.0 / (to - from))).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
