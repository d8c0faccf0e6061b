//! Pictures of any supported format, as 8-bit bitmaps.

use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::exr::Exr;
use super::{Fault, Format, LoadError, filled, reserve};
use crate::bitmap::linear_to_srgb;
use crate::{Bitmap, limits};

/// How floating-point pixels become bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// Linear light, to be encoded as sRGB.
    Color,
    /// Values from 0 to 1.
    Data,
    /// Values of any range, of which only the differences matter.
    Relief,
}

/// Reads a picture as 8-bit grey, or as 8-bit RGBA if it has colour or alpha.
pub(super) fn read(path: &Path, content: Content) -> Result<DynamicImage, LoadError> {
    let format = Format::of_file(path)?;
    let source = BufReader::new(super::open(path)?.0);
    decode(source, format).and_then(|picture| to_bytes(picture, content)).map_err(|fault| fault.in_file(path))
}

pub(super) fn decode(mut source: impl BufRead + Seek, format: Format) -> Result<DynamicImage, Fault> {
    let format = match format {
        Format::Png => ImageFormat::Png,
        Format::Jpeg => check_jpeg_ends(&mut source).map(|()| ImageFormat::Jpeg)?,
        Format::Bmp => ImageFormat::Bmp,
        Format::Tga => ImageFormat::Tga,
        Format::Tiff => ImageFormat::Tiff,
        Format::Exr => return decode_exr(source),
        other => {
            return Err(Fault(format!("it is {}; use a PNG, JPEG, TGA, TIFF or EXR picture", other.description())));
        }
    };
    let mut reader = ImageReader::with_format(source, format);
    let mut allowed = image::Limits::default();
    allowed.max_alloc = Some(u64::from(limits::BITMAP_SIDE).pow(2) * 8);
    reader.limits(allowed);
    let decoder = reader.into_decoder()?;
    check_size(<[u32; 2]>::from(decoder.dimensions()).map(|side| side as usize))?;
    // The decoder would abort if memory were short.
    reserve::<u8>(decoder.total_bytes() as usize)?;
    Ok(DynamicImage::from_decoder(decoder)?)
}

/// The `image` crate reads only RGB files, but roughness and height often have the one channel Y.
fn decode_exr(source: impl BufRead + Seek) -> Result<DynamicImage, Fault> {
    let file = Exr::open(source)?;
    let [width, height] = file.size();
    check_size([width, height])?;
    let grey = file.channel("Y").or(file.channel("R")).unwrap_or(file.channel_names().len().saturating_sub(1));
    let [r, g, b] = ["R", "G", "B"].map(|name| file.channel(name).unwrap_or(grey));
    let sources: Vec<usize> = [r, g, b].into_iter().chain(file.channel("A")).collect();
    let mut floats = filled(width * height * 4, 1.0)?;
    file.read(&sources, |channel, start, values| {
        for slot in (0..sources.len()).filter(|&slot| sources[slot] == channel) {
            floats[start * 4 + slot..].iter_mut().step_by(4).zip(values).for_each(|(target, &value)| *target = value);
        }
    })?;
    Ok(image::Rgba32FImage::from_raw(width as u32, height as u32, floats).expect("it was sized so").into())
}

fn check_size([width, height]: [usize; 2]) -> Result<(), Fault> {
    let limit = limits::BITMAP_SIDE as usize;
    if (1..=limit).contains(&width) && (1..=limit).contains(&height) {
        return Ok(());
    }
    Err(Fault(format!("it is {width} x {height} pixels, but a picture may have 1 to {limit} a side; resize it")))
}

/// The JPEG decoder fills a missing end with grey, which would pass for content.
fn check_jpeg_ends(source: &mut (impl BufRead + Seek)) -> Result<(), Fault> {
    let mut marker = [0; 4];
    source.seek(SeekFrom::Start(2))?;
    // Step over the segments before the first scan, since a thumbnail among them has an end marker of its own.
    while marker[1] != 0xda {
        source.read_exact(&mut marker)?;
        let is_padding = marker[0] != 0xff || marker[1] == 0xff;
        source.seek_relative(if is_padding {
            -3
        } else {
            i64::from(u16::from_be_bytes([marker[2], marker[3]])) - 2
        })?;
    }
    while source.skip_until(0xff)? > 0 {
        if source.fill_buf()?.first() == Some(&0xd9) {
            return Ok(source.rewind()?);
        }
    }
    Err(Fault::damaged("the JPEG data has no end"))
}

fn to_bytes(picture: DynamicImage, content: Content) -> Result<DynamicImage, Fault> {
    if matches!(picture, DynamicImage::ImageLuma8(_) | DynamicImage::ImageRgba8(_)) {
        return Ok(picture);
    }
    reserve::<[u8; 4]>(picture.width() as usize * picture.height() as usize)?;
    Ok(match picture {
        DynamicImage::ImageLuma16(_) => picture.into_luma8().into(),
        DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_) => {
            let floats = picture.into_rgba32f();
            let firsts = floats.pixels().map(|pixel| pixel[0]).filter(|value| value.is_finite());
            let [low, high] = match content {
                Content::Relief => firsts.fold([0.0, 1.0], |[low, high], value| [value.min(low), value.max(high)]),
                _ => [0.0, 1.0],
            };
            let byte = |value: f32| (value * 255.0 + 0.5) as u8;
            let encode = |value: f32| match content {
                Content::Color => linear_to_srgb(value),
                _ => byte((value - low) / (high - low)),
            };
            let pixel = |x, y| {
                let [r, g, b, a] = floats.get_pixel(x, y).0;
                image::Rgba([encode(r), encode(g), encode(b), byte(a)])
            };
            image::RgbaImage::from_fn(floats.width(), floats.height(), pixel).into()
        }
        _ => picture.into_rgba8().into(),
    })
}

/// The whole of a picture that [`read`] gave.
pub(super) fn bitmap(picture: DynamicImage) -> Bitmap {
    let (width, height) = (picture.width(), picture.height());
    let bitmap = match picture {
        DynamicImage::ImageLuma8(grey) => Bitmap::grey(width, height, grey.into_raw()),
        other => Bitmap::rgba(width, height, other.into_rgba8().into_raw()),
    };
    bitmap.expect("the size was checked before decoding")
}

/// A grey bitmap of the same size as `source`, with one byte made from each of its pixels.
pub(super) fn grey_from(source: &Bitmap, byte: impl Fn([u8; 4]) -> u8) -> Bitmap {
    let [width, height] = source.size();
    bitmap(image::GrayImage::from_fn(width, height, |x, y| image::Luma([byte(source.pixel(x, y))])).into())
}

/// An RGBA bitmap of `size`, with each pixel made from its column and row.
pub(super) fn rgba_from(size: [u32; 2], pixel: impl Fn(u32, u32) -> [u8; 4]) -> Bitmap {
    bitmap(image::RgbaImage::from_fn(size[0], size[1], |x, y| image::Rgba(pixel(x, y))).into())
}

impl From<ImageError> for Fault {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Unsupported(_) => Self(format!("{error}; save it as an ordinary PNG")),
            ImageError::Limits(_) => Self("the picture is too large to read; resize it".to_owned()),
            _ => Self::damaged(error),
        }
    }
}
