//! Which pixels of which tiles make a page.

use std::sync::Arc;

use super::page::{BORDER, PADDED_SIZE, PAGE_SIZE, PageKey};
use crate::srgb::Srgb;
use crate::{Layout, TileId, TileImage};

const SIDE: usize = PADDED_SIZE as usize;
/// How many texels past its edge a wrapping image goes on. Nothing samples further, and more would cost more tiles.
const WRAP_REACH: i64 = 2 * BORDER as i64;

/// A line of pixels of the level, and the column or row of tiles to read it from.
#[derive(Clone, Copy)]
struct Tap {
    pixel: u32,
    tile: u32,
}

/// A column of the page that lies between two columns of the level.
struct Blend {
    column: usize,
    other: Tap,
    share: f32,
}

/// A tile that a page is made from.
pub(super) struct SourceTile {
    pub(super) tile: TileId,
    /// False if only the border needs it. The page can do without such a tile.
    pub(super) essential: bool,
    pub(super) image: Option<Arc<TileImage>>,
}

pub(super) struct Assembly {
    layout: Layout,
    columns: Vec<Tap>,
    rows: Vec<Tap>,
    blends: Vec<Blend>,
    /// The last column and row of the page that are neither border nor past the image.
    content_end: [usize; 2],
    /// Sorted by tile.
    pub(super) parts: Vec<SourceTile>,
}

impl Assembly {
    /// `page` must lie within the image.
    pub(super) fn new(layout: Layout, wraps: bool, page: PageKey) -> Self {
        let level = u32::from(page.level);
        let [width, height] = layout.level_size(level);
        let (across, down) = (Axis::new(layout, page.x, width), Axis::new(layout, page.y, height));
        let rows: Vec<Tap> = down.texels().map(|y| down.tap(y)).collect();
        let mut columns: Vec<Tap> = across.texels().map(|x| across.tap(x)).collect();
        let mut blends = Vec::new();
        if wraps {
            // The image's true width need not be a whole number of this level's pixels.
            let period = f64::from(layout.size()[0]) / libm::exp2(level.into());
            for (column, x) in across.texels().enumerate().filter(|&(_, x)| x < 0 || (x + 1) as f64 > period) {
                let start = (x.min(i64::from(width) + WRAP_REACH) as f64).rem_euclid(period);
                let first = start.floor();
                let end_of_first = (first + 1.0).min(period);
                columns[column] = across.tap(first as i64);
                let share = (1.0 - (end_of_first - start)) as f32;
                if share > 0.0 {
                    blends.push(Blend { column, other: across.tap((end_of_first % period) as i64), share });
                }
            }
        }

        let content_end = [across.content_end(), down.content_end()];
        let tile_rows = distinct_tiles(rows.iter());
        let mut parts = Vec::new();
        for column in distinct_tiles(columns.iter().chain(blends.iter().map(|blend| &blend.other))) {
            let holds = |taps: &[Tap], end: usize, tile| (taps[BORDER as usize].tile..=taps[end].tile).contains(&tile);
            let in_content = columns[BORDER as usize..=content_end[0]].iter().any(|tap| tap.tile == column);
            parts.extend(tile_rows.iter().map(|&row| SourceTile {
                tile: TileId::new(level, column, row),
                essential: in_content && holds(&rows, content_end[1], row),
                image: None,
            }));
        }
        Self { layout, columns, rows, blends, content_end, parts }
    }

    /// The memory that all its tiles take.
    pub(super) fn bytes(&self) -> usize {
        let rects = self.parts.iter().map(|part| self.layout.tile_rect(part.tile));
        rects.map(|rect| rect.width as usize * rect.height as usize * 4).sum()
    }

    pub(super) fn position(&self, tile: TileId) -> Option<usize> {
        self.parts.binary_search_by_key(&tile, |part| part.tile).ok()
    }

    /// The page's texels. Where a tile of the border is absent, the nearest content stands in.
    pub(super) fn assemble(&self) -> Vec<u8> {
        let srgb = Srgb::tables();
        let mut texels = vec![[0; 4]; SIDE * SIDE];
        for (&row, line) in self.rows.iter().zip(texels.chunks_exact_mut(SIDE)) {
            let mut rest = &mut *line;
            for run in self.columns.chunk_by(|a, b| a.tile == b.tile) {
                let out = rest.split_off_mut(..run.len()).unwrap_or_default();
                if let Some((left, pixels)) = self.line(run[0].tile, row) {
                    for (texel, tap) in out.iter_mut().zip(run) {
                        *texel = srgb.over_black(pixels[(tap.pixel - left) as usize]);
                    }
                }
            }
            for blend in &self.blends {
                if let Some((left, pixels)) = self.line(blend.other.tile, row) {
                    let other = srgb.over_black(pixels[(blend.other.pixel - left) as usize]);
                    for (channel, other) in line[blend.column][..3].iter_mut().zip(other) {
                        *channel = srgb.mix(*channel, other, blend.share);
                    }
                }
            }
        }
        // Only texels that no tile filled are transparent.
        for index in 0..texels.len() {
            if texels[index][3] == 0 {
                let x = (index % SIDE).clamp(BORDER as usize, self.content_end[0]);
                let y = (index / SIDE).clamp(BORDER as usize, self.content_end[1]);
                texels[index] = texels[y * SIDE + x];
            }
        }
        texels.into_flattened()
    }

    /// One row of pixels of a tile, and the column of the level at which it starts.
    fn line(&self, tile_column: u32, row: Tap) -> Option<(u32, &[[u8; 4]])> {
        let tile = TileId::new(self.parts.first()?.tile.level, tile_column, row.tile);
        let image = self.parts[self.position(tile)?].image.as_ref()?;
        let rect = self.layout.tile_rect(tile);
        Some((rect.x, image.row(row.pixel - rect.y)))
    }
}

fn distinct_tiles<'a>(taps: impl Iterator<Item = &'a Tap>) -> Vec<u32> {
    let mut tiles: Vec<u32> = taps.map(|tap| tap.tile).collect();
    tiles.sort_unstable();
    tiles.dedup();
    tiles
}

/// A page's extent along one side of a level.
struct Axis {
    layout: Layout,
    /// The first and last pixel of its content.
    first: u32,
    last: u32,
    level_side: u32,
}

impl Axis {
    fn new(layout: Layout, page: u32, level_side: u32) -> Self {
        let first = page * PAGE_SIZE;
        Self { layout, first, last: (first + PAGE_SIZE).min(level_side) - 1, level_side }
    }

    fn texels(&self) -> impl Iterator<Item = i64> + use<> {
        let start = i64::from(self.first) - i64::from(BORDER);
        start..start + i64::from(PADDED_SIZE)
    }

    fn content_end(&self) -> usize {
        (BORDER + self.last - self.first) as usize
    }

    /// Reads from the overlap of a tile that the content needs anyway, where that saves loading its neighbour.
    fn tap(&self, texel: i64) -> Tap {
        let pixel = texel.clamp(0, i64::from(self.level_side) - 1) as u32;
        let size = self.layout.tile_size();
        let near = pixel.clamp(self.first, self.last) / size;
        let start = u64::from(near) * u64::from(size);
        let overlap = u64::from(self.layout.overlap());
        let held = start.saturating_sub(overlap)..start + u64::from(size) + overlap;
        Tap { pixel, tile: if held.contains(&pixel.into()) { near } else { pixel / size } }
    }
}
