//! Images too large for any GPU, as pyramids of tiles.
//!
//! A [`PageSource`] hands out the tiles of one image, and the Farfield renderer asks for those that the screen needs,
//! on background threads. Implement it to stream from an archive of your own, or use [`Procedural`] for an image that
//! a function describes, or [`Still`] for one in memory. Features add the rest:
//!
//! | Feature | Adds |
//! |---|---|
//! | `deep-zoom` | `DeepZoom`, which reads a pyramid from a folder |
//! | `http` | The same from an HTTP or HTTPS server |
//! | `tiler` | `Tiler`, which cuts images into a pyramid |
//! | `planets` | `Planet`, a generated map of a whole world |

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

#[cfg(feature = "deep-zoom")]
mod deep_zoom;
#[cfg(feature = "deep-zoom")]
mod error;
mod halve;
mod layout;
#[cfg(feature = "planets")]
mod planet;
mod procedural;
mod source;
mod srgb;
mod still;
#[doc(hidden)]
pub mod streaming;
#[cfg(feature = "tiler")]
mod tiler;

#[cfg(feature = "deep-zoom")]
pub use deep_zoom::{DeepZoom, TileFormat};
#[cfg(feature = "deep-zoom")]
pub use error::{ErrorKind, PyramidError};
pub use layout::{Layout, PixelRect, TileId};
#[cfg(feature = "planets")]
pub use planet::{Planet, PlanetKind};
pub use procedural::Procedural;
pub use source::{PageSource, TileError, TileImage};
pub use still::Still;
#[cfg(feature = "tiler")]
pub use tiler::{Mosaic, Tiler};
