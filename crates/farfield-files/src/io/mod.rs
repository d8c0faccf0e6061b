//! Files, archives, text and memory, whatever they hold.

mod archive;
mod cache;
mod entry;
mod error;
mod notes;
pub(crate) mod numerals;
mod spelling;
mod store;
pub(crate) mod text;
pub(crate) mod unicode;
pub(crate) mod words;
#[cfg(feature = "importers")]
pub(crate) mod xml;

use std::fs::{self, File};
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

pub use self::cache::DiskCache;
pub(crate) use self::entry::{ArchiveKind, Entry};
pub(crate) use self::error::{Fault, imported};
pub use self::error::{LoadError, SaveError};
pub(crate) use self::notes::{Guess, Notes};
pub(crate) use self::spelling::{nearest, unknown};
pub(crate) use self::store::{Sink, Store};

/// Takes the name of a stage, and the share of it that is done.
pub(crate) type Progress<'a> = &'a (dyn Fn(&str, f32) + Sync);

/// The bytes of a file, or of what an archive held.
pub(crate) type Input = BufReader<Box<dyn Bytes>>;
pub(crate) trait Bytes: Read + Seek + Send {}
impl<T: Read + Seek + Send> Bytes for T {}

fn input(bytes: impl Bytes + 'static) -> Input {
    BufReader::with_capacity(1 << 16, Box::new(bytes))
}

/// It leaves `source` at its start.
pub(crate) fn length_of(source: &mut Input) -> io::Result<u64> {
    let length = source.seek(SeekFrom::End(0))?;
    source.rewind().map(|()| length)
}

/// Opens a regular file that is not empty, and gives its length.
pub(crate) fn open_file(path: &Path) -> Result<(File, u64), LoadError> {
    let metadata = fs::metadata(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => missing(path, "file"),
        _ => LoadError::io(path, &error),
    })?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a device or pipe" };
        return Err(LoadError::new(path, format!("it is {kind}; name a file")));
    }
    if metadata.len() == 0 {
        return Err(LoadError::new(path, "the file is empty; save, export or download it again"));
    }
    Ok((File::open(path).map_err(|error| LoadError::io(path, &error))?, metadata.len()))
}

pub(crate) fn missing(path: &Path, kind: &str) -> LoadError {
    let names = names_in(folder_of(path));
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let remedy = match nearest(&file_name(path), &names) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "check the path".to_owned(),
    };
    LoadError::new(path, format!("there is no such {kind}; {remedy}"))
}

/// The sorted names in a folder, or none if it cannot be listed.
pub(crate) fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The file that `written` names from within `folder`. As on Windows, backslashes and letter case are forgiven.
pub(crate) fn resolve(folder: &Path, written: &str) -> PathBuf {
    let mut path = if folder == Path::new(".") { PathBuf::new() } else { folder.to_owned() };
    if path.join(written).exists() {
        return path.join(written);
    }
    for component in Path::new(&written.replace('\\', "/")).components() {
        path.push(component);
        if matches!(component, Component::Normal(_)) && !path.exists() {
            let wanted = file_name(&path).to_lowercase();
            let mut names = names_in(folder_of(&path));
            names.retain(|name| name.to_lowercase() == wanted);
            if let [only] = &names[..] {
                path.set_file_name(only);
            }
        }
    }
    path
}

/// An empty vector with room for `length` values. Unlike `with_capacity`, it does not abort when memory is short.
pub(crate) fn reserve<T>(length: usize) -> Result<Vec<T>, Fault> {
    let mut values = Vec::new();
    values
        .try_reserve_exact(length)
        .map(|()| values)
        .map_err(|_| Fault::short_of(length.saturating_mul(size_of::<T>())))
}

/// `length` copies of `value`, or a fault when memory is short.
pub(crate) fn filled<T: Clone>(length: usize, value: T) -> Result<Vec<T>, Fault> {
    let mut values = reserve(length)?;
    values.resize(length, value);
    Ok(values)
}
