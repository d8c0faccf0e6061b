//! The compressions of TIFF strips and tiles.

use std::io::{self, BufRead, Cursor, Read, Seek};

use flate2::bufread::ZlibDecoder;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::formats::decode;
use crate::io::{Fault, reserve};

/// The most that is unpacked at once: a row of a chunk, or a whole one where the codec has no rows.
pub(super) const MOST_BYTES: usize = 256 << 20;
const LERC_PARAMETERS: Tag = Tag::Unknown(50674);

pub(super) enum Codec {
    None,
    Lzw,
    Deflate,
    PackBits,
    Lzma,
    Zstd,
    /// LERC, packed once more by another codec.
    Lerc(Box<Codec>),
    Jpeg {
        tables: Vec<u8>,
    },
}

/// A strip or tile.
pub(super) enum Unpacked<'a> {
    Bytes(Box<dyn Read + 'a>),
    /// From a codec that knows about samples, with NaN for those that it marks as missing.
    Values(Vec<f64>),
}

impl Codec {
    pub(super) fn of(file: &mut Decoder<impl BufRead + Seek>) -> Result<Self, Fault> {
        Ok(match file.find_tag_unsigned::<u16>(Tag::Compression)?.unwrap_or(1) {
            1 => Self::None,
            5 => Self::Lzw,
            7 => Self::Jpeg { tables: file.find_tag_unsigned_vec(Tag::JPEGTables)?.unwrap_or_default() },
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            34925 => Self::Lzma,
            50000 => Self::Zstd,
            34887 => Self::Lerc(Box::new(match file.find_tag_unsigned_vec::<u32>(LERC_PARAMETERS)?.as_deref() {
                Some([_, 1, ..]) => Self::Deflate,
                Some([_, 2, ..]) => Self::Zstd,
                _ => Self::None,
            })),
            2..=4 => return Err(unsupported("a TIFF with fax compression")),
            50001 => return Err(unsupported("a TIFF with WebP compression")),
            code => return Err(unsupported(format!("a TIFF with compression {code}"))),
        })
    }

    pub(super) fn takes_predictor(&self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Lzma | Self::Zstd)
    }

    /// Starts to unpack a chunk of at least `rows` rows.
    pub(super) fn unpack<'a>(
        &self,
        packed: impl BufRead + 'a,
        row_samples: usize,
        rows: usize,
    ) -> Result<Unpacked<'a>, Fault> {
        let (found_row_samples, values) = match self {
            Self::Lerc(outer) => lerc(&read_whole(outer.stream(packed)?)?)?,
            Self::Jpeg { tables } => jpeg(tables, &read_whole(packed)?)?,
            _ => return self.stream(packed).map(Unpacked::Bytes),
        };
        if found_row_samples != row_samples || values.len() < row_samples * rows {
            return Err(Fault::damaged("a strip or tile has the wrong size"));
        }
        Ok(Unpacked::Values(values))
    }

    fn stream<'a>(&self, packed: impl BufRead + 'a) -> Result<Box<dyn Read + 'a>, Fault> {
        Ok(match self {
            Self::Lzw => {
                let settings = weezl::decode::Configuration::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
                Box::new(Lzw { packed, decoder: settings.with_yield_on_full_buffer(true).build() })
            }
            Self::Deflate => Box::new(ZlibDecoder::new(packed)),
            Self::PackBits => Box::new(PackBits { packed, run: Cursor::default() }),
            Self::Lzma => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, false, (MOST_BYTES >> 10) as u32)),
            Self::Zstd => {
                let decoder = ruzstd::decoding::StreamingDecoder::new_with_max_window_size(packed, MOST_BYTES as u64);
                Box::new(decoder.map_err(Fault::damaged)?)
            }
            Self::None | Self::Lerc(_) | Self::Jpeg { .. } => Box::new(packed),
        })
    }
}

pub(super) fn unsupported(what: impl std::fmt::Display) -> Fault {
    Fault(format!("{what} cannot be read; convert it with `gdal_translate -ot Float32 -co COMPRESS=DEFLATE`"))
}

fn read_whole(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MOST_BYTES as u64).read_to_end(&mut bytes).map(|_| bytes)
}

/// Makes sure that a chunk of this many samples can be held as values.
fn check_room(samples: u128) -> Result<(), Fault> {
    if samples > (MOST_BYTES / size_of::<f64>()) as u128 {
        return Err(unsupported("a TIFF with strips or tiles as large as these"));
    }
    reserve::<[f64; 2]>(samples as usize).map(drop)
}

/// The samples in a row, and all the values.
fn lerc(blob: &[u8]) -> Result<(usize, Vec<f64>), Fault> {
    let info = lerc_reader::inspect_first(blob).map_err(Fault::damaged)?;
    check_room([info.width, info.height, info.depth].map(u128::from).iter().product())?;
    let decoded = lerc_reader::decode_first(blob).map_err(Fault::damaged)?;
    let (mut values, depth) = (decoded.pixels.to_f64(), (info.depth as usize).max(1));
    for (pixel, _) in values.chunks_mut(depth).zip(decoded.mask.iter().flatten()).filter(|(_, valid)| **valid == 0) {
        pixel.fill(f64::NAN);
    }
    Ok((info.width as usize * depth, values))
}

fn jpeg(tables: &[u8], chunk: &[u8]) -> Result<(usize, Vec<f64>), Fault> {
    // The tables are a JPEG stream of their own: drop their end marker and the chunk's start marker.
    let joined = match (tables.split_last_chunk::<2>(), chunk.get(2..)) {
        (Some((tables, _)), Some(chunk)) => [tables, chunk].concat(),
        _ => chunk.to_vec(),
    };
    let picture = decode::picture(Cursor::new(joined), image::ImageFormat::Jpeg)?;
    check_room(picture.as_bytes().len() as u128)?;
    let row_samples = picture.width() as usize * usize::from(picture.color().channel_count());
    Ok((row_samples, picture.as_bytes().iter().map(|&byte| f64::from(byte)).collect()))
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

struct PackBits<R> {
    packed: R,
    run: Cursor<Vec<u8>>,
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.run.fill_buf()?.is_empty() {
            let mut byte = [0];
            self.packed.read_exact(&mut byte)?;
            let (count, run) = (byte[0].cast_signed(), self.run.get_mut());
            run.clear();
            if count >= 0 {
                run.resize(count as usize + 1, 0);
                self.packed.read_exact(run)?;
            } else if count > i8::MIN {
                self.packed.read_exact(&mut byte)?;
                run.resize(usize::from(count.unsigned_abs()) + 1, byte[0]);
            }
            self.run.set_position(0);
        }
        self.run.read(out)
    }
}
