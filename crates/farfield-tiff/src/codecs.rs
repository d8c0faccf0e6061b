//! The compressions of strips and tiles.

use std::io::{self, BufRead, Cursor, Read, Seek};

use fax::decoder::{DecodeStatus, Group4Decoder, pels};
use flate2::bufread::ZlibDecoder;
use tiff::tags::Tag;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::{Error, Tiff, damaged, unsupported};

/// The most that is unpacked at once: a row of a chunk, or a whole one where the codec has no rows.
pub(crate) const MOST_BYTES: usize = 256 << 20;
/// The most samples in a chunk of such a codec. A picture's may be larger, as they stay bytes.
const MOST_SAMPLES: usize = MOST_BYTES / size_of::<f64>();
const MOST_PICTURE_SAMPLES: usize = 1 << 30;
const LERC_PARAMETERS: u16 = 50674;

pub(crate) enum Codec {
    None,
    Lzw,
    Deflate,
    PackBits,
    Lzma,
    Zstd,
    /// Group 4.
    Fax,
    /// LERC, packed once more by another codec.
    Lerc(Box<Codec>),
    /// It gives grey or RGB, or else its components `as_stored`.
    Jpeg {
        tables: Vec<u8>,
        as_stored: bool,
    },
}

impl Codec {
    pub(crate) fn of(file: &mut Tiff<impl Read + Seek>, is_picture: bool) -> Result<Self, Error> {
        Ok(match *file.integers(Tag::Compression.to_u16())?.first().unwrap_or(&1u16) {
            1 => Self::None,
            4 => Self::Fax,
            5 => Self::Lzw,
            7 => Self::Jpeg { tables: file.integers(Tag::JPEGTables.to_u16())?, as_stored: is_picture },
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            34925 => Self::Lzma,
            50000 => Self::Zstd,
            34887 => Self::Lerc(Box::new(match file.integers::<u32>(LERC_PARAMETERS)?[..] {
                [_, 1, ..] => Self::Deflate,
                [_, 2, ..] => Self::Zstd,
                _ => Self::None,
            })),
            2 | 3 => return Err(unsupported("with Group 3 fax compression")),
            50001 => return Err(unsupported("with WebP compression")),
            code => return Err(unsupported(format!("with compression {code}"))),
        })
    }

    /// GDAL ignores the predictor of a plain or PackBits file, and some writers of pictures apply it.
    pub(crate) fn takes_predictor(&self, is_picture: bool) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Lzma | Self::Zstd)
            || (is_picture && matches!(self, Self::None | Self::PackBits))
    }

    /// Starts to unpack a chunk of at least `rows` rows.
    pub(crate) fn unpack<'a>(
        &self,
        packed: impl BufRead + 'a,
        row_samples: usize,
        rows: usize,
    ) -> Result<Box<dyn Read + 'a>, Error> {
        Ok(match self {
            Self::None => Box::new(packed),
            Self::Lzw => {
                let settings = weezl::decode::Configuration::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
                Box::new(Lzw { packed, decoder: settings.with_yield_on_full_buffer(true).build() })
            }
            Self::Deflate => Box::new(ZlibDecoder::new(packed)),
            Self::PackBits => Box::new(pack_bits(packed)),
            Self::Lzma => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, false, (MOST_BYTES >> 10) as u32)),
            Self::Zstd => {
                let decoder = ruzstd::decoding::StreamingDecoder::new_with_max_window_size(packed, MOST_BYTES as u64);
                Box::new(decoder.map_err(damaged)?)
            }
            Self::Fax => Box::new(fax(packed, row_samples)?),
            Self::Lerc(outer) => {
                let mut blob = Vec::new();
                let stream = outer.unpack(Box::new(packed) as Box<dyn BufRead>, row_samples, rows)?;
                stream.take(MOST_BYTES as u64).read_to_end(&mut blob)?;
                Box::new(Cursor::new(lerc(&blob, [row_samples, rows])?))
            }
            Self::Jpeg { tables, as_stored } => {
                Box::new(Cursor::new(jpeg(tables, packed, *as_stored, [row_samples, rows])?))
            }
        })
    }
}

/// Room for a chunk of `found` samples across and down, of `bytes` each, if that is the `expected` size.
fn room(found: [usize; 2], expected: [usize; 2], most_samples: usize, bytes: usize) -> Result<Vec<u8>, Error> {
    if found[0].saturating_mul(found[1]) > most_samples {
        return Err(unsupported("with strips or tiles as large as these"));
    }
    if found[0] != expected[0] || found[1] < expected[1] {
        return Err(damaged("a strip or tile has the wrong size"));
    }
    let (mut room, length) = (Vec::new(), found[0] * found[1] * bytes);
    room.try_reserve_exact(length).map(|()| room).map_err(|_| Error::Memory(length))
}

