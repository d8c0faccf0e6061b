//! Which format a file is in.

use std::path::Path;

use super::entry::Entry;
use super::heights::{
    HeightFormat, ascii_grid, bt, converted, eight_bit, exr, headed, png, raw, srtm, table, terragen, tiff, vrt,
};
use super::{LoadError, unicode};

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
    eight_bit::WEBP,
    ascii_grid::FORMAT,
    table::FORMAT,
    headed::FORMAT,
    bt::FORMAT,
    terragen::FORMAT,
    vrt::FORMAT,
    converted::FORMAT,
];

/// The endings of files that describe another.
const SIDE_FILES: [&str; 11] = ["hdr", "prj", "tfw", "tifw", "pgw", "jgw", "wld", "blw", "stx", "aux.xml", "ovr"];

/// What a file holds, going by its first bytes, and by its name only where the format has no signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    /// By its place in the table.
    Heights(usize),
    Gzip,
    Zip,
    Tar,
    Text,
    Unknown,
    /// Something that is not read, with a phrase that says what it is.
    Other(&'static str),
}

impl Format {
    /// The bytes that are looked at.
    pub(crate) const HEAD: usize = 2048;

    pub(crate) fn of_file(path: &Path) -> Result<Self, LoadError> {
        Entry::on_disk(path).format().map_err(|fault| fault.in_file(path))
    }

    pub(crate) fn of(head: &[u8], name: &str) -> Self {
        let named = Self::of_name(name);
        let lacks_signature = |format: &HeightFormat| {
            format.signature.or(format.short_signature).is_none() && format.text_signature.is_none()
        };
        let is_for_gdal = named == Some(Self::of_table(&converted::FORMAT));
        match head {
            _ if let Some(found) = Self::find(|format| format.signature.is_some_and(|fits| fits(head))) => found,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x1f, 0x8b, 8, 0 | 8, ..] => Self::Gzip,
            _ if head.get(257..262) == Some(b"ustar") && !is_text(head) => Self::Tar,
            _ if head.starts_with(b"version https://git-lfs") => Self::Other("a Git LFS pointer (run `git lfs pull`)"),
            _ if is_web_page(head) => Self::Other("a web page, probably from a download that failed"),
            _ if is_for_gdal && is_text(head) => Self::of_text_for_gdal(&unicode::head_of(head)),
            // Bare samples can begin with any of the shorter signatures.
            _ if let Some(named) = named.filter(|named| named.heights().is_some_and(lacks_signature)) => named,
            _ if let Some(found) = Self::find(|format| format.short_signature.is_some_and(|fits| fits(head))) => found,
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [b'8', b'B', b'P', b'S', ..] => Self::Other("a Photoshop document"),
            [b'L', b'A', b'S', b'F', ..] => Self::Other("a point cloud (PDAL makes a grid of it)"),
            _ if named == Some(Self::Text) => Self::Text,
            _ if is_text(head) => Self::of_text(&unicode::head_of(head), name),
            _ if named.is_some() => Self::Other("damaged, or not what its name says"),
            _ => Self::Unknown,
        }
    }

    fn of_text(text: &str, name: &str) -> Self {
        if is_side_file(name) {
            return Self::Other("a side file, which only describes the file of the same name beside it");
        }
        let by_content = Self::find(|format| format.text_signature.is_some_and(|fits| fits(text)));
        let is_scene =
            text.lines().any(|line| line.starts_with("version =") || line.starts_with('[') && line.contains(']'));
        by_content.unwrap_or(match Self::of_name(name) {
            Some(named) if is_scene && named == Self::of_table(&table::FORMAT) => Self::Text,
            Some(named) if named.heights().is_some_and(|format| format.text_signature.is_some()) => named,
            Some(_) => Self::Other("text, whatever its name says"),
            None => Self::Text,
        })
    }

    /// Some of GDAL's formats are text. It is not handed XML, which may name a server.
    fn of_text_for_gdal(text: &str) -> Self {
        match Self::of_text(text, "") {
            Self::Text if text.trim_start().starts_with('<') => Self::Other("XML, whatever its name says"),
            found if found == Self::Text || found == Self::of_table(&table::FORMAT) => {
                Self::of_table(&converted::FORMAT)
            }
            found => found,
        }
    }

    pub(crate) fn of_name(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "gz" | "tgz" => Some(Self::Gzip),
            "zip" => Some(Self::Zip),
            "tar" => Some(Self::Tar),
            "toml" => Some(Self::Text),
            extension => Self::find(|format| format.extensions.contains(&extension)),
        }
    }

    fn find(wanted: impl Fn(&HeightFormat) -> bool) -> Option<Self> {
        HEIGHT_FORMATS.iter().position(wanted).map(Self::Heights)
    }

    pub(super) fn of_table(row: &HeightFormat) -> Self {
        Self::find(|format| format.description == row.description).unwrap_or(Self::Unknown)
    }

    pub(super) fn heights(self) -> Option<&'static HeightFormat> {
        if let Self::Heights(index) = self { HEIGHT_FORMATS.get(index) } else { None }
    }

    pub(super) fn is_archive(self) -> bool {
        matches!(self, Self::Gzip | Self::Zip | Self::Tar)
    }

    /// A phrase to follow "it is".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Heights(index) => HEIGHT_FORMATS[index].description,
            Self::Gzip => "a gzip archive",
            Self::Zip => "a zip archive",
            Self::Tar => "a tar archive",
            Self::Text => "text",
            Self::Unknown => "in no format that Farfield knows",
            Self::Other(phrase) => phrase,
        }
    }
}

/// Whether a file only describes another, going by its name.
pub fn is_side_file(path: impl AsRef<Path>) -> bool {
    let name = super::file_name(path.as_ref()).to_lowercase();
    SIDE_FILES.iter().any(|ending| name.strip_suffix(ending).is_some_and(|stem| stem.ends_with('.')))
}

fn is_web_page(head: &[u8]) -> bool {
    let head = head.trim_ascii_start().to_ascii_lowercase();
    head.starts_with(b"<!doctype html") || head.starts_with(b"<html")
}

fn is_text(head: &[u8]) -> bool {
    let is_plain = |byte: &u8| matches!(byte, b' '..|b'\t'| b'\n' | b'\r' | 0x1a);
    let is_wide = |high: usize| head.chunks_exact(2).all(|unit| unit[high] == 0 && is_plain(&unit[1 - high]));
    let has_mark = matches!(head, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, 0xff, ..]);
    has_mark || head.iter().all(is_plain) || is_wide(0) || is_wide(1)
}
