//! Images too large for any GPU, as pyramids of tiles.
//!
//! A [`PageSource`] hands out the tiles of one image, and the Farfield renderer asks for those that the screen needs,
//! on background threads. Implement it to stream from an archive of your own, or use [`Procedural`] for an image that
//! a function describes.

#![forbid(unsafe_code)]

mod layout;
mod procedural;
mod source;
mod srgb;
#[doc(hidden)]
pub mod streaming;

pub use layout::{Layout, PixelRect, TileId};
pub use procedural::Procedural;
pub use source::{PageSource, TileError, TileImage};
