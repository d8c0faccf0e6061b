//! Whole pictures from their bytes, within the limits.

use std::io::{BufRead, Seek, SeekFrom};

use farfield_model::limits;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use crate::io::{Fault, reserve};

const MOST_BYTES: u64 = (limits::BITMAP_SIDE as u64).pow(2) * 8;
const TOO_LARGE: &str = "the picture is too large to read; resize it";

pub(crate) fn picture(source: impl BufRead + Seek, format: ImageFormat) -> Result<DynamicImage, Fault> {
    picture_within(source, format, limits::BITMAP_SIDE)
}

pub(crate) fn picture_within(
    mut source: impl BufRead + Seek,
    format: ImageFormat,
    longest_side: u32,
) -> Result<DynamicImage, Fault> {
    if format == ImageFormat::Jpeg {
        check_jpeg_ends(&mut source)?;
    }
    let mut reader = ImageReader::with_format(source, format);
    let mut allowed = image::Limits::default();
    allowed.max_alloc = Some(MOST_BYTES);
    reader.limits(allowed);
    let decoder = reader.into_decoder()?;
    check_size(<[u32; 2]>::from(decoder.dimensions()).map(|side| side as usize), longest_side)?;
    // The decoder would abort if memory were short.
    reserve::<u8>(decoder.total_bytes() as usize)?;
    Ok(DynamicImage::from_decoder(decoder)?)
}

/// The size and the number of channels. It leaves `source` at its start.
pub(crate) fn header_of(source: &mut (impl BufRead + Seek), format: ImageFormat) -> Result<([usize; 2], usize), Fault> {
    let decoder = ImageReader::with_format(&mut *source, format).into_decoder()?;
    let (size, channels) = (<[u32; 2]>::from(decoder.dimensions()), decoder.color_type().channel_count());
    drop(decoder);
    source.rewind()?;
    Ok((size.map(|side| side as usize), channels.into()))
}

pub(crate) fn check_size([width, height]: [usize; 2], longest_side: u32) -> Result<(), Fault> {
    let limit = longest_side as usize;
    if (1..=limit).contains(&width) && (1..=limit).contains(&height) {
        return Ok(());
    }
    Err(Fault(format!("it is {width} x {height} pixels, but a picture may have 1 to {limit} a side; resize it")))
}

/// Makes sure that a whole picture can be held, without touching the memory.
pub(crate) fn check_bytes(bytes: usize) -> Result<(), Fault> {
    if bytes as u64 > MOST_BYTES { Err(Fault(TOO_LARGE.to_owned())) } else { reserve::<u8>(bytes).map(drop) }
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

impl From<ImageError> for Fault {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::Unsupported(_) => Self(format!("{error}; save it as an ordinary PNG")),
            ImageError::Limits(_) => Self(TOO_LARGE.to_owned()),
            _ => Self::damaged(error),
        }
    }
}
