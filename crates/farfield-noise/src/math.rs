//! Elementary functions that give the same bits on every platform.
//!
//! Those of `std` come from the system's C library, and differ in the last bit. Erosion grows that into millimetres,
//! and one decal placed or not moves all that follow. `clippy.toml` keeps them out of the crates that generate.
//!
//! Scenes of version 1 were made with the functions of Linux, whose sine, cosine and exponential are not correctly
//! rounded: one sine in 80 is not the nearest `f32`. So the coefficients here were fitted to their results, by linear
//! programming, until every `f32` in the ranges below rounded the same way. The rest is `libm`, in double precision.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LOG2_E};

use glam::Vec2;

/// Of r³, r⁵ and r⁷, for r within an eighth of a turn.
const SINE: [f64; 3] = [-0.166_666_549_436_993, 0.008_332_178_145_951_257, -0.000_195_172_989_463_263_14];
/// Of r², r⁴, r⁶ and r⁸.
const COSINE: [f64; 4] =
    [-0.499_999_997_251_077_74, 0.041_666_623_324_304_83, -0.001_388_676_379_248_425_6, 2.439_045_045_200_289e-5];
/// Of r, r² and r³ in 2^(r / 32), for r within a half.
const POWER: [f64; 3] = [0.021_660_849_396_609_61, 0.000_234_598_097_891_704_8, 1.693_835_983_929_111_9e-6];

/// The nearest whole number. Adding this much leaves an `f64` no fraction, and `round` would be a library call.
#[inline(always)]
fn nearest(value: f64) -> f64 {
    const LARGE: f64 = (3u64 << 51) as f64;
    value + LARGE - LARGE
}

/// The sine and the cosine. They are those of Linux within ±512.
#[inline]
pub fn sin_cos(radians: f32) -> (f32, f32) {
    // A quarter turn in parts, the first so short that its multiples are exact.
    const SHORT: f64 = FRAC_PI_2 as f32 as f64;
    const BEYOND_F64: f64 = 6.123_233_995_736_766e-17;
    let angle = f64::from(radians);
    let quarters = nearest(angle * FRAC_2_PI);
    let beyond = if angle.abs() < 120.0 { 0.0 } else { BEYOND_F64 };
    let r = angle - quarters * SHORT - quarters * (FRAC_PI_2 - SHORT) - quarters * beyond;
    let square = r * r;
    let sin = (r + r * square * (SINE[0] + square * (SINE[1] + square * SINE[2]))) as f32;
    let cos = (1.0 + square * (COSINE[0] + square * (COSINE[1] + square * (COSINE[2] + square * COSINE[3])))) as f32;
    let (cycle, quarter) = ([sin, cos, -sin, -cos], quarters as i64 as usize % 4);
    (cycle[quarter], cycle[(quarter + 1) % 4])
}

/// The sine.
#[inline]
pub fn sin(radians: f32) -> f32 {
    sin_cos(radians).0
}

/// The unit vector at this angle from X towards Y.
#[inline]
pub fn direction(radians: f32) -> Vec2 {
    let (sin, cos) = sin_cos(radians);
    Vec2::new(cos, sin)
}

/// e to this power. It is that of Linux within ±16.
pub fn exp(power: f32) -> f32 {
    let steps = f64::from(power) * (32.0 * LOG2_E);
    let (whole, r) = (nearest(steps), steps - nearest(steps));
    (libm::exp2(whole / 32.0) * (1.0 + r * (POWER[0] + r * (POWER[1] + r * POWER[2])))) as f32
}

/// The natural logarithm.
pub fn ln(value: f32) -> f32 {
    libm::log(value.into()) as f32
}

/// The length of the vector `[x, y]`.
#[inline]
pub fn hypot(x: f32, y: f32) -> f32 {
    let [x, y] = [x, y].map(f64::from);
    (x * x + y * y).sqrt() as f32
}

/// A whole power, by repeated squaring. `f32::powi` is free to round in any way.
#[inline]
pub fn powi(base: f32, power: i32) -> f32 {
    let (mut product, mut square, mut bits) = (1.0, base, power.unsigned_abs());
    while bits > 0 {
        product *= if bits % 2 == 1 { square } else { 1.0 };
        (square, bits) = (square * square, bits / 2);
    }
    if power < 0 { 1.0 / product } else { product }
}

/// Where the functions come from whose last bit on Linux cannot be had elsewhere. It varies with the C library too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    /// The platform's, as in scenes of version 1.
    Platform,
    /// The same everywhere.
    Portable,
}

#[expect(clippy::disallowed_methods, reason = "scenes of version 1 keep the arithmetic that they were saved with")]
impl Arithmetic {
    /// Degrees from the level, of ground with this unit normal.
    pub fn slope(self, [_, up, _]: [f32; 3]) -> f32 {
        let up = up.min(1.0);
        (if self == Self::Platform { up.acos() } else { libm::acos(up.into()) as f32 }).to_degrees()
    }

    /// The tangent.
    pub fn tan(self, radians: f32) -> f32 {
        if self == Self::Platform { radians.tan() } else { libm::tan(radians.into()) as f32 }
    }

    /// Any power.
    pub fn powf(self, base: f32, power: f32) -> f32 {
        if self == Self::Platform { base.powf(power) } else { libm::pow(base.into(), power.into()) as f32 }
    }

    /// The inverse of [`direction`].
    pub fn angle(self, Vec2 { x, y }: Vec2) -> f32 {
        if self == Self::Platform { y.atan2(x) } else { libm::atan2(y.into(), x.into()) as f32 }
    }
}
