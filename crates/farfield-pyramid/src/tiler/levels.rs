//! The rows of each level that are still needed, and what is made from them.

use rayon::prelude::*;

use super::encode::TileWriter;
use crate::halve::{Edges, halve_rows};
use crate::{Layout, PyramidError, TileId};

/// Holds a window of one level: about a row of tiles.
pub(super) struct Level {
    layout: Layout,
    level: u32,
    channels: usize,
    rows: Vec<u8>,
    /// Which row of the level is the first of `rows`.
    first_row: u32,
    tile_rows_written: u32,
    /// How many rows of the next level have been made.
    rows_halved: u32,
    /// The band last handed to the next level, kept for its allocation.
    halved: Vec<u8>,
}

/// Adds the next rows to the first of `levels`, and does all the work that they make possible.
pub(super) fn feed(levels: &mut [Level], band: &[u8], writer: &TileWriter) -> Result<(), PyramidError> {
    let Some((level, coarser)) = levels.split_first_mut().filter(|_| !band.is_empty()) else { return Ok(()) };
    level.rows.reserve_exact(band.len());
    level.rows.extend_from_slice(band);
    let mut halved = std::mem::take(&mut level.halved);
    let (written, handed_on) = rayon::join(
        || level.write_tiles(writer),
        || {
            let rows_halved = level.halve(&mut halved);
            feed(coarser, &halved, writer).map(|()| rows_halved)
        },
    );
    (level.tile_rows_written, level.rows_halved, level.halved) = (written?, handed_on?, halved);
    level.drop_finished_rows();
    Ok(())
}

impl Level {
    pub(super) fn new(layout: Layout, level: u32, channels: usize) -> Self {
        let (rows, halved) = (Vec::new(), Vec::new());
        Self { layout, level, channels, rows, first_row: 0, tile_rows_written: 0, rows_halved: 0, halved }
    }

    fn row_bytes(&self) -> usize {
        self.layout.level_size(self.level)[0] as usize * self.channels
    }

    fn end_row(&self) -> u32 {
        self.first_row + (self.rows.len() / self.row_bytes()) as u32
    }

    fn row(&self, y: u32) -> &[u8] {
        &self.rows[(y - self.first_row) as usize * self.row_bytes()..][..self.row_bytes()]
    }

    /// Writes the rows of tiles whose pixels are all here, and returns how many are now written.
    fn write_tiles(&self, writer: &TileWriter) -> Result<u32, PyramidError> {
        let [columns, rows] = self.layout.tile_count(self.level);
        let is_complete = |&row: &u32| {
            let rect = self.layout.tile_rect(TileId::new(self.level, 0, row));
            rect.y + rect.height <= self.end_row()
        };
        let first = self.tile_rows_written;
        let count = (first..rows).take_while(is_complete).count() as u32;
        (0..count * columns).into_par_iter().try_for_each_init(Vec::new, |pixels, index| {
            let tile = TileId::new(self.level, index % columns, first + index / columns);
            let rect = self.layout.tile_rect(tile);
            let span = rect.x as usize * self.channels..(rect.x + rect.width) as usize * self.channels;
            pixels.clear();
            pixels.reserve(span.len() * rect.height as usize);
            (rect.y..rect.y + rect.height).for_each(|y| pixels.extend_from_slice(&self.row(y)[span.clone()]));
            writer.write(tile, pixels)
        })?;
        Ok(first + count)
    }

    /// Fills `out` with the rows of the next level that can now be made, and returns how many are made in all.
    fn halve(&self, out: &mut Vec<u8>) -> u32 {
        let size = self.layout.level_size(self.level);
        let end = if self.end_row() == size[1] { size[1].div_ceil(2) } else { self.end_row() / 2 };
        let row_bytes = size[0].div_ceil(2) as usize * self.channels;
        out.resize((end - self.rows_halved) as usize * row_bytes, 0);
        out.par_chunks_mut(row_bytes).enumerate().for_each(|(index, out)| {
            let upper = 2 * (self.rows_halved + index as u32);
            let lower = (upper + 1).min(size[1] - 1);
            let edges = Edges::of(self.layout, self.level, lower);
            halve_rows([self.row(upper), self.row(lower)], self.channels, edges, out);
        });
        end
    }

    fn drop_finished_rows(&mut self) {
        let next_tile = self.layout.tile_rect(TileId::new(self.level, 0, self.tile_rows_written));
        let first_needed = next_tile.y.min(2 * self.rows_halved).clamp(self.first_row, self.end_row());
        self.rows.drain(..(first_needed - self.first_row) as usize * self.row_bytes());
        self.first_row = first_needed;
    }
}
