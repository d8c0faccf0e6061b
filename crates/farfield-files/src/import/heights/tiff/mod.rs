//! TIFF and GeoTIFF heightmaps.
//!
//! The `tiff` crate reads the directories. The samples are unpacked here, a row at a time, because elevation data uses
//! what pictures do not: LERC, LZMA and Zstandard, odd bit depths, and tiles that are left out.

mod codecs;
mod epsg;
mod geo;
mod plane;

use std::io::{BufRead, Seek};

use tiff::TiffError;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use self::codecs::unsupported;
use self::geo::Georeference;
use self::plane::Plane;
use super::{Fault, HeightFormat, Nodata, Raster, Reading, SampleType, Unit, check_size, color};
use crate::import::{Input, decode, reserve};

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

pub(crate) const FORMAT: HeightFormat = HeightFormat {
    recommended_as: Some("GeoTIFF"),
    signature: Some(|head| matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])),
    read_picture: Some(|source| decode::picture(source, image::ImageFormat::Tiff)),
    ..HeightFormat::new("a TIFF picture", &["tif", "tiff", "gtiff"], read)
};

fn read(source: Input, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let mut file = Decoder::new(source)?;
    for _ in 0..MOST_DIRECTORIES {
        if subfile_type(&mut file)? & (OVERVIEW | MASK) == 0 || !file.more_images() {
            break;
        }
        file.next_image()?;
    }
    let plane = Plane::describe(&mut file)?;
    let place = Georeference::read(&mut file, plane.size)?;
    let bands = choose_bands(&plane, reading)?;
    let nodata = match reading.settings.nodata {
        Some(Nodata::Value(value)) => Some(value),
        Some(Nodata::None) => None,
        None => place.nodata,
    };
    // Programs round the marker of a float file in different ways.
    let nodata =
        nodata.map(|value| if plane.sample_type == SampleType::Float(32) { f64::from(value as f32) } else { value });

    let mut samples = reserve(check_size(plane.size)?)?;
    let mut unit = Unit::Unstated(plane.sample_type);
    match bands {
        Bands::One(band) => {
            let (scale, offset) = place.scaling(band).unwrap_or((1.0, 0.0));
            let height = |value: f64| if Some(value) == nodata { f32::NAN } else { (offset + value * scale) as f32 };
            plane.read(file.inner(), band, nodata, &mut samples, reading, |_, value| height(value))?;
            unit = place.height_unit(band, &mut reading.notes).unwrap_or(unit);
        }
        Bands::Color => {
            for band in 0..3 {
                let append = |packed: f32, byte: f64| packed * 256.0 + byte as f32;
                plane.read(file.inner(), band, None, &mut samples, reading, append)?;
            }
        }
    }
    let masked = |height: f32, mask: f64| if mask == 0.0 { f32::NAN } else { height };
    if let (Some(band), None) = (plane.alpha, &reading.settings.channel) {
        plane.read(file.inner(), band, None, &mut samples, reading, masked)?;
    }
    if let Some(mask) = find_mask(&mut file, plane.size)? {
        mask.read(file.inner(), 0, None, &mut samples, reading, masked)?;
    }

    let kind = if place.is_located() { "GeoTIFF" } else { "TIFF" };
    let mut raster = Raster { unit, ..Raster::new(kind, plane.size, samples, plane.sample_type) };
    if let Bands::Color = bands {
        color::decode_colors(&mut raster, kind, reading);
    }
    place.locate(&mut raster, reading);
    Ok(raster)
}

fn subfile_type(file: &mut Decoder<impl BufRead + Seek>) -> Result<u32, Fault> {
    Ok(file.find_tag_unsigned(Tag::NewSubfileType)?.unwrap_or(0))
}

fn choose_bands(plane: &Plane, reading: &mut Reading<'_>) -> Result<Bands, Fault> {
    if let Some(wanted) = &reading.settings.channel {
        let letter = ["R", "G", "B", "A"].iter().position(|name| name.eq_ignore_ascii_case(wanted));
        let band = letter.or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1)).filter(|&band| band < plane.bands);
        let missing = || Fault(format!("it has no channel `{wanted}`; choose a band from 1 to {}", plane.bands));
        return band.map(Bands::One).ok_or_else(missing);
    }
    if plane.is_color && plane.sample_type == SampleType::Unsigned(8) {
        return Ok(Bands::Color);
    }
    if plane.has_palette {
        reading.notes.warn("it has a colour table, so it may be a map and not a heightmap; the indices are read");
    }
    if plane.bands > 1 + usize::from(plane.alpha.is_some()) {
        reading.notes.guess("channel", 1, format!("the file has {} bands", plane.bands));
    }
    Ok(Bands::One(0))
}

/// The one-bit picture with which GDAL can mark missing samples.
fn find_mask(file: &mut Decoder<impl BufRead + Seek>, size: [usize; 2]) -> Result<Option<Plane>, Fault> {
    for _ in 0..MOST_DIRECTORIES {
        // A damaged overview does not matter.
        if !file.more_images() || file.next_image().is_err() {
            break;
        }
        if subfile_type(file)? == MASK {
            return Ok(Some(Plane::describe(file)?).filter(|mask| mask.size == size));
        }
    }
    Ok(None)
}

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::UnsupportedError(what) => unsupported(format!("this kind of TIFF ({what})")),
            _ => Self::damaged(error),
        }
    }
}
