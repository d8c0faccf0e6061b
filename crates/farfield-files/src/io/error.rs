use std::fmt;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use farfield_model::WorldError;

/// Why a file or a setting was refused. Its text names the file, the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LoadError {
    path: Option<PathBuf>,
    line: Option<usize>,
    message: String,
}

impl LoadError {
    pub(crate) fn new(path: &Path, message: impl ToString) -> Self {
        Self { path: Some(path.to_owned()), ..Self::without_file(message) }
    }

    pub(crate) fn without_file(message: impl ToString) -> Self {
        Self { path: None, line: None, message: message.to_string() }
    }

    pub(crate) fn io(path: &Path, error: &io::Error) -> Self {
        Self::new(path, format!("it cannot be read ({error}); check the path and its permissions"))
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The file at fault, or the scene file that names it. There is none for a setting of the built-in world.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault in a text file, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(formatter, "{}, line {line}: {}", path.display(), self.message),
            (Some(path), None) => write!(formatter, "{}: {}", path.display(), self.message),
            (None, _) => formatter.write_str(&self.message),
        }
    }
}

impl std::error::Error for LoadError {}

/// Why a file was not written. Whatever was there before is unharmed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("cannot write {}: {message}", path.display())]
pub struct SaveError {
    path: PathBuf,
    message: String,
}

impl SaveError {
    pub(crate) fn new(path: &Path, message: impl ToString) -> Self {
        Self { path: path.to_owned(), message: message.to_string() }
    }

    pub(crate) fn io(path: &Path, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            ErrorKind::NotFound => "create its folder first",
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or choose another disk",
            _ => "choose a file in a folder that you may write to",
        };
        Self::new(path, format!("{error}; {remedy}"))
    }

    /// The file that could not be written.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// A cause and its remedy, from code that does not know the file's name.
#[derive(Debug, Clone)]
pub(crate) struct Fault(pub(crate) String);

impl Fault {
    pub(crate) fn damaged(detail: impl fmt::Display) -> Self {
        let detail = detail.to_string();
        let detail = detail.trim().trim_end_matches('.');
        Self(format!("the file is damaged or cut off ({detail}); export or download it again"))
    }

    pub(crate) fn short_of(bytes: usize) -> Self {
        Self(format!(
            "reading it takes {} MiB more memory than is free; make it smaller, or free some memory",
            bytes >> 20
        ))
    }

    /// Says that a build without the importers does not read `what` it is.
    pub(crate) fn needs_files(what: &str) -> Self {
        Self(format!("it is {what}, and this build reads only PNG and RAW; turn on Farfield's `files` feature"))
    }

    /// Says which part of a larger whole is at fault.
    pub(crate) fn within(self, name: &str) -> Self {
        Self(format!("{}: {}", name.replace(char::is_control, "?"), self.0))
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self(format!("line {line}: {}", self.0))
    }

    pub(crate) fn in_file(self, path: &Path) -> LoadError {
        LoadError::new(path, self.0)
    }
}

/// The result of `$read` in a build with the importers, and in any other [`Fault::needs_files`].
macro_rules! imported {
    ($what:expr, $read:expr) => {
        cfg_select! {
            feature = "importers" => $read,
            _ => Err($crate::io::Fault::needs_files($what)),
        }
    };
}
pub(crate) use imported;

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::damaged(error)
    }
}

impl From<LoadError> for Fault {
    fn from(error: LoadError) -> Self {
        Self(error.message)
    }
}

impl From<WorldError> for Fault {
    fn from(error: WorldError) -> Self {
        Self(error.to_string())
    }
}
