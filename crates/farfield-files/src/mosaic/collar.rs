//! Collars: the margins of 0, −999 or the like that warping and clipping leave, in files that do not say so.

use crate::formats::{Encoding, FILLS, Raster, Reading, SampleType, Unit, range_of};

/// A rim is a cliff if nearly all of it is this many metres high, and this many times the usual step.
const CLIFF: f64 = 50.0;
const STEEPNESS: f64 = 6.0;
/// A lower one is worth a warning.
const LOW_CLIFF: f64 = 10.0;

/// Where ground meets samples of one value.
struct Rim {
    /// The height of all but the lowest fiftieth of it.
    height: f64,
    /// The mean step between samples of the ground.
    step: f64,
    ground: [f32; 2],
}

/// Replaces collars by NaN. A sea at 0 has a shore somewhere, and stays.
pub(super) fn mark(raster: &mut Raster, is_located: bool, reading: &mut Reading<'_>) {
    let settings = reading.settings;
    if settings.nodata.is_some() || raster.has_offset || raster.samples.is_empty() {
        return;
    }
    let is_named =
        settings.height_scale.is_some() || matches!(settings.encoding, Some(Encoding::Metres | Encoding::Feet));
    let (metres, is_painted) = match raster.unit {
        Unit::Stated(metres) => (metres, false),
        Unit::Unstated(kind) => {
            let spans_range = settings.asks_for_range() || matches!(kind, SampleType::Unsigned(_));
            (1.0, spans_range && !is_named && !is_located)
        }
    };
    let metres = settings.height_scale.map_or(metres, f64::abs);
    let mut range = range_of(&raster.samples);
    for fill in FILLS.into_iter().chain([0.0]) {
        let is_suspect = if fill == 0.0 { touches_edge(raster, fill) } else { range.contains(&fill) };
        let Some(rim) = is_suspect.then(|| Rim::of(raster, fill)).flatten() else { continue };
        let (is_steep, relief) = (rim.height > STEEPNESS * rim.step, f64::from(rim.ground[1] - rim.ground[0]));
        let gap = f64::from((rim.ground[0] - fill).max(fill - rim.ground[1]));
        let is_collar = match is_painted {
            // Painted terrains have walls and mesas on purpose, and use most of their range.
            true => is_steep && relief > 0.0 && gap > 4.0 * relief && fill != 0.0,
            false => is_steep && rim.height * metres >= CLIFF && (fill == 0.0 || gap > 0.0),
        };
        if is_collar {
            raster.samples.iter_mut().filter(|sample| **sample == fill).for_each(|sample| *sample = f32::NAN);
            reading.notes.guess("nodata", fill, "samples of it meet the ground in a cliff all round");
            range = rim.ground;
        } else if is_steep
            && relief > 0.0
            && gap > 0.0
            && if is_painted { gap > relief } else { rim.height * metres >= LOW_CLIFF }
        {
            let cause = format!("samples of {fill} meet the ground in a step all round");
            reading.notes.warn(format!("{cause}; if they are missing data, set `nodata = {fill}`"));
        }
    }
}

fn touches_edge(raster: &Raster, value: f32) -> bool {
    let mut rows = raster.samples.chunks(raster.size[0]);
    let mut outer = rows.next().into_iter().chain(rows.next_back());
    outer.any(|row| row.contains(&value)) || rows.any(|row| row[0] == value || row[row.len() - 1] == value)
}

impl Rim {
    fn of(raster: &Raster, fill: f32) -> Option<Self> {
        let (width, samples) = (raster.size[0], &raster.samples);
        let (mut heights, mut steps, mut count) = (Vec::new(), 0.0, 0.0);
        let mut ground = [f32::INFINITY, f32::NEG_INFINITY];
        let across = samples.chunks(width).flat_map(|row| row.iter().zip(&row[1..]));
        for (&a, &b) in across.chain(samples.iter().zip(&samples[width..])) {
            let step = (a - b).abs();
            match (a == fill, b == fill) {
                _ if step.is_nan() => {}
                (true, true) => {}
                (false, false) => {
                    (steps, count) = (steps + f64::from(step), count + 1.0);
                    ground = [ground[0].min(a).min(b), ground[1].max(a).max(b)];
                }
                _ => heights.push(step),
            }
        }
        if heights.is_empty() || count == 0.0 {
            return None;
        }
        let lowest = heights.len() / 50;
        let height = *heights.select_nth_unstable_by(lowest, f32::total_cmp).1;
        Some(Self { height: height.into(), step: steps / count, ground })
    }
}
