//! SRTM `.hgt` tiles: one degree square, big-endian 16-bit metres, named after their south-west corner.

use super::rows::Rows;
use crate::formats::{ByteOrder, LazyRaster, Meaning, Reading, SampleType, range_of};
use crate::geo::{Crs, Ellipsoid, Transform};
use crate::io::{Fault, Input, length_of};

const VOID: f64 = -32768.0;

pub(crate) fn open(mut source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let length = length_of(&mut source)?;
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
    let rows = Rows::packed(size, SampleType::Signed(16), reading.settings.byte_order.unwrap_or(ByteOrder::Big));
    let meaning = Meaning { nodata: Some(VOID), unit: Some(1.0), ..Meaning::of(rows.sample_type) };
    let grid = rows.open(source, "SRTM".to_owned(), meaning).then(|raster, reading| {
        let [low, high] = range_of(&raster.samples);
        if low < -20_000.0 && high > 20_000.0 {
            let cause = format!("heights of {low} to {high} m are not those of an SRTM tile");
            reading.notes.warn(format!("{cause}; check `byte_order`"));
        }
    });

    let spans = size.map(|side| side as f64 - 1.0);
    let on_no_map = |latitude: f64| {
        let extent = Ellipsoid::EARTH.metres_a_degree(latitude);
        (Transform::north_up([0.0; 2], [0, 1].map(|axis| extent[axis] / spans[axis])), Crs::local())
    };
    let (transform, crs) = match corner_in(&reading.name()) {
        Some((south, Some(west))) => {
            let cell = spans.map(f64::recip);
            (Transform::north_up([west - cell[0] / 2.0, south + 1.0 + cell[1] / 2.0], cell), Crs::degrees())
        }
        Some((south, None)) => on_no_map(south + 0.5),
        None => {
            if reading.settings.size.is_none() && reading.settings.crop.is_none() {
                let reason = "its name gives no latitude, as N42E001.hgt does, so it is put on the equator";
                reading.notes.guess("size", format!("{:?}", Ellipsoid::EARTH.metres_a_degree(0.0)), reason);
            }
            on_no_map(0.0)
        }
    };
    Ok(grid.located(transform, crs))
}

/// The latitude and longitude of the south-west corner.
fn corner_in(name: &str) -> Option<(f64, Option<f64>)> {
    let name = name.to_ascii_uppercase().into_bytes();
    let degrees = |digits: &[u8], is_negative: bool| {
        let whole: u8 = str::from_utf8(digits).ok().filter(|_| digits[0].is_ascii_digit())?.parse().ok()?;
        Some(if is_negative { -f64::from(whole) } else { f64::from(whole) })
    };
    (0..name.len().saturating_sub(6)).find_map(|start| {
        let [side @ (b'N' | b'S'), tens, ones, b'E' | b'W' | b'_', ..] = name[start..] else { return None };
        let south = degrees(&[tens, ones], side == b'S').filter(|south| (-90.0..90.0).contains(south))?;
        let west = match name[start + 3..].strip_prefix(b"_").unwrap_or(&name[start + 3..]) {
            &[side @ (b'E' | b'W'), a, b, c, ..] => degrees(&[a, b, c], side == b'W'),
            _ => None,
        };
        Some((south, west))
    })
}
