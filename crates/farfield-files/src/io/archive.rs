//! Zip, tar and gzip archives, as elevation services and material libraries hand them out. Nothing goes to disk.

use std::io::{Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use farfield_model::limits;
use flate2::bufread::MultiGzDecoder;
use rustc_hash::FxHashMap;

use super::{ArchiveKind, Entry, Fault, Input, imported, reserve};

/// Enough for gzipped tiles in a gzipped tar file. An archive can hold itself.
const DEEPEST: usize = 3;
const MOST_FILES: usize = 100_000;

/// The content of a file, shared with the archive.
#[derive(Clone)]
pub(super) struct Unpacked(Arc<Vec<u8>>);

impl AsRef<[u8]> for Unpacked {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

pub(super) struct Archive {
    pub(super) outer: Entry,
    /// Whether it only compresses one file, whose side files lie beside the archive.
    pub(super) is_single: bool,
    /// Each file's path, with `/` between its parts.
    pub(super) names: Vec<String>,
    by_lower_name: FxHashMap<String, usize>,
    /// With the file that was last unpacked, since each is opened several times in a row.
    content: Mutex<(Content, Option<(usize, Unpacked)>)>,
}

enum Content {
    Gzip(Unpacked),
    /// With each file's index among the archive's entries.
    #[cfg(feature = "importers")]
    Zip(zip::ZipArchive<Input>, Vec<usize>),
    /// With each file's offset and length.
    Tar(Input, Vec<(u64, u64)>),
}

impl Archive {
    pub(super) fn open(outer: &Entry, kind: ArchiveKind, is_telling: fn(&str) -> bool) -> Result<Self, Fault> {
        if outer.depth() >= DEEPEST {
            return Err(Fault(format!(
                "archives may lie {DEEPEST} deep in one another; unpack it, and open what it holds"
            )));
        }
        let source = outer.open()?;
        let (names, content): (Vec<String>, Content) = imported!(
            kind.description(),
            match kind {
                ArchiveKind::Gzip => gzip(source, &outer.name(), is_telling),
                ArchiveKind::Zip => zip(source),
                ArchiveKind::Tar => tar(source),
            }
        )?;
        let by_lower_name = names.iter().enumerate().map(|(index, name)| (name.to_lowercase(), index)).collect();
        let (is_single, content) = (kind == ArchiveKind::Gzip, Mutex::new((content, None)));
        Ok(Self { outer: outer.clone(), is_single, names, by_lower_name, content })
    }

    /// The file that `written` names from within the folder of the file at `from`.
    pub(super) fn find(&self, from: usize, written: &str) -> Option<usize> {
        self.by_lower_name.get(&tidy(&format!("{}/../{written}", self.names[from])).to_lowercase()).copied()
    }

    pub(super) fn bytes(&self, index: usize) -> Result<Unpacked, Fault> {
        let (content, last) = &mut *self.content.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, bytes)) = last.as_ref().filter(|(other, _)| *other == index) {
            return Ok(bytes.clone());
        }
        *last = None;
        let bytes = match content {
            Content::Gzip(bytes) => bytes.clone(),
            #[cfg(feature = "importers")]
            Content::Zip(archive, indices) => {
                let file = archive.by_index(indices[index])?;
                let length = file.size();
                inflate(file, length)?
            }
            Content::Tar(source, spans) => {
                let (offset, length) = spans[index];
                source.seek(SeekFrom::Start(offset))?;
                inflate(source.take(length), length)?
            }
        };
        Ok(last.insert((index, bytes)).1.clone())
    }
}

