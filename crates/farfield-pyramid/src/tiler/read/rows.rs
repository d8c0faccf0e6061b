//! What the readers of all formats share.

use std::error::Error;
use std::fs::File;
use std::io::BufReader;

use crate::Layout;

/// The most memory for pixels that their file's layout forces us to decode in one piece.
const LARGEST_PIECE: u64 = 2 << 30;

pub(super) type Cause = Box<dyn Error + Send + Sync>;
pub(super) type Input = BufReader<File>;
type Decoder = dyn FnMut(&mut Decoded) -> Result<(), Cause> + Send;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Header {
    pub(crate) size: [u32; 2],
    /// Grey, grey and alpha, RGB or RGBA, a byte each.
    pub(crate) channels: usize,
}

impl Header {
    pub(super) fn new(size: [u32; 2], channels: usize) -> Result<Self, Cause> {
        Layout::new(size, 1).check()?;
        Ok(Self { size, channels })
    }

    pub(super) fn row_bytes(&self) -> usize {
        self.size[0] as usize * self.channels
    }
}

/// An image's rows, from the top.
pub(crate) struct Rows {
    pub(crate) header: Header,
    decoded: Decoded,
    decode_more: Box<Decoder>,
}

impl Rows {
    /// `decode_more` is called for one or more rows whenever none is left.
    pub(super) fn new(
        header: Header,
        decode_more: impl FnMut(&mut Decoded) -> Result<(), Cause> + Send + 'static,
    ) -> Self {
        Self { header, decoded: Decoded::default(), decode_more: Box::new(decode_more) }
    }

    pub(crate) fn next_row(&mut self) -> Result<&[u8], Cause> {
        if self.decoded.unread.is_empty() {
            (self.decode_more)(&mut self.decoded)?;
        }
        let (Decoded { pixels, unread }, row_bytes) = (&mut self.decoded, self.header.row_bytes());
        let row = pixels.get(unread.clone()).and_then(|unread| unread.get(..row_bytes));
        unread.start += row_bytes;
        Ok(row.ok_or("it has fewer rows than its header says")?)
    }
}

/// Refuses a piece that is too large, saying `why` it cannot be streamed.
pub(super) fn check_piece(bytes: u64, why: &str) -> Result<(), Cause> {
    if bytes > LARGEST_PIECE {
        let (needed, limit) = (bytes >> 20, LARGEST_PIECE >> 20);
        let cause = format!("{why}, so {needed} MiB must be decoded at once, and the limit is {limit} MiB");
        return Err(format!("{cause}; save it as a tiled TIFF or a plain PNG").into());
    }
    Ok(())
}

/// Decoded rows that wait to be handed out.
#[derive(Default)]
pub(super) struct Decoded {
    pub(super) pixels: Vec<u8>,
    /// The bytes of `pixels` that are still to come.
    pub(super) unread: std::ops::Range<usize>,
}

impl Decoded {
    /// Makes room for `bytes`, all of which count as unread.
    pub(super) fn refill(&mut self, bytes: usize) -> Result<&mut [u8], Cause> {
        let room = self.pixels.try_reserve_exact(bytes.saturating_sub(self.pixels.len()));
        room.map_err(|_| format!("{} MiB of memory are not available", bytes >> 20))?;
        self.pixels.resize(bytes, 0);
        self.unread = 0..bytes;
        Ok(&mut self.pixels)
    }
}
