//! From a file's numbers to metres, upwards and across.

use farfield_model::limits;
use rayon::prelude::*;

use super::window::Window;
use crate::formats::{Encoding, Raster, Reading, SampleType, Unit, range_of};
use crate::geo::FOOT;
use crate::io::Fault;

/// The distance between samples when nothing hints at another.
const PLAIN_CELL: f64 = 2.0;
/// The mean rise over run of hilly ground, from which an unknown cell size is estimated.
const USUAL_SLOPE: f64 = 0.25;
const USUAL_CELLS: [f64; 8] = [1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 60.0, 90.0];

/// Turns the samples into metres, and gives the world's size.
pub(super) fn to_metres(raster: &mut Raster, window: &Window, reading: &mut Reading<'_>) -> Result<[f64; 2], Fault> {
    let range = range_of(&raster.samples).map(f64::from);
    let mut size = reading.settings.size.or(window.extent);
    let step = window.picks[0].step.max(window.picks[1].step);
    let (scale, offset) = match choose_unit(raster, window, range, reading) {
        Unit::Stated(scale) => (scale, 0.0),
        Unit::Unstated(sample_type) => {
            let [low, high] = reading.settings.height_range.unwrap_or_else(|| {
                let size = *size.get_or_insert_with(|| guess_size(window, PLAIN_CELL, "", reading));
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
    let offset = offset + reading.settings.height_offset.filter(|_| !raster.has_offset).unwrap_or(0.0);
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
             set `nodata` if one of those marks missing samples, or else `height_scale` and `height_offset`, or `encoding` and \
             `height_range`",
            low as f32,
            high as f32,
            limits::HEIGHT
        )));
    }
    if (scale, offset) != (1.0, 0.0) {
        raster.samples.par_iter_mut().for_each(|sample| *sample = (offset + f64::from(*sample) * scale) as f32);
    }

    Ok(size.unwrap_or_else(|| guess_size(window, cell_from_slopes(raster, step), " give likely slopes", reading)))
}

/// Decides whether the numbers are heights already. If the answer is `Unstated`, they span `height_range`.
fn choose_unit(raster: &Raster, window: &Window, [least, most]: [f64; 2], reading: &mut Reading<'_>) -> Unit {
    let settings = reading.settings;
    let (has_range, is_located) = (settings.height_range.is_some(), window.extent.is_some());
    if let Some(scale) = settings.height_scale {
        if has_range {
            reading.notes.warn("`height_range` is ignored, because `height_scale` is given");
        }
        return Unit::Stated(if settings.encoding == Some(Encoding::Feet) { scale * FOOT } else { scale });
    }
    // Erosion and resampling overshoot a little.
    let margin = if has_range { 1.0 } else { 0.1 };
    let is_fraction = least >= -margin && most <= 1.0 + margin;
    let unit = match (reading.settings.encoding, raster.unit) {
        (Some(Encoding::Metres), _) => Unit::METRES,
        (Some(Encoding::Feet), _) => Unit::Stated(FOOT),
        (Some(Encoding::Range), unit) | (_, unit @ Unit::Stated(_)) => unit,
        _ if settings.height_offset.is_some() && !has_range => Unit::METRES,
        _ if !has_range && (window.map_unit - FOOT).abs() < 1e-4 && is_in_feet(raster, window, most, reading) => {
            Unit::Stated(FOOT)
        }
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

/// Whether heights with no unit, on a map in feet, are in feet too.
fn is_in_feet(raster: &Raster, window: &Window, highest: f64, reading: &mut Reading<'_>) -> bool {
    let cell = window.extent.map_or(1.0, |extent| extent[0] / (raster.size[0] - 1) as f64);
    let is_feet = highest > 9000.0 || mean_step(raster) > 0.8 * cell;
    match is_feet {
        true => reading.notes.guess_text("encoding", "feet", "the map is in feet, and too high or steep for metres"),
        false => reading.notes.warn("the map is in feet; if its heights are too, set `encoding = \"feet\"`"),
    }
    is_feet
}

/// `cell` is that of the file, however few of its samples were read.
fn guess_size(window: &Window, cell: f64, merit: &str, reading: &mut Reading<'_>) -> [f64; 2] {
    let spans = window.picks.map(|axis| (axis.step * (axis.count - 1) as f64).round());
    let widest = limits::WORLD_SIZE / spans[0].max(spans[1]);
    let cell = cell.min(if widest < 1.0 { widest } else { widest.floor() });
    let [x, z] = spans.map(|span| (span * cell).clamp(limits::SMALLEST_WORLD, limits::WORLD_SIZE));
    let reason = format!("the file does not say how wide it is; cells of {cell} m{merit}");
    reading.notes.guess("size", format!("[{x}, {z}]"), reason);
    [x, z]
}

/// The mean rise over the length of a cell, in the direction of the slope.
fn mean_step(raster: &Raster) -> f64 {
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

fn cell_from_slopes(raster: &Raster, step: f64) -> f64 {
    let ideal = (mean_step(raster) / step / USUAL_SLOPE).max(1.0);
    let misfit = |cell: &f64| libm::log(cell / ideal).abs();
    USUAL_CELLS.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(PLAIN_CELL)
}
