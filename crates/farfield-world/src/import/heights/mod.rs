//! Heightmaps. A reader for each format gives a [`Raster`] of numbers, and `scale` works out what they mean.

mod archive;
mod color;
mod detail;
mod ellipsoid;
mod exr;
mod numbers;
mod png;
mod raw;
mod scale;
mod settings;
mod srtm;
mod tiff;
mod voids;

use std::io::{BufRead, BufReader, Cursor, Seek};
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
    /// That they are heights, in units of this many metres.
    Stated(f64),
}

impl Unit {
    const METRES: Self = Self::Stated(1.0);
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
    let name = super::file_name(path);
    if Format::of_name(&name).is_some_and(|named| named != format) && format.is_picture() {
        reading.notes.warn(format!("it is {}, whatever its name says", format.description()));
    }
    let raster = match format {
        Format::Gzip | Format::Zip => archive::unpack(source, format, &name).and_then(|(name, bytes)| {
            let format = Format::of(&bytes[..bytes.len().min(Format::HEAD)], &name);
            let raster = decode(Cursor::new(bytes), format, &name, &mut reading);
            raster.map_err(|Fault(cause)| Fault(format!("{} in this archive: {cause}", name.escape_debug())))
        }),
        _ => decode(source, format, &name, &mut reading),
    };
    raster.and_then(|raster| interpret(raster, reading)).map_err(|fault| fault.in_file(path))
}

fn decode(source: impl BufRead + Seek, format: Format, name: &str, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let settings = reading.settings;
    let has_layout = settings.samples.is_some() || settings.sample_type.is_some();
    if format.is_picture() && (has_layout || settings.byte_order.is_some()) {
        reading.notes.warn("`samples`, `sample_type` and `byte_order` are ignored, because the file gives its own");
    }
    match format {
        Format::Png => png::read(source, reading),
        Format::Jpeg | Format::Bmp | Format::Tga => color::read_picture(source, format, reading),
        Format::Tiff => tiff::read(source, reading),
        Format::Exr => exr::read(source, reading),
        Format::Hgt => srtm::read(source, name, reading),
        Format::Raw => raw::read(source, name, reading),
        Format::Text | Format::Unknown if has_layout => raw::read(source, name, reading),
        Format::Unknown => {
            Err(Fault(format!("it is {}; {FORMATS}, or for bare samples set `sample_type`", format.description())))
        }
        Format::Text | Format::Gzip | Format::Zip | Format::Other(_) => {
            Err(Fault(format!("it is {}; {FORMATS}", format.description())))
        }
    }
}

const FORMATS: &str = "give a PNG, GeoTIFF, EXR, RAW or SRTM heightmap";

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
        self.flip_columns();
    }

    fn flip_columns(&mut self) {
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
