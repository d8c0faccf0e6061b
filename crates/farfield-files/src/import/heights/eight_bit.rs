//! Heightmaps in the formats that have only 8-bit pixels.

use image::ImageFormat::{self, Bmp, Jpeg, Tga};

use super::color::Pixels;
use super::{HeightFormat, Raster, Reading};
use crate::import::{Fault, Input, decode};

pub(crate) const JPEG: HeightFormat = HeightFormat {
    signature: Some(|head| matches!(head, [0xff, 0xd8, 0xff, 0xe0 | 0xe1, _, _, b'J' | b'E', ..])),
    short_signature: Some(|head| head.starts_with(&[0xff, 0xd8, 0xff])),
    zip_rank: None,
    read_picture: Some(|source| decode::picture(source, Jpeg)),
    ..HeightFormat::new("a JPEG picture", &["jpg", "jpeg"], |source, reading| read(source, Jpeg, reading))
};

pub(crate) const BMP: HeightFormat = HeightFormat {
    short_signature: Some(|head| matches!(head, [b'B', b'M', _, _, _, _, 0, 0, ..])),
    zip_rank: None,
    read_picture: Some(|source| decode::picture(source, Bmp)),
    ..HeightFormat::new("a BMP picture", &["bmp"], |source, reading| read(source, Bmp, reading))
};

pub(crate) const TGA: HeightFormat = HeightFormat {
    zip_rank: None,
    read_picture: Some(|source| decode::picture(source, Tga)),
    ..HeightFormat::new("a TGA picture", &["tga"], |source, reading| read(source, Tga, reading))
};

fn read(source: Input, format: ImageFormat, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let picture = decode::picture(source, format)?;
    let size = [picture.width() as usize, picture.height() as usize];
    let mut pixels = Pixels::new(size, picture.color().channel_count().into(), 8, reading)?;
    pixels.extend(picture.as_bytes());
    pixels.finish(&format!("{format:?}").to_uppercase(), reading)
}
