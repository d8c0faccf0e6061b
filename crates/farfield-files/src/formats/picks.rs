//! Which of a file's samples are wanted, and how the heights between them are found.

use std::ops::Range;

use super::{Nodata, Raster, Reading, is_marker};

/// Places that are nearer than this to a sample are on it.
const SNAP: f64 = 1e-3;

/// Evenly spaced places along one side of a grid, in samples from its first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Axis {
    pub(crate) first: f64,
    pub(crate) step: f64,
    pub(crate) count: usize,
}

/// The columns and rows at which heights are wanted.
pub(crate) type Picks = [Axis; 2];

impl Axis {
    pub(crate) fn whole(count: usize) -> Self {
        Self { first: 0.0, step: 1.0, count }
    }

    pub(crate) fn at(&self, index: usize) -> f64 {
        self.first + self.step * index as f64
    }

    /// The same places in a grid that starts `start` pixels in, and has `scale` pixels to each of these.
    pub(crate) fn in_other(&self, start: f64, scale: f64) -> Self {
        Self { first: (self.first + 0.5 - start) * scale - 0.5, step: self.step * scale, count: self.count }
    }

    /// The sample at or before a place, and the weight of the next. A slope goes on for the half cell past a grid's last
    /// sample, which an overview or a tile may leave.
    fn tap(&self, index: usize, side: usize) -> (usize, f32) {
        let place = self.at(index).clamp(-0.5, side as f64 - 0.5);
        let nearest = place.round().clamp(0.0, (side - 1) as f64);
        if (place - nearest).abs() < SNAP || side == 1 {
            return (nearest as usize, 0.0);
        }
        let before = place.floor().clamp(0.0, (side - 2) as f64);
        (before as usize, (place - before) as f32)
    }
}

/// The columns and rows of a file that have to be read: up to two for each that is picked.
pub(crate) struct Taps {
    lines: [Vec<usize>; 2],
    /// For each pick, its first line and the weight of the next.
    blends: [Vec<(usize, f32)>; 2],
}

impl Taps {
    pub(crate) fn new(size: [usize; 2], picks: Picks) -> Self {
        let mut this = Self { lines: Default::default(), blends: Default::default() };
        for (axis, (lines, blends)) in this.lines.iter_mut().zip(&mut this.blends).enumerate() {
            let taps = || (0..picks[axis].count).map(|index| picks[axis].tap(index, size[axis]));
            lines.extend(taps().flat_map(|(before, weight)| before..=before + usize::from(weight != 0.0)));
            lines.sort_unstable();
            lines.dedup();
            blends.extend(taps().map(|(before, weight)| (lines.partition_point(|&line| line < before), weight)));
        }
        this
    }

    /// Exactly these columns and rows, each in ascending order.
    pub(crate) fn of_lines(lines: [Vec<usize>; 2]) -> Self {
        Self { lines, blends: Default::default() }
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.lines[axis].len())
    }

    pub(crate) fn lines(&self, axis: usize) -> &[usize] {
        &self.lines[axis]
    }

    /// From the first line to the last.
    pub(crate) fn span(&self, axis: usize) -> Range<usize> {
        let lines = &self.lines[axis];
        lines.first().map_or(0, |&first| first)..lines.last().map_or(0, |last| last + 1)
    }

    /// The lines within `range`, and the number of those before them.
    pub(crate) fn within(&self, axis: usize, range: Range<usize>) -> (usize, &[usize]) {
        let [start, end] = [range.start, range.end].map(|end| self.lines[axis].partition_point(|&line| line < end));
        (start, &self.lines[axis][start..end])
    }

    pub(crate) fn index_of(&self, axis: usize, line: usize) -> Option<usize> {
        self.lines[axis].binary_search(&line).ok()
    }

    /// Turns the samples of the lines into those of the picks.
    pub(crate) fn blend(&self, mut raster: Raster, reading: &Reading<'_>) -> Raster {
        let [columns, rows] = &self.blends;
        let is_plain = |blends: &[(usize, f32)]| blends.iter().enumerate().all(|(index, &it)| it == (index, 0.0));
        let width = std::mem::replace(&mut raster.size, [columns.len(), rows.len()])[0];
        if (is_plain(columns) && is_plain(rows)) || raster.samples.is_empty() {
            return raster;
        }
        // A number that may turn out to mark a void must not be mixed with ground.
        let given = if let Some(Nodata::Value(value)) = reading.settings.nodata { value as f32 } else { f32::NAN };
        let is_odd = |sample: f32| sample.is_nan() || sample == given || is_marker(sample);
        let mix = |a: f32, b: f32, weight: f32| match is_odd(a) || is_odd(b) {
            true => [a, b][usize::from(weight > 0.5)],
            false => a + (b - a) * weight,
        };
        let mut blended = Vec::with_capacity(columns.len() * rows.len());
        for &(row, down) in rows {
            let [upper, lower] =
                [row, row + usize::from(down != 0.0)].map(|row| &raster.samples[row * width..][..width]);
            blended.extend(columns.iter().map(|&(column, across)| {
                let [a, b] =
                    [upper, lower].map(|row| mix(row[column], row[column + usize::from(across != 0.0)], across));
                mix(a, b, down)
            }));
        }
        Raster { samples: blended, ..raster }
    }
}
