//! TIFF sources, a strip or a row of tiles at a time.

use std::io::{Read, Seek, SeekFrom};

use tiff::ColorType;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::{ByteOrder, Tag};

use super::rows::{Cause, Decoded, Header, Input, LARGEST_PIECE, Rows, check_piece};

struct Tiff {
    header: Header,
    decoder: Decoder<Input>,
    sixteen_bit: bool,
    /// 1, or the number of channels if each is stored by itself.
    planes: usize,
    /// Where the strips start, if they are plain pixels. Those are read by the row, as one may be the whole image.
    plain_strips: Option<Vec<u64>>,
    ycbcr: bool,
    premultiplied: bool,
    next_row: u32,
}

pub(super) fn open(input: Input) -> Result<Rows, Cause> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = LARGEST_PIECE as usize;
    limits.intermediate_buffer_size = LARGEST_PIECE as usize;
    let mut decoder = Decoder::new(input)?.with_limits(limits);
    let mut tag = |tag| decoder.find_tag_unsigned_vec::<u16>(tag).ok().flatten().and_then(|all| all.first().copied());
    let (compression, photometric) = (tag(Tag::Compression).unwrap_or(1), tag(Tag::PhotometricInterpretation));
    let (planar, premultiplied) = (tag(Tag::PlanarConfiguration) == Some(2), tag(Tag::ExtraSamples) == Some(1));
    let (samples, unsigned) = (tag(Tag::SamplesPerPixel).unwrap_or(1), tag(Tag::SampleFormat).unwrap_or(1) == 1);
    let predicted = tag(Tag::Predictor).unwrap_or(1) != 1;

    let color = decoder.colortype().ok().filter(|_| unsigned);
    let (channels, bits) = match color {
        Some(ColorType::Gray(bits @ (8 | 16))) => (1, bits),
        Some(
            ColorType::GrayA(bits @ (8 | 16)) | ColorType::Multiband { bit_depth: bits @ (8 | 16), num_samples: 2 },
        ) => (2, bits),
        Some(ColorType::RGB(bits @ (8 | 16)) | ColorType::YCbCr(bits @ 8)) => (3, bits),
        Some(ColorType::RGBA(bits @ (8 | 16))) => (4, bits),
        _ => return Err("its pixels are not 8-bit or 16-bit grey or RGB; save it as RGB".into()),
    };
    let header = Header::new(decoder.dimensions()?.into(), channels)?;
    let is_plain = decoder.get_chunk_type() == ChunkType::Strip
        && (compression, planar, predicted) == (1, false, false)
        && matches!(photometric, Some(1 | 2))
        && usize::from(samples) == channels;
    let plain_strips = is_plain.then(|| decoder.get_tag_u64_vec(Tag::StripOffsets)).transpose()?;
    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    if chunk_width == 0 || chunk_height == 0 {
        return Err("its strips or tiles are empty".into());
    }
    if !is_plain {
        let pixels = u64::from(chunk_width.max(header.size[0])) * u64::from(chunk_height.min(header.size[1]));
        check_piece(pixels * channels as u64 * u64::from(bits / 8), "its strips or tiles are very large")?;
    }
    let (planes, ycbcr) = (if planar { channels } else { 1 }, matches!(color, Some(ColorType::YCbCr(_))));
    let (sixteen_bit, premultiplied) = (bits == 16, premultiplied && channels.is_multiple_of(2));
    let mut tiff = Tiff { header, decoder, sixteen_bit, planes, plain_strips, ycbcr, premultiplied, next_row: 0 };
    Ok(Rows::new(header, move |decoded| {
        if is_plain { tiff.read_plain_row(decoded) } else { tiff.read_row_of_chunks(decoded) }?;
        tiff.convert_to_straight_rgb(&mut decoded.pixels);
        tiff.next_row += (decoded.pixels.len() / header.row_bytes()) as u32;
        Ok(())
    }))
}

fn narrow(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}

impl Tiff {
    fn read_plain_row(&mut self, decoded: &mut Decoded) -> Result<(), Cause> {
        let (strip_rows, row_bytes) = (self.decoder.chunk_dimensions().1, self.header.row_bytes());
        if self.next_row.is_multiple_of(strip_rows) {
            let start = self.plain_strips.as_ref().and_then(|strips| strips.get((self.next_row / strip_rows) as usize));
            self.decoder.inner().seek(SeekFrom::Start(*start.ok_or("a strip is missing")?))?;
        }
        let out = decoded.refill(row_bytes)?;
        if !self.sixteen_bit {
            return Ok(self.decoder.inner().read_exact(out)?);
        }
        let mut wide = vec![[0; 2]; row_bytes];
        self.decoder.inner().read_exact(wide.as_flattened_mut())?;
        let sample =
            if self.decoder.byte_order() == ByteOrder::BigEndian { u16::from_be_bytes } else { u16::from_le_bytes };
        out.iter_mut().zip(wide).for_each(|(out, bytes)| *out = narrow(sample(bytes)));
        Ok(())
    }

    fn read_row_of_chunks(&mut self, decoded: &mut Decoded) -> Result<(), Cause> {
        let (Header { size: [width, height], channels }, row_bytes) = (self.header, self.header.row_bytes());
        let (chunk_width, chunk_height) = self.decoder.chunk_dimensions();
        let (across, down) = (width.div_ceil(chunk_width), height.div_ceil(chunk_height));
        let band = decoded.refill(row_bytes * chunk_height.min(height - self.next_row) as usize)?;
        for plane in 0..self.planes {
            for column in 0..across {
                let index = (plane as u32 * down + self.next_row / chunk_height) * across + column;
                let samples = match self.decoder.read_chunk(index)? {
                    DecodingResult::U8(samples) => samples,
                    DecodingResult::U16(samples) => samples.into_iter().map(narrow).collect(),
                    _ => return Err("its samples are not unsigned integers".into()),
                };
                let line = self.decoder.chunk_data_dimensions(index).0 as usize * channels / self.planes;
                for (out, line) in band.chunks_exact_mut(row_bytes).zip(samples.chunks_exact(line.max(1))) {
                    let out = &mut out[(column * chunk_width) as usize * channels + plane..];
                    if self.planes == 1 && line.len() <= out.len() {
                        out[..line.len()].copy_from_slice(line);
                    } else {
                        out.iter_mut().step_by(self.planes).zip(line).for_each(|(out, &sample)| *out = sample);
                    }
                }
            }
        }
        Ok(())
    }

    fn convert_to_straight_rgb(&self, pixels: &mut [u8]) {
        if self.ycbcr {
            for pixel in pixels.as_chunks_mut::<3>().0 {
                let [luma, blue, red] = [f32::from(pixel[0]), f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0];
                let chroma = [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue];
                *pixel = chroma.map(|chroma| (luma + chroma + 0.5) as u8);
            }
        } else if self.premultiplied {
            for pixel in pixels.chunks_exact_mut(self.header.channels) {
                if let [color @ .., alpha @ 1..=254] = pixel {
                    color.iter_mut().for_each(|v| *v = (f32::from(*v) * 255.0 / f32::from(*alpha) + 0.5) as u8);
                }
            }
        }
    }
}
