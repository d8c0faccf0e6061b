//! A file on disk or inside an archive, and the files beside it.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::Archive;
use super::{Fault, Input};

/// The most bytes in a header, world file or the like.
const SIDE_FILE_BYTES: u64 = 16 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ArchiveKind {
    Gzip,
    Zip,
    Tar,
}

impl ArchiveKind {
    /// A phrase to follow "it is".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Gzip => "a gzip archive",
            Self::Zip => "a zip archive",
            Self::Tar => "a tar archive",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Entry {
    /// Inside an archive, it goes on from the archive's own.
    path: PathBuf,
    packed: Option<(Arc<Archive>, usize)>,
}

impl Entry {
    pub(crate) fn on_disk(path: &Path) -> Self {
        Self { path: path.to_owned(), packed: None }
    }

    fn in_archive(archive: &Arc<Archive>, index: usize) -> Self {
        let path = archive.outer.path.join(&archive.names[index]);
        Self { path, packed: Some((archive.clone(), index)) }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_packed(&self) -> bool {
        self.packed.is_some()
    }

    /// The number of archives around it.
    pub(crate) fn depth(&self) -> usize {
        self.packed.as_ref().map_or(0, |(archive, _)| 1 + archive.outer.depth())
    }

    pub(crate) fn name(&self) -> String {
        super::file_name(&self.path)
    }

    /// In lower case.
    pub(crate) fn extension(&self) -> String {
        self.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub(crate) fn open(&self) -> Result<Input, Fault> {
        match &self.packed {
            Some((archive, index)) => Ok(super::input(Cursor::new(archive.bytes(*index)?))),
            None => Ok(super::input(super::open_file(&self.path)?.0)),
        }
    }

    /// The text of a side file.
    pub(crate) fn text(&self) -> Result<String, Fault> {
        self.text_within(SIDE_FILE_BYTES)
    }

    /// Text in any encoding. What is not Unicode is replaced, since only names and remarks can hold it.
    pub(crate) fn text_within(&self, limit: u64) -> Result<String, Fault> {
        let mut source = self.open()?;
        if super::length_of(&mut source)? > limit {
            return Err(Fault(format!("it is over the limit of {} MiB; check that it is the right file", limit >> 20)));
        }
        let mut bytes = Vec::new();
        super::unicode::stream(&mut source)?.read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).trim_end_matches(['\0', '\x1a']).replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// The files in it, if it is an archive of this `kind`. A gzipped file keeps the archive's name if that `is_telling`.
    pub(crate) fn unpack(&self, kind: ArchiveKind, is_telling: fn(&str) -> bool) -> Result<Vec<Self>, Fault> {
        let archive = Arc::new(Archive::open(self, kind, is_telling)?);
        Ok((0..archive.names.len()).map(|index| Self::in_archive(&archive, index)).collect())
    }

    /// The file that `written` names from within this one's folder. It need not exist, unless this is in an archive.
    pub(crate) fn neighbour(&self, written: &str) -> Option<Self> {
        match &self.packed {
            None => Some(Self::on_disk(&super::resolve(super::folder_of(&self.path), written))),
            Some((archive, _)) if archive.is_single => archive.outer.neighbour(written),
            Some((archive, index)) => Some(Self::in_archive(archive, archive.find(*index, written)?)),
        }
    }

    /// The file `stem.ending` in the same folder, in any usual letter case.
    pub(crate) fn beside(&self, stem: &str, ending: &str) -> Option<Self> {
        match &self.packed {
            Some((archive, _)) if archive.is_single => archive.outer.beside(stem, ending),
            Some(_) => self.neighbour(&format!("{stem}.{ending}")),
            // Listing the folder for each of thousands of tiles would take quadratic time.
            None => {
                let stems = [stem.to_owned(), stem.to_lowercase(), stem.to_uppercase()];
                let names =
                    stems.iter().flat_map(|it| [format!("{it}.{ending}"), format!("{it}.{}", ending.to_uppercase())]);
                names
                    .map(|name| self.path.with_file_name(name))
                    .find(|path| path.is_file())
                    .map(|it| Self::on_disk(&it))
            }
        }
    }

    /// For `a.bil` and `hdr`, that is `a.hdr` or `a.bil.hdr`.
    pub(crate) fn side_file(&self, ending: &str) -> Option<Self> {
        let stem = self.path.file_stem()?.to_string_lossy();
        self.beside(&stem, ending).or_else(|| self.beside(&self.name(), ending)).filter(|other| other.path != self.path)
    }

    /// The files in its folder of an archive whose names begin as its own does, itself among them.
    pub(crate) fn packed_companions(&self) -> Vec<Self> {
        let Some((archive, _)) = &self.packed else { return Vec::new() };
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let all = (0..archive.names.len()).map(|index| Self::in_archive(archive, index));
        all.filter(|other| other.path.parent() == self.path.parent() && other.name().starts_with(&*stem)).collect()
    }
}
