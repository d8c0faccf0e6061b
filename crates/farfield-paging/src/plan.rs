//! What goes into the pager, and what comes out.

use crate::indirection::Fill;
use crate::page::{PageId, Tile};

/// The sizes that paging works within.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Config {
    /// Tiles along one side of the caches, from 1 to [`MAX_CACHE_SIDE`](crate::MAX_CACHE_SIDE).
    pub cache_side: u32,
    /// Frames over which a new page replaces its parent.
    pub fade_frames: u32,
    /// The length of the prepass's request list.
    pub request_capacity: u32,
    /// The indirection texture is 2 to this power a side. It must have room for the far image.
    pub indirection_order: u8,
}

impl Config {
    /// Tiles in the caches.
    pub fn tiles(&self) -> u32 {
        self.cache_side * self.cache_side
    }
}

/// The pages that one frame may render.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Budget {
    /// In all. At least 1.
    pub pages: u32,
    /// Pages that no view needs yet are rendered only up to this total.
    pub ahead: u32,
}

impl Budget {
    /// So many pages of any kind.
    pub fn of(pages: u32) -> Self {
        Self { pages, ahead: pages }
    }
}

/// A page that is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Request {
    /// The page.
    pub page: PageId,
    /// About how many pixels want it.
    pub pixels: u32,
    /// Whether no view needs it yet, so that it gets only budget and tiles that are spare.
    pub is_ahead: bool,
}

/// A page's way from the old caches to resized ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TileMove {
    /// Its tile in the old.
    pub from: Tile,
    /// Its tile in the new.
    pub to: Tile,
}

/// How a batch of requests was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Feedback {
    /// Whether they replace all earlier requests, or add to them.
    pub replaces: bool,
    /// The [request bias](crate::Pager::request_bias) of their frame.
    pub bias: u8,
    /// Whether more were made than the list could hold.
    pub overflowed: bool,
}

/// A page to render, and the tile to put it in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PageJob {
    /// The page.
    pub page: PageId,
    /// Its tile.
    pub tile: Tile,
}

/// What the GPU has to do before it samples. Both parts must show in the same frame.
#[derive(Debug, Default)]
pub struct Plan {
    /// The pages to render, sorted by source.
    pub jobs: Vec<PageJob>,
    /// The changes to the indirection texture, sorted by mip.
    pub fills: Vec<Fill>,
}

/// Totals since the pager was made, and its state after the last plan.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counters {
    /// Pages rendered.
    pub rendered: u64,
    /// Pages that lost their tile to another.
    pub evicted: u64,
    /// SubTextures bound, resized or unbound.
    pub subtexture_resizes: u64,
    /// Request lists that overflowed.
    pub overflows: u64,
    /// Pages in the caches.
    pub resident: u32,
    /// Pages that the view needs at the present bias.
    pub wanted: u32,
    /// Those of them that are absent or out of date.
    pub missing: u32,
}
