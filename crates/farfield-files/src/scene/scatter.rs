//! Where the copies of a scattered decal fall.
//!
//! Saved scenes name copies by their place in this sequence, so it must never change.

use farfield_model::{Area, Decal, Heightfield};
use farfield_noise::math::Arithmetic;
use farfield_noise::{Random, mix};

/// How to strew copies of one decal.
#[derive(Debug, Clone)]
pub(crate) struct Scatter {
    pub(crate) count: usize,
    pub(crate) seed: u64,
    /// The whole world, if there is none.
    pub(crate) area: Option<Area>,
    pub(crate) scale: [f32; 2],
    pub(crate) random_rotation: bool,
    pub(crate) slopes: Option<[f32; 2]>,
    pub(crate) heights: Option<[f32; 2]>,
}

/// With fewer than one suitable place in this many, the search ends early.
const TRIES_A_COPY: usize = 200;
const FIRST_TRIES: usize = 10_000;

impl Scatter {
    /// The copies: `count` of them, unless hardly any ground suits.
    pub(crate) fn place(&self, model: Decal, ground: &Heightfield, arithmetic: Arithmetic) -> Vec<Decal> {
        let area = self.area.unwrap_or(ground.area());
        let mut random = Random::new(mix(self.seed));
        let mut between =
            |low: f64, high: f64| low + (high - low) * ((random.bits() >> 11) as f64 / (1u64 << 53) as f64);
        let mut copies = Vec::with_capacity(self.count);
        let mut tries = 0;
        while copies.len() < self.count && tries < FIRST_TRIES + TRIES_A_COPY * copies.len() {
            tries += 1;
            // Always four draws, so that one setting does not move what the others decide.
            let position = [0, 1].map(|axis| between(area.min()[axis], area.max()[axis]));
            let rotation = between(0.0, 360.0) as f32;
            let scale = between(self.scale[0].into(), self.scale[1].into()) as f32;
            if self.suits(position, ground, arithmetic) {
                let copy = model.with_position(position).with_size(model.size().map(|side| side * scale));
                copies.push(if self.random_rotation { copy.with_rotation(rotation) } else { copy });
            }
        }
        copies
    }

    fn suits(&self, position: [f64; 2], ground: &Heightfield, arithmetic: Arithmetic) -> bool {
        let slope = || arithmetic.slope(ground.normal_at(position));
        self.heights.is_none_or(|[low, high]| (low..=high).contains(&ground.height_at(position)))
            && self.slopes.is_none_or(|[low, high]| (low..=high).contains(&slope()))
    }
}
