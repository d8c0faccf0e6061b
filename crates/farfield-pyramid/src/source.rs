//! What supplies tiles.

use std::fmt;
use std::sync::Arc;

use crate::{Layout, TileId};

/// Supplies the tiles of one image.
///
/// [`load`](Self::load) is called on background threads, several at once, and may block. A panic, or a tile of the
/// wrong size, is an error for that tile and no more.
pub trait PageSource: Send + Sync + 'static {
    /// The size of the image and its tiles. It must not change.
    fn layout(&self) -> Layout;

    /// The pixels in [`Layout::tile_rect`] of `tile`.
    fn load(&self, tile: TileId) -> Result<TileImage, TileError>;

    /// What reports call this source.
    fn name(&self) -> String {
        "megatexture".to_owned()
    }
}

macro_rules! forward_page_source {
    ($pointer:ident) => {
        impl<S: PageSource + ?Sized> PageSource for $pointer<S> {
            fn layout(&self) -> Layout {
                (**self).layout()
            }

            fn load(&self, tile: TileId) -> Result<TileImage, TileError> {
                (**self).load(tile)
            }

            fn name(&self) -> String {
                (**self).name()
            }
        }
    };
}
forward_page_source!(Arc);
forward_page_source!(Box);

/// The pixels of a tile: sRGB red, green and blue, and straight alpha, a byte each, in rows from the top.
///
/// Megatextures are opaque: whatever is transparent is drawn over black.
#[derive(Clone, PartialEq, Eq)]
pub struct TileImage {
    size: [u32; 2],
    rgba: Vec<u8>,
}

impl TileImage {
    /// Wraps the pixels of an image of `size` (width, height). Fails unless there are four bytes for each.
    pub fn new(size: [u32; 2], rgba: Vec<u8>) -> Result<Self, TileError> {
        let [width, height] = size;
        if rgba.len() as u128 != u128::from(width) * u128::from(height) * 4 {
            return Err(TileError::permanent(format!("{} bytes are not {width} x {height} RGBA pixels", rgba.len())));
        }
        Ok(Self { size, rgba })
    }

    /// Asks `pixel` for the colour at each column and row.
    pub fn from_fn(size: [u32; 2], mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let mut rgba = Vec::with_capacity(size[0] as usize * size[1] as usize * 4);
        for y in 0..size[1] {
            for x in 0..size[0] {
                rgba.extend_from_slice(&pixel(x, y));
            }
        }
        Self { size, rgba }
    }

    /// Width and height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// All the pixels.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    pub(crate) fn row(&self, y: u32) -> &[[u8; 4]] {
        let width = self.size[0] as usize;
        &self.rgba.as_chunks().0[y as usize * width..][..width]
    }
}

impl fmt::Debug for TileImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TileImage").field("size", &self.size).finish_non_exhaustive()
    }
}

/// Why a tile could not be loaded. A coarser level shows in its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct TileError {
    message: String,
    transient: bool,
}

impl TileError {
    /// Asking again would not help: the tile is missing or broken.
    pub fn permanent(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), transient: false }
    }

    /// Asking again may help, as after a time-out. The tile is retried, ever more slowly, while it is in view.
    pub fn transient(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), transient: true }
    }

    /// Whether asking again may help.
    pub fn is_transient(&self) -> bool {
        self.transient
    }
}
