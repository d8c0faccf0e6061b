//! What decals and roads have in common.

use super::owner::Owner;
use crate::error::{WorldError, check_range};
use crate::limits;

/// Names an image that decals and roads of one world can share. Any other world refuses it, but for a clone made since.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DecalImageId {
    pub(crate) index: u16,
    /// How many images had that place before it.
    pub(crate) generation: u16,
    pub(crate) owner: Owner,
}

impl DecalImageId {
    /// Its place among the world's images, which never changes. Each takes the first that is free.
    pub fn index(self) -> usize {
        self.index.into()
    }
}

/// How a decal or road is laid over what is under it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Finish {
    pub(super) image: DecalImageId,
    pub(super) tint: [u8; 3],
    pub(super) opacity: f32,
    pub(super) height_blend: f32,
    pub(super) relief: f32,
    pub(super) order: i32,
}

impl Finish {
    pub(super) fn new(image: DecalImageId) -> Self {
        Self { image, tint: [255; 3], opacity: 1.0, height_blend: 0.0, relief: 0.0, order: 0 }
    }

    pub(super) fn check(&self) -> Result<(), WorldError> {
        check_range("opacity", self.opacity, 0.0, 1.0)?;
        check_range("relief", self.relief, (-limits::RELIEF).into(), limits::RELIEF.into())?;
        check_range("height_blend", self.height_blend, 0.0, 1.0)
    }
}

/// The builders and getters of a type with a `finish` field.
macro_rules! finish_methods {
    () => {
        /// Sets an sRGB colour that multiplies the albedo.
        pub fn with_tint(mut self, tint: [u8; 3]) -> Self {
            self.finish.tint = tint;
            self
        }

        /// Scales the coverage, from 0 to 1.
        pub fn with_opacity(mut self, opacity: f32) -> Self {
            self.finish.opacity = opacity;
            self
        }

        /// How far the ground's height map decides the edge, from 0 to 1. At 1, partial coverage fills the ground's
        /// hollows and leaves its stones standing out, as water or sand would.
        pub fn with_height_blend(mut self, amount: f32) -> Self {
            self.finish.height_blend = amount;
            self
        }

        /// Raises the ground near the camera by `metres` times the image's height map times its coverage, or digs if
        /// they are negative. An image without a height map counts as white.
        pub fn with_relief(mut self, metres: f32) -> Self {
            self.finish.relief = metres;
            self
        }

        /// Sets the layer: a higher one lies on top. Within a layer decals lie on roads, and later on earlier.
        pub fn with_order(mut self, order: i32) -> Self {
            self.finish.order = order;
            self
        }

        /// Its image.
        pub fn image(&self) -> $crate::DecalImageId {
            self.finish.image
        }

        /// The sRGB colour that multiplies its albedo.
        pub fn tint(&self) -> [u8; 3] {
            self.finish.tint
        }

        /// The factor on its coverage.
        pub fn opacity(&self) -> f32 {
            self.finish.opacity
        }

        /// How far the ground's height map decides its edge.
        pub fn height_blend(&self) -> f32 {
            self.finish.height_blend
        }

        /// How far the white of its height map raises the ground.
        pub fn relief(&self) -> f32 {
            self.finish.relief
        }

        /// Its layer.
        pub fn order(&self) -> i32 {
            self.finish.order
        }
    };
}
pub(super) use finish_methods;
