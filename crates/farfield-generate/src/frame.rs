//! How the model is stretched into the world that was asked for.

use farfield_model::{Heightfield, WorldError};
use glam::Vec2;

use super::field::{EXTENT, Field};

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    size: [f64; 2],
    /// Metres of the world to a metre of the model, along X and Z.
    pub(super) scale: Vec2,
    /// The model's lowest height.
    floor: f32,
    /// The world's lowest and greatest heights.
    range: [f32; 2],
    /// Metres of the world to a metre of the model, upwards.
    rise: f32,
}

impl Frame {
    /// With no `range`, heights start at 0 and are scaled like the shorter side.
    pub(super) fn new(model: &Field, size: [f64; 2], range: Option<[f32; 2]>) -> Self {
        let (scale, [floor, top]) = (Vec2::new(size[0] as f32, size[1] as f32) / EXTENT, model.range());
        let range = range.unwrap_or([0.0, (top - floor) * scale.min_element()]);
        Self { size, scale, floor, range, rise: (range[1] - range[0]) / (top - floor) }
    }

    #[inline]
    pub(super) fn height(&self, in_model: f32) -> f32 {
        (self.range[0] + (in_model - self.floor) * self.rise).min(self.range[1])
    }

    pub(super) fn heightfield(&self, model: &Field) -> Result<Heightfield, WorldError> {
        let samples = model.values.iter().map(|&height| self.height(height)).collect();
        Heightfield::new(model.side as u32, model.side as u32, self.size, samples)
    }

    /// About how many times steeper the world is than the model.
    pub(super) fn steepening(&self) -> f32 {
        self.rise / self.scale.element_product().sqrt()
    }

    /// What to scale roads, speeds and flying heights by: 1, except in a world too small to hold them.
    pub(super) fn shrink(&self) -> f32 {
        (self.scale.min_element() * 4.0).min(1.0)
    }

    /// A line of the model in the world.
    pub(super) fn line(&self, points: &[Vec2]) -> Vec<Vec2> {
        points.iter().map(|&point| point * self.scale).collect()
    }
}
