//! TIFF and GeoTIFF heightmaps.
//!
//! The `tiff` crate reads the directories. The samples are unpacked here, a row at a time, because elevation data uses
//! what pictures do not: LERC, LZMA and Zstandard, odd bit depths, and tiles that are left out.

mod chunks;
mod codecs;
mod geo;
mod grey;
mod plane;
mod projection;

use std::io::{BufRead, Seek};

use tiff::TiffError;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use self::codecs::unsupported;
pub(crate) use self::geo::Georeference;
pub(super) use self::grey::picture;
pub(crate) use self::plane::Plane;
use super::{Converter, Gather, LazyRaster, Meaning, Picks, Raster, Reading, SampleType, Taps, color};
use crate::io::{Fault, Input};

const OVERVIEW: u32 = 1;
const MASK: u32 = 4;
const MOST_DIRECTORIES: usize = 64;

/// Which of a pixel's bands make its height.
#[derive(Clone, Copy)]
enum Bands {
    One(usize),
    /// Three bytes, which may be a height encoding.
    Color,
}

/// A file at its main picture.
pub(crate) struct Tiff {
    pub(crate) file: Decoder<Input>,
    pub(crate) plane: Plane,
    pub(crate) place: Georeference,
}

impl Tiff {
    pub(crate) fn open(source: Input) -> Result<Self, Fault> {
        let mut file = Decoder::new(source)?;
        for _ in 0..MOST_DIRECTORIES {
            if subfile_type(&mut file)? & (OVERVIEW | MASK) == 0 || !file.more_images() {
                break;
            }
            file.next_image()?;
        }
        Ok(Self { plane: Plane::describe(&mut file)?, place: Georeference::read(&mut file)?, file })
    }

    /// Moves `plane` to the smallest overview of at least `least` samples, if there is one, and gives its mask: the
    /// one-bit picture with which GDAL can mark missing samples.
    pub(crate) fn choose_level(&mut self, least: [f64; 2]) -> Result<Option<Plane>, Fault> {
        let (mut masks, mut overviews) = (Vec::new(), Vec::new());
        for _ in 0..MOST_DIRECTORIES {
            // A damaged overview does not matter.
            if !self.file.more_images() || self.file.next_image().is_err() {
                break;
            }
            match subfile_type(&mut self.file)? {
                MASK => masks.push(Plane::describe(&mut self.file)?),
                kind if kind == MASK | OVERVIEW => masks.extend(Plane::describe(&mut self.file)),
                OVERVIEW => overviews.extend(Plane::describe(&mut self.file)),
                _ => break,
            }
        }
        let has_mask = |plane: &Plane| masks.iter().any(|mask| mask.size == plane.size);
        let needs_mask = has_mask(&self.plane);
        let fits = |overview: &Plane| {
            let is_alike = (overview.bands, overview.sample_type) == (self.plane.bands, self.plane.sample_type);
            let is_enough =
                |axis: usize| overview.size[axis] as f64 >= least[axis] && overview.size[axis] < self.plane.size[axis];
            is_alike && is_enough(0) && is_enough(1) && (has_mask(overview) || !needs_mask)
        };
        if let Some(overview) = overviews.into_iter().filter(fits).min_by_key(|overview| overview.size) {
            self.plane = overview;
        }
        Ok(masks.into_iter().find(|mask| mask.size == self.plane.size))
    }
}

pub(crate) fn open(source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let tiff = Tiff::open(source)?;
    let (bands, transform, crs) = (choose_bands(&tiff.plane, reading)?, tiff.place.transform, tiff.place.crs());
    Ok(LazyRaster::new(tiff.plane.size, move |picks, reading| read(tiff, bands, picks, reading))
        .located(transform, crs))
}

fn read(mut tiff: Tiff, bands: Bands, picks: Picks, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let whole = tiff.plane.size.map(|side| side as f64);
    // An overview of encoded colours is a mean of each byte, and so no height.
    let step = |axis: usize| if let Bands::Color = bands { 1.0 } else { picks[axis].step };
    let mask = tiff.choose_level([0, 1].map(|axis| 0.99 * whole[axis] / step(axis)))?;
    let Tiff { mut file, plane, place } = tiff;
    let taps =
        Taps::new(plane.size, [0, 1].map(|axis| picks[axis].in_other(0.0, plane.size[axis] as f64 / whole[axis])));
    let mut gather = Gather::new(&taps)?;

    let mut meaning = Meaning::of(plane.sample_type);
    if let Bands::One(band) = bands {
        let unit = place.height_unit(band, &mut reading.notes);
        meaning = Meaning { nodata: place.nodata, scaling: place.scaling(band), unit, ..meaning };
    }
    let converter = Converter::new(meaning, reading);
    macro_rules! pass {
        ($plane:expr, $band:expr, $nodata:expr, $skips_voids:expr, $merge:expr) => {
            $plane.read(file.inner(), $band, &taps, $nodata, $skips_voids, |line| {
                let merge = |pixel, sample| $merge(sample, line.value(pixel, $band));
                gather.merge(line.row, line.columns.start, line.columns.len(), merge);
                if line.columns.start <= taps.span(0).start && line.row % 256 == 0 {
                    reading.report(line.row, $plane.size[1]);
                }
            })?
        };
    }
    match bands {
        Bands::One(band) => pass!(plane, band, converter.nodata, true, |_, value| converter.sample(value)),
        Bands::Color => {
            for band in 0..3 {
                pass!(plane, band, None, false, |packed: f32, byte| packed.max(0.0) * 256.0 + byte as f32);
            }
        }
    }
    let masked = |height: f32, mask: f64| if mask == 0.0 { f32::NAN } else { height };
    if let (Some(band), None) = (plane.alpha, &reading.settings.channel) {
        pass!(plane, band, None, false, masked);
    }
    if let Some(mask) = mask {
        pass!(mask, 0, None, false, masked);
    }

    let kind = if place.transform.is_some() { "GeoTIFF" } else { "TIFF" };
    let mut raster = gather.into_raster(format!("{kind}, {}", plane.sample_type), converter);
    if let Bands::Color = bands {
        raster.has_offset = false;
        color::decode_colors(&mut raster, kind, reading);
    }
    Ok(taps.blend(raster, reading))
}

fn subfile_type(file: &mut Decoder<impl BufRead + Seek>) -> Result<u32, Fault> {
    Ok(file.find_tag_unsigned(Tag::NewSubfileType)?.unwrap_or(0))
}

fn choose_bands(plane: &Plane, reading: &mut Reading<'_>) -> Result<Bands, Fault> {
    if reading.settings.channel.is_some() {
        return reading.band_among(plane.bands).map(Bands::One);
    }
    if plane.is_color && plane.sample_type == SampleType::Unsigned(8) {
        return Ok(Bands::Color);
    }
    if plane.has_palette {
        reading.notes.warn("it has a colour table, so it may be a map and not a heightmap; the indices are read");
    }
    reading.band_among(plane.bands - usize::from(plane.alpha.is_some())).map(Bands::One)
}

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(what) => unsupported(format!("this kind of TIFF ({what})")),
            _ => Self::damaged(error),
        }
    }
}
