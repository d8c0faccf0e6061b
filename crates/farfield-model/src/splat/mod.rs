mod weights;

use std::fmt;

pub use self::weights::Heaviest;
use self::weights::Weights;
use crate::area::{Area, Cells};
use crate::brush::Brush;
use crate::copy_on_write::Patch;
use crate::error::{WorldError, check_length, check_range};
use crate::limits;
use crate::surface::bilinear;

/// Material weights that cover the world with whole pixels.
///
/// Weights are data: 128 is 0.502, with no sRGB curve. On their own they count relative to their sum, and where all
/// are zero the first material shows.
///
/// With more than 16 materials it keeps the four heaviest of each pixel, in twice the memory of one layer.
#[derive(Clone, PartialEq, Eq)]
pub struct SplatMap {
    size: [u32; 2],
    weights: Weights,
    over_rules: bool,
}

impl SplatMap {
    /// Weights in layers of four materials each, in the order of the world's materials, north row first.
    pub fn new(width: u32, height: u32, layers: Vec<Vec<[u8; 4]>>) -> Result<Self, WorldError> {
        for side in [width, height] {
            check_range("a splat map's side in pixels", side, 1.0, limits::SPLAT_SIDE.into())?;
        }
        check_range("the number of splat layers", layers.len() as f64, 1.0, (limits::MATERIALS / 4) as f64)?;
        for layer in &layers {
            check_length("a splat layer's length in pixels", layer.len(), width as usize * height as usize)?;
        }
        Ok(Self { size: [width, height], weights: Weights::new(layers), over_rules: false })
    }

    /// Lays the weights over the materials' [placement](crate::Placement) rules, which fill what is left up to 255.
    pub fn with_over_rules(self, over_rules: bool) -> Self {
        Self { over_rules, ..self }
    }

    /// Whether the placement rules fill what the weights leave.
    pub fn is_over_rules(&self) -> bool {
        self.over_rules
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The weights, four materials a layer. Past four layers, each is unpacked when it is first asked for, and takes
    /// memory until the next edit.
    pub fn layers(&self) -> impl ExactSizeIterator<Item = &[[u8; 4]]> {
        (0..self.weights.layer_count()).map(|layer| self.weights.layer(layer))
    }

    /// One pixel of one layer, with nothing unpacked. Pixels count row by row.
    #[doc(hidden)]
    pub fn layer_at(&self, layer: usize, pixel: usize) -> [u8; 4] {
        self.weights.layer_at(layer, pixel)
    }

    /// The heaviest at a pixel, of the first `materials`.
    #[doc(hidden)]
    pub fn heaviest_at(&self, pixel: usize, materials: usize) -> Heaviest {
        match &self.weights {
            Weights::Heaviest(all, _) if all[pixel].materials.iter().all(|&it| usize::from(it) < materials) => {
                all[pixel]
            }
            weights => Heaviest::of(&weights.mix(pixel)[..materials]),
        }
    }

    /// An empty map to paint on, with pixels of a quarter metre where the world is small enough.
    pub(crate) fn blank(world_size: [f64; 2]) -> Self {
        let size = world_size.map(|metres| ((metres * 4.0) as u32).clamp(2, 2048));
        Self { size, weights: Weights::new(vec![vec![[0; 4]; (size[0] * size[1]) as usize]]), over_rules: true }
    }

    pub(crate) fn has_room_for(&self, material: usize) -> bool {
        material / 4 < self.weights.layer_count()
    }

    /// Makes room for the weights of `material`.
    pub(crate) fn extend_to(&mut self, material: usize) {
        if !self.has_room_for(material) {
            self.weights.grow_to(material / 4 + 1);
        }
    }

    /// Moves the weights of each material to the index that `moves` gives for it, or clears them if it gives none.
    pub(crate) fn rearranged(self, moves: &[Option<usize>]) -> Self {
        // Weights that were set ahead of their materials wait for them, unless their place is taken.
        let target = |from: usize| moves.get(from).copied().unwrap_or((!moves.contains(&Some(from))).then_some(from));
        let count = self.weights.layer_count();
        let moves: Vec<_> = (0..4 * count).filter_map(|from| Some((from, target(from)?))).collect();
        let count = moves.iter().map(|&(_, to)| to / 4 + 1).fold(count, usize::max);
        let weights = Weights::from_fn((self.size[0] * self.size[1]) as usize, count, |pixel| {
            let (old, mut new) = (self.weights.mix(pixel), [0; limits::MATERIALS]);
            moves.iter().for_each(|&(from, to)| new[to] = old[from]);
            new
        });
        Self { weights, ..self }
    }

    /// The ground under some pixels.
    #[doc(hidden)]
    pub fn area_of(&self, pixels: Cells, world_size: [f64; 2]) -> Area {
        let corner = |at: [u32; 2]| [0, 1].map(|i| (f64::from(at[i]) / f64::from(self.size[i]) - 0.5) * world_size[i]);
        Area::new(corner(pixels.min), corner(pixels.max))
    }

    fn pitch(&self, world_size: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| world_size[i] / f64::from(self.size[i]))
    }

