//! How a splat map stores its weights: all of them for a few materials, and each pixel's heaviest for many.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rayon::prelude::*;

use crate::area::Cells;
use crate::copy_on_write::copy_rows;
use crate::limits;

/// The weight of every material at one pixel.
pub(super) type Mix = [u8; limits::MATERIALS];

/// The four heaviest materials of a pixel, heaviest first. A place that is not needed is all zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Heaviest {
    /// Their indices.
    pub materials: [u8; 4],
    /// Their weights.
    pub weights: [u8; 4],
}

impl Heaviest {
    /// They take over the weight of the others, so that no rule shows through in its place.
    pub(super) fn of(mix: &[u8]) -> Self {
        let (mut kept, mut all) = ([(0, Reverse(0)); 4], 0);
        for (material, &weight) in (0..).zip(mix).filter(|(_, weight)| **weight > 0) {
            let mut next = (weight, Reverse(material));
            kept.iter_mut().for_each(|place| (*place, next) = (next.max(*place), next.min(*place)));
            all += u32::from(weight);
        }
        let sum = kept.iter().map(|&(weight, _)| u32::from(weight)).sum::<u32>().max(1);
        // Where the heaviest would pass 255 they all grow less, since their shares matter most.
        let all = all.min(255 * sum / u32::from(kept[0].0).max(1));
        let weights = kept.map(|(weight, _)| ((u32::from(weight) * all + sum / 2) / sum) as u8);
        Self { materials: kept.map(|(_, Reverse(material))| material), weights }
    }

    fn mix(self) -> Mix {
        let mut mix = [0; limits::MATERIALS];
        (0..4).for_each(|place| mix[usize::from(self.materials[place])] += self.weights[place]);
        mix
    }

    fn layer(self, layer: usize) -> [u8; 4] {
        let mut weights = [0; 4];
        for place in (0..4).filter(|&place| usize::from(self.materials[place] / 4) == layer) {
            weights[usize::from(self.materials[place] % 4)] += self.weights[place];
        }
        weights
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Weights {
    Layers(Vec<Vec<[u8; 4]>>),
    Heaviest(Vec<Heaviest>, Unpacked),
}

/// Each layer, if someone has asked to borrow it since the last edit.
pub(super) struct Unpacked(Vec<OnceLock<Vec<[u8; 4]>>>);

impl Unpacked {
    fn new(layers: usize) -> Self {
        Self(vec![OnceLock::new(); layers])
    }
}

impl Clone for Unpacked {
    fn clone(&self) -> Self {
        Self::new(self.0.len())
    }
}

impl PartialEq for Unpacked {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len()
    }
}

impl Eq for Unpacked {}

impl Weights {
    pub(super) fn new(layers: Vec<Vec<[u8; 4]>>) -> Self {
        let (count, pixels) = (layers.len(), layers[0].len());
        let all = Self::Layers(layers);
        if 4 * count <= limits::MIXED_MATERIALS { all } else { Self::from_fn(pixels, count, |pixel| all.mix(pixel)) }
    }

    pub(super) fn from_fn(pixels: usize, layers: usize, mix: impl Fn(usize) -> Mix + Sync) -> Self {
        let pixels = (0..pixels).into_par_iter();
        if 4 * layers > limits::MIXED_MATERIALS {
            return Self::Heaviest(pixels.map(|pixel| Heaviest::of(&mix(pixel))).collect(), Unpacked::new(layers));
        }
        let layer = |layer: usize| pixels.clone().map(|pixel| mix(pixel).as_chunks().0[layer]).collect();
        Self::Layers((0..layers).map(layer).collect())
    }

    pub(super) fn layer_count(&self) -> usize {
        match self {
            Self::Layers(layers) => layers.len(),
            Self::Heaviest(_, unpacked) => unpacked.0.len(),
        }
    }

    pub(super) fn layer(&self, layer: usize) -> &[[u8; 4]] {
        match self {
            Self::Layers(layers) => &layers[layer],
            Self::Heaviest(pixels, unpacked) => {
                unpacked.0[layer].get_or_init(|| pixels.iter().map(|pixel| pixel.layer(layer)).collect())
            }
        }
    }

    pub(super) fn layer_at(&self, layer: usize, pixel: usize) -> [u8; 4] {
        match self {
            Self::Layers(layers) => layers[layer][pixel],
            Self::Heaviest(pixels, _) => pixels[pixel].layer(layer),
        }
    }

    pub(super) fn mix(&self, pixel: usize) -> Mix {
        match self {
            Self::Layers(layers) => {
                let mut mix = [0; limits::MATERIALS];
                mix.as_chunks_mut().0.iter_mut().zip(layers).for_each(|(four, layer)| *four = layer[pixel]);
                mix
            }
            Self::Heaviest(pixels, _) => pixels[pixel].mix(),
        }
    }

    /// `newest` is kept however light it is, or weak strokes could never add up.
    pub(super) fn set_mix(&mut self, pixel: usize, mut mix: Mix, newest: usize) {
        match self {
            Self::Layers(layers) => {
                layers.iter_mut().zip(mix.as_chunks().0).for_each(|(layer, four)| layer[pixel] = *four);
            }
            Self::Heaviest(pixels, _) => {
                let others = (0..mix.len()).filter(|&material| material != newest && mix[material] > 0);
                if mix[newest] > 0
                    && others.clone().count() == 4
                    && let Some(lightest) = others.min_by_key(|&material| mix[material])
                {
                    mix[newest] = mix[newest].saturating_add(std::mem::take(&mut mix[lightest]));
                }
                pixels[pixel] = Heaviest::of(&mix);
            }
        }
    }

    /// To be called with every edit.
    pub(super) fn forget_unpacked(&mut self) {
        if let Self::Heaviest(_, unpacked) = self {
            *unpacked = unpacked.clone();
        }
    }

    pub(super) fn grow_to(&mut self, count: usize) {
        match self {
            Self::Layers(layers) if 4 * count <= limits::MIXED_MATERIALS => {
                layers.resize(count, vec![[0; 4]; layers[0].len()]);
            }
            Self::Layers(layers) => *self = Self::from_fn(layers[0].len(), count, |pixel| self.mix(pixel)),
            Self::Heaviest(_, unpacked) => *unpacked = Unpacked::new(count),
        }
    }

    /// `from` is stored alike, and both are `width` wide.
    pub(super) fn copy_cells(&mut self, from: &Self, width: u32, cells: Cells) {
        self.forget_unpacked();
        match (self, from) {
            (Self::Layers(to), Self::Layers(from)) => {
                to.iter_mut().zip(from).for_each(|(to, from)| copy_rows(to, from, width, cells));
            }
            (Self::Heaviest(to, _), Self::Heaviest(from, _)) => copy_rows(to, from, width, cells),
            (to, _) => *to = from.clone(),
        }
    }
}
