//! Heightmaps. A reader for each format gives a [`Raster`] of numbers, and `scale` works out what they mean.

mod colour;
mod detail;
mod png;
mod scale;
mod settings;
mod voids;

use std::io::{BufRead, BufReader, Seek};
use std::path::Path;

pub(crate) use self::detail::{add_detail, is_coarse};
pub(crate) use self::settings::{ByteOrder, Encoding, Guess, HeightSettings, Nodata, Notes, SampleType};
use super::{Fault, Format, LoadError, Progress};
use crate::{Heightfield, limits};

/// A heightmap as it was understood.
pub(crate) struct Heightmap {
    pub(crate) heights: Heightfield,
    pub(crate) format: String,
    pub(crate) voids: u64,
    pub(crate) notes: Notes,
}

/// The numbers in a file, north row first, with NaN where the file says that it has none.
struct Raster {
    size: [usize; 2],
    samples: Vec<f32>,
    format: String,
    unit: Unit,
    /// The distance from the first sample to the last along X and Z, if the file says.
    extent: Option<[f64; 2]>,
}

/// What a file says about its numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Unit {
    /// Only their type.
    Unstated(SampleType),
    /// That they are heights: `offset + sample * scale` metres.
    Stated { scale: f64, offset: f64 },
}

impl Unit {
    const METRES: Self = Self::Stated { scale: 1.0, offset: 0.0 };
}

/// What a reader is told, and where it reports.
struct Reading<'a> {
    settings: &'a HeightSettings,
    notes: Notes,
    progress: Progress<'a>,
}

impl Reading<'_> {
    fn report(&self, done: usize, total: usize) {
        (self.progress)("Reading heights", done as f32 / total as f32);
    }
}

/// Reads a heightmap of any supported format.
pub(crate) fn read(path: &Path, settings: &HeightSettings, progress: Progress<'_>) -> Result<Heightmap, LoadError> {
    let format = Format::of_file(path)?;
    let source = BufReader::with_capacity(1 << 16, super::open(path)?.0);
    let mut reading = Reading { settings, notes: Notes::default(), progress };
    reading.report(0, 1);
    let raster = decode(source, format, &super::file_name(path), &mut reading);
    raster.and_then(|raster| interpret(raster, reading)).map_err(|fault| fault.in_file(path))
}

fn decode(
    source: impl BufRead + Seek,
    format: Format,
    _name: &str,
    reading: &mut Reading<'_>,
) -> Result<Raster, Fault> {
    match format {
        Format::Png => png::read(source, reading),
        Format::Jpeg | Format::Bmp | Format::Tga => colour::read_picture(source, format, reading),
        other => Err(Fault(format!("it is {}; give a PNG heightmap", other.description()))),
    }
}

fn interpret(mut raster: Raster, mut reading: Reading<'_>) -> Result<Heightmap, Fault> {
    if reading.settings.flip {
        raster.flip_rows();
    }
    voids::mark(&mut raster, &mut reading);
    let voids = voids::fill(&mut raster.samples, raster.size)?;
    let world_size = scale::to_metres(&mut raster, &mut reading)?;
    let heights = Heightfield::new(raster.size[0] as u32, raster.size[1] as u32, world_size, raster.samples)?;
    reading.report(1, 1);
    Ok(Heightmap { heights, format: raster.format, voids, notes: reading.notes })
}

impl Raster {
    fn flip_rows(&mut self) {
        self.samples.reverse();
        self.samples.chunks_mut(self.size[0]).for_each(<[f32]>::reverse);
    }
}

/// Checks a grid against the limits, and gives its number of samples.
fn check_size([width, height]: [usize; 2]) -> Result<usize, Fault> {
    if width < 2 || height < 2 {
        return Err(Fault(format!("it has {width} x {height} samples, but a heightmap needs at least 2 x 2")));
    }
    if width.max(height) > limits::HEIGHT_SIDE as usize || width as u64 * height as u64 > limits::HEIGHT_SAMPLES {
        let (square, side) = (limits::HEIGHT_SAMPLES.isqrt(), limits::HEIGHT_SIDE);
        return Err(Fault(format!(
            "it has {width} x {height} samples, but the limit is {square} x {square} in all and {side} a side; \
             crop or shrink it, for example with `gdal_translate -outsize`"
        )));
    }
    Ok(width * height)
}

/// The least and the greatest of the samples that are numbers.
fn range_of(samples: &[f32]) -> [f32; 2] {
    samples.iter().fold([f32::INFINITY, f32::NEG_INFINITY], |[low, high], &sample| {
        [if sample < low { sample } else { low }, if sample > high { sample } else { high }]
    })
}
