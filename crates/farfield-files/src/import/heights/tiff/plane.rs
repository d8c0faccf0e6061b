//! One picture of a TIFF file: its strips or tiles, and the samples in them.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;

use super::codecs::{Codec, MOST_BYTES, Unpacked, unsupported};
use crate::import::Fault;
use crate::import::heights::{ByteOrder, Reading, SampleType, check_size, numbers};

const MOST_ROW_SAMPLES: usize = 1 << 22;

const HORIZONTAL_PREDICTOR: u16 = 2;
const FLOAT_PREDICTOR: u16 = 3;

pub(super) struct Plane {
    pub(super) size: [usize; 2],
    pub(super) sample_type: SampleType,
    pub(super) bands: usize,
    pub(super) alpha: Option<usize>,
    pub(super) is_color: bool,
    pub(super) has_palette: bool,
    order: ByteOrder,
    /// The bands that lie together in a chunk: all, or one.
    interleaved: usize,
    chunk_size: [usize; 2],
    /// The offset and length of each strip or tile.
    chunks: Vec<(u64, u64)>,
    codec: Codec,
    predictor: u16,
}

impl Plane {
    pub(super) fn describe(file: &mut Decoder<impl BufRead + Seek>) -> Result<Self, Fault> {
        let size = <[u32; 2]>::from(file.dimensions()?).map(|side| side as usize);
        check_size(size)?;
        let mut first = |tag: Tag, default: u16| {
            file.find_tag_unsigned_vec(tag).map(|values| values.and_then(|all| all.first().copied()).unwrap_or(default))
        };
        let bits = first(Tag::BitsPerSample, 1)? as u8;
        let sample_type = match first(Tag::SampleFormat, 1)? {
            1 | 4 => SampleType::Unsigned(bits),
            2 => SampleType::Signed(bits),
            3 => SampleType::Float(bits),
            _ => return Err(unsupported("a TIFF of complex numbers")),
        };
        let (photometric, predictor) = (first(Tag::PhotometricInterpretation, 1)?, first(Tag::Predictor, 1)?);
        if !sample_type.is_readable() || (predictor > 1 && !matches!(bits, 8 | 16 | 32 | 64)) {
            return Err(unsupported(format!("a TIFF of {sample_type} samples")));
        }
        let bands = usize::from(first(Tag::SamplesPerPixel, 1)?);
        let interleaved = if first(Tag::PlanarConfiguration, 1)? == 1 { bands } else { 1 };
        if first(Tag::FillOrder, 1)? != 1 {
            return Err(unsupported("a TIFF with its bits in reverse order"));
        }
        let codec = Codec::of(file)?;
        let is_ycbcr = photometric == 6;
        if photometric > 4 && !(is_ycbcr && matches!(codec, Codec::Jpeg { .. })) {
            return Err(unsupported("a TIFF in a colour space other than grey or RGB"));
        }
        let extras: Vec<u16> = file.find_tag_unsigned_vec(Tag::ExtraSamples)?.unwrap_or_default();
        let alpha = extras.iter().position(|&kind| kind != 0).map(|index| bands - extras.len() + index);

        let (offsets, lengths) = match file.get_chunk_type() {
            ChunkType::Strip => (Tag::StripOffsets, Tag::StripByteCounts),
            ChunkType::Tile => (Tag::TileOffsets, Tag::TileByteCounts),
        };
        let chunks: Vec<_> = file.get_tag_u64_vec(offsets)?.into_iter().zip(file.get_tag_u64_vec(lengths)?).collect();
        let file_length = file.inner().seek(SeekFrom::End(0))?;
        if chunks.iter().any(|&(offset, length)| offset.saturating_add(length) > file_length) {
            return Err(Fault::damaged("samples lie past its end"));
        }
        let chunk_size = <[u32; 2]>::from(file.chunk_dimensions()).map(|side| side as usize);
        if chunk_size[0].saturating_mul(interleaved) > MOST_ROW_SAMPLES {
            return Err(unsupported(format!("a TIFF with rows of {} x {interleaved} samples", chunk_size[0])));
        }
        let order =
            if file.byte_order() == tiff::tags::ByteOrder::BigEndian { ByteOrder::Big } else { ByteOrder::Little };
        // Writers disagree on whether the bytes of these are swapped.
        if order == ByteOrder::Big && (bits == 24 || (bits > 8 && matches!(codec, Codec::Lerc(_)))) {
            return Err(unsupported("a big-endian TIFF with LERC or 24-bit samples"));
        }
        let (is_color, has_palette) = ((photometric == 2 || is_ycbcr) && bands >= 3, photometric == 3 && bits > 1);
        let predictor = if codec.takes_predictor() { predictor } else { 1 };
        Ok(Self {
            size,
            sample_type,
            bands,
            alpha,
            is_color,
            has_palette,
            order,
            interleaved,
            chunk_size,
            chunks,
            codec,
            predictor,
        })
    }

