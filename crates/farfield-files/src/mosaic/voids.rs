//! Missing samples: finding them, and filling them from their neighbours.

use rayon::prelude::*;

use crate::formats::{Encoding, MARKERS, Nodata, Raster, Reading, SampleType, Unit};
use crate::io::{Fault, filled};

/// A marker with real samples this near is taken for a height.
const CLEARANCE: f32 = 500.0;
const SMOOTHING_PASSES: usize = 8;

/// Replaces each missing sample by NaN.
pub(super) fn mark(raster: &mut Raster, reading: &mut Reading<'_>) {
    let mut markers = Vec::new();
    match (reading.settings.nodata, raster.unit) {
        _ if raster.has_offset => {}
        (Some(Nodata::Value(value)), _) => markers.push(value as f32),
        (Some(Nodata::None), _) | (None, Unit::Unstated(SampleType::Unsigned(_))) => {}
        (None, Unit::Unstated(SampleType::Signed(_))) if reading.settings.encoding == Some(Encoding::Range) => {}
        (None, _) => {
            markers = undeclared_markers(&raster.samples);
            match markers[..] {
                [] => {}
                [marker] => reading.notes.guess("nodata", marker, "it lies far from every other sample"),
                _ => {
                    reading.notes.warn(format!("samples of {markers:?} are taken as missing; `nodata` overrides that"))
                }
            }
        }
    }
    raster.samples.par_iter_mut().for_each(|sample| {
        if sample.abs() > 1e30 || markers.contains(sample) {
            *sample = f32::NAN;
        }
    });
}

fn undeclared_markers(samples: &[f32]) -> Vec<f32> {
    let mut present = [false; MARKERS.len()];
    let mut crowded = [false; MARKERS.len()];
    for &sample in samples.iter().filter(|sample| sample.abs() > 9000.0) {
        match MARKERS.iter().position(|&marker| marker == sample) {
            Some(index) => present[index] = true,
            None => (0..MARKERS.len()).for_each(|i| crowded[i] |= (sample - MARKERS[i]).abs() < CLEARANCE),
        }
    }
    (0..MARKERS.len()).filter(|&index| present[index] && !crowded[index]).map(|index| MARKERS[index]).collect()
}

/// Fills every NaN with a smooth surface that meets the samples around it, and counts them.
///
/// A grid of half the size is filled first and gives the starting values, so a void of any width takes linear time.
pub(super) fn fill(samples: &mut [f32], [width, height]: [usize; 2]) -> Result<u64, Fault> {
    let count = samples.par_iter().filter(|sample| sample.is_nan()).count();
    if count == samples.len() {
        return Err(Fault("every sample is marked as missing; check `nodata`, or export an area with data".to_owned()));
    }
    if count == 0 {
        return Ok(0);
    }
    let mut voids = filled(samples.len().div_ceil(64), 0u64)?;
    voids.par_iter_mut().zip(samples.par_chunks(64)).for_each(|(word, samples)| {
        *word = samples.iter().rev().fold(0, |word, sample| word << 1 | u64::from(sample.is_nan()));
    });

    let half = [width.div_ceil(2), height.div_ceil(2)];
    let mut coarse = filled(half[0] * half[1], 0.0)?;
    coarse.par_chunks_mut(half[0]).zip(samples.par_chunks(2 * width)).for_each(|(line, rows)| {
        for (column, mean) in line.iter_mut().enumerate() {
            let block = rows.chunks(width).flat_map(|row| &row[2 * column..width.min(2 * column + 2)]);
            *mean = mean_of(block.copied().filter(|sample| !sample.is_nan()));
        }
    });
    fill(&mut coarse, half)?;

    for_each_bit(&voids, |index| {
        // A sample lies three times as near to its own coarse cell as to the next.
        let taps = |at: usize, cells: usize| {
            [at / 2, (if at.is_multiple_of(2) { at.max(1) - 1 } else { at + 1 } / 2).min(cells - 1)]
        };
        let (columns, rows) = (taps(index % width, half[0]), taps(index / width, half[1]));
        let blend = |[own, next]: [f32; 2]| own + (next - own) * 0.25;
        samples[index] = blend(rows.map(|row| blend(columns.map(|column| coarse[row * half[0] + column]))));
    });
    for _ in 0..SMOOTHING_PASSES {
        for_each_bit(&voids, |index| {
            let (column, row) = (index % width, index / width);
            let neighbours = [
                (column > 0).then(|| index - 1),
                (column + 1 < width).then(|| index + 1),
                (row > 0).then(|| index - width),
                (row + 1 < height).then(|| index + width),
            ];
            samples[index] = mean_of(neighbours.into_iter().flatten().map(|neighbour| samples[neighbour]));
        });
    }
    Ok(count as u64)
}

/// NaN if there are none.
fn mean_of(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    (sum / count) as f32
}

fn for_each_bit(words: &[u64], mut visit: impl FnMut(usize)) {
    for (index, mut word) in words.iter().copied().enumerate() {
        while word != 0 {
            visit(index * 64 + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
