//! TIFFs as pictures: those of paint programs, the masks of one band that GIS programs write, and photographs.

use farfield_model::limits;
use farfield_tiff::{Colors, Picture, Sample};
use image::{DynamicImage, ImageBuffer, Luma, LumaA, Pixel, Rgb, Rgba};

use super::{GeoTiff, read_lines, sample_type};
use crate::formats::{Line, Photo, Taps, decode, range_of};
use crate::io::{Fault, Input, filled};

const COLOR_MAP: u16 = 320;
/// A float mask holds shares, percentages or bytes.
const WHITES: [f32; 3] = [1.0, 100.0, 255.0];

pub(crate) fn picture(mut source: Input) -> Result<DynamicImage, Fault> {
    painted(&mut source).or_else(|fault| {
        let is_grey = |it: &GeoTiff| it.plane.bands == 1 && !it.has_palette() && it.plane.colors != Colors::WhiteIsZero;
        grey(GeoTiff::open(source).ok().filter(is_grey).ok_or(fault)?)
    })
}

fn painted(source: &mut Input) -> Result<DynamicImage, Fault> {
    let unfit = || Fault("this kind of TIFF is not read as a picture; save it as an ordinary PNG".to_owned());
    let picture = Picture::open(source).map_err(|error| match error {
        farfield_tiff::Error::Unsupported(_) => unfit(),
        other => other.into(),
    })?;
    decode::check_size(picture.plane.size, limits::BITMAP_SIDE)?;
    let (bytes, words, floats) = (u8::from_le_bytes, u16::from_le_bytes, f32::from_le_bytes);
    Ok(match (picture.plane.colors, picture.channels, picture.sample) {
        (Colors::YCbCr, ..) => return Err(unfit()),
        (_, 1, _) if picture.plane.has_gis_codec() => return Err(unfit()),
        (Colors::Cmyk, _, Sample::Unsigned(8)) => {
            without_ink(whole::<_, Rgba<_>>(picture, bytes)?, 255.0, |it| it as u8).into()
        }
        (Colors::Cmyk, _, Sample::Unsigned(16)) => {
            without_ink(whole::<_, Rgba<_>>(picture, words)?, 65535.0, |it| it as u16).into()
        }
        (_, 1, Sample::Unsigned(8)) => whole::<_, Luma<_>>(picture, bytes)?.into(),
        (_, 2, Sample::Unsigned(8)) => whole::<_, LumaA<_>>(picture, bytes)?.into(),
        (_, 3, Sample::Unsigned(8)) => whole::<_, Rgb<_>>(picture, bytes)?.into(),
        (_, 4, Sample::Unsigned(8)) => whole::<_, Rgba<_>>(picture, bytes)?.into(),
        (_, 1, Sample::Unsigned(16)) => whole::<_, Luma<_>>(picture, words)?.into(),
        (_, 2, Sample::Unsigned(16)) => whole::<_, LumaA<_>>(picture, words)?.into(),
        (_, 3, Sample::Unsigned(16)) => whole::<_, Rgb<_>>(picture, words)?.into(),
        (_, 4, Sample::Unsigned(16)) => whole::<_, Rgba<_>>(picture, words)?.into(),
        (Colors::Rgb, 3, Sample::Float(32)) => whole::<_, Rgb<_>>(picture, floats)?.into(),
        (Colors::Rgb, 4, Sample::Float(32)) => whole::<_, Rgba<_>>(picture, floats)?.into(),
        _ => return Err(unfit()),
    })
}

fn whole<const N: usize, P: Pixel>(
    mut picture: Picture<&mut Input>,
    convert: impl Fn([u8; N]) -> P::Subpixel,
) -> Result<ImageBuffer<P, Vec<P::Subpixel>>, Fault> {
    let [width, height] = picture.plane.size;
    decode::check_bytes(width * height * picture.channels * N)?;
    let mut samples = vec![convert([0; N]); width * height * picture.channels];
    picture.read(0, &mut samples, convert)?;
    Ok(ImageBuffer::from_raw(width as u32, height as u32, samples).expect("it was sized so"))
}

