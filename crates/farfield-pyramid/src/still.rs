//! An image that is small enough to keep in memory.

use std::fmt;

use crate::halve::{Edges, halve_rows};
use crate::{Layout, PageSource, TileError, TileId, TileImage};

/// An image in memory, with its coarser levels. It takes four bytes a pixel in all.
///
/// ```
/// let grey = farfield_pyramid::Still::new([640, 480], vec![128; 640 * 480 * 3])?;
/// # Ok::<(), farfield_pyramid::TileError>(())
/// ```
#[derive(Clone)]
pub struct Still {
    layout: Layout,
    levels: Vec<Vec<u8>>,
}

impl Still {
    /// Takes sRGB red, green and blue, a byte each, in rows from the top. Fails unless they fill `size` (width, height).
    pub fn new(size: [u32; 2], rgb: Vec<u8>) -> Result<Self, TileError> {
        let layout = crate::streaming::page_layout(size);
        layout.check().map_err(TileError::permanent)?;
        if rgb.len() as u64 != 3 * u64::from(size[0]) * u64::from(size[1]) {
            return Err(TileError::permanent(format!(
                "{} bytes are not {} x {} RGB pixels",
                rgb.len(),
                size[0],
                size[1]
            )));
        }
        let mut levels = vec![rgb];
        for level in 0..layout.levels() - 1 {
            let [width, height] = layout.level_size(level).map(|side| side as usize);
            let row = |y: usize| &levels[level as usize][y * width * 3..][..width * 3];
            let mut half = vec![0; width.div_ceil(2) * height.div_ceil(2) * 3];
            for (y, out) in half.chunks_mut(width.div_ceil(2) * 3).enumerate() {
                let lower = (2 * y + 1).min(height - 1);
                halve_rows([row(2 * y), row(lower)], 3, Edges::of(layout, level, lower as u32), out);
            }
            levels.push(half);
        }
        Ok(Self { layout, levels })
    }
}

impl PageSource for Still {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn load(&self, tile: TileId) -> Result<TileImage, TileError> {
        if !self.layout.contains(tile) {
            return Err(TileError::permanent("the image has no such tile"));
        }
        let (rect, width) = (self.layout.tile_rect(tile), self.layout.level_size(tile.level)[0] as usize);
        let pixels = self.levels[tile.level as usize].as_chunks().0;
        Ok(TileImage::from_fn([rect.width, rect.height], |x, y| {
            let [red, green, blue] = pixels[(rect.y + y) as usize * width + (rect.x + x) as usize];
            [red, green, blue, 255]
        }))
    }

    fn name(&self) -> String {
        "picture".to_owned()
    }
}

impl fmt::Debug for Still {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Still").field("layout", &self.layout).finish_non_exhaustive()
    }
}
