//! Why a pyramid could not be opened or cut.

use std::fmt;

/// Whose fault a [`PyramidError`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or setting is missing, broken or past a limit.
    Input,
    /// A server, a disk or memory failed. The same call may work later.
    System,
    /// The progress function asked to stop.
    Cancelled,
}

/// Why a pyramid could not be opened or cut. Its text names the file or URL and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct PyramidError {
    kind: ErrorKind,
    message: String,
}

impl PyramidError {
    pub(crate) fn new(kind: ErrorKind, place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { kind, message: format!("{place}: {cause}") }
    }

    pub(crate) fn input(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, place, cause)
    }

    /// An error that names its own place.
    #[cfg(feature = "tiler")]
    pub(crate) fn passed_on(error: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Input, message: error.to_string() }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// Why a file could not be had.
pub(crate) enum Fault {
    Missing(String),
    Permanent(String),
    Transient(String),
}
