//! What Farfield draws: heights, materials, splat weights, decals and roads, with no GPU involved.
//!
//! Units are metres. X is east, Y up and Z south, and the world is centred on the origin. A map that covers the world
//! has row 0 at the north edge and column 0 at the west.
#![forbid(unsafe_code)]

mod area;
mod bitmap;
mod brush;
mod changes;
mod error;
#[cfg(feature = "generate")]
pub mod generate;
mod heights;
#[cfg(feature = "files")]
mod import;
pub mod limits;
mod maps;
mod material;
mod packing;
#[cfg(feature = "files")]
mod scatter;
#[cfg(feature = "files")]
mod scene;
mod splat;
mod stamps;
#[cfg(feature = "files")]
mod text;
mod world;

pub use area::Area;
pub use bitmap::Bitmap;
pub use brush::Brush;
pub use error::WorldError;
pub use heights::{Heightfield, Hit};
#[cfg(feature = "files")]
pub use import::{LoadError, SaveError};
pub use maps::Maps;
pub use material::{Material, Placement};
#[cfg(feature = "files")]
pub use scene::{Globe, Imagery, Info, OpenOptions, Panel, Scene};
pub use splat::SplatMap;
pub use stamps::{Decal, DecalId, DecalImageId, Road, RoadId};
pub use world::World;

/// What the renderer needs beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::area::Cells;
    pub use crate::bitmap::{linear_to_srgb, srgb_to_linear};
    pub use crate::changes::Change;
    pub use crate::packing::{Packed, Usage};
    pub use crate::stamps::{RoadEnd, RoadSegment, Stamp, StampKey};
    #[cfg(feature = "files")]
    pub use crate::text::{parse_toml, read_text, write_whole};
}
