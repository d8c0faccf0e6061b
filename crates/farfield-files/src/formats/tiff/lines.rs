//! The wanted rows of a plane, as numbers.

use farfield_tiff::{Plane, Tiff};

use super::sample_type;
use crate::formats::{ByteOrder, Line, Taps, numbers};
use crate::io::{Bytes, Fault};

/// Chunks of voids alone are remembered by their bytes, if those are no more than this.
const MOST_BLANK_BYTES: u64 = 4 << 20;
const MOST_BLANKS: usize = 4;

/// Follows a file for as long as it has shown nothing but voids, so that a vast one of those is refused at once.
#[derive(Default)]
struct Blanks {
    chunks: Vec<([usize; 2], Vec<u8>)>,
    row: Vec<u8>,
}

/// Gives `visit` the wanted rows of each strip or tile that has wanted samples.
///
/// Those that the file leaves out hold `nodata`, or 0. If it `skips_voids`, rows of `nodata` may be left out.
pub(crate) fn read_lines(
    file: &mut Tiff<Box<dyn Bytes>>,
    plane: &Plane,
    band: usize,
    taps: &Taps,
    nodata: Option<f64>,
    skips_voids: bool,
    mut visit: impl FnMut(Line<'_>),
) -> Result<(), Fault> {
    let is_void = |values: &[f64]| values.iter().all(|&value| value.is_nan() || Some(value) == nodata);
    let (mut blanks, mut values) = (skips_voids.then(Blanks::default), Vec::new());
    for chunk in plane.chunks(band, [0, 1].map(|axis| taps.span(axis))) {
        let chunk = chunk?;
        let ([columns, rows], bands) = (&chunk.area, &chunk.bands);
        let wanted = taps.within(1, rows.clone()).1;
        if wanted.is_empty() || taps.within(0, columns.clone()).1.is_empty() {
            continue;
        }
        let mut give =
            |row, values: &[f64]| visit(Line { row, columns: columns.clone(), bands: bands.clone(), values });
        if chunk.length == 0 {
            if blanks.is_none() || nodata.is_none() {
                let values = vec![nodata.unwrap_or(0.0); columns.len() * bands.len()];
                wanted.iter().for_each(|&row| give(row, &values));
            }
            continue;
        }
        let mut blank = None;
        if let Some(known) = blanks.as_ref().filter(|_| chunk.length <= MOST_BLANK_BYTES && wanted.len() == rows.len())
            && known.chunks.contains(blank.insert(([columns.len(), rows.len()], file.packed(&chunk)?)))
        {
            continue;
        }
        let mut unpacked = plane.unpack(file, &chunk, wanted[0])?;
        for &row in wanted {
            let bytes = unpacked.row(row)?;
            if blanks.as_ref().is_some_and(|blanks| blanks.row == bytes) {
                continue;
            }
            numbers::decode(bytes, sample_type(plane.unpacked_sample()), ByteOrder::Little, &mut values);
            if let Some(blanks) = blanks.as_mut().filter(|_| is_void(&values)) {
                bytes.clone_into(&mut blanks.row);
            }
            blanks.take_if(|_| !is_void(&values[..columns.len() * bands.len()]));
            give(row, &values);
        }
        unpacked.finish()?;
        if let Some((blanks, blank)) = blanks.as_mut().zip(blank) {
            blanks.chunks.truncate(MOST_BLANKS - 1);
            blanks.chunks.insert(0, blank);
        }
    }
    Ok(())
}
