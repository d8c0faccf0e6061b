//! The hill under graded roads, kept only for the tiles that they change.

use std::collections::BTreeMap;
use std::ops::Range;

use glam::DVec2;

use crate::area::Cells;
use crate::heights::Heightfield;

/// Samples along a tile's side.
const TILE: u32 = 32;

/// A square of height samples, by its row and column among the tiles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tile([u32; 2]);

impl Tile {
    /// Those that hold any of these samples.
    pub(super) fn over(samples: Cells) -> impl Iterator<Item = Self> {
        let max = if samples.is_empty() { [0; 2] } else { samples.max.map(|end| end.div_ceil(TILE)) };
        Cells { min: samples.min.map(|first| first / TILE), max }.iter().map(|[column, row]| Self([row, column]))
    }

    /// Its samples, in a grid of `size`.
    pub(super) fn samples(self, size: [u32; 2]) -> Cells {
        let min = [self.0[1] * TILE, self.0[0] * TILE];
        Cells { min, max: min.map(|first| first + TILE) }.grown(0, size)
    }
}

/// Each tile's heights, row by row.
pub(super) type Kept = BTreeMap<Tile, Vec<f32>>;

/// A world's heights as they would be with no graded road.
#[derive(Debug, Clone, Copy)]
pub struct Ungraded<'a> {
    pub(super) graded: &'a Heightfield,
    pub(super) kept: &'a Kept,
}

impl<'a> Ungraded<'a> {
    /// Columns and rows of samples.
    pub fn size(self) -> [u32; 2] {
        self.graded.size()
    }

    /// Some of the samples in one row.
    pub fn row(self, row: u32, columns: Range<u32>) -> impl Iterator<Item = f32> + use<'a> {
        let wanted = Cells { min: [columns.start, row], max: [columns.end, row + 1] };
        Tile::over(wanted).flat_map(move |tile| {
            let own = tile.samples(self.size());
            let (first, end) = (own.min[0].max(columns.start), own.max[0].min(columns.end));
            let (samples, start) = match self.kept.get(&tile) {
                Some(kept) => (kept.as_slice(), own.index_of([first, row])),
                None => (self.graded.samples(), Cells::all(self.size()).index_of([first, row])),
            };
            samples[start..][..(end - first) as usize].iter().copied()
        })
    }

    /// Row by row.
    pub(crate) fn samples(self, cells: Cells) -> impl Iterator<Item = f32> + use<'a> {
        cells.rows().flat_map(move |row| self.row(row, cells.columns()))
    }

    /// Linear between the samples, since it is about to be smoothed. Outside the world it is that of the nearest edge.
    pub(super) fn height_at(self, position: DVec2) -> f64 {
        let last = DVec2::from(self.size().map(|side| f64::from(side - 1)));
        let at = DVec2::from(self.graded.to_grid(position.into())).clamp(DVec2::ZERO, last);
        let corner = at.floor().min(last - 1.0);
        let (min, share) = (corner.as_uvec2().to_array(), at - corner);
        let weights = [1.0 - share.y, share.y].map(|down| [(1.0 - share.x) * down, share.x * down]);
        let four = self.samples(Cells { min, max: min.map(|first| first + 2) });
        four.zip(weights.as_flattened()).map(|(height, weight)| f64::from(height) * weight).sum()
    }
}
