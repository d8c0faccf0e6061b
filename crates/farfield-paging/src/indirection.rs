use crate::page::{PageId, Tile};
use crate::page_table::{Dirty, PageTable};
use crate::regions::{VirtualImage, Written};

/// Bits of an entry for a tile's column, and for its row.
pub const TILE_AXIS_BITS: u32 = 6;
/// Where an entry's fade starts, after its two tiles.
pub const FADE_SHIFT: u32 = 4 * TILE_AXIS_BITS;
/// Where an entry's level starts.
pub const LEVEL_SHIFT: u32 = FADE_SHIFT + 3;
/// The level in the entries of a source that has no resident page yet.
pub const NO_LEVEL: u32 = 31;

/// One texel of the indirection texture: a resident page's tile, its parent's tile, its fade and its level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Entry(pub u32);

impl Entry {
    const NONE: Self = Self(NO_LEVEL << LEVEL_SHIFT);

    fn naming(tile: Tile, table: &PageTable, cache_side: u32) -> Self {
        let resident = table.get(tile);
        let [own, parent] = [tile, resident.parent.unwrap_or(tile)].map(|tile| {
            let [x, y] = tile.position(cache_side);
            x | y << TILE_AXIS_BITS
        });
        let level = u32::from(resident.page.level.0);
        Self(own | parent << (2 * TILE_AXIS_BITS) | resident.fade << FADE_SHIFT | level << LEVEL_SHIFT)
    }
}

/// A square of one mip of the indirection texture, to be set to one entry. A frame's fills never overlap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fill {
    /// The mip.
    pub mip: u8,
    /// The first column and row in that mip.
    pub origin: [u32; 2],
    /// The side in texels.
    pub side: u32,
    /// What to write.
    pub entry: Entry,
}

/// Works out the fills that bring one region into line with the page table.
pub(crate) struct Writer<'a> {
    pub(crate) table: &'a PageTable,
    pub(crate) cache_side: u32,
    pub(crate) fills: &'a mut Vec<Fill>,
}

impl Writer<'_> {
    pub(crate) fn write(&mut self, image: &mut VirtualImage) {
        if !self.table.changed && image.written != Written::Nothing {
            return;
        }
        image.written = match self.table.nearest(image.top) {
            Some(tile) if self.table.get(tile).page == image.top => {
                // This is all there is to carrying pages over to a new region.
                self.write_tree(image, tile, image.written != Written::Pages);
                Written::Pages
            }
            ancestor => {
                let entry = ancestor.map_or(Entry::NONE, |tile| Entry::naming(tile, self.table, self.cache_side));
                if image.written != Written::Uniform(entry.0) {
                    self.fill_down(image, image.top, entry);
                }
                Written::Uniform(entry.0)
            }
        };
    }

    /// A page is named by its own entry, and by all those under each child that is missing.
    fn write_tree(&mut self, image: &VirtualImage, tile: Tile, everything: bool) {
        let resident = self.table.get(tile);
        let (page, dirty) = (resident.page, if everything { Dirty::ALL } else { resident.dirty });
        let entry = || Entry::naming(tile, self.table, self.cache_side);
        let is_leaf = page.level == image.finest() || resident.children == [None; 4];
        if dirty == Dirty::ALL && is_leaf {
            return self.fill_down(image, page, entry());
        }
        if page.level == image.finest() {
            return;
        }
        let entry = entry();
        if dirty == Dirty::ALL {
            self.fills.push(fill(image, page, 0, entry));
        }
        for (quadrant, child) in resident.children.into_iter().enumerate() {
            match child {
                Some(child) => self.write_tree(image, child, everything),
                None if dirty.has_quadrant(quadrant) => self.fill_down(image, page.child(quadrant), entry),
                None => {}
            }
        }
    }

    fn fill_down(&mut self, image: &VirtualImage, page: PageId, entry: Entry) {
        self.fills.extend((0..=page.level.0 - image.finest().0).map(|depth| fill(image, page, depth, entry)));
    }
}

/// The entries of the descendants of `page` that are `depth` levels finer.
fn fill(image: &VirtualImage, page: PageId, depth: u8, entry: Entry) -> Fill {
    let mip = page.level.0 - depth - image.finest().0;
    let within = (1 << (image.top.level.0 - page.level.0)) - 1;
    let origin = [0, 1].map(|axis| (image.region.origin[axis] >> mip) + (([page.x, page.y][axis] & within) << depth));
    Fill { mip, origin, side: 1 << depth, entry }
}
