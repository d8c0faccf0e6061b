//! Heightmaps in the formats that have only 8-bit pixels.

use image::ImageFormat::{self, WebP};

use crate::formats::color::Pixels;
use crate::formats::{LazyRaster, Taps, decode};
use crate::io::{Fault, Input};

pub(crate) fn open(mut source: Input, format: ImageFormat) -> Result<LazyRaster, Fault> {
    let (size, _) = decode::header_of(&mut source, format)?;
    Ok(LazyRaster::new(size, move |picks, reading| {
        let (picture, taps) = (decode::picture(source, format)?, Taps::new(size, picks));
        let channels = picture.color().channel_count().into();
        let mut pixels = Pixels::new(&taps, channels, 8, reading)?;
        picture.as_bytes().chunks(size[0] * channels).enumerate().for_each(|(row, line)| pixels.add_row(row, line));
        pixels.finish(&if format == WebP { "WebP".to_owned() } else { format!("{format:?}").to_uppercase() }, reading)
    }))
}
