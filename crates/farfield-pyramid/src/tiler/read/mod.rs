//! Reads source images a row at a time.

mod jpeg;
mod jpeg_scan;
mod png;
mod tiff;

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use crate::deep_zoom::decode::{JPEG_SIGNATURE, PNG_SIGNATURE};
use crate::{Layout, PyramidError};

/// The most memory for pixels that their file's layout forces us to decode in one piece.
const LARGEST_PIECE: u64 = 2 << 30;

type Cause = Box<dyn Error + Send + Sync>;
type Input = BufReader<File>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Header {
    pub(super) size: [u32; 2],
    /// Grey, grey and alpha, RGB or RGBA, a byte each.
    pub(super) channels: usize,
}

impl Header {
    fn new(size: [u32; 2], channels: usize) -> Result<Self, Cause> {
        Layout::new(size, 1).check()?;
        Ok(Self { size, channels })
    }

    fn row_bytes(&self) -> usize {
        self.size[0] as usize * self.channels
    }
}

pub(super) trait Rows: Send {
    /// The next row from the top, as the [`Header`] describes it.
    fn next_row(&mut self) -> Result<&[u8], Cause>;
}

/// Reads a file's header. No pixels are decoded until they are asked for.
pub(super) fn open(path: &Path) -> Result<(Header, Box<dyn Rows>), PyramidError> {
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

/// Refuses a piece that is too large, saying `why` it cannot be streamed.
fn check_piece(bytes: u64, why: &str) -> Result<(), Cause> {
    if bytes > LARGEST_PIECE {
        let (needed, limit) = (bytes >> 20, LARGEST_PIECE >> 20);
        let cause = format!("{why}, so {needed} MiB must be decoded at once, and the limit is {limit} MiB");
        return Err(format!("{cause}; save it as a tiled TIFF or a plain PNG").into());
    }
    Ok(())
}

/// Decoded rows that wait to be handed out.
#[derive(Default)]
struct Decoded {
    pixels: Vec<u8>,
    /// The bytes of `pixels` that are still to come.
    unread: std::ops::Range<usize>,
}

impl Decoded {
    /// Makes room for `bytes`, all of which count as unread.
    fn refill(&mut self, bytes: usize) -> Result<&mut [u8], Cause> {
        let room = self.pixels.try_reserve_exact(bytes.saturating_sub(self.pixels.len()));
        room.map_err(|_| format!("{} MiB of memory are not available", bytes >> 20))?;
        self.pixels.resize(bytes, 0);
        self.unread = 0..bytes;
        Ok(&mut self.pixels)
    }

    fn next_row(&mut self, row_bytes: usize) -> Result<&[u8], Cause> {
        let row = self.pixels.get(self.unread.clone()).and_then(|unread| unread.get(..row_bytes));
        self.unread.start += row_bytes;
        Ok(row.ok_or("it has fewer rows than its header says")?)
    }
}
