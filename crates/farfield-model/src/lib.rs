//! What Farfield draws: heights, materials, splat weights, decals and roads. Use it through `farfield-world`.
#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod area;
mod bitmap;
mod brush;
mod changes;
mod copy_on_write;
mod cover;
mod error;
mod feed;
mod grading;
mod heights;
mod holes;
pub mod limits;
mod maps;
mod material;
mod packing;
mod rivers;
mod snapshot;
mod splat;
mod stamps;
mod surface;
mod water;
mod world;

pub use area::Area;
pub use bitmap::Bitmap;
pub use brush::Brush;
pub use cover::{Cover, CoverKind, CoverMesh};
pub use error::WorldError;
pub use feed::{ChangeKind, ChangedArea, Revision};
pub use heights::{HeightGrid, Heightfield, Hit, TriangleMesh};
pub use holes::{HoleMask, Holes};
pub use maps::Maps;
pub use material::{Material, Placement};
pub use snapshot::Snapshot;
pub use splat::SplatMap;
pub use stamps::{Decal, DecalId, DecalImageId, Road, RoadId};
pub use surface::Surface;
pub use water::Water;
pub use world::World;

/// What Farfield's other crates need beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::area::Cells;
    pub use crate::bitmap::{linear_to_srgb, srgb_to_linear};
    pub use crate::changes::Change;
    pub use crate::error::check_range;
    pub use crate::grading::Ungraded;
    pub use crate::heights::{catmull_rom, dot};
    pub use crate::holes::HoleBlock;
    pub use crate::packing::{Packed, Usage};
    pub use crate::splat::Heaviest;
    pub use crate::stamps::{RoadEnd, RoadSegment, Stamp, StampKey};
    pub use crate::surface::{NOISE_SIDE, Rule, noise_map};
}
