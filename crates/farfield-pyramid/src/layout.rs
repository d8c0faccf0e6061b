//! How an image is divided into levels and tiles.

use std::fmt;

/// One tile of a pyramid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct TileId {
    /// 0 is the finest. A pixel of level k covers exactly 2^k pixels of level 0 each way.
    pub level: u32,
    /// Counted from the left.
    pub column: u32,
    /// Counted from the top.
    pub row: u32,
}

impl TileId {
    /// The tile at `column` and `row` of `level`.
    pub const fn new(level: u32, column: u32, row: u32) -> Self {
        Self { level, column, row }
    }
}

impl fmt::Display for TileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tile {},{} of level {}", self.column, self.row, self.level)
    }
}

/// A rectangle, in the pixels of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PixelRect {
    /// The leftmost column.
    pub x: u32,
    /// The top row.
    pub y: u32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

/// The size of an image and of its tiles.
///
/// Level k is `ceil(size / 2^k)` pixels, so its last column and row may reach past the image. Tiles are counted from
/// the top left, and those at the right and bottom edges are cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    size: [u32; 2],
    tile_size: u32,
    overlap: u32,
}

impl Layout {
    /// The most pixels a side of an image.
    pub const MAX_SIZE: u32 = 262_144;
    /// The most pixels a side of a tile, overlap included.
    pub const MAX_TILE_SIZE: u32 = 8448;

    /// An image of `size` (width, height) pixels, in square tiles of `tile_size`.
    pub const fn new(size: [u32; 2], tile_size: u32) -> Self {
        Self { size, tile_size, overlap: 0 }
    }

    /// Makes each tile repeat `overlap` pixels of its neighbours, on the sides where it has any.
    #[must_use]
    pub const fn with_overlap(self, overlap: u32) -> Self {
        Self { overlap, ..self }
    }

    /// Width and height of the finest level.
    pub const fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Pixels a side of a tile, without its overlap.
    pub const fn tile_size(&self) -> u32 {
        self.tile_size
    }

    /// Pixels that a tile repeats of each neighbour.
    pub const fn overlap(&self) -> u32 {
        self.overlap
    }

    /// The number of levels, down to a single pixel. The renderer asks for none beyond the first that fits in 256².
    pub fn levels(&self) -> u32 {
        u64::from(self.size[0].max(self.size[1])).next_power_of_two().ilog2() + 1
    }

    /// Width and height of `level`.
    pub fn level_size(&self, level: u32) -> [u32; 2] {
        self.size.map(|side| u64::from(side).div_ceil(1 << level.min(32)) as u32)
    }

    /// Columns and rows of tiles in `level`.
    pub fn tile_count(&self, level: u32) -> [u32; 2] {
        self.level_size(level).map(|side| side.div_ceil(self.tile_size.max(1)))
    }

    /// Whether the pyramid has this tile.
    pub fn contains(&self, tile: TileId) -> bool {
        let [columns, rows] = self.tile_count(tile.level);
        tile.level < self.levels() && tile.column < columns && tile.row < rows
    }

    /// The pixels of its level that `tile` holds, overlap included.
    pub fn tile_rect(&self, tile: TileId) -> PixelRect {
        let span = |index: u32, side: u32| {
            let start = index.saturating_mul(self.tile_size);
            let end = start.saturating_add(self.tile_size).saturating_add(self.overlap).min(side);
            let start = start.saturating_sub(self.overlap).min(end);
            (start, end - start)
        };
        let [level_width, level_height] = self.level_size(tile.level);
        let ((x, width), (y, height)) = (span(tile.column, level_width), span(tile.row, level_height));
        PixelRect { x, y, width, height }
    }

    /// Says which limit is broken, if any.
    pub(crate) fn check(&self) -> Result<(), String> {
        let [width, height] = self.size;
        if width.min(height) == 0 || width.max(height) > Self::MAX_SIZE {
            return Err(format!("the image is {width} x {height} pixels; a side must be 1 to {}", Self::MAX_SIZE));
        }
        let padded = u64::from(self.tile_size) + 2 * u64::from(self.overlap);
        if self.tile_size == 0 || padded.min(width.max(height).into()) > Self::MAX_TILE_SIZE.into() {
            return Err(format!(
                "tiles are {} pixels a side with an overlap of {}; cut tiles of 1 to {} pixels, overlap included",
                self.tile_size,
                self.overlap,
                Self::MAX_TILE_SIZE
            ));
        }
        Ok(())
    }
}
