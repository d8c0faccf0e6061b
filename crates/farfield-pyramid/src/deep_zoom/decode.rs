//! Decodes a tile's file, by what it holds and not by its name.

use std::io::Cursor;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::TileImage;

pub(crate) const JPEG_SIGNATURE: &[u8] = b"\xff\xd8\xff";
pub(crate) const PNG_SIGNATURE: &[u8] = b"\x89PNG";

pub(super) enum DecodeError {
    CutOff,
    Broken(String),
}

fn broken(cause: impl ToString) -> DecodeError {
    DecodeError::Broken(cause.to_string().trim().to_owned())
}

pub(super) fn decode(bytes: &[u8], longest_side: u32) -> Result<TileImage, DecodeError> {
    let check = |[width, height]: [u32; 2]| {
        if width.min(height) == 0 || width.max(height) > longest_side {
            return Err(broken(format!("it is {width} x {height} pixels, which does not fit the .dzi's TileSize")));
        }
        Ok([width, height])
    };
    let (size, pixels) = if bytes.starts_with(JPEG_SIGNATURE) {
        if !jpeg_is_whole(bytes) {
            return Err(DecodeError::CutOff);
        }
        let mut decoder = jpeg_decoder(bytes);
        decoder.decode_headers().map_err(broken)?;
        let size = check(decoder.dimensions().map_or([0; 2], |(width, height)| [width as u32, height as u32]))?;
        (size, decoder.decode().map_err(broken)?)
    } else if bytes.starts_with(PNG_SIGNATURE) {
        let failed = |error| match error {
            png::DecodingError::IoError(_) => DecodeError::CutOff,
            other => broken(other),
        };
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(failed)?;
        let size = check(reader.info().size().into())?;
        let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
        reader.next_frame(&mut pixels).map_err(failed)?;
        (size, pixels)
    } else if JPEG_SIGNATURE.starts_with(bytes) || PNG_SIGNATURE.starts_with(bytes) {
        return Err(DecodeError::CutOff);
    } else {
        return Err(broken("it is neither JPEG nor PNG"));
    };
    let count = size[0] as usize * size[1] as usize;
    let mut rgba = vec![[0; 4]; count];
    to_rgba(&pixels, pixels.len() / count, &mut rgba);
    TileImage::new(size, rgba.into_flattened()).map_err(broken)
}

/// A decoder to RGB, with no limit on size.
pub(crate) fn jpeg_decoder(bytes: &[u8]) -> JpegDecoder<ZCursor<&[u8]>> {
    let side = usize::from(u16::MAX);
    let options = DecoderOptions::default().set_max_width(side).set_max_height(side);
    JpegDecoder::new_with_options(ZCursor::new(bytes), options.jpeg_set_out_colorspace(ColorSpace::RGB))
}

/// Whether the end marker follows the first scan. The decoder would fill a JPEG that is cut off with grey.
pub(crate) fn jpeg_is_whole(bytes: &[u8]) -> bool {
    let mut rest = bytes.get(2..).unwrap_or_default();
    loop {
        rest = match rest {
            [0xff, 0xda, scan @ ..] => return scan.windows(2).rev().any(|pair| pair == [0xff, 0xd9]),
            [0xff, 0xc0..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([*high, *low]))..).unwrap_or_default()
            }
            [_, rest @ ..] => rest,
            [] => return false,
        };
    }
}

/// Widens grey, grey with alpha, RGB or RGBA pixels.
pub(crate) fn to_rgba(pixels: &[u8], channels: usize, out: &mut [[u8; 4]]) {
    fn widen<const N: usize>(pixels: &[u8], out: &mut [[u8; 4]], convert: impl Fn([u8; N]) -> [u8; 4]) {
        out.iter_mut().zip(pixels.as_chunks().0).for_each(|(out, &pixel)| *out = convert(pixel));
    }
    match channels {
        1 => widen(pixels, out, |[grey]| [grey, grey, grey, 255]),
        2 => widen(pixels, out, |[grey, alpha]| [grey, grey, grey, alpha]),
        3 => widen(pixels, out, |[red, green, blue]| [red, green, blue, 255]),
        _ => widen(pixels, out, |pixel| pixel),
    }
}
