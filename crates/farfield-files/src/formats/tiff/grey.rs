//! Masks and maps of one band, in the kinds of TIFF that GIS programs write and the `image` crate does not read.

use std::io::Seek;

use farfield_model::limits;
use image::{DynamicImage, ImageFormat};

use super::Tiff;
use crate::formats::{SampleType, Taps, decode, range_of};
use crate::io::{Fault, Input, filled};

/// A float mask holds shares, percentages or bytes.
const WHITES: [f32; 3] = [1.0, 100.0, 255.0];

pub(crate) fn picture(mut source: Input) -> Result<DynamicImage, Fault> {
    decode::picture(&mut source, ImageFormat::Tiff).or_else(|fault| {
        source.rewind()?;
        let is_grey = |tiff: &Tiff| tiff.plane.bands == 1 && !tiff.plane.has_palette && !tiff.plane.is_inverted;
        grey(Tiff::open(source).ok().filter(is_grey).ok_or(fault)?)
    })
}

fn grey(Tiff { mut file, plane, place }: Tiff) -> Result<DynamicImage, Fault> {
    let [width, height] = plane.size;
    decode::check_size(plane.size, limits::BITMAP_SIDE)?;
    let (mut values, nodata) = (filled(width * height, f32::NAN)?, place.nodata.map(|nodata| nodata as f32));
    plane.read(
        file.inner(),
        0,
        &Taps::of_lines(plane.size.map(|side| (0..side).collect())),
        place.nodata,
        false,
        |line| {
            for (target, &value) in values[line.row * width..][line.columns].iter_mut().zip(line.values) {
                *target =
                    Some(value as f32).filter(|&value| Some(value) != nodata && value.abs() < 1e30).unwrap_or(f32::NAN);
            }
        },
    )?;
    let [low, high] = range_of(&values);
    let white = match plane.sample_type {
        SampleType::Unsigned(..=16) => plane.sample_type.full_range()[1] as f32,
        // Resampling overshoots a little.
        _ => WHITES.into_iter().find(|white| high <= white * 1.2).unwrap_or(high),
    };
    let black = if low < -0.2 * white { low } else { 0.0 };
    let bytes = values.iter().map(|value| ((value - black) / (white - black) * 255.0 + 0.5) as u8).collect();
    Ok(image::GrayImage::from_raw(width as u32, height as u32, bytes).expect("it was sized so").into())
}
