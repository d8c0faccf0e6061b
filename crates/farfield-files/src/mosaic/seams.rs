//! How well the edges of numbered tiles meet, in each way that they could lie.

use std::collections::{BTreeMap, btree_map};

use super::open;
use super::tiles::Described;
use crate::formats::{Axis, HeightSettings, Raster, Reading, check_size, color};
use crate::io::Fault;

/// The pairs of neighbours that are compared, for each of the two numbers.
const MOST_SEAMS: usize = 4;

/// A tile's two outermost lines of samples on each side: west and east, then north and south.
struct Edges([[[Vec<f32>; 2]; 2]; 2]);

/// Sums of steps across seams, and beside them.
#[derive(Default, Clone, Copy)]
pub(super) struct Fit {
    pub(super) across: f64,
    pub(super) beside: f64,
}

/// For each of the two numbers, how well the next tile fits to the east, the south and the north. Also whether the
/// heights are encoded in colours.
pub(super) fn compare_edges(
    tiles: &[Described],
    cells: &[[usize; 2]],
    settings: &HeightSettings,
    reading: &Reading<'_>,
) -> Result<([[Fit; 3]; 2], bool), Fault> {
    let by_cell: BTreeMap<[usize; 2], &Described> = cells.iter().copied().zip(tiles).collect();
    let (mut fits, mut is_color, mut known) = ([[Fit::default(); 3]; 2], false, BTreeMap::new());
    for (number, fits) in fits.iter_mut().enumerate() {
        let next = |cell: [usize; 2]| [cell[0] + 1 - number, cell[1] + number];
        let seams: Vec<[usize; 2]> =
            by_cell.keys().copied().filter(|&cell| by_cell.contains_key(&next(cell))).collect();
        let spacing = seams.len().div_ceil(MOST_SEAMS).max(1);
        for &cell in seams.iter().skip(spacing / 2).step_by(spacing) {
            for cell in [cell, next(cell)] {
                if let btree_map::Entry::Vacant(slot) = known.entry(cell) {
                    let tile = by_cell[&cell];
                    let mut inner = reading.of_part(tile.entry.clone(), settings);
                    let read = check_size(tile.size, tile.size).and_then(|()| open::grid(&mut inner));
                    let raster = read.and_then(|grid| grid.read(tile.size.map(Axis::whole), &mut inner));
                    let raster = raster.map_err(|fault| fault.within(&tile.entry.name()))?;
                    is_color |= color::is_encoded(&raster);
                    slot.insert(Edges::of(&raster));
                }
            }
            let (this, other) = (&known[&cell].0, &known[&next(cell)].0);
            fits[0].add(&this[0][1], &other[0][0]);
            fits[1].add(&this[1][1], &other[1][0]);
            fits[2].add(&this[1][0], &other[1][1]);
        }
    }
    Ok((fits, is_color))
}

impl Edges {
    fn of(raster: &Raster) -> Self {
        let [width, height] = raster.size;
        let line = |axis: usize, index: usize| match axis {
            0 => raster.samples.iter().skip(index).step_by(width).copied().collect(),
            _ => raster.samples.iter().skip(index * width).take(width).copied().collect(),
        };
        Self([(0, width - 1), (1, height - 1)].map(|(axis, last)| {
            [[0, 1.min(last)], [last, last.saturating_sub(1)]].map(|side| side.map(|index| line(axis, index)))
        }))
    }
}

impl Fit {
    fn add(&mut self, [edge, inner]: &[Vec<f32>; 2], [other, _]: &[Vec<f32>; 2]) {
        let steps = |to: &[f32]| {
            edge.iter().zip(to).map(|(a, b)| f64::from((a - b).abs())).filter(|it| it.is_finite()).sum::<f64>()
        };
        // Edges of different lengths cannot be neighbours.
        self.across +=
            if edge.len() == other.len() || edge.is_empty() || other.is_empty() { steps(other) } else { 1e30 };
        self.beside += steps(inner);
    }
}
