//! Generated relief between the samples of coarse elevation data.
//!
//! Saved height edits lie on top of the result, so the same input must give the same output in every release.

use farfield_model::{Heightfield, limits};
use farfield_noise::{mix, value_noise};
use glam::FloatExt;
use rayon::prelude::*;

use crate::io::{Fault, Progress, filled};

/// Cells of this size and more look bare from the ground. One arc-second is 21 x 31 m in the Alps.
const COARSE_CELL: f64 = 19.5;
/// Cells are not divided below about this size, where materials take over.
const FINEST_CELL: f64 = 3.0;
/// A little over 4097², so that a 3″ SRTM tile is divided by 3 and a 1025² map by 4.
const MOST_SAMPLES: f64 = 4100.0 * 4100.0;
/// The relief's own slope, as a share of the ground's.
const RUGGEDNESS: f32 = 0.22;
/// The rise over run below which ground counts as nearly level.
const LEVEL: f32 = 0.01;

/// The number of parts that each cell is cut into along X and Z.
fn divisions(heights: &Heightfield) -> [u32; 2] {
    let (cell, spans) = (heights.cell_size(), heights.size().map(|samples| samples - 1));
    let mut parts = [1, 1];
    if cell[0].max(cell[1]) < COARSE_CELL {
        return parts;
    }
    let fine = |parts: [u32; 2], axis: usize| cell[axis] / f64::from(parts[axis]);
    loop {
        let axis = usize::from(fine(parts, 1) > fine(parts, 0));
        let mut finer = parts;
        finer[axis] += 1;
        // Square cells stay square.
        finer[1 - axis] += u32::from(fine(parts, 1 - axis) > fine(parts, axis) * 0.99);
        let size = [0, 1].map(|axis| f64::from(spans[axis]) * f64::from(finer[axis]) + 1.0);
        let is_too_large = size[0] * size[1] > MOST_SAMPLES || size[0].max(size[1]) > limits::HEIGHT_SIDE.into();
        if is_too_large || fine(finer, axis) < FINEST_CELL || finer[axis] > 16 {
            return parts;
        }
        parts = finer;
    }
}

/// Whether there is both a need and room for detail.
pub(crate) fn is_coarse(heights: &Heightfield) -> bool {
    divisions(heights) != [1, 1]
}

/// A finer grid through the same samples, rugged where the ground is steep and smooth where it is level.
pub(crate) fn add_detail(coarse: &Heightfield, seed: u64, progress: Progress<'_>) -> Result<Heightfield, Fault> {
    let parts = divisions(coarse).map(|parts| parts as usize);
    let size = [0, 1].map(|axis| (coarse.size()[axis] as usize - 1) * parts[axis] + 1);
    let relief = Relief::new(coarse, parts, seed);
    let mut samples = filled(size[0] * size[1], 0.0)?;
    let band = size[1].div_ceil(16);
    for (index, rows) in samples.chunks_mut(band * size[0]).enumerate() {
        progress("Adding detail", (index * band) as f32 / size[1] as f32);
        rows.par_chunks_mut(size[0]).enumerate().for_each(|(row, line)| relief.fill_row(index * band + row, line));
    }
    progress("Adding detail", 1.0);
    Ok(Heightfield::new(size[0] as u32, size[1] as u32, coarse.world_size(), samples)?)
}

struct Relief<'a> {
    coarse: &'a Heightfield,
    parts: [usize; 2],
    seed: u64,
    /// In metres, from about a coarse cell down to what the fine grid can hold.
    wavelengths: Vec<f64>,
    /// The noise at each measured sample, which is taken away again so that the surface passes through them.
    at_samples: Vec<f32>,
}

