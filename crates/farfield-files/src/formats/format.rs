//! Which format a file is in.

use std::io::Read;
use std::path::Path;

use image::ImageFormat;

use super::known;
use super::known::HeightFormat;
use crate::io::{ArchiveKind, Entry, Fault, LoadError, file_name, unicode};

/// The bytes that are looked at.
const HEAD_BYTES: u64 = 2048;
/// The endings of files that describe another.
const SIDE_FILES: [&str; 11] = ["hdr", "prj", "tfw", "tifw", "pgw", "jgw", "wld", "blw", "stx", "aux.xml", "ovr"];

/// What a file holds, going by its first bytes, and by its name only where the format has no signature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Heights(&'static HeightFormat),
    Archive(ArchiveKind),
    Text,
    Unknown,
    /// Something that is not read, with a phrase that says what it is.
    Other(&'static str),
}

impl Format {
    pub(crate) fn of_file(path: &Path) -> Result<Self, LoadError> {
        Self::of_entry(&Entry::on_disk(path)).map_err(|fault| fault.in_file(path))
    }

    pub(crate) fn of_entry(entry: &Entry) -> Result<Self, Fault> {
        Self::of_content(entry, &entry.name())
    }

    /// That of `entry`, if it were called `name`.
    pub(crate) fn of_content(entry: &Entry, name: &str) -> Result<Self, Fault> {
        let mut head = Vec::new();
        entry.open()?.into_inner().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self::of(&head, name))
    }

    fn of(head: &[u8], name: &str) -> Self {
        let named = Self::of_name(name);
        let lacks_signature = |format: &HeightFormat| {
            format.signature.or(format.short_signature).is_none() && format.text_signature.is_none()
        };
        let is_for_gdal = named == Some(Self::Heights(&known::CONVERTED));
        match head {
            _ if let Some(found) = Self::find(|format| format.signature.is_some_and(|fits| fits(head))) => found,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Archive(ArchiveKind::Zip),
            [0x1f, 0x8b, 8, 0 | 8, ..] => Self::Archive(ArchiveKind::Gzip),
            _ if head.get(257..262) == Some(b"ustar") && !is_text(head) => Self::Archive(ArchiveKind::Tar),
            _ if head.starts_with(b"version https://git-lfs") => Self::Other("a Git LFS pointer (run `git lfs pull`)"),
            _ if is_web_page(head) => Self::Other("a web page, probably from a download that failed"),
            _ if is_for_gdal && is_text(head) => Self::of_text_for_gdal(&unicode::head_of(head)),
            // Bare samples can begin with any of the shorter signatures.
            _ if let Some(named) = named.filter(|named| named.heights().is_some_and(lacks_signature)) => named,
            _ if let Some(found) = Self::find(|format| format.short_signature.is_some_and(|fits| fits(head))) => found,
            [0x1f, 0x8b, 8, ..] => Self::Archive(ArchiveKind::Gzip),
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
            Some(named) if is_scene && named == Self::Heights(&known::TABLE) => Self::Text,
            Some(named) if named.heights().is_some_and(|format| format.text_signature.is_some()) => named,
            Some(_) => Self::Other("text, whatever its name says"),
            None => Self::Text,
        })
    }

    /// Some of GDAL's formats are text. It is not handed XML, which may name a server.
    fn of_text_for_gdal(text: &str) -> Self {
        match Self::of_text(text, "") {
            Self::Text if text.trim_start().starts_with('<') => Self::Other("XML, whatever its name says"),
            found if found == Self::Text || found == Self::Heights(&known::TABLE) => Self::Heights(&known::CONVERTED),
            found => found,
        }
    }

    pub(crate) fn of_name(name: &str) -> Option<Self> {
        match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "gz" | "tgz" => Some(Self::Archive(ArchiveKind::Gzip)),
            "zip" => Some(Self::Archive(ArchiveKind::Zip)),
            "tar" => Some(Self::Archive(ArchiveKind::Tar)),
            "toml" => Some(Self::Text),
            extension => Self::find(|format| format.extensions.contains(&extension)),
        }
    }

    fn find(wanted: impl Fn(&HeightFormat) -> bool) -> Option<Self> {
        known::ALL.iter().find(|format| wanted(format)).map(Self::Heights)
    }

    pub(crate) fn heights(self) -> Option<&'static HeightFormat> {
        if let Self::Heights(format) = self { Some(format) } else { None }
    }

    /// How to decode it, if it can hold a picture.
    pub(crate) fn picture(self) -> Result<Option<ImageFormat>, Fault> {
        match self.heights() {
            Some(HeightFormat { picture: Some(_), open: None, description, .. }) => {
                Err(Fault::needs_files(description))
            }
            format => Ok(format.and_then(|format| format.picture)),
        }
    }

    /// A phrase to follow "it is".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Heights(format) => format.description,
            Self::Archive(kind) => kind.description(),
            Self::Text => "text",
            Self::Unknown => "in no format that Farfield knows",
            Self::Other(phrase) => phrase,
        }
    }
}

/// The files in an archive.
pub(crate) fn unpack(archive: &Entry, kind: ArchiveKind) -> Result<Vec<Entry>, Fault> {
    archive.unpack(kind, |name| Format::of_name(name).is_some())
}

/// Whether a file only describes another, going by its name.
pub fn is_side_file(path: impl AsRef<Path>) -> bool {
    let name = file_name(path.as_ref()).to_lowercase();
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
