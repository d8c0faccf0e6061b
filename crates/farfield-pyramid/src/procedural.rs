//! Images that a function describes.

use std::fmt;

use crate::{Layout, PageSource, TileError, TileId, TileImage};

/// An image whose pixels a function works out when they are needed.
///
/// The function gets the centre of a pixel and its width, both in pixels of the finest level, and returns the mean
/// sRGB colour over that square.
///
/// ```
/// let stripes = farfield_pyramid::Procedural::new([100_000, 50_000], |[x, _], footprint| {
///     if footprint > 64.0 { [188; 3] } else if x % 128.0 < 64.0 { [255; 3] } else { [0; 3] }
/// });
/// ```
#[derive(Clone)]
pub struct Procedural<F> {
    layout: Layout,
    color: F,
}

impl<F: Fn([f64; 2], f64) -> [u8; 3] + Send + Sync + 'static> Procedural<F> {
    /// An image of `size` (width, height) pixels.
    pub fn new(size: [u32; 2], color: F) -> Self {
        // With a page's own size and border, each page is made from one tile.
        Self { layout: crate::streaming::page_layout(size), color }
    }
}

impl<F: Fn([f64; 2], f64) -> [u8; 3] + Send + Sync + 'static> PageSource for Procedural<F> {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn load(&self, tile: TileId) -> Result<TileImage, TileError> {
        let (rect, [width, height]) = (self.layout.tile_rect(tile), self.layout.size());
        let footprint = libm::exp2(tile.level.into());
        Ok(TileImage::from_fn([rect.width, rect.height], |x, y| {
            // The last column and row of a level may reach past the image, and stand for the part within it.
            let middle = |pixel: u32, side: u32| {
                let start = f64::from(pixel) * footprint;
                start.midpoint((start + footprint).min(side.into()))
            };
            let centre = [middle(rect.x + x, width), middle(rect.y + y, height)];
            let [red, green, blue] = (self.color)(centre, footprint);
            [red, green, blue, 255]
        }))
    }

    fn name(&self) -> String {
        "generated image".to_owned()
    }
}

impl<F> fmt::Debug for Procedural<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Procedural").field("layout", &self.layout).finish_non_exhaustive()
    }
}
