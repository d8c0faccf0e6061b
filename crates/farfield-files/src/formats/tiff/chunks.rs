//! Unpacks the strips or tiles that hold wanted samples, a row at a time.

use std::io::{self, Read, Seek};
use std::ops::Range;

use super::codecs::{Codec, MOST_BYTES, Unpacked, unsupported};
use super::plane::Plane;
use crate::formats::{ByteOrder, Line, Taps, numbers};
use crate::io::{Fault, Input};

const MOST_ROW_SAMPLES: usize = 1 << 22;

const HORIZONTAL_PREDICTOR: u16 = 2;
const FLOAT_PREDICTOR: u16 = 3;

/// Chunks of voids alone are remembered by their bytes, if those are no more than this.
const MOST_BLANK_BYTES: u64 = 4 << 20;
const MOST_BLANKS: usize = 4;

/// Follows a file for as long as it has shown nothing but voids, so that a vast one of those is refused at once.
#[derive(Default)]
struct Blanks {
    chunks: Vec<([usize; 2], Vec<u8>)>,
    row: Vec<u8>,
}

impl Plane {
    /// The rows that are unpacked together.
    pub(crate) fn chunk_rows(&self) -> usize {
        if matches!(self.codec, Codec::None) { 1 } else { self.chunk_size[1] }
    }

    /// The bands that one call of [`Self::read`] gives together with `band`.
    pub(crate) fn bands_with(&self, band: usize) -> Range<usize> {
        let first = band - band % self.interleaved;
        first..first + self.interleaved
    }