    /// X and Z as a fractional column and row, which are whole at a pixel's centre.
    fn to_pixel(&self, position: [f64; 2], world_size: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|i| (position[i] + world_size[i] / 2.0) / self.pitch(world_size)[i] - 0.5)
    }

    /// Each material's weight at X and Z, from 0 to 1, blended between the pixels round it.
    pub(crate) fn weights_at(&self, position: [f64; 2], world_size: [f64; 2]) -> impl Iterator<Item = f32> {
        let (at, [width, height]) = (self.to_pixel(position, world_size), self.size.map(i64::from));
        let index = move |[x, y]: [i64; 2]| (y.clamp(0, height - 1) * width + x.clamp(0, width - 1)) as usize;
        (0..self.weights.layer_count()).flat_map(move |layer| {
            (bilinear(at, |pixel| self.layer_at(layer, index(pixel)).map(f32::from).into()) / 255.0).to_array()
        })
    }

    /// The pixels whose centres are in `area`.
    pub(crate) fn pixels_in(&self, area: Area, world_size: [f64; 2]) -> Cells {
        Cells::between(self.to_pixel(area.min(), world_size), self.to_pixel(area.max(), world_size), self.size)
    }

    /// Moves the weights of `pixels` towards `material`, as far as `brush` covers them.
    pub(crate) fn paint(&mut self, world_size: [f64; 2], brush: Brush, pixels: Cells, material: usize, strength: f32) {
        let pitch = self.pitch(world_size);
        self.weights.forget_unpacked();
        for pixel in pixels.iter() {
            let centre = [0, 1].map(|i| (f64::from(pixel[i]) + 0.5) * pitch[i] - world_size[i] / 2.0);
            let amount = strength * brush.effect_at(centre);
            if amount > 0.0 {
                self.shift_weights((pixel[1] * self.size[0] + pixel[0]) as usize, material, amount);
            }
        }
    }

    fn shift_weights(&mut self, pixel: usize, material: usize, amount: f32) {
        let mut mix = self.weights.mix(pixel);
        let weights = &mut mix[..4 * self.weights.layer_count()];
        let sum: f32 = weights.iter().copied().map(f32::from).sum();
        // Bring the weights to the scale on which they show, so that a stroke has the same effect everywhere.
        let full = if self.over_rules { sum.max(255.0) } else { sum };
        for (index, weight) in weights.iter_mut().enumerate() {
            let share = if full > 0.0 { f32::from(*weight) / full } else { f32::from(index == 0) };
            *weight = ((share + (f32::from(index == material) - share) * amount) * 255.0).round() as u8;
        }
        self.weights.set_mix(pixel, mix, material);
    }
}

impl Patch for SplatMap {
    fn copy_cells(&mut self, from: &Self, cells: Cells) {
        self.weights.copy_cells(&from.weights, self.size[0], cells);
    }
}

impl fmt::Debug for SplatMap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "SplatMap({} x {} x {})", self.size[0], self.size[1], self.weights.layer_count())
    }
}
