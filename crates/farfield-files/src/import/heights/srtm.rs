//! SRTM `.hgt` tiles: one degree square, big-endian 16-bit metres, named after their south-west corner.

use std::io::{Seek, SeekFrom};

use super::ellipsoid::Ellipsoid;
use super::raw::Layout;
use super::{ByteOrder, Fault, HeightFormat, Raster, Reading, SampleType, Unit};
use crate::import::Input;

const VOID: f32 = -32768.0;

pub(crate) const FORMAT: HeightFormat = HeightFormat {
    recommended_as: Some("SRTM"),
    zip_rank: Some(0),
    is_bare: true,
    ..HeightFormat::new("an SRTM tile", &["hgt"], read)
};

fn read(mut source: Input, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let length = source.seek(SeekFrom::End(0))?;
    // Samples are a whole number of arc-seconds apart. Far from the equator some sets have half the columns.
    let squares = (1..=3600).filter(|spans| 3600 % spans == 0).map(|spans| [spans + 1; 2]);
    let usual =
        || squares.chain([[1801, 3601], [7201, 7201]]).find(|[width, height]| (2 * width * height) as u64 == length);
    let given = reading.settings.samples.map(|size| (size, 2 * size[0] as u128 * size[1] as u128 == length.into()));
    let size = given.map_or_else(usual, |(size, fits)| fits.then_some(size)).ok_or_else(|| {
        Fault(format!(
            "it has {length} bytes, but an SRTM tile has 2884802 (3 arc-seconds) or 25934402 (1 arc-second); \
             it may be cut off, so download it again, or else correct `samples`"
        ))
    })?;
    let order = reading.settings.byte_order.unwrap_or(ByteOrder::Big);
    let mut samples = Layout { size, sample_type: SampleType::Signed(16), order }.read(source, reading)?;
    if reading.settings.nodata.is_none() {
        samples.iter_mut().filter(|sample| **sample == VOID).for_each(|sample| *sample = f32::NAN);
    }
    let [low, high] = super::range_of(&samples);
    if low < -20_000.0 && high > 20_000.0 {
        reading.notes.warn(format!("heights of {low} to {high} m are not those of an SRTM tile; check `byte_order`"));
    }

    let latitude = south_edge(&reading.name).map(|south| south + 0.5);
    let extent = Ellipsoid::EARTH.metres_a_degree(latitude.unwrap_or(0.0));
    if latitude.is_none() && reading.settings.size.is_none() {
        let reason = "its name gives no latitude, as N42E001.hgt does, so it is put on the equator";
        reading.notes.guess("size", format!("{extent:?}"), reason);
    }
    Ok(Raster { size, samples, format: "SRTM".to_owned(), unit: Unit::METRES, extent: Some(extent) })
}

fn south_edge(name: &str) -> Option<f64> {
    name.to_ascii_uppercase().as_bytes().windows(7).find_map(|window| match *window {
        [side @ (b'N' | b'S'), tens @ b'0'..=b'9', ones @ b'0'..=b'9', b'E' | b'W' | b'_', ..] => {
            let degrees = f64::from((tens - b'0') * 10 + (ones - b'0'));
            Some(if side == b'N' { degrees } else { -degrees }).filter(|south| (-90.0..90.0).contains(south))
        }
        _ => None,
    })
}
