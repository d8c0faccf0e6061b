//! TIFF and GeoTIFF heightmaps.

mod geo;
mod key;
mod lines;
mod picture;
mod projection;

use farfield_tiff::{Colors, Error, Plane, Sample, Tiff};

use self::geo::Georeference;
use self::lines::read_lines;
pub(super) use self::picture::{photo, picture};
use super::{Gather, LazyRaster, Meaning, Picks, Raster, Reading, SampleType, Taps, color};
use crate::io::{Bytes, Fault, Input};

/// Which of a pixel's bands make its height.
#[derive(Clone, Copy)]
enum Bands {
    One(usize),
    /// Three bytes, which may be a height encoding.
    Color,
}

/// A file at its main picture.
struct GeoTiff {
    file: Tiff<Box<dyn Bytes>>,
    plane: Plane,
    place: Georeference,
}

impl GeoTiff {
    fn open(source: Input) -> Result<Self, Fault> {
        let (mut file, plane) = Tiff::open(source.into_inner())?;
        Ok(Self { place: Georeference::read(&mut file)?, file, plane })
    }

    fn has_palette(&self) -> bool {
        self.plane.colors == Colors::Palette && self.plane.sample != Sample::Unsigned(1)
    }
}

fn sample_type(sample: Sample) -> SampleType {
    match sample {
        Sample::Unsigned(bits) => SampleType::Unsigned(bits),
        Sample::Signed(bits) => SampleType::Signed(bits),
        Sample::Float(bits) => SampleType::Float(bits),
    }
}

pub(crate) fn open(source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let tiff = GeoTiff::open(source)?;
    let (bands, transform, crs) = (choose_bands(&tiff, reading)?, tiff.place.transform, tiff.place.crs());
    Ok(LazyRaster::new(tiff.plane.size, move |picks, reading| read(tiff, bands, picks, reading))
        .located(transform, crs))
}

fn read(tiff: GeoTiff, bands: Bands, picks: Picks, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let GeoTiff { mut file, mut plane, place } = tiff;
    let whole = plane.size.map(|side| side as f64);
    // An overview of encoded colours is a mean of each byte, and so no height.
    let step = |axis: usize| if let Bands::Color = bands { 1.0 } else { picks[axis].step };
    let mask = file.choose_level(&mut plane, [0, 1].map(|axis| 0.99 * whole[axis] / step(axis)))?;
    let taps =
        Taps::new(plane.size, [0, 1].map(|axis| picks[axis].in_other(0.0, plane.size[axis] as f64 / whole[axis])));
    let mut meaning = Meaning::of(sample_type(plane.sample));
    if let Bands::One(band) = bands {
        let unit = place.height_unit(band, &mut reading.notes);
        meaning = Meaning { nodata: place.nodata, scaling: place.scaling(band), unit, ..meaning };
    }
    let mut gather = Gather::new(&taps, meaning, reading)?;
    let converter = gather.converter;
    let masked = |height: f32, mask: f64| if mask == 0.0 { f32::NAN } else { height };
    macro_rules! pass {
        ($plane:expr, $band:expr, $nodata:expr, $skips_voids:expr, $merge:expr) => {
            read_lines(&mut file, &$plane, $band, &taps, $nodata, $skips_voids, |line| {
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
    if let (Some(band), None) = (plane.alpha, &reading.settings.channel) {
        pass!(plane, band, None, false, masked);
    }
    if let Some(mask) = mask {
        pass!(mask, 0, None, false, masked);
    }

    let kind = if place.transform.is_some() { "GeoTIFF" } else { "TIFF" };
    let mut raster = gather.into_raster(format!("{kind}, {}", meaning.sample_type));
    if let Bands::Color = bands {
        raster.has_offset = false;
        color::decode_colors(&mut raster, kind, reading);
    }
    Ok(taps.blend(raster, reading))
}

fn choose_bands(tiff @ GeoTiff { plane, .. }: &GeoTiff, reading: &mut Reading<'_>) -> Result<Bands, Fault> {
    if reading.settings.channel.is_some() {
        return reading.band_among(plane.bands).map(Bands::One);
    }
    if (plane.colors, plane.sample) == (Colors::Rgb, Sample::Unsigned(8)) {
        return Ok(Bands::Color);
    }
    if tiff.has_palette() {
        reading.notes.warn("it has a colour table, so it may be a map and not a heightmap; the indices are read");
    }
    reading.band_among(plane.bands - usize::from(plane.alpha.is_some())).map(Bands::One)
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Damaged(detail) => Self::damaged(detail),
            Error::Unsupported(what) => Self(format!(
                "{what} cannot be read; convert it with `gdal_translate -ot Float32 -co COMPRESS=DEFLATE`"
            )),
            Error::Memory(bytes) => Self::short_of(bytes),
        }
    }
}