    /// Replaces each of `samples` by `merge(sample, value)`, with the value from `band`. Absent samples start as 0.
    pub(super) fn read(
        &self,
        source: &mut (impl BufRead + Seek),
        band: usize,
        nodata: Option<f64>,
        samples: &mut Vec<f32>,
        reading: &Reading<'_>,
        merge: impl Fn(f32, f64) -> f32,
    ) -> Result<(), Fault> {
        let ([width, height], [chunk_width, chunk_height]) = (self.size, self.chunk_size);
        let across = width.div_ceil(chunk_width);
        let count = across * height.div_ceil(chunk_height);
        let (first, within) = (band / self.interleaved * count, band % self.interleaved);
        let chunks =
            self.chunks.get(first..first + count).ok_or_else(|| Fault::damaged("strips or tiles are missing"))?;
        let row_samples = chunk_width * self.interleaved;
        let mut bytes = vec![0; (row_samples * self.sample_type.bits()).div_ceil(8)];
        let (mut values, mut scratch) = (Vec::new(), Vec::new());

        for (index, &(offset, length)) in chunks.iter().enumerate() {
            let (left, top) = (index % across * chunk_width, index / across * chunk_height);
            let (columns, rows) = (chunk_width.min(width - left), chunk_height.min(height - top));
            source.seek(SeekFrom::Start(offset))?;
            let mut unpacked = match length {
                0 => None,
                _ => Some(self.codec.unpack(source.take(length), row_samples, rows)?),
            };
            for row in 0..rows {
                let line: &[f64] = match &mut unpacked {
                    Some(Unpacked::Bytes(stream)) => {
                        stream.read_exact(&mut bytes)?;
                        let order = self.undo_predictor(&mut bytes, &mut scratch);
                        numbers::decode(&bytes, self.sample_type, order, &mut values);
                        &values
                    }
                    Some(Unpacked::Values(all)) => &all[row * row_samples..][..row_samples],
                    // GDAL leaves out a tile that holds nothing.
                    None => {
                        values.clear();
                        values.resize(row_samples, nodata.unwrap_or(0.0));
                        &values
                    }
                };
                // Grown as it is read, so that a damaged file fails before much memory is touched.
                samples.resize(samples.len().max((top + row + 1) * width), 0.0);
                let targets = samples[(top + row) * width + left..][..columns].iter_mut();
                for (sample, &value) in targets.zip(line[within..].iter().step_by(self.interleaved)) {
                    *sample = merge(*sample, value);
                }
                if left == 0 && (top + row) % 256 == 0 {
                    reading.report(top + row, height);
                }
            }
            // A stream's checksum is tested at its end.
            if let (Some(Unpacked::Bytes(stream)), Codec::Deflate | Codec::Lzma) = (unpacked, &self.codec) {
                io::copy(&mut stream.take(MOST_BYTES as u64), &mut io::sink())?;
            }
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