fn lerc(blob: &[u8], expected: [usize; 2]) -> Result<Vec<u8>, Error> {
    let info = lerc_reader::inspect_first(blob).map_err(damaged)?;
    let depth = (info.depth as usize).max(1);
    let found = [(info.width as usize).saturating_mul(depth), info.height as usize];
    // The decoder would abort if memory were short.
    room(found, expected, MOST_SAMPLES, 3 * size_of::<f64>())?;
    let decoded = lerc_reader::decode_first(blob).map_err(damaged)?;
    let mut values = decoded.pixels.to_f64();
    for (pixel, _) in values.chunks_mut(depth).zip(decoded.mask.iter().flatten()).filter(|(_, valid)| **valid == 0) {
        pixel.fill(f64::NAN);
    }
    drop(decoded);
    Ok(values.into_iter().map(f64::to_le_bytes).collect::<Vec<_>>().into_flattened())
}

fn jpeg(tables: &[u8], mut packed: impl Read, as_stored: bool, expected: [usize; 2]) -> Result<Vec<u8>, Error> {
    // The tables are a JPEG stream of their own: drop their end marker and the chunk's start marker.
    let mut joined = tables[..tables.len().saturating_sub(2)].to_vec();
    if tables.len() >= 2 {
        packed.read_exact(&mut [0; 2])?;
    }
    packed.take(MOST_PICTURE_SAMPLES as u64).read_to_end(&mut joined)?;
    // The decoder fills a missing end with grey, which would pass for content.
    if !joined.windows(2).rev().any(|pair| pair == [0xff, 0xd9]) {
        return Err(damaged("the JPEG data has no end"));
    }
    let options = DecoderOptions::default().set_strict_mode(false).set_max_width(1 << 16).set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&joined), options);
    decoder.decode_headers().map_err(damaged)?;
    let is_kept =
        |colors: &ColorSpace| as_stored || matches!(colors, ColorSpace::Luma | ColorSpace::LumaA | ColorSpace::RGBA);
    let colors = decoder.input_colorspace().filter(is_kept).unwrap_or(ColorSpace::RGB);
    decoder.set_options(options.jpeg_set_out_colorspace(colors));
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let most_samples = if as_stored { MOST_PICTURE_SAMPLES } else { MOST_SAMPLES };
    let mut samples = room([width * colors.num_components(), height], expected, most_samples, 1)?;
    samples.resize(expected[0] * height, 0);
    decoder.decode_into(&mut samples).map(|()| samples).map_err(damaged)
}

fn fax(packed: impl BufRead, width: usize) -> Result<impl Read, Error> {
    let width = u16::try_from(width).map_err(|_| unsupported("with fax compression and rows as long as these"))?;
    let mut decoder = Group4Decoder::new(packed.bytes(), width)?;
    Ok(Runs(Cursor::default(), move |row: &mut Vec<u8>| {
        if decoder.advance().map_err(io::Error::other)? == DecodeStatus::End {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        row.resize(usize::from(width).div_ceil(8), 0);
        for (column, color) in pels(decoder.transition(), width).enumerate() {
            row[column / 8] |= u8::from(color == fax::Color::Black) << (7 - column % 8);
        }
        Ok(())
    }))
}

fn pack_bits(mut packed: impl BufRead) -> impl Read {
    Runs(Cursor::default(), move |run: &mut Vec<u8>| {
        let mut byte = [0];
        packed.read_exact(&mut byte)?;
        let count = byte[0].cast_signed();
        if count >= 0 {
            run.resize(count as usize + 1, 0);
            packed.read_exact(run)?;
        } else if count > i8::MIN {
            packed.read_exact(&mut byte)?;
            run.resize(usize::from(count.unsigned_abs()) + 1, byte[0]);
        }
        Ok(())
    })
}

/// The bytes that a function puts into an empty vector, time after time.
struct Runs<F>(Cursor<Vec<u8>>, F);

impl<F: FnMut(&mut Vec<u8>) -> io::Result<()>> Read for Runs<F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.0.fill_buf()?.is_empty() {
            self.0.get_mut().clear();
            self.0.set_position(0);
            (self.1)(self.0.get_mut())?;
        }
        self.0.read(out)
    }
}

struct Lzw<R> {
    packed: R,
    decoder: weezl::decode::Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.packed.fill_buf()?, out);
            self.packed.consume(step.consumed_in);
            match step.status {
                _ if step.consumed_out > 0 => return Ok(step.consumed_out),
                Ok(weezl::LzwStatus::Ok) if !out.is_empty() => {}
                Ok(weezl::LzwStatus::NoProgress) if step.consumed_in > 0 => {}
                Ok(_) => return Ok(0),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
    }
}
