//! Four independent fields of tiling fractal noise, which the renderer keeps as a texture.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use farfield_noise::{add_octave, math, unit_of};
use glam::{DVec2, Vec2, Vec4};

use super::bilinear;

/// Texels along a side of the noise.
pub const NOISE_SIDE: u32 = 256;

/// The texels, row by row.
pub fn noise_map() -> &'static [[u8; 4]] {
    static TEXELS: LazyLock<Vec<[u8; 4]>> = LazyLock::new(|| {
        let fields = [0, 1, 2, 3].map(field);
        (0..fields[0].len()).map(|index| fields.each_ref().map(|field| field[index])).collect()
    });
    &TEXELS
}

/// The fields less their mean, as a sampler reads them at `at`, where 1 is the period.
pub(crate) fn noise_at(at: DVec2) -> Vec4 {
    let (texels, side) = (noise_map(), i64::from(NOISE_SIDE));
    let texel =
        |[x, y]: [i64; 2]| texels[(y.rem_euclid(side) * side + x.rem_euclid(side)) as usize].map(f32::from).into();
    bilinear((at * f64::from(NOISE_SIDE) - 0.5).to_array(), texel) / 255.0 - 0.5
}

/// Gradient noise with a mean of 0.5 and a standard deviation near 0.14. The cell counts share few factors, so the
/// octaves' lattices do not line up.
fn field(seed: u32) -> Vec<u8> {
    let mut sum = vec![0.5; (NOISE_SIDE * NOISE_SIDE) as usize];
    for (cells, amplitude) in [(5, 0.36), (11, 0.30), (23, 0.24), (47, 0.18), (97, 0.14)] {
        let gradients: Vec<Vec2> =
            (0..cells * cells).map(|index| math::direction(unit_of([seed, cells, index]) * TAU)).collect();
        add_octave(&mut sum, &gradients, 0.0, amplitude, glam::FloatExt::lerp_monotonic);
    }
    sum.into_iter().map(|value| (value * 255.0 + 0.5) as u8).collect()
}
