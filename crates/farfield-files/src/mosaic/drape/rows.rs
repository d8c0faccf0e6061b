//! Resamples a picture onto the world, a band of rows at a time.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, Vec4};
use rayon::prelude::*;

use super::{Plan, UNCOVERED};
use crate::formats::gdal::Dataset;
use crate::formats::{MOST_BYTES, Photo, Taps};
use crate::geo::Crs;
use crate::io::{Entry, Fault, LoadError, file_name, filled};

/// The rows that are resampled together.
const BAND_ROWS: usize = 64;
/// The most points a side that are averaged into one pixel.
const MOST_POINTS: f64 = 4.0;

/// Reads a [`Drape`](super::Drape) from the north edge down. It holds only the part of the file under the next rows.
pub struct DrapeRows {
    plan: Arc<Plan>,
    photo: Photo,
    /// What GDAL made `photo` of, if it did.
    _dataset: Option<Dataset>,
    /// The file's column and row at the first pixel of `photo`.
    origin: [usize; 2],
    columns: Range<usize>,
    /// For each band, the file's rows that it and the later ones start at, and that it ends at.
    needs: Vec<Range<usize>>,
    held: Range<usize>,
    pixels: std::collections::VecDeque<Vec<[u8; 4]>>,
    next_row: usize,
}

impl Plan {
    /// The points a side that make one pixel.
    fn points(&self) -> [usize; 2] {
        let lengths = self.mesh.lengths();
        [0, 1].map(|axis| (lengths[axis] / self.size[axis] as f64 - 0.25).ceil().clamp(1.0, MOST_POINTS) as usize)
    }

    fn needs(&self) -> Vec<Range<usize>> {
        let share = |row: usize| row.min(self.size[1]) as f64 / self.size[1] as f64;
        let rows = |top| self.mesh.window(share(top)..share(top + BAND_ROWS), self.source_size, 2.0)[1].clone();
        let mut needs: Vec<_> = (0..self.size[1]).step_by(BAND_ROWS).map(rows).collect();
        for index in (1..needs.len()).rev() {
            needs[index - 1].start = needs[index - 1].start.min(needs[index].start);
        }
        needs
    }

    /// A picture that is turned far from north, or is stored in one piece, is held nearly whole.
    pub(super) fn check_memory(&self, block_rows: usize, ground: &Crs) -> Result<(), Fault> {
        let [columns, rows] = self.mesh.window(0.0..1.0, self.source_size, 2.0);
        let held = (self.needs().iter().map(Range::len).max().unwrap_or(0) + block_rows).min(rows.len());
        if 4 * held as u64 * columns.len() as u64 > MOST_BYTES {
            let command = ground.warp_command(&format!("-co TILED=YES \"{}\"", file_name(&self.path)));
            let cause = format!("draping it as it is stored takes more than {} GiB of memory", MOST_BYTES >> 30);
            return Err(Fault(format!("{cause}; convert it with `{command}`")));
        }
        Ok(())
    }
}

impl DrapeRows {
    pub(super) fn new(plan: Arc<Plan>) -> Result<Self, Fault> {
        let (entry, window) = (Entry::on_disk(&plan.path), plan.mesh.window(0.0..1.0, plan.source_size, 2.0));
        let dataset = plan.is_converted.then(|| Dataset::open(&entry, None)).transpose()?;
        let part = window.clone().map(|range| range.len());
        let converted = dataset.as_ref().map(|dataset| dataset.convert(&window, part)).transpose()?;
        let photo = Photo::open(converted.as_ref().unwrap_or(&entry))?;
        let expected = if plan.is_converted { part } else { plan.source_size };
        if (photo.size, photo.bands) != (expected, plan.bands) {
            return Err(Fault("it changed while it was being read; open it again".to_owned()));
        }
        let origin = if plan.is_converted { window.clone().map(|range| range.start) } else { [0; 2] };
        let ([columns, _], needs, pixels) = (window, plan.needs(), Default::default());
        Ok(Self { plan, photo, _dataset: dataset, origin, columns, needs, held: 0..0, pixels, next_row: 0 })
    }

