//! Reads TIFF files a strip or tile at a time, for Farfield's other crates. It may change in any release.
//!
//! The `tiff` crate reads the directories. The samples are unpacked here, a row at a time, because elevation data uses
//! what pictures do not: LERC, LZMA and Zstandard, odd bit depths, and tiles that are left out.
#![forbid(unsafe_code)]

mod codecs;
mod file;
mod picture;
mod plane;
mod rows;

pub use file::Tiff;
pub use picture::Picture;
pub use plane::{Chunk, Colors, Plane, Sample};
pub use rows::Rows;

/// Why a file cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// With what was found.
    #[error("it is damaged or cut off ({0})")]
    Damaged(String),
    /// With a phrase for the kind of file.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// With the bytes that were needed.
    #[error("{} MiB of memory are not available", .0 >> 20)]
    Memory(usize),
}

fn damaged(detail: impl ToString) -> Error {
    Error::Damaged(detail.to_string())
}

fn unsupported(what: impl std::fmt::Display) -> Error {
    Error::Unsupported(format!("a TIFF {what}"))
}

/// Not a `From`, which would put the `tiff` crate in the API.
fn of_directory(error: tiff::TiffError) -> Error {
    match error {
        tiff::TiffError::UnsupportedError(what) => Error::Unsupported(format!("this kind of TIFF ({what})")),
        _ => damaged(error),
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        damaged(error)
    }
}
