//! From a file's numbers to metres, upwards and across.

use farfield_model::limits;
use rayon::prelude::*;

use super::{Encoding, Fault, Raster, Reading, SampleType, Unit, range_of};

pub(super) const FOOT: f64 = 0.3048;

/// The distance between samples when nothing hints at another.
const PLAIN_CELL: f64 = 2.0;
/// The mean rise over run of hilly ground, from which an unknown cell size is estimated.
const USUAL_SLOPE: f64 = 0.25;
const USUAL_CELLS: [f64; 8] = [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 60.0, 90.0];

/// Turns the samples into metres, and gives the world's size.
pub(super) fn to_metres(raster: &mut Raster, reading: &mut Reading<'_>) -> Result<[f64; 2], Fault> {
    let range = range_of(&raster.samples).map(f64::from);
    let mut size = reading.settings.size.or(raster.extent);
    let (scale, offset) = match choose_unit(raster, range, reading) {
        Unit::Stated(scale) => (scale, 0.0),
        Unit::Unstated(sample_type) => {
            let [low, high] = reading.settings.height_range.unwrap_or_else(|| {
                let size = *size.get_or_insert_with(|| guess_size(raster, PLAIN_CELL, "", reading));
                // A file that uses little of its type's range would otherwise come out flat.
                let [least, most] = sample_type.full_range();
                let used = (range[1] - range[0]) / (most - least);
                let widening = if used > 0.0 { (0.5 / used).max(1.0) } else { 1.0 };
                let top = ((size[0].max(size[1]) / 8.0).clamp(1.0, 3000.0) * widening).min(50_000.0).round();
                reading.notes.guess("height_range", format!("[0, {top}]"), "the file does not say how high it is");
                [0.0, top]
            });
            let [least, most] = sample_type.full_range();
            let scale = (high - low) / (most - least);
            (scale, low - least * scale)
        }
    };
    if let Unit::Unstated(sample_type) = raster.unit
        && sample_type.bits() <= 8
    {
        let cause = format!("its {sample_type} samples are {scale:.2} m apart, so slopes will show terraces");
        reading.notes.warn(format!("{cause}; export 16 bits if you can"));
    }
    let [low, high] = range.map(|sample| offset + sample * scale);
    if !(low.abs() <= limits::HEIGHT.into() && high.abs() <= limits::HEIGHT.into()) {
        return Err(Fault(format!(
            "its heights run from {:?} to {:?} m, but must lie within {} m of 0; \
             set `nodata` if one of those marks missing samples, or else `encoding` and `height_range`",
            low as f32,
            high as f32,
            limits::HEIGHT
        )));
    }
    if (scale, offset) != (1.0, 0.0) {
        raster.samples.par_iter_mut().for_each(|sample| *sample = (offset + f64::from(*sample) * scale) as f32);
    }

    let size = size.unwrap_or_else(|| guess_size(raster, cell_from_slopes(raster), " give likely slopes", reading));
    if size.iter().any(|side| !(limits::SMALLEST_WORLD..=limits::WORLD_SIZE).contains(side)) {
        let ([x, z], least, most) = (size, limits::SMALLEST_WORLD, limits::WORLD_SIZE);
        return Err(Fault(format!(
            "it covers {x:.1} x {z:.1} m, but a world may be {least} to {most} m a side; \
             crop it, for example with `gdal_translate -srcwin`, or set `size` to show it at another scale"
        )));
    }
    Ok(size)
}

/// Decides whether the numbers are heights already. If the answer is `Unstated`, they span `height_range`.
fn choose_unit(raster: &Raster, [least, most]: [f64; 2], reading: &mut Reading<'_>) -> Unit {
    let has_range = reading.settings.height_range.is_some();
    let is_located = raster.extent.is_some();
    // Erosion and resampling overshoot a little.
    let margin = if has_range { 1.0 } else { 0.1 };
    let is_fraction = least >= -margin && most <= 1.0 + margin;
    let unit = match (reading.settings.encoding, raster.unit) {
        (Some(Encoding::Metres), _) => Unit::METRES,
        (Some(Encoding::Feet), _) => Unit::Stated(FOOT),
        (Some(Encoding::Range), unit) | (_, unit @ Unit::Stated(_)) => unit,
        (_, unit @ Unit::Unstated(sample_type)) => {
            let spans_range = match sample_type {
                SampleType::Float(_) => is_fraction && (has_range || !is_located),
                // Nothing on Earth is higher, so such a file was stretched over its type's range.
                SampleType::Unsigned(_) => has_range || !is_located || most > 9000.0,
                SampleType::Signed(_) => has_range && !is_located,
            };
            match (spans_range, sample_type) {
                (true, SampleType::Float(_)) if !has_range => {
                    reading.notes.guess_text("encoding", "range", "the samples lie between 0 and 1");
                }
                (true, _) => {}
                (false, _) => reading.notes.guess_text("encoding", "metres", "the file names no unit of height"),
            }
            if spans_range { unit } else { Unit::METRES }
        }
    };
    if has_range && matches!(unit, Unit::Stated(_)) {
        let remedy = match raster.unit {
            Unit::Unstated(_) => "; set `encoding = \"range\"` to apply it",
            Unit::Stated(_) => "",
        };
        reading.notes.warn(format!("`height_range` is ignored, because the samples are heights already{remedy}"));
    }
    unit
}

fn guess_size(raster: &Raster, cell: f64, merit: &str, reading: &mut Reading<'_>) -> [f64; 2] {
    let spans = raster.size.map(|samples| (samples - 1) as f64);
    let cell = cell.min((limits::WORLD_SIZE / spans[0].max(spans[1])).floor());
    let [x, z] = spans.map(|span| span * cell);
    let reason = format!("the file does not say how wide it is; cells of {cell} m{merit}");
    reading.notes.guess("size", format!("[{x}, {z}]"), reason);
    [x, z]
}

/// The mean rise over the length of a cell, in the direction of the slope.
pub(super) fn mean_step(raster: &Raster) -> f64 {
    let [width, height] = raster.size;
    let (mut sum, mut count) = (0.0, 0.0);
    for row in (0..height - 1).step_by(height.div_ceil(512)) {
        for index in row * width..(row + 1) * width - 1 {
            let step = |to: usize| f64::from(raster.samples[to] - raster.samples[index]);
            let rise = libm::hypot(step(index + 1), step(index + width));
            if rise < limits::HEIGHT.into() {
                (sum, count) = (sum + rise, count + 1.0);
            }
        }
    }
    sum / count
}

fn cell_from_slopes(raster: &Raster) -> f64 {
    let ideal = (mean_step(raster) / USUAL_SLOPE).max(1.0);
    let misfit = |cell: &f64| libm::log(cell / ideal).abs();
    USUAL_CELLS.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(PLAIN_CELL)
}
