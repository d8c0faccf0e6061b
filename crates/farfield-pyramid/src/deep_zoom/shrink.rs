//! Makes a tile of a level that a pyramid lacks from those of a finer one.

use crate::srgb::Srgb;
use crate::{PageSource, TileError, TileId, TileImage};

/// Averages, in linear light, the pixels of the level `finer` that `tile` covers. One tile is in memory at a time.
pub(super) fn shrink(source: &impl PageSource, tile: TileId, finer: u32) -> Result<TileImage, TileError> {
    let (layout, srgb) = (source.layout(), Srgb::tables());
    let (rect, shift, tile_size) = (layout.tile_rect(tile), tile.level - finer, layout.tile_size());
    let [width, height] = layout.level_size(finer);
    let columns = rect.x << shift..((rect.x + rect.width) << shift).min(width);
    let rows = rect.y << shift..((rect.y + rect.height) << shift).min(height);
    // Red, green, blue, and the number of pixels.
    let mut sums = vec![[0u64; 4]; rect.width as usize * rect.height as usize];
    for row in rows.start / tile_size..rows.end.div_ceil(tile_size) {
        for column in columns.start / tile_size..columns.end.div_ceil(tile_size) {
            let part = TileId::new(finer, column, row);
            let (image, held) = (source.load(part)?, layout.tile_rect(part));
            for y in rows.start.max(row * tile_size)..rows.end.min((row + 1) * tile_size) {
                let line = image.row(y - held.y);
                for x in columns.start.max(column * tile_size)..columns.end.min((column + 1) * tile_size) {
                    let [red, green, blue, _] = srgb.over_black(line[(x - held.x) as usize]).map(|v| srgb.decode(v));
                    let sum = &mut sums[(((y >> shift) - rect.y) * rect.width + (x >> shift) - rect.x) as usize];
                    sum.iter_mut().zip([red, green, blue, 1]).for_each(|(sum, value)| *sum += u64::from(value));
                }
            }
        }
    }
    Ok(TileImage::from_fn([rect.width, rect.height], |x, y| {
        let [red, green, blue, count] = sums[(y * rect.width + x) as usize];
        let [red, green, blue] = [red, green, blue].map(|sum| srgb.encode((sum / count.max(1)) as u16));
        [red, green, blue, 255]
    }))
}
