//! TIFF sources, a strip or a row of tiles at a time.

use farfield_tiff::{Colors, Error, Picture, Sample};

use super::rows::{Cause, Header, Input, Rows, check_piece};

pub(super) fn open(input: Input) -> Result<Rows, Cause> {
    let mut picture = Picture::open(input.into_inner()).map_err(|error| match error {
        Error::Unsupported(_) => format!("{error}; save it as RGB, with LZW or Deflate").into(),
        _ => Cause::from(error),
    })?;
    let (plane, channels) = (&picture.plane, picture.channels);
    let sample_bytes = match (plane.colors, picture.sample) {
        (Colors::WhiteIsZero | Colors::Grey | Colors::Rgb | Colors::YCbCr, Sample::Unsigned(8)) => 1,
        (Colors::WhiteIsZero | Colors::Grey | Colors::Rgb, Sample::Unsigned(16)) => 2,
        _ => return Err("its pixels are not 8-bit or 16-bit grey or RGB; save it as RGB".into()),
    };
    let header = Header::new(plane.size.map(|side| side as u32), channels)?;
    let ([width, height], [chunk_width, chunk_height]) = (plane.size, plane.chunk_size);
    // Plain strips are read by the row, as one may be the whole image.
    let is_by_row = plane.is_plain() && chunk_width == width && plane.bands_with(0).len() == plane.bands;
    let (rows, mut top) = (if is_by_row { 1 } else { chunk_height.min(height) }, 0);
    let pixels = chunk_width.max(width) as u64 * rows as u64;
    check_piece(pixels * channels as u64 * sample_bytes, "its strips or tiles are very large")?;
    Ok(Rows::new(header, move |decoded| {
        let count = rows.min(height - top);
        let band = decoded.refill(count * header.row_bytes())?;
        match sample_bytes {
            1 => picture.read(top, band, u8::from_le_bytes)?,
            _ => picture.read(top, band, |bytes| ((u32::from(u16::from_le_bytes(bytes)) + 128) / 257) as u8)?,
        }
        top += count;
        if picture.plane.colors == Colors::YCbCr {
            from_ycbcr(band);
        } else if picture.is_premultiplied {
            divide_by_alpha(band, channels);
        }
        Ok(())
    }))
}

fn from_ycbcr(pixels: &mut [u8]) {
    for pixel in pixels.as_chunks_mut::<3>().0 {
        let [luma, blue, red] = [f32::from(pixel[0]), f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0];
        let chroma = [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue];
        *pixel = chroma.map(|chroma| (luma + chroma + 0.5) as u8);
    }
}

fn divide_by_alpha(pixels: &mut [u8], channels: usize) {
    for pixel in pixels.chunks_exact_mut(channels) {
        if let [color @ .., alpha @ 1..=254] = pixel {
            color.iter_mut().for_each(|v| *v = (f32::from(*v) * 255.0 / f32::from(*alpha) + 0.5) as u8);
        }
    }
}