fn gzip(mut source: Input, name: &str, is_telling: fn(&str) -> bool) -> Result<(Vec<String>, Content), Fault> {
    // The last four bytes give the length, unless the file is cut off. Deflate packs at most 1,032 to 1.
    let (packed, mut trailer) = (source.seek(SeekFrom::End(-4))?, [0; 4]);
    source.read_exact(&mut trailer)?;
    source.rewind()?;
    let stated = Some(u64::from(u32::from_le_bytes(trailer))).filter(|&length| length <= 1032 * packed);
    if stated.is_some_and(|length| length > limits::UNPACKED_BYTES) {
        return Err(Fault(format!("{}, unless it is cut off", too_long().0)));
    }
    let mut stream = MultiGzDecoder::new(source);
    let bytes = inflate(&mut stream, stated.unwrap_or(0))?;
    let stored = stream.header().and_then(|header| header.filename()).map(|name| tidy(&String::from_utf8_lossy(name)));
    let outer = match name.rsplit_once('.') {
        Some((stem, ending)) if ending.eq_ignore_ascii_case("gz") => stem,
        _ => name,
    };
    let inner = stored.filter(|stored| !is_telling(outer) && !stored.is_empty());
    Ok((vec![inner.unwrap_or(outer.to_owned())], Content::Gzip(bytes)))
}

#[cfg(feature = "importers")]
fn zip(source: Input) -> Result<(Vec<String>, Content), Fault> {
    let archive = zip::ZipArchive::new(source)?;
    check_count(archive.len())?;
    let (mut names, mut indices) = (Vec::new(), Vec::new());
    for (index, path) in archive.file_names().enumerate() {
        let path = path?;
        if !path.ends_with(['/', '\\']) && is_visible(&tidy(&path)) {
            names.push(tidy(&path));
            indices.push(index);
        }
    }
    Ok((names, Content::Zip(archive, indices)))
}

#[cfg(feature = "importers")]
fn tar(mut source: Input) -> Result<(Vec<String>, Content), Fault> {
    let (length, mut names, mut spans) = (super::length_of(&mut source)?, Vec::new(), Vec::new());
    let mut archive = tar::Archive::new(source);
    for file in archive.entries_with_seek()? {
        let file = file?;
        let name = tidy(&String::from_utf8_lossy(&file.path_bytes()));
        if file.raw_file_position().saturating_add(file.size()) > length {
            return Err(Fault::damaged("a file lies past its end"));
        }
        if file.header().entry_type().is_file() && is_visible(&name) {
            names.push(name);
            spans.push((file.raw_file_position(), file.size()));
            check_count(names.len())?;
        }
    }
    Ok((names, Content::Tar(archive.into_inner(), spans)))
}

/// A path that stays within the archive, with no drive.
fn tidy(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split(['/', '\\', ':']) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// macOS adds a hidden twin of each file.
fn is_visible(path: &str) -> bool {
    path.rsplit('/').next().is_some_and(|name| !name.is_empty() && !name.starts_with('.'))
}

/// The `expected` length is checked first, but not trusted.
fn inflate(stream: impl Read, expected: u64) -> Result<Unpacked, Fault> {
    if expected > limits::UNPACKED_BYTES {
        return Err(too_long());
    }
    let mut bytes = reserve(expected as usize)?;
    stream.take(limits::UNPACKED_BYTES + 1).read_to_end(&mut bytes)?;
    match bytes.len() as u64 {
        0 => Err(Fault("the file is empty; save, export or download it again".to_owned())),
        1..=limits::UNPACKED_BYTES => Ok(Unpacked(Arc::new(bytes))),
        _ => Err(too_long()),
    }
}

fn too_long() -> Fault {
    Fault(format!("it unpacks to more than {} MiB; unpack it, and open what it holds", limits::UNPACKED_BYTES >> 20))
}

fn check_count(files: usize) -> Result<(), Fault> {
    if files > MOST_FILES {
        return Err(Fault(format!("it holds more than {MOST_FILES} files; unpack those that you need")));
    }
    Ok(())
}

#[cfg(feature = "importers")]
impl From<zip::result::ZipError> for Fault {
    fn from(error: zip::result::ZipError) -> Self {
        use zip::result::ZipError;
        match error {
            ZipError::Io(_) | ZipError::InvalidArchive(_) => Self::damaged(error),
            _ => Self(format!("this zip archive cannot be read ({error}); unpack it, and open what it holds")),
        }
    }
}
