//! What covers the ground where height and slope alone cannot tell: the marks of water, rockfall and sun.

use farfield_model::{SplatMap, WorldError};
use farfield_noise::{BROAD, FINE, Random, ease};
use glam::Vec2;
use rayon::prelude::*;

use super::field::{EXTENT, Field};
use super::frame::Frame;
use super::land::Land;
use super::materials::{Ground, Zones};
use super::ways::Ways;

/// Pixels a side.
const SIDE: usize = 1024;

/// The share of each material in each pixel. What is left over belongs to the placement rules.
pub(super) struct Cover {
    weights: Vec<[u8; 8]>,
    /// Rise over run in the finished world.
    pub(super) steepness: Field,
}

impl Cover {
    pub(super) fn new(land: &Land, ways: &Ways, zones: Zones, frame: Frame, random: &mut Random) -> Self {
        let ground = land.heights.resampled(SIDE + 1);
        let mut steepness = ground.steepness();
        steepness.update(|_, _, steepness| steepness * frame.steepening());
        let surroundings = ground.resampled(257).blurred(3);
        let (cliff, shift) = (zones.cliff_steepness, random.point());

        let weights_at = |position: Vec2| {
            let (height, slope) = (ground.at(position), steepness.at(position) / cliff);
            let turned = Vec2::new(0.6, 0.8).rotate(position);
            let (patches, fields) = (BROAD.at(turned / 1300.0 + shift), BROAD.at(position / 470.0 - shift));
            let speckle = FINE.at(turned / 2100.0 + shift);
            // Positive on spurs, which are dry, and negative in hollows.
            let exposure = ((height - surroundings.at(position)) / 14.0).clamp(-1.5, 1.5);
            let sunny =
                (surroundings.at(position - Vec2::Y * 30.0) - surroundings.at(position + Vec2::Y * 30.0)) / 40.0;
            let water = land.water.at(position + Vec2::new(fields, patches) * 6.0 * ease(0.3, 0.0, slope));
            let (river, road) = (ways.from_river.at(position), ways.from_road.at(position));

            let mut mix = Mix::default();
            let soft = ease(0.97, 0.75, slope);
            // Hillsides are left partly to the rules, whose noise is finer than these pixels.
            let lowland = ease(520.0, 330.0, height) * soft * (1.0 - 0.3 * ease(0.25, 0.5, slope));
            let dryness =
                0.5 * patches + 0.45 * fields + 0.2 * speckle + 0.6 * exposure + 0.6 * sunny + height / 600.0 - 0.2;
            mix.lay(Ground::Grass, lowland);
            // Dust dries the verges, which also shows a road from further off than its own width would.
            mix.lay(Ground::DryGrass, lowland * ease(-0.7, 2.2, dryness + 0.9 * ease(9.0, 2.0, road)));
            let scrub = 0.45 * fields - 0.6 * patches + 0.6 * speckle - 0.35 * exposure - 0.7 * sunny
                + 1.4 * ease(0.15, 0.55, slope);
            let bank = 1.7 * ease(44.0, 26.0, river) + ease(15.0, 50.0, water);
            mix.lay(
                Ground::Heath,
                ease(480.0, 330.0, height) * soft * ease(0.9, 1.5, scrub + 0.9 * bank) * ease(6.0, 14.0, road),
            );
            mix.lay(Ground::Soil, soft * 0.55 * ease(1.9, 2.9, speckle - 0.4 * fields + slope * 0.8));
            let rubble = land.talus.at(position) * (1.0 + 0.3 * speckle);
            mix.lay(Ground::Scree, ease(1.05, 0.85, slope) * ease(0.3, 2.5, rubble) * ease(820.0, 700.0, height));
            let brook = ease(60.0, 150.0, water * (1.0 + 0.3 * speckle))
                * ease(25.0, 44.0, river)
                * ease(90.0, 200.0, position.length());
            let bars = ease(16.0, 7.0, river + 5.0 * fields + 2.0 * speckle);
            mix.lay(Ground::Gravel, (brook * soft).max(bars));
            // Snow lasts far below the snow line in shaded gullies.
            let chill = zones.chill(frame.height(height)) - 0.1 * exposure - 0.1 * sunny + 0.02 * speckle;
            mix.lay(Ground::Snow, ease(0.97, 1.03, chill) * ease(1.3, 1.05, slope + 0.2 * exposure));
            mix.0.map(|share| (share * 255.0 + 0.5) as u8)
        };
        let centre = |pixel: usize| (Vec2::new((pixel % SIDE) as f32, (pixel / SIDE) as f32) + 0.5) / SIDE as f32 - 0.5;
        let weights = (0..SIDE * SIDE).into_par_iter().map(|pixel| weights_at(centre(pixel) * EXTENT)).collect();
        Self { weights, steepness }
    }

    /// The share of one material at a place in the model, from 0 to 1.
    pub(super) fn share(&self, ground: Ground, position: Vec2) -> f32 {
        let pixel = ((position / EXTENT + 0.5) * SIDE as f32).as_usizevec2().min([SIDE - 1; 2].into());
        f32::from(self.weights[pixel.y * SIDE + pixel.x][ground as usize]) / 255.0
    }

    pub(super) fn splat(&self) -> Result<SplatMap, WorldError> {
        let layer = |first: usize| self.weights.iter().map(|all| [0, 1, 2, 3].map(|i| all[first + i])).collect();
        Ok(SplatMap::new(SIDE as u32, SIDE as u32, vec![layer(0), layer(4)])?.with_over_rules(true))
    }
}

#[derive(Default)]
struct Mix([f32; 8]);

impl Mix {
    /// Covers a `share` of what is there.
    #[inline]
    fn lay(&mut self, ground: Ground, share: f32) {
        self.0.iter_mut().for_each(|weight| *weight *= 1.0 - share);
        self.0[ground as usize] += share;
    }
}
