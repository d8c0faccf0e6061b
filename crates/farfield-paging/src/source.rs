use crate::page::{Level, PageId, SourceId};
use crate::{FINEST_PAGE_METRES, INDIRECTION_ORDER, SUBTEXTURE_LEVEL};

/// A rectangle of a source, in pages of level 0 from the corner of its root page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PageRect {
    /// The least column and row.
    pub min: [f64; 2],
    /// The greatest column and row.
    pub max: [f64; 2],
}

impl PageRect {
    /// What a page covers, with `margin` of its own side added all round.
    pub fn of(page: PageId, margin: f64) -> Self {
        let corner = |offset: f64| [page.x, page.y].map(|c| (f64::from(c) + offset) * page.level.span());
        Self { min: corner(-margin), max: corner(1.0 + margin) }
    }

    pub(crate) fn touches(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }
}

/// The shape of a page source.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Source {
    pub(crate) root: PageId,
    /// The part of the root page that has content.
    pub(crate) extent: PageRect,
    /// Pages of this level and above never leave the cache.
    pub(crate) pinned: Level,
}

impl Source {
    pub(crate) fn has(&self, page: PageId) -> bool {
        self.root.covers(page) && PageRect::of(page, 0.0).touches(&self.extent)
    }

    /// The pages of `level` that have content inside `rect`.
    pub(crate) fn pages_in(&self, rect: PageRect, level: Level) -> impl Iterator<Item = PageId> + use<> {
        let [columns, rows] = [0, 1].map(|axis| {
            let (low, high) = (rect.min[axis].max(self.extent.min[axis]), rect.max[axis].min(self.extent.max[axis]));
            let first = (low / level.span()) as u32;
            first..if low < high { (high / level.span()).ceil() as u32 } else { first }
        });
        let source = self.root.source;
        rows.flat_map(move |y| columns.clone().map(move |x| PageId { source, level, x, y }))
    }

    pub(crate) fn pinned_pages(&self) -> impl Iterator<Item = PageId> {
        (self.pinned.0..=self.root.level.0).flat_map(|level| self.pages_in(self.extent, Level(level)))
    }
}

/// How pages lie on a world that is centred on the origin.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TerrainLayout {
    world_size: [f64; 2],
    root: Level,
}

impl TerrainLayout {
    /// The layout for a world of this many metres along X and Z, at most 131,072.
    pub fn new(world_size: [f64; 2]) -> Self {
        let covering = (world_size[0].max(world_size[1]) / FINEST_PAGE_METRES).log2().ceil() as u8;
        // With a root of at least two SubTextures a side, their corners fall on multiples of 64 m.
        Self { world_size, root: Level(covering.max(SUBTEXTURE_LEVEL.0 + 1)) }
    }

    /// The page that covers the world.
    pub fn root(&self) -> PageId {
        PageId::root(SourceId::TERRAIN, self.root)
    }

    /// The far image's finest level. It takes at most a quarter of the indirection texture.
    pub fn far_level(&self) -> Level {
        SUBTEXTURE_LEVEL.max(Level(self.root.0.saturating_sub(INDIRECTION_ORDER - 1)))
    }

    /// X and Z in pages of level 0.
    pub fn to_pages(&self, position: [f64; 2]) -> [f64; 2] {
        position.map(|metres| metres / FINEST_PAGE_METRES + self.root.span() / 2.0)
    }

    /// X and Z of a page's north-west corner.
    pub fn corner(&self, page: PageId) -> [f64; 2] {
        [page.x, page.y].map(|c| f64::from(c) * page.level.page_metres() - self.root.page_metres() / 2.0)
    }

    /// The rectangle between two corners given in metres.
    pub fn rect(&self, min: [f64; 2], max: [f64; 2]) -> PageRect {
        PageRect { min: self.to_pages(min), max: self.to_pages(max) }
    }

    /// The terrain as a source for a cache of `tiles`, which pins up to three levels as the low-resolution fallback.
    pub(crate) fn source(&self, tiles: usize) -> Source {
        let extent = self.rect(self.world_size.map(|m| -m / 2.0), self.world_size.map(|m| m / 2.0));
        let below_root = u8::from(tiles >= 64) + u8::from(tiles >= 256);
        Source { root: self.root(), extent, pinned: Level(self.root.0 - below_root) }
    }
}
