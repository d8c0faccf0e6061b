//! Reads source images a row at a time.

mod jpeg;
mod jpeg_scan;
mod png;
mod rows;
mod tiff;

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use crate::PyramidError;
use crate::deep_zoom::decode::{JPEG_SIGNATURE, PNG_SIGNATURE};
use rows::Cause;
pub(super) use rows::{Header, Rows};

/// Reads a file's header. No pixels are decoded until they are asked for.
pub(super) fn open(path: &Path) -> Result<Rows, PyramidError> {
    let open = || -> Result<_, Cause> {
        if !path.metadata()?.is_file() {
            return Err("it is not a file".into());
        }
        let mut input = BufReader::with_capacity(1 << 16, File::open(path)?);
        match input.fill_buf()? {
            start if start.starts_with(JPEG_SIGNATURE) => jpeg::open(input),
            start if start.starts_with(PNG_SIGNATURE) => png::open(input),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::open(input),
            _ => Err("it is not a PNG, TIFF or JPEG image; convert it to one of those".into()),
        }
    };
    open().map_err(|cause| unreadable(path, cause))
}

pub(super) fn unreadable(path: &Path, cause: Cause) -> PyramidError {
    PyramidError::input(path.display(), format!("cannot read it: {}", cause.to_string().trim()))
}
