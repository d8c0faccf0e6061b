//! Which format a file is in.

use std::io::Read;
use std::path::Path;

use super::LoadError;
use super::heights::{HeightFormat, eight_bit, exr, png, raw, srtm, tiff};

/// Detection, messages and reading all follow from this table.
pub(super) const HEIGHT_FORMATS: &[HeightFormat] = &[
    png::FORMAT,
    tiff::FORMAT,
    exr::FORMAT,
    raw::FORMAT,
    srtm::FORMAT,
    eight_bit::JPEG,
    eight_bit::BMP,
    eight_bit::TGA,
];

/// What a file holds, going by its first bytes, and by its name only where the format has no signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// By its place in the table.
    Heights(usize),
    Gzip,
    Zip,
    Text,
    Unknown,
    /// Something that is not read, with a phrase that says what it is.
    Other(&'static str),
}

impl Format {
    /// The bytes that are looked at.
    pub(crate) const HEAD: usize = 512;

    pub(crate) fn of_file(path: &Path) -> Result<Self, LoadError> {
        let (file, mut head) = (super::open(path)?.0, Vec::new());
        file.take(Self::HEAD as u64).read_to_end(&mut head).map_err(|error| LoadError::io(path, &error))?;
        Ok(Self::of(&head, &super::file_name(path)))
    }

    pub(crate) fn of(head: &[u8], name: &str) -> Self {
        let named = Self::of_name(name);
        let lacks_signature = |format: &HeightFormat| format.signature.or(format.short_signature).is_none();
        match head {
            _ if let Some(found) = Self::find(|format| format.signature.is_some_and(|fits| fits(head))) => found,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1f, 0x8b, 8, 0 | 8, ..] => Self::Gzip,
            _ if head.starts_with(b"version https://git-lfs") => Self::Other("a Git LFS pointer (run `git lfs pull`)"),
            _ if is_web_page(head) => Self::Other("a web page, probably from a download that failed"),
            // Bare samples can begin with any of the shorter signatures.
            _ if let Some(named) = named.filter(|named| named.heights().is_some_and(lacks_signature)) => named,
            _ if let Some(found) = Self::find(|format| format.short_signature.is_some_and(|fits| fits(head))) => found,
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [b'8', b'B', b'P', b'S', ..] => Self::Other("a Photoshop document"),
            _ if head.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"ncols")) => {
                Self::Other("an Esri ASCII grid (`gdal_translate` makes a GeoTIFF of it)")
            }
            _ if named == Some(Self::Text) || (named.is_none() && is_text(head)) => Self::Text,
            _ if is_text(head) => Self::Other("text, whatever its name says"),
            _ if named.is_some() => Self::Other("damaged, or not what its name says"),
            _ => Self::Unknown,
        }
    }

    pub(crate) fn of_name(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "gz" => Some(Self::Gzip),
            "zip" => Some(Self::Zip),
            "toml" => Some(Self::Text),
            extension => Self::find(|format| format.extensions.contains(&extension)),
        }
    }

    fn find(wanted: impl Fn(&HeightFormat) -> bool) -> Option<Self> {
        HEIGHT_FORMATS.iter().position(wanted).map(Self::Heights)
    }

    pub(super) fn heights(self) -> Option<&'static HeightFormat> {
        if let Self::Heights(index) = self { HEIGHT_FORMATS.get(index) } else { None }
    }

    /// A phrase to follow "it is".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Heights(index) => HEIGHT_FORMATS[index].description,
            Self::Gzip => "a gzip archive",
            Self::Zip => "a zip archive",
            Self::Text => "text",
            Self::Unknown => "in no format that Farfield knows",
            Self::Other(phrase) => phrase,
        }
    }
}

fn is_web_page(head: &[u8]) -> bool {
    let head = head.trim_ascii_start().to_ascii_lowercase();
    head.starts_with(b"<!doctype html") || head.starts_with(b"<html")
}

fn is_text(head: &[u8]) -> bool {
    let is_plain = |byte: &u8| matches!(byte, b' '..|b'\t'| b'\n' | b'\r');
    let is_wide = |high: usize| head.chunks_exact(2).all(|unit| unit[high] == 0 && is_plain(&unit[1 - high]));
    matches!(head, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) || head.iter().all(is_plain) || is_wide(0) || is_wide(1)
}
