//! The part of adaptive virtual texturing that needs no GPU: cameras and requests go in, a [`Plan`] comes out.
//!
//! This crate serves the `farfield` renderer, which pins its exact version. It is no API of its own: use `farfield`.
//!
//! Three ideas carry it:
//!
//! - A [`PageId`] is a place and a level, never a position in the indirection texture. Regions can move and resize at
//!   will, and neither a rendered page nor an old request is affected.
//! - A page is resident only while its parent is. The resident pages form a tree, every missing page has an ancestor to
//!   show, and one indirection [`Entry`] can name both tiles that trilinear filtering reads.
//! - The indirection texture is derived from that tree. A change comes out as [`Fill`]s that never overlap.
#![forbid(unsafe_code)]

mod bias;
mod cache_size;
mod demand;
mod indirection;
mod lru;
mod page;
mod page_table;
mod page_time;
mod pager;
mod plan;
mod quadtree;
mod regions;
mod schedule;
mod source;
mod subtextures;
mod underlay;

pub use cache_size::CacheSize;
pub use indirection::{Entry, Fill};
pub use page::{Level, PageId, SourceId, Tile};
pub use page_time::PageTime;
pub use pager::Pager;
pub use plan::{Budget, Config, Counters, Feedback, PageJob, Plan, Request, TileMove};
pub use quadtree::Region;
pub use regions::VirtualImage;
pub use source::{PageRect, TerrainLayout};
pub use subtextures::{Camera, Ground};

/// Texels of content along one side of a page.
pub const PAGE_TEXELS: u32 = 256;
/// Texels of neighbouring content on each side of a page in its tile.
pub const BORDER_TEXELS: u32 = 4;
/// Texels along one side of a tile.
pub const TILE_TEXELS: u32 = PAGE_TEXELS + 2 * BORDER_TEXELS;
/// The side of a terrain page at level 0: 1024 texels a metre.
pub const FINEST_PAGE_METRES: f64 = 0.25;
/// The level at which one page covers a SubTexture.
pub const SUBTEXTURE_LEVEL: Level = Level(8);
/// The side of a SubTexture.
pub const SUBTEXTURE_METRES: f64 = 64.0;
/// The indirection texture is 2 to this power a side.
pub const INDIRECTION_ORDER: u8 = 11;
/// The most tiles along one side of the caches that an [`Entry`] can name.
pub const MAX_CACHE_SIDE: u32 = 1 << indirection::TILE_AXIS_BITS;
/// The most SubTextures between a camera's own and the edge of its window.
pub const MAX_WINDOW_RADIUS: u32 = 64;

/// Bit positions in the packed forms of a request and an [`Entry`], for the shaders.
pub mod bits {
    pub use crate::indirection::{FADE_SHIFT, LEVEL_SHIFT, NO_LEVEL, TILE_AXIS_BITS};
    pub use crate::page::{REQUEST_AHEAD, REQUEST_AXIS_BITS};
    pub use crate::page_table::FADE_STEPS;
}