    /// Gives `visit` the wanted rows of each strip or tile that has wanted samples.
    ///
    /// Those that the file leaves out hold `nodata`, or 0. If it `skips_voids`, rows of `nodata` may be left out.
    pub(crate) fn read(
        &self,
        source: &mut Input,
        band: usize,
        taps: &Taps,
        nodata: Option<f64>,
        skips_voids: bool,
        mut visit: impl FnMut(Line<'_>),
    ) -> Result<(), Fault> {
        let ([width, height], [chunk_width, chunk_height]) = (self.size, self.chunk_size);
        if chunk_width.saturating_mul(self.interleaved) > MOST_ROW_SAMPLES {
            return Err(unsupported(format!("a TIFF with rows of {chunk_width} x {} samples", self.interleaved)));
        }
        let across = width.div_ceil(chunk_width);
        let first = band / self.interleaved * across * height.div_ceil(chunk_height);
        let [columns, rows] = [0, 1].map(|axis| taps.span(axis));
        let mut blanks = skips_voids.then(Blanks::default);
        for down in rows.start / chunk_height..rows.end.div_ceil(chunk_height) {
            for along in columns.start / chunk_width..columns.end.div_ceil(chunk_width) {
                let (left, top) = (along * chunk_width, down * chunk_height);
                let area = [left..width.min(left + chunk_width), top..height.min(top + chunk_height)];
                let wanted = taps.within(1, area[1].clone()).1;
                if wanted.is_empty() || taps.within(0, area[0].clone()).1.is_empty() {
                    continue;
                }
                let place = self.chunks.get(first + down * across + along);
                let &(offset, length) = place.ok_or_else(|| Fault::damaged("strips or tiles are missing"))?;
                let chunk = Chunk { area, wanted, bands: self.bands_with(band), offset, length, nodata };
                self.read_chunk(source, &chunk, &mut blanks, &mut visit)?;
            }
        }
        Ok(())
    }

    fn read_chunk(
        &self,
        source: &mut Input,
        chunk: &Chunk<'_>,
        blanks: &mut Option<Blanks>,
        visit: &mut impl FnMut(Line<'_>),
    ) -> Result<(), Fault> {
        let (Chunk { area: [columns, rows], nodata, .. }, row_samples) = (chunk, self.chunk_size[0] * self.interleaved);
        let mut give =
            |row, values: &[f64]| visit(Line { row, columns: columns.clone(), bands: chunk.bands.clone(), values });
        // GDAL leaves out a tile that holds nothing.
        if chunk.length == 0 {
            if blanks.is_none() || nodata.is_none() {
                let values = vec![nodata.unwrap_or(0.0); row_samples];
                chunk.wanted.iter().for_each(|&row| give(row, &values));
            }
            return Ok(());
        }
        // An absolute seek would drop what is buffered, which is often this very chunk.
        let position = source.stream_position()?;
        source.seek_relative(chunk.offset.wrapping_sub(position).cast_signed())?;
        let mut blank = None;
        if let Some(known) =
            blanks.as_ref().filter(|_| chunk.length <= MOST_BLANK_BYTES && chunk.wanted.len() == rows.len())
        {
            let mut packed = vec![0; chunk.length as usize];
            source.read_exact(&mut packed)?;
            if known.chunks.contains(blank.insert(([columns.len(), rows.len()], packed))) {
                return Ok(());
            }
            source.seek_relative(-(chunk.length as i64))?;
        }

        let mut bytes = vec![0; (row_samples * self.sample_type.bits()).div_ceil(8)];
        let (mut values, mut scratch, mut next) = (Vec::new(), Vec::new(), rows.start);
        // Plain rows are stepped over unread.
        let skipped = if matches!(self.codec, Codec::None) { chunk.wanted[0] - rows.start } else { 0 };
        let skipped_bytes = (skipped as u64 * bytes.len() as u64).min(chunk.length);
        source.seek_relative(skipped_bytes as i64)?;
        next += skipped;
        let mut unpacked = self.codec.unpack(source.take(chunk.length - skipped_bytes), row_samples, rows.len())?;
        for &row in chunk.wanted {
            let line: &[f64] = match &mut unpacked {
                Unpacked::Bytes(stream) => {
                    (next..=row).try_for_each(|_| stream.read_exact(&mut bytes))?;
                    next = row + 1;
                    if blanks.as_ref().is_some_and(|blanks| blanks.row == bytes) {
                        continue;
                    }
                    let stored = blanks.as_ref().map(|_| bytes.clone());
                    let order = self.undo_predictor(&mut bytes, &mut scratch);
                    numbers::decode(&bytes, self.sample_type, order, &mut values);
                    if let Some((blanks, stored)) = blanks.as_mut().zip(stored).filter(|_| is_void(&values, *nodata)) {
                        blanks.row = stored;
                    }
                    &values
                }
                Unpacked::Values(all) => &all[(row - rows.start) * row_samples..][..row_samples],
            };
            blanks.take_if(|_| !is_void(&line[..columns.len() * self.interleaved], *nodata));
            give(row, line);
        }
        if let Some((blanks, blank)) = blanks.as_mut().zip(blank) {
            blanks.chunks.truncate(MOST_BLANKS - 1);
            blanks.chunks.insert(0, blank);
        }
        // A stream's checksum is tested at its end.
        if let (Unpacked::Bytes(stream), Codec::Deflate | Codec::Lzma, true) = (unpacked, &self.codec, next == rows.end)
        {
            io::copy(&mut stream.take(MOST_BYTES as u64), &mut io::sink())?;
        }
        Ok(())
    }

    /// Turns a row of differences into samples, and gives their byte order.
    fn undo_predictor(&self, row: &mut [u8], scratch: &mut Vec<u8>) -> ByteOrder {
        let width = self.sample_type.bits() / 8;
        match self.predictor {
            HORIZONTAL_PREDICTOR => {
                if self.order == ByteOrder::Big {
                    row.chunks_exact_mut(width).for_each(<[u8]>::reverse);
                }
                match width {
                    1 => accumulate::<1>(row, self.interleaved),
                    2 => accumulate::<2>(row, self.interleaved),
                    4 => accumulate::<4>(row, self.interleaved),
                    _ => accumulate::<8>(row, self.interleaved),
                }
                ByteOrder::Little
            }
            FLOAT_PREDICTOR => {
                // The row holds every sample's highest byte, then every second byte, and so on.
                accumulate::<1>(row, self.interleaved);
                row.clone_into(scratch);
                for (byte, run) in scratch.chunks_exact(row.len() / width).enumerate() {
                    row.chunks_exact_mut(width).zip(run).for_each(|(sample, &value)| sample[byte] = value);
                }
                ByteOrder::Big
            }
            _ => self.order,
        }
    }
}

/// A strip or tile that is to be read.
struct Chunk<'a> {
    area: [Range<usize>; 2],
    wanted: &'a [usize],
    bands: Range<usize>,
    offset: u64,
    length: u64,
    nodata: Option<f64>,
}

fn is_void(values: &[f64], nodata: Option<f64>) -> bool {
    values.iter().all(|&value| value.is_nan() || Some(value) == nodata)
}

/// Adds to each little-endian number of `N` bytes the one `stride` before it.
fn accumulate<const N: usize>(row: &mut [u8], stride: usize) {
    let numbers = row.as_chunks_mut::<N>().0;
    let widen = |bytes: [u8; N]| {
        let mut wide = [0; 8];
        wide[..N].copy_from_slice(&bytes);
        u64::from_le_bytes(wide)
    };
    for index in stride..numbers.len() {
        let sum = widen(numbers[index]).wrapping_add(widen(numbers[index - stride]));
        numbers[index].copy_from_slice(&sum.to_le_bytes()[..N]);
    }
}
