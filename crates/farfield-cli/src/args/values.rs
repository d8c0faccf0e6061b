//! Parsers for the values of options. Each error says what would be accepted.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use farfield::{Compression, DebugView, Filter, Profile, Shading};

/// The names of an option's values, for the command line, the overlay and the figures.
pub type Names<T> = &'static [(&'static str, T)];

/// `--shading`.
pub const SHADINGS: Names<Shading> =
    &[("virtual", Shading::Virtual), ("direct", Shading::Direct), ("flat", Shading::Flat)];
/// `--filter`.
pub const FILTERS: Names<Filter> =
    &[("bilinear", Filter::Bilinear), ("trilinear", Filter::Trilinear), ("aniso", Filter::Anisotropic)];
/// `--compression`.
pub const COMPRESSIONS: Names<Compression> = &[("none", Compression::None), ("bc", Compression::Bc)];
/// `--profile`.
pub const PROFILES: Names<Profile> = &[("gpu", Profile::Gpu), ("cpu", Profile::Cpu)];
/// `--view`.
pub const VIEWS: Names<DebugView> = &[
    ("lit", DebugView::Lit),
    ("albedo", DebugView::Albedo),
    ("normal", DebugView::Normal),
    ("material", DebugView::Material),
    ("level", DebugView::Level),
    ("pages", DebugView::Pages),
    ("subtextures", DebugView::SubTextures),
    ("residency", DebugView::Residency),
];

/// No device draws more; it keeps the arithmetic on sizes far from overflow.
const LARGEST_SIDE: u32 = 32_768;

/// The name of `value`.
pub fn name_of<T: PartialEq>(names: Names<T>, value: T) -> &'static str {
    names.iter().find(|(_, known)| *known == value).map_or("other", |(name, _)| name)
}

pub(super) fn named<T: Copy + Send + Sync>(names: Names<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|(name, _)| *name))
        .try_map(move |text| names.iter().find(|(name, _)| *name == text).map(|(_, value)| *value).ok_or("unknown"))
}

pub(super) fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match numbers(text) {
        Some([value]) if range.contains(&value) => Ok(value),
        _ => Err(format!("give a number from {} to {}", range.start(), range.end())),
    }
}

pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=LARGEST_SIDE).contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(format!("give a width and height from 1 to {LARGEST_SIDE}, such as 1280x720"))
}

pub(super) fn bands(text: &str) -> Result<[usize; 3], &'static str> {
    let bands = numbers(text).filter(|bands: &[f64; 3]| bands.iter().all(|band| *band >= 1.0 && band.fract() == 0.0));
    bands.map(|bands| bands.map(|band| band as usize)).ok_or("give three bands, counted from 1, such as 3,2,1")
}

pub(super) fn black_and_white(text: &str) -> Result<[f64; 2], &'static str> {
    numbers(text)
        .filter(|[black, white]: &[f64; 2]| (white - black).is_normal())
        .ok_or("give two numbers, such as 0,4095")
}

pub(super) fn point(text: &str) -> Result<[f64; 3], &'static str> {
    numbers(text)
        .filter(|point| point.iter().all(|value| value.abs() <= 1e7))
        .ok_or("give X,Y,Z in metres, each within ±10,000 km, such as 0,120,-40")
}

pub(super) fn place(text: &str) -> Result<[f64; 2], &'static str> {
    numbers(text).ok_or("give X,Z in metres, such as 120,-40")
}

pub(super) fn world_size(text: &str) -> Result<[f64; 2], &'static str> {
    numbers(text)
        .or(numbers(text).map(|[side]| [side; 2]))
        .filter(|size| size.iter().all(|&side| side > 0.0))
        .ok_or("give one positive length in metres, or two for X and Z, such as 8192 or 82000,111000")
}

pub(super) fn height_range(text: &str) -> Result<[f32; 2], &'static str> {
    numbers(text)
        .map(|range| range.map(|metres| metres as f32))
        .filter(|[low, high]| low <= high)
        .ok_or("give the lowest and then the highest height in metres, such as 0,600")
}

pub(super) fn sun(text: &str) -> Result<[f32; 2], &'static str> {
    numbers(text)
        .filter(|[_, elevation]| elevation.abs() <= 90.0)
        .map(|[azimuth, elevation]| [azimuth.rem_euclid(360.0) as f32, elevation as f32])
        .ok_or("give degrees clockwise from north, then degrees above the horizon (-90 to 90), such as 135,30")
}

pub(super) fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("give KEY=VALUE, with a key of a scene file's [terrain] table")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

/// Exactly `N` finite numbers between commas.
fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let number = |part: &str| part.trim().parse().ok().filter(|value: &f64| value.is_finite());
    text.split(',').map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}
