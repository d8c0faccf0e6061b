//! Unpacks a strip or tile, a row at a time.

use std::io::{self, Read, Seek};

use crate::codecs::{Codec, MOST_BYTES};
use crate::{Chunk, Error, Plane, Tiff};

const HORIZONTAL_PREDICTOR: u16 = 2;
const FLOAT_PREDICTOR: u16 = 3;

/// The rows of one strip or tile.
pub struct Rows<'a> {
    plane: &'a Plane,
    stream: Box<dyn Read + 'a>,
    bytes: Vec<u8>,
    scratch: Vec<u8>,
    unread: std::ops::Range<usize>,
}

impl Plane {
    /// Starts to unpack one of its chunks, of which no row before `first` is wanted.
    pub fn unpack<'a>(
        &'a self,
        file: &'a mut Tiff<impl Read + Seek>,
        chunk: &Chunk,
        first: usize,
    ) -> Result<Rows<'a>, Error> {
        let (rows, row_samples) = (&chunk.area[1], self.chunk_size[0] * self.interleaved);
        let bytes = vec![0; (row_samples * self.unpacked_sample().bits()).div_ceil(8)];
        // Plain rows are stepped over unread.
        let unread = if self.is_plain() { first } else { rows.start }..rows.end;
        let skipped = ((unread.start - rows.start) as u64 * bytes.len() as u64).min(chunk.length);
        let packed = file.at(chunk.offset.saturating_add(skipped))?.take(chunk.length - skipped);
        let stream = self.codec.unpack(packed, row_samples, rows.len())?;
        Ok(Rows { plane: self, stream, bytes, scratch: Vec::new(), unread })
    }
}

impl Rows<'_> {
    /// The chunk's part of a row of the plane, with any padding after it. Each call must want a later row.
    ///
    /// Samples are little-endian, and those of an odd number of bits are packed from the high bit down.
    pub fn row(&mut self, row: usize) -> Result<&[u8], Error> {
        (self.unread.start..=row).try_for_each(|_| self.stream.read_exact(&mut self.bytes))?;
        self.unread.start = row + 1;
        let (Plane { predictor, interleaved, is_big_endian, .. }, row) = (self.plane, &mut self.bytes[..]);
        let bits = self.plane.unpacked_sample().bits();
        if *predictor == FLOAT_PREDICTOR {
            // The row holds every sample's highest byte, then every second byte, and so on.
            accumulate::<1>(row, *interleaved);
            row.clone_into(&mut self.scratch);
            for (byte, run) in self.scratch.chunks_exact(row.len() / (bits / 8)).rev().enumerate() {
                row.chunks_exact_mut(bits / 8).zip(run).for_each(|(sample, &value)| sample[byte] = value);
            }
            return Ok(row);
        }
        let (swaps, stride) = (*is_big_endian, (*predictor == HORIZONTAL_PREDICTOR).then_some(*interleaved));
        match bits {
            8 => restore::<1>(row, false, stride),
            16 => restore::<2>(row, swaps, stride),
            32 => restore::<4>(row, swaps, stride),
            64 => restore::<8>(row, swaps && !matches!(self.plane.codec, Codec::Lerc(_)), stride),
            _ => {}
        }
        Ok(row)
    }

    /// Tests the checksum, which comes at the end, if the last row has been read.
    pub fn finish(self) -> Result<(), Error> {
        if self.unread.is_empty() && matches!(self.plane.codec, Codec::Deflate | Codec::Lzma) {
            io::copy(&mut self.stream.take(MOST_BYTES as u64), &mut io::sink())?;
        }
        Ok(())
    }
}

/// Makes numbers of `N` bytes little-endian, and adds them up if they are differences `stride` apart.
fn restore<const N: usize>(row: &mut [u8], swaps: bool, stride: Option<usize>) {
    if swaps {
        row.as_chunks_mut::<N>().0.iter_mut().for_each(|number| number.reverse());
    }
    if let Some(stride) = stride {
        accumulate::<N>(row, stride);
    }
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