impl<'a> Relief<'a> {
    fn new(coarse: &'a Heightfield, parts: [usize; 2], seed: u64) -> Self {
        let cell = coarse.cell_size();
        let shortest = 1.2 * (cell[0] / parts[0] as f64).max(cell[1] / parts[1] as f64);
        let halving = std::iter::successors(Some(0.93 * cell[0].max(cell[1])), |length| Some(length * 0.47));
        let wavelengths = halving.enumerate().take_while(|&(octave, length)| octave == 0 || length >= shortest);
        let wavelengths = wavelengths.map(|(_, length)| length).collect();
        let mut this = Self { coarse, parts, seed: mix(seed), wavelengths, at_samples: Vec::new() };
        let width = coarse.size()[0] as usize;
        let at = |index: usize| this.noise([(index % width) as f64, (index / width) as f64]);
        this.at_samples = (0..coarse.samples().len()).into_par_iter().map(at).collect();
        this
    }

    fn fill_row(&self, fine_row: usize, line: &mut [f32]) {
        let [width, height] = self.coarse.size().map(|samples| samples as usize);
        let (samples, cell) = (self.coarse.samples(), self.coarse.cell_size().map(|metres| metres as f32));
        let z = fine_row as f64 / self.parts[1] as f64;
        let row = (z as usize).min(height - 2);
        // The gentler side counts, so that the relief dies out at a shore or at the foot of a slope.
        let slope_at = |row: usize, column: usize| {
            let rise =
                |row2: usize, column2: usize| (samples[row2 * width + column2] - samples[row * width + column]).abs();
            let (before, after) =
                (|at: usize| at.abs_diff(1), |at: usize, count: usize| count - 1 - (count - 1).abs_diff(at + 1));
            let across = rise(row, before(column)).min(rise(row, after(column, width))) / cell[0];
            let down = rise(before(row), column).min(rise(after(row, height), column)) / cell[1];
            (across * across + down * down).sqrt()
        };
        for column in 0..width - 1 {
            let corners = [[row, column], [row, column + 1], [row + 1, column], [row + 1, column + 1]];
            let heights = corners.map(|[row, column]| samples[row * width + column]);
            let offsets = corners.map(|[row, column]| self.at_samples[row * width + column]);
            let slopes = corners.map(|[row, column]| slope_at(row, column));
            for part in 0..self.parts[0] + usize::from(column == width - 2) {
                let x = column as f64 + part as f64 / self.parts[0] as f64;
                let (u, v) = ((x - column as f64) as f32, (z - row as f64) as f32);
                let blend = |[a, b, c, d]: [f32; 4]| a.lerp_monotonic(b, u).lerp_monotonic(c.lerp_monotonic(d, u), v);
                let slope = blend(slopes).min(1.0);
                let height = if u.fract() == 0.0 && v.fract() == 0.0 {
                    heights[u as usize + 2 * v as usize]
                } else {
                    // A cubic would dip into a moat along a shore.
                    let smooth =
                        blend(heights).lerp_monotonic(self.coarse.height_in_grid([x, z]), (slope / LEVEL).min(1.0));
                    smooth + RUGGEDNESS * slope * (0.4 + slope) * (self.noise([x, z]) - blend(offsets))
                };
                line[column * self.parts[0] + part] = height.clamp(-limits::HEIGHT, limits::HEIGHT);
            }
        }
    }

    /// Ridged fractal noise at a fractional column and row, in metres for a slope of 1.
    fn noise(&self, at: [f64; 2]) -> f32 {
        let cell = self.coarse.cell_size();
        let [mut x, mut z] = [at[0] * cell[0], at[1] * cell[1]];
        let octaves = self.wavelengths.iter().zip(0..).map(|(&wavelength, octave)| {
            // Each octave is turned, so that none lines up with the grid.
            (x, z) = (0.8 * x - 0.6 * z, 0.6 * x + 0.8 * z);
            let value = value_noise(x / wavelength, z / wavelength, self.seed.wrapping_add(octave));
            (0.5 - (value * value + 0.01).sqrt()) * wavelength as f32
        });
        octaves.sum()
    }
}