    /// Fills `rgb` with the next rows: sRGB red, green and blue, a byte each.
    ///
    /// # Panics
    ///
    /// If its length is not that of whole rows, or of more than are left.
    pub fn read(&mut self, mut rgb: &mut [u8]) -> Result<(), LoadError> {
        let [width, height] = self.plan.size;
        assert!(
            rgb.len().is_multiple_of(3 * width) && self.next_row + rgb.len() / (3 * width) <= height,
            "no such rows"
        );
        while !rgb.is_empty() {
            let rows = (BAND_ROWS - self.next_row % BAND_ROWS).min(rgb.len() / (3 * width));
            self.hold(self.needs[self.next_row / BAND_ROWS].clone()).map_err(|fault| fault.in_file(&self.plan.path))?;
            let (band, rest) = rgb.split_at_mut(rows * 3 * width);
            let held = Held {
                plan: &self.plan,
                columns: &self.columns,
                rows: &self.held,
                pixels: self.pixels.make_contiguous(),
            };
            let first = self.next_row;
            band.par_chunks_mut(3 * width).enumerate().for_each(|(row, out)| held.resample(first + row, out));
            (rgb, self.next_row) = (rest, first + rows);
        }
        Ok(())
    }

    /// Drops the file's rows before `rows`, and reads up to their end.
    fn hold(&mut self, rows: Range<usize>) -> Result<(), Fault> {
        let start = rows.start.max(self.held.start);
        self.pixels.drain(..(start - self.held.start).min(self.pixels.len()));
        self.held = start..self.held.end.max(start);
        if rows.end <= self.held.end {
            return Ok(());
        }
        let [left, top] = self.origin;
        let last = self.needs.iter().map(|rows| rows.end).max().unwrap_or(0);
        let end = (top + (rows.end - top).next_multiple_of(self.photo.block_rows)).min(last);
        for _ in self.held.end..end {
            self.pixels.push_back(filled(self.columns.len(), [0; 4])?);
        }
        let columns = self.columns.start - left..self.columns.end - left;
        let taps = Taps::of_lines([columns.clone().collect(), (self.held.end - top..end - top).collect()]);
        self.held.end = end;
        let (tone, pixels) = (&self.plan.tone, &mut self.pixels);
        self.photo.read(&taps, &tone.bands(), |line| {
            let shared = line.columns.start.max(columns.start)..line.columns.end.min(columns.end);
            let row = &mut pixels[line.row + top - start][shared.start - columns.start..shared.end - columns.start];
            tone.paint(&line, shared.start - line.columns.start, row);
        })
    }
}

impl fmt::Debug for DrapeRows {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("DrapeRows")
            .field("path", &self.plan.path)
            .field("next_row", &self.next_row)
            .finish_non_exhaustive()
    }
}

/// The part of the file that is in memory.
struct Held<'a> {
    plan: &'a Plan,
    columns: &'a Range<usize>,
    rows: &'a Range<usize>,
    pixels: &'a [Vec<[u8; 4]>],
}

impl Held<'_> {
    fn resample(&self, row: usize, out: &mut [u8]) {
        let ([width, height], [across, down]) = (self.plan.size, self.plan.points());
        let share = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
        let lines: Vec<_> =
            (row * down..(row + 1) * down).map(|line| self.plan.mesh.line(share(line, height * down))).collect();
        let background = Vec4::from([UNCOVERED[0], UNCOVERED[1], UNCOVERED[2], 0].map(f32::from));
        for (column, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
            let mut sum = Vec4::ZERO;
            for line in &lines {
                (column * across..(column + 1) * across)
                    .for_each(|at| sum += self.sample(line.at(share(at, width * across))));
            }
            let mean = sum / (across * down) as f32;
            let color = mean + background * (1.0 - mean.w) + 0.5;
            *out = [color.x as u8, color.y as u8, color.z as u8];
        }
    }

    /// The colour times its coverage, and the coverage from 0 to 1.
    #[inline]
    fn sample(&self, point: DVec2) -> Vec4 {
        let [width, height] = self.plan.source_size.map(|side| side as f64);
        // A picture of the same extent may end a little short of the heights' outer samples.
        let is_inside = (-1.0..=width + 1.0).contains(&point.x) && (-1.0..=height + 1.0).contains(&point.y);
        if !is_inside || self.rows.is_empty() {
            return Vec4::ZERO;
        }
        let pair = |at: f64, held: &Range<usize>| {
            let at = (at - 0.5 - held.start as f64).clamp(0.0, (held.len() - 1) as f64);
            let before = at as usize;
            ([before, (before + 1).min(held.len() - 1)], (at - before as f64) as f32)
        };
        let ((columns, across), (rows, down)) = (pair(point.x, self.columns), pair(point.y, self.rows));
        let texel = |row: usize, column: usize| {
            let [red, green, blue, alpha] = self.pixels[row][column].map(f32::from);
            Vec4::new(red, green, blue, 1.0) * (alpha / 255.0)
        };
        let [upper, lower] = rows.map(|row| texel(row, columns[0]).lerp(texel(row, columns[1]), across));
        upper.lerp(lower, down)
    }
}
