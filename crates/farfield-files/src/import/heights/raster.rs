//! What the reader of a height format is given, and what it gives.

use farfield_model::limits;
use image::DynamicImage;

use super::settings::{HeightSettings, Notes, SampleType};
use crate::import::{Fault, Input, Progress};

type Signature = fn(&[u8]) -> bool;
type Reader = fn(Input, &mut Reading<'_>) -> Result<Raster, Fault>;
type PictureReader = fn(Input) -> Result<DynamicImage, Fault>;

/// A kind of file that holds heights. Each is declared beside its reader, and listed in `import::format`.
pub(crate) struct HeightFormat {
    /// A phrase to follow "it is".
    pub(crate) description: &'static str,
    /// Its name among the formats that messages recommend, if it is one.
    pub(crate) recommended_as: Option<&'static str>,
    pub(crate) extensions: &'static [&'static str],
    /// Recognises its first bytes, whatever the file is called. With neither signature, only its name tells.
    pub(crate) signature: Option<Signature>,
    /// The same, by so few bytes that bare samples might begin with them.
    pub(crate) short_signature: Option<Signature>,
    /// Of the files in a zip archive, that of the lowest rank is read. With none, it is passed over.
    pub(crate) zip_rank: Option<u8>,
    /// Whether it has no header, so that `samples`, `sample_type` and `byte_order` apply.
    pub(crate) is_bare: bool,
    pub(crate) read: Reader,
    /// For a format that can also hold a material's map.
    pub(crate) read_picture: Option<PictureReader>,
}

impl HeightFormat {
    /// A format that is known by the file's name alone.
    pub(super) const fn new(description: &'static str, extensions: &'static [&'static str], read: Reader) -> Self {
        let (recommended_as, signature, short_signature, zip_rank, read_picture) = (None, None, None, Some(1), None);
        Self {
            description,
            recommended_as,
            extensions,
            signature,
            short_signature,
            zip_rank,
            is_bare: false,
            read,
            read_picture,
        }
    }
}

/// The numbers in a file, north row first, with NaN where the file says that it has none.
pub(crate) struct Raster {
    pub(super) size: [usize; 2],
    pub(super) samples: Vec<f32>,
    pub(super) format: String,
    pub(super) unit: Unit,
    /// The distance from the first sample to the last along X and Z, if the file says.
    pub(super) extent: Option<[f64; 2]>,
}

/// What a file says about its numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    /// Only their type.
    Unstated(SampleType),
    /// That they are heights, in units of this many metres.
    Stated(f64),
}

impl Unit {
    pub(super) const METRES: Self = Self::Stated(1.0);
}

/// What a reader is told, and where it reports.
pub(crate) struct Reading<'a> {
    /// The file's name, without its folder.
    pub(crate) name: String,
    pub(crate) settings: &'a HeightSettings,
    pub(crate) notes: Notes,
    pub(crate) progress: Progress<'a>,
}

impl Reading<'_> {
    pub(crate) fn report(&self, done: usize, total: usize) {
        (self.progress)("Reading heights", done as f32 / total as f32);
    }
}

impl Raster {
    /// Numbers of which a file of the format `name` gives only their type.
    pub(super) fn new(name: &str, size: [usize; 2], samples: Vec<f32>, sample_type: SampleType) -> Self {
        let format = format!("{name}, {sample_type}");
        Self { size, samples, format, unit: Unit::Unstated(sample_type), extent: None }
    }

    pub(super) fn flip_rows(&mut self) {
        self.samples.reverse();
        self.flip_columns();
    }

    pub(super) fn flip_columns(&mut self) {
        self.samples.chunks_mut(self.size[0]).for_each(<[f32]>::reverse);
    }
}

/// Checks a grid against the limits, and gives its number of samples.
pub(super) fn check_size([width, height]: [usize; 2]) -> Result<usize, Fault> {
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
pub(super) fn range_of(samples: &[f32]) -> [f32; 2] {
    samples.iter().fold([f32::INFINITY, f32::NEG_INFINITY], |[low, high], &sample| {
        [if sample < low { sample } else { low }, if sample > high { sample } else { high }]
    })
}