/// From CMYK to opaque RGBA.
fn without_ink<T: Copy + Into<f32>, P: Pixel<Subpixel = T>>(
    mut picture: ImageBuffer<P, Vec<T>>,
    full: f32,
    sample: fn(f32) -> T,
) -> ImageBuffer<P, Vec<T>> {
    for pixel in picture.as_chunks_mut::<4>().0 {
        let [cyan, magenta, yellow, black] = pixel.map(Into::<f32>::into);
        let [red, green, blue] = [cyan, magenta, yellow].map(|ink| (full - ink) * (1.0 - black / full));
        *pixel = [red, green, blue, full].map(sample);
    }
    picture
}

fn grey(GeoTiff { mut file, plane, place }: GeoTiff) -> Result<DynamicImage, Fault> {
    let [width, height] = plane.size;
    decode::check_size(plane.size, limits::BITMAP_SIDE)?;
    let (mut values, nodata) = (filled(width * height, f32::NAN)?, place.nodata.map(|nodata| nodata as f32));
    let taps = Taps::of_lines(plane.size.map(|side| (0..side).collect()));
    read_lines(&mut file, &plane, 0, &taps, place.nodata, false, |line| {
        for (target, &value) in values[line.row * width..][line.columns].iter_mut().zip(line.values) {
            *target = Some(value as f32).filter(|&it| Some(it) != nodata && it.abs() < 1e30).unwrap_or(f32::NAN);
        }
    })?;
    let [low, high] = range_of(&values);
    let white = match plane.sample {
        Sample::Unsigned(..=16) => sample_type(plane.sample).full_range()[1] as f32,
        // Resampling overshoots a little.
        _ => WHITES.into_iter().find(|white| high <= white * 1.2).unwrap_or(high),
    };
    let black = if low < -0.2 * white { low } else { 0.0 };
    let bytes = values.iter().map(|value| ((value - black) / (white - black) * 255.0 + 0.5) as u8).collect();
    Ok(image::GrayImage::from_raw(width as u32, height as u32, bytes).expect("it was sized so").into())
}

pub(crate) fn photo(source: Input) -> Result<Photo, Fault> {
    let GeoTiff { mut file, mut plane, place } = GeoTiff::open(source)?;
    let table: Vec<u16> = file.integers(COLOR_MAP)?;
    let count = table.len() / 3;
    let palette = (0..count).map(|index| [0, 1, 2].map(|band| (table[band * count + index] >> 8) as u8));
    let palette = (count > 0).then(|| palette.collect());
    let mask = file.choose_level(&mut plane, [f64::INFINITY; 2])?;
    let called = |color: &str| {
        let says = |band, role| place.item(band, role).is_some_and(|it| it.eq_ignore_ascii_case(color));
        (0..plane.bands.min(64)).find(|&band| says(band, "colorinterp") || says(band, "description"))
    };
    let colors = match ["red", "green", "blue"].map(called) {
        [Some(red), Some(green), Some(blue)] => Some([red, green, blue]),
        _ if plane.colors == Colors::Rgb => Some([0, 1, 2]),
        _ => (plane.bands < 3).then_some([0; 3]),
    };
    Ok(Photo {
        size: plane.size,
        transform: place.transform,
        crs: place.crs(),
        sample_type: sample_type(plane.sample),
        bands: plane.bands,
        colors,
        alpha: mask.as_ref().map(|_| plane.bands).or(plane.alpha),
        doubts_alpha: mask.is_none() && plane.alpha.is_some(),
        nodata: place.nodata,
        palette,
        is_inverted: plane.colors == Colors::WhiteIsZero,
        block_rows: if plane.is_plain() { 1 } else { plane.chunk_size[1] },
        reader: Box::new(move |taps, bands, nodata, mut visit| {
            for (index, &band) in bands.iter().enumerate() {
                if let Some(mask) = mask.as_ref().filter(|_| band == plane.bands) {
                    let as_last = |line: Line<'_>| visit(Line { bands: band..band + 1, ..line });
                    read_lines(&mut file, mask, 0, taps, None, false, as_last)?;
                } else if !bands[..index].iter().any(|&done| plane.bands_with(done).contains(&band)) {
                    read_lines(&mut file, &plane, band, taps, nodata, false, &mut visit)?;
                }
            }
            Ok(())
        }),
    })
}
