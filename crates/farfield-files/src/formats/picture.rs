//! Pictures of any supported format, as 8-bit bitmaps.

use std::path::Path;

use farfield_model::Bitmap;
use farfield_model::internal::linear_to_srgb;
use image::{DynamicImage, ImageFormat};

use super::{Format, decode};
use crate::io::{Entry, Fault, LoadError, reserve};

/// How floating-point pixels become bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// Linear light, to be encoded as sRGB.
    Color,
    /// Values from 0 to 1.
    Data,
    /// Values of any range, of which only the differences matter.
    Relief,
}

/// Reads a picture as 8-bit grey, or as 8-bit RGBA if it has colour or alpha.
pub(crate) fn read(path: &Path, content: Content) -> Result<DynamicImage, LoadError> {
    read_entry(&Entry::on_disk(path), content).map_err(|fault| fault.in_file(path))
}

pub(crate) fn read_entry(entry: &Entry, content: Content) -> Result<DynamicImage, Fault> {
    let format = Format::of_entry(entry)?;
    let unfit = || Fault(format!("it is {}; use a PNG, JPEG, WebP, TGA, TIFF or EXR picture", format.description()));
    let picture = match format.picture()?.ok_or_else(unfit)? {
        #[cfg(feature = "importers")]
        ImageFormat::Tiff => super::tiff::picture(entry.open()?),
        #[cfg(feature = "importers")]
        ImageFormat::OpenExr => super::exr::picture(entry.open()?),
        other => decode::picture(entry.open()?, other),
    };
    to_bytes(picture?, content)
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
pub(crate) fn bitmap(picture: DynamicImage) -> Bitmap {
    let (width, height) = (picture.width(), picture.height());
    let bitmap = match picture {
        DynamicImage::ImageLuma8(grey) => Bitmap::grey(width, height, grey.into_raw()),
        other => Bitmap::rgba(width, height, other.into_rgba8().into_raw()),
    };
    bitmap.expect("the size was checked before decoding")
}

/// A grey bitmap of the same size as `source`, with one byte made from each of its pixels.
pub(crate) fn grey_from(source: &Bitmap, byte: impl Fn([u8; 4]) -> u8) -> Bitmap {
    let [width, height] = source.size();
    bitmap(image::GrayImage::from_fn(width, height, |x, y| image::Luma([byte(source.pixel(x, y))])).into())
}

/// An RGBA bitmap of `size`, with each pixel made from its column and row.
pub(crate) fn rgba_from(size: [u32; 2], pixel: impl Fn(u32, u32) -> [u8; 4]) -> Bitmap {
    bitmap(image::RgbaImage::from_fn(size[0], size[1], |x, y| image::Rgba(pixel(x, y))).into())
}
