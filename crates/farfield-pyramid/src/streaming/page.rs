//! The renderer's pages, as the streamer knows them.

use crate::Layout;

/// Texels a side of a page's content.
pub const PAGE_SIZE: u32 = farfield_paging::PAGE_TEXELS;
/// Texels of neighbouring content on each side of a page.
pub const BORDER: u32 = farfield_paging::BORDER_TEXELS;
/// Texels a side of a page with its border.
pub const PADDED_SIZE: u32 = PAGE_SIZE + 2 * BORDER;

/// The level at which one page holds the whole of an image.
pub fn root_level(size: [u32; 2]) -> u8 {
    size[0].max(size[1]).div_ceil(PAGE_SIZE).next_power_of_two().ilog2() as u8
}

/// The layout whose tiles are exactly pages with their borders.
pub(crate) fn page_layout(size: [u32; 2]) -> Layout {
    Layout::new(size, PAGE_SIZE).with_overlap(BORDER)
}

/// A page of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PageKey {
    /// As given to `Streamer::add`.
    pub source: u16,
    /// 0 is the finest.
    pub level: u8,
    /// Pages from the left.
    pub x: u32,
    /// Pages from the top.
    pub y: u32,
}

/// How far a page has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// On its way, or not wanted.
    Pending,
    /// `Streamer::take` returns it.
    Ready,
    /// Not worth waiting for. While it is wanted it may still become ready.
    Failed,
}
