//! Collects the wanted samples of a file, in whatever order it has them.

use super::{Encoding, LazyRaster, Nodata, Raster, Reading, SampleType, Taps, Unit, is_marker};
use crate::geo::FOOT;
use crate::io::{Fault, reserve};

/// What a file says of its numbers.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Meaning {
    pub(crate) sample_type: SampleType,
    pub(crate) nodata: Option<f64>,
    /// The factor and offset that turn them into their unit.
    pub(crate) scaling: Option<(f64, f64)>,
    /// The metres in that unit.
    pub(crate) unit: Option<f64>,
}

impl Meaning {
    pub(crate) fn of(sample_type: SampleType) -> Self {
        Self { sample_type, nodata: None, scaling: None, unit: None }
    }
}

/// Turns a file's numbers into samples.
#[derive(Clone, Copy)]
pub(crate) struct Converter {
    pub(crate) nodata: Option<f64>,
    is_single: bool,
    scale: f64,
    offset: f64,
    has_offset: bool,
    unit: Unit,
}

impl Converter {
    fn new(meaning: Meaning, reading: &Reading<'_>) -> Self {
        let settings = reading.settings;
        // Programs round the marker of a float file in different ways.
        let is_single = meaning.sample_type == SampleType::Float(32);
        let nodata = match settings.nodata {
            Some(Nodata::Value(value)) => Some(value),
            Some(Nodata::None) => None,
            None => meaning.nodata,
        };
        let nodata = nodata.map(|value| if is_single { f64::from(value as f32) } else { value });
        let stated = meaning.unit.or(meaning.scaling.map(|_| 1.0));
        let (scale, mut offset) = meaning.scaling.filter(|_| settings.height_scale.is_none()).unwrap_or((1.0, 0.0));
        // Single precision cannot hold a planet's radius and its hills, so such an offset is added at once.
        let planetary = settings.height_offset.filter(|offset| offset.abs() > farfield_model::limits::HEIGHT.into());
        let planetary = planetary.filter(|_| settings.height_scale.is_some() || !settings.asks_for_range());
        let metres = match settings.encoding {
            Some(Encoding::Feet) => FOOT,
            Some(Encoding::Metres) => 1.0,
            _ => stated.filter(|_| settings.height_scale.is_none()).unwrap_or(1.0),
        };
        offset += planetary.map_or(0.0, |planetary| planetary / (metres * settings.height_scale.unwrap_or(1.0)));
        let unit = stated.map_or(Unit::Unstated(meaning.sample_type), Unit::Stated);
        Self { nodata, is_single, scale, offset, has_offset: planetary.is_some(), unit }
    }

    #[inline]
    pub(crate) fn sample(&self, number: f64) -> f32 {
        let rounded = if self.is_single { f64::from(number as f32) } else { number };
        if Some(rounded) == self.nodata || (self.has_offset && is_marker(number as f32)) {
            return f32::NAN;
        }
        (self.offset + number * self.scale) as f32
    }
}

/// Its memory is touched only as far as there is data, so that a damaged or empty file fails early.
pub(crate) struct Gather<'a> {
    taps: &'a Taps,
    pub(crate) converter: Converter,
    samples: Vec<f32>,
}

impl<'a> Gather<'a> {
    pub(crate) fn new(taps: &'a Taps, meaning: Meaning, reading: &Reading<'_>) -> Result<Self, Fault> {
        let [width, height] = taps.size();
        Ok(Self { taps, converter: Converter::new(meaning, reading), samples: reserve(width * height)? })
    }

    /// Has `merge` replace the wanted samples among `count` from column `left`. It is given each one's place in the run.
    #[inline]
    pub(crate) fn merge(&mut self, row: usize, left: usize, count: usize, merge: impl Fn(usize, f32) -> f32) {
        let (Some(row), width) = (self.taps.index_of(1, row), self.taps.size()[0]) else { return };
        let (first, columns) = self.taps.within(0, left..left + count);
        if self.samples.len() < (row + 1) * width {
            if columns.iter().all(|column| merge(column - left, f32::NAN).is_nan()) {
                return;
            }
            self.samples.resize((row + 1) * width, f32::NAN);
        }
        for (sample, column) in self.samples[row * width + first..].iter_mut().zip(columns) {
            *sample = merge(column - left, *sample);
        }
    }

    /// Takes the wanted ones among `count` of the file's numbers from column `left`.
    #[inline]
    pub(crate) fn add(&mut self, row: usize, left: usize, count: usize, number: impl Fn(usize) -> f64) {
        let converter = self.converter;
        self.merge(row, left, count, |index, _| converter.sample(number(index)));
    }

    /// Takes one number, by its place among the taps.
    #[inline]
    pub(crate) fn set(&mut self, [column, row]: [usize; 2], number: f64) {
        let (width, sample) = (self.taps.size()[0], self.converter.sample(number));
        if self.samples.len() < (row + 1) * width {
            if sample.is_nan() {
                return;
            }
            self.samples.resize((row + 1) * width, f32::NAN);
        }
        self.samples[row * width + column] = sample;
    }

    /// The samples of the taps.
    pub(crate) fn into_raster(mut self, format: String) -> Raster {
        let (size, converter) = (self.taps.size(), self.converter);
        if !self.samples.is_empty() {
            self.samples.resize(size[0] * size[1], f32::NAN);
        }
        Raster { size, samples: self.samples, format, unit: converter.unit, has_offset: converter.has_offset }
    }
}

impl LazyRaster {
    /// A file of which `fill` collects the numbers at the taps.
    pub(crate) fn gathered(
        format: String,
        size: [usize; 2],
        meaning: Meaning,
        fill: impl FnOnce(&Taps, &mut Gather<'_>, &Reading<'_>) -> Result<(), Fault> + 'static,
    ) -> Self {
        Self::new(size, move |picks, reading| {
            let taps = Taps::new(size, picks);
            let mut gather = Gather::new(&taps, meaning, reading)?;
            fill(&taps, &mut gather, reading)?;
            Ok(taps.blend(gather.into_raster(format), reading))
        })
    }
}
