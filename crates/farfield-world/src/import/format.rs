use std::io::Read;
use std::path::Path;

use super::LoadError;

/// What a file holds, going by its first bytes, and by its name only where the format has no signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    Jpeg,
    Bmp,
    Tga,
    Tiff,
    Exr,
    Raw,
    Hgt,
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
        let mut head = Vec::new();
        super::open(path)?
            .0
            .take(Self::HEAD as u64)
            .read_to_end(&mut head)
            .map_err(|error| LoadError::io(path, &error))?;
        Ok(Self::of(&head, &super::file_name(path)))
    }

    pub(crate) fn of(head: &[u8], name: &str) -> Self {
        let named = Self::of_name(name);
        match head {
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [0x76, 0x2f, 0x31, 0x01, ..] => Self::Exr,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1f, 0x8b, 8, 0 | 8, ..] => Self::Gzip,
            [0xff, 0xd8, 0xff, 0xe0 | 0xe1, _, _, b'J' | b'E', ..] => Self::Jpeg,
            _ if head.starts_with(b"version https://git-lfs") => Self::Other("a Git LFS pointer (run `git lfs pull`)"),
            _ if is_web_page(head) => Self::Other("a web page, probably from a download that failed"),
            // Bare samples can begin with any of the shorter signatures.
            _ if matches!(named, Some(Self::Raw | Self::Hgt | Self::Tga)) => named.unwrap_or(Self::Raw),
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [b'B', b'M', _, _, _, _, 0, 0, ..] => Self::Bmp,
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
        Some(match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "png" => Self::Png,
            "jpg" | "jpeg" => Self::Jpeg,
            "bmp" => Self::Bmp,
            "tga" => Self::Tga,
            "tif" | "tiff" | "gtiff" => Self::Tiff,
            "exr" => Self::Exr,
            "raw" | "r8" | "r16" | "r32" | "f32" => Self::Raw,
            "hgt" => Self::Hgt,
            "gz" => Self::Gzip,
            "zip" => Self::Zip,
            "toml" => Self::Text,
            _ => return None,
        })
    }

    pub(crate) fn is_picture(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Bmp | Self::Tga | Self::Tiff | Self::Exr)
    }

    /// A phrase to follow "it is".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Png => "a PNG picture",
            Self::Jpeg => "a JPEG picture",
            Self::Bmp => "a BMP picture",
            Self::Tga => "a TGA picture",
            Self::Tiff => "a TIFF picture",
            Self::Exr => "an OpenEXR picture",
            Self::Raw => "a RAW file",
            Self::Hgt => "an SRTM tile",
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
