//! Tiling noise in tables. One look-up stands for many octaves, which is what makes megapixels of it affordable.

use std::sync::LazyLock;

use glam::{FloatExt, Vec2};

use crate::math;
use crate::plane::ease;
use crate::random::Random;

const SIDE: usize = 512;

/// Noise with period 1, mean 0 and standard deviation 1.
pub struct Grain(Box<[f32; SIDE * SIDE]>);

/// Clouds: mostly shapes a quarter of the period across, with ever fainter detail.
pub static BROAD: LazyLock<Grain> = LazyLock::new(|| Grain::new(&[3, 5, 11, 23, 47, 97], 0.58));
/// Mottling: shapes from a twentieth of the period down, about equally strong.
pub static FINE: LazyLock<Grain> = LazyLock::new(|| Grain::new(&[19, 41, 83, 171], 0.8));

impl Grain {
    /// Gradient noise with so many `cells` a side in each octave, each `gain` times as strong as the one before.
    fn new(cells: &[usize], gain: f32) -> Self {
        let mut values = vec![0.0; SIDE * SIDE];
        for (octave, &count) in cells.iter().enumerate() {
            let mut random = Random::new(count as u64);
            let strength = math::powi(gain, octave as i32);
            let gradients: Vec<Vec2> = (0..count * count).map(|_| random.direction() * strength).collect();
            add_octave(&mut values, &gradients, random.unit() * count as f32, 1.0, f32::lerp);
        }
        let mean = values.iter().sum::<f32>() / values.len() as f32;
        let deviation =
            (values.iter().map(|value| math::powi(value - mean, 2)).sum::<f32>() / values.len() as f32).sqrt();
        let values: Box<[f32]> = values.iter().map(|value| (value - mean) / deviation).collect();
        Self(values.try_into().expect("the table was made at this size"))
    }

    /// The value at a point, where 1 is the period.
    #[inline(always)]
    pub fn at(&self, point: Vec2) -> f32 {
        // Texels in fixed point, with ten bits of fraction.
        let (x, y) = ((point.x * (SIDE << 10) as f32) as i64, (point.y * (SIDE << 10) as f32) as i64);
        let (across, down) = ((x & 1023) as f32 / 1024.0, (y & 1023) as f32 / 1024.0);
        let (left, top) = ((x >> 10) as usize % SIDE, (y >> 10) as usize % SIDE * SIDE);
        let (right, bottom) = ((left + 1) % SIDE, (top + SIDE) % (SIDE * SIDE));
        let upper = self.0[top + left].lerp(self.0[top + right], across);
        upper.lerp(self.0[bottom + left].lerp(self.0[bottom + right], across), down)
    }
}

/// Adds gradient noise that tiles to a square of `values`, from a square of `gradients` moved by `shift` cells.
/// The two usual forms of `lerp` round differently, and each caller's values must stay.
#[inline]
pub fn add_octave(values: &mut [f32], gradients: &[Vec2], shift: f32, amplitude: f32, lerp: fn(f32, f32, f32) -> f32) {
    let (side, count) = (values.len().isqrt(), gradients.len().isqrt());
    let span = |pixel: usize| {
        let at = (pixel * count) as f32 / side as f32 + shift;
        (at as usize % count, (at as usize + 1) % count, at.fract(), ease(0.0, 1.0, at.fract()))
    };
    let spans: Vec<_> = (0..side).map(span).collect();
    for (line, &(top, bottom, y, down)) in values.chunks_mut(side).zip(&spans) {
        for (value, &(left, right, x, across)) in line.iter_mut().zip(&spans) {
            let row = |row: usize, y: f32| {
                let from = |column: usize, x: f32| gradients[row * count + column].dot(Vec2::new(x, y));
                lerp(from(left, x), from(right, x - 1.0), across)
            };
            *value += amplitude * lerp(row(top, y), row(bottom, y - 1.0), down);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_repeats_and_has_no_step_at_its_edge() {
        let mut random = Random::new(1);
        for _ in 0..200 {
            let point = random.point();
            assert!((BROAD.at(point) - BROAD.at(point + Vec2::new(-2.0, 3.0))).abs() < 1e-3);
            assert!((BROAD.at(point.with_x(-0.001)) - BROAD.at(point.with_x(0.001))).abs() < 0.3);
        }
    }
}
