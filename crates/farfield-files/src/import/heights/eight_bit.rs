//! Heightmaps in the formats that have only 8-bit pixels.

use image::ImageFormat::{self, Bmp, Jpeg, Tga, WebP};

use super::color::Pixels;
use super::picks::Taps;
use super::{Grid, HeightFormat};
use crate::import::{Fault, Input, decode};

pub(crate) const JPEG: HeightFormat = HeightFormat {
    signature: Some(|head| matches!(head, [0xff, 0xd8, 0xff, 0xe0 | 0xe1, _, _, b'J' | b'E', ..])),
    short_signature: Some(|head| head.starts_with(&[0xff, 0xd8, 0xff])),
    rank: None,
    read_picture: Some(|source| decode::picture(source, Jpeg)),
    ..HeightFormat::new("a JPEG picture", &["jpg", "jpeg"], |source, _| open(source, Jpeg))
};

pub(crate) const BMP: HeightFormat = HeightFormat {
    short_signature: Some(|head| matches!(head, [b'B', b'M', _, _, _, _, 0, 0, ..])),
    rank: None,
    read_picture: Some(|source| decode::picture(source, Bmp)),
    ..HeightFormat::new("a BMP picture", &["bmp"], |source, _| open(source, Bmp))
};

pub(crate) const TGA: HeightFormat = HeightFormat {
    rank: None,
    read_picture: Some(|source| decode::picture(source, Tga)),
    ..HeightFormat::new("a TGA picture", &["tga"], |source, _| open(source, Tga))
};

pub(crate) const WEBP: HeightFormat = HeightFormat {
    signature: Some(|head| head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP")),
    rank: Some(2),
    read_picture: Some(|source| decode::picture(source, WebP)),
    ..HeightFormat::new("a WebP picture", &["webp"], |source, _| open(source, WebP))
};

fn open(mut source: Input, format: ImageFormat) -> Result<Grid, Fault> {
    let (size, _) = decode::header_of(&mut source, format)?;
    Ok(Grid::new(size, move |picks, reading| {
        let (picture, taps) = (decode::picture(source, format)?, Taps::new(size, picks));
        let channels = picture.color().channel_count().into();
        let mut pixels = Pixels::new(&taps, channels, 8, reading)?;
        picture.as_bytes().chunks(size[0] * channels).enumerate().for_each(|(row, line)| pixels.add_row(row, line));
        pixels.finish(&if format == WebP { "WebP".to_owned() } else { format!("{format:?}").to_uppercase() }, reading)
    }))
}
