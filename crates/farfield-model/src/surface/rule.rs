use farfield_noise::math;
use glam::Vec2;

use crate::material::Placement;

/// The standard deviation of the noise that is compared with a threshold.
const NOISE_SPREAD: f32 = 0.16;
/// Past any height or slope, and still finite after scaling.
const UNLIMITED: f32 = 1e9;

/// A placement, in the terms in which the query and the shaders test it.
#[derive(Debug, Clone, Copy)]
pub struct Rule {
    /// The lowest and the highest.
    pub heights: [f32; 2],
    /// One over the fade.
    pub height_rate: f32,
    /// The gentlest and the steepest, in degrees.
    pub slopes: [f32; 2],
    /// One over the fade.
    pub slope_rate: f32,
    /// The noise above which it lies.
    pub threshold: f32,
    /// How much of each of two fields makes its noise.
    pub noise: [f32; 2],
}

impl Rule {
    /// That of the material at `index`.
    pub fn new(placement: Placement, index: usize) -> Self {
        let ([lowest, highest, height_fade], [gentlest, steepest, slope_fade]) =
            (placement.heights(), placement.slopes());
        // The logistic curve is close enough to the noise's distribution to turn a share of the ground into a threshold.
        let odds_against = (1.0 - placement.coverage()) / placement.coverage();
        Self {
            heights: [lowest, highest].map(|height| height.clamp(-UNLIMITED, UNLIMITED)),
            height_rate: 1.0 / height_fade.max(0.01),
            slopes: [
                if gentlest > 0.0 { gentlest } else { -UNLIMITED },
                if steepest < 90.0 { steepest } else { UNLIMITED },
            ],
            slope_rate: 1.0 / slope_fade.max(0.01),
            threshold: (libm::logf(odds_against) * NOISE_SPREAD / 1.7).clamp(-2.0, 2.0),
            // Golden-angle steps keep any two materials' noise as unlike as two fields allow.
            noise: math::direction(index as f32 * 2.4).to_array(),
        }
    }

    /// 1 where it holds, and 0 where it does not.
    pub(super) fn holds(&self, height: f32, slope: f32, fields: Vec2) -> f32 {
        const HEIGHT_FRAY: f32 = 2.0;
        const SLOPE_FRAY: f32 = 1.6;
        const PATCH_CRISPNESS: f32 = 7.0;
        let (noise, inside) =
            (fields.dot(self.noise.into()), |value: f32, [low, high]: [f32; 2]| (value - low).min(high - value));
        let by_height = inside(height, self.heights) * self.height_rate + noise * HEIGHT_FRAY;
        let by_slope = inside(slope, self.slopes) * self.slope_rate + noise * SLOPE_FRAY;
        let by_patch = (noise - self.threshold) * PATCH_CRISPNESS;
        [by_height, by_slope, by_patch].map(|lead| (lead + 0.5).clamp(0.0, 1.0)).into_iter().product()
    }
}
