use crate::lru::Lru;
use crate::page::{Level, PageId, SourceId, Tile};
use crate::plan::TileMove;
use crate::source::PageRect;
use crate::{BORDER_TEXELS, PAGE_TEXELS};

/// The fade of a page that has fully arrived.
pub const FADE_STEPS: u32 = 7;

/// Why a page is kept in this frame. A tile is only ever taken for a greater need.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    /// It may be in view soon.
    Soon,
    /// It is in view, or pinned.
    Now,
}

/// Which of the entries that name a tile have to be written: one bit a missing child, and one for its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Dirty(u8);

impl Dirty {
    pub(crate) const ALL: Self = Self(0b1_1111);

    pub(crate) fn has_quadrant(self, quadrant: usize) -> bool {
        self.0 >> quadrant & 1 == 1
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Resident {
    pub(crate) page: PageId,
    pub(crate) parent: Option<Tile>,
    pub(crate) children: [Option<Tile>; 4],
    /// How far it has faded in from its parent, up to `FADE_STEPS`.
    pub(crate) fade: u32,
    /// Its content is out of date, and shows only until it is rendered again.
    pub(crate) stale: bool,
    pub(crate) dirty: Dirty,
    age: u32,
    used: Use,
}

/// A later frame outranks a greater need.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    frame: u64,
    need: Need,
}

/// The resident pages, as one tree for each source.
///
/// A parent is always newer in the LRU order than its children, so the oldest tile holds a leaf.
pub(crate) struct PageTable {
    slots: Vec<Option<Resident>>,
    roots: Vec<Option<Tile>>,
    lru: Lru,
    frame: u64,
    pub(crate) resident: u32,
    pub(crate) evictions: u64,
    /// Whether any entry has to be written.
    pub(crate) changed: bool,
}

impl PageTable {
    pub(crate) fn new(tiles: usize) -> Self {
        let (slots, roots) = (vec![None; tiles], vec![None; SourceId::COUNT]);
        Self { slots, roots, lru: Lru::new(tiles), frame: 0, resident: 0, evictions: 0, changed: false }
    }

    /// Keeps the most recently used pages that fit in `tiles`. Their parents are newer still, so the trees stay whole.
    pub(crate) fn resize(&mut self, tiles: usize) -> Vec<TileMove> {
        let kept = self.lru.newest_first().filter(|tile| self.slots[tile.index()].is_some()).take(tiles);
        let moves: Vec<TileMove> = kept.zip(0..).map(|(from, to)| TileMove { from, to: Tile(to) }).collect();
        let mut new_tiles = vec![None; self.slots.len()];
        moves.iter().for_each(|moved| new_tiles[moved.from.index()] = Some(moved.to));
        let follow = |tile: Option<Tile>| new_tiles[tile?.index()];

        let mut slots = vec![None; tiles];
        self.lru = Lru::new(tiles);
        for &TileMove { from, to } in moves.iter().rev() {
            let resident = *self.get(from);
            let (parent, children) = (follow(resident.parent), resident.children.map(follow));
            slots[to.index()] = Some(Resident { parent, children, dirty: Dirty::ALL, ..resident });
            self.lru.make_newest(to);
        }
        self.roots.iter_mut().for_each(|root| *root = follow(*root));
        self.evictions += u64::from(self.resident) - moves.len() as u64;
        (self.slots, self.resident, self.changed) = (slots, moves.len() as u32, true);
        moves
    }

    pub(crate) fn get(&self, tile: Tile) -> &Resident {
        self.slots[tile.index()].as_ref().expect("the tree links only occupied tiles")
    }

    fn get_mut(&mut self, tile: Tile) -> &mut Resident {
        self.slots[tile.index()].as_mut().expect("the tree links only occupied tiles")
    }

    pub(crate) fn root(&self, source: SourceId) -> Option<Tile> {
        self.roots[source.index()]
    }

    /// The tile of `page`, or else of its nearest resident ancestor.
    pub(crate) fn nearest(&self, page: PageId) -> Option<Tile> {
        let mut tile = self.root(page.source)?;
        for step in page.path_from(self.get(tile).page.level) {
            let Some(child) = self.get(tile).children[step.quadrant()] else { break };
            tile = child;
        }
        Some(tile)
    }

    pub(crate) fn find(&self, page: PageId) -> Option<Tile> {
        self.nearest(page).filter(|&tile| self.get(tile).page == page)
    }

    /// Starts a frame and moves each fading page on. Returns whether any is still fading.
    pub(crate) fn begin_frame(&mut self, fade_frames: u32) -> bool {
        self.frame += 1;
        let mut fading = false;
        for resident in self.slots.iter_mut().flatten().filter(|resident| resident.fade < FADE_STEPS) {
            resident.age += 1;
            resident.fade = fade_at(resident.age, fade_frames);
            resident.dirty = Dirty::ALL;
            self.changed = true;
            fading |= resident.fade < FADE_STEPS;
        }
        fading
    }

    /// Marks a page as used. Its parent must be touched after it.
    pub(crate) fn touch(&mut self, tile: Tile, need: Need) {
        self.get_mut(tile).used = Use { frame: self.frame, need };
        self.lru.make_newest(tile);
    }

    /// Gives `page` the least recently used tile, unless that is needed as much.
    pub(crate) fn insert(&mut self, page: PageId, parent: Option<Tile>, need: Need, fade_frames: u32) -> Option<Tile> {
        let (tile, used) = (self.lru.oldest(), Use { frame: self.frame, need });
        if let Some(victim) = self.slots[tile.index()] {
            if victim.used >= used {
                return None;
            }
            self.remove(tile);
            self.evictions += 1;
        }
        let fade = if parent.is_some() { fade_at(1, fade_frames) } else { FADE_STEPS };
        let resident =
            Resident { page, parent, children: [None; 4], fade, stale: false, dirty: Dirty::ALL, age: 1, used };
        self.slots[tile.index()] = Some(resident);
        self.resident += 1;
        self.changed = true;
        *self.link_to(page, parent) = Some(tile);
        match parent {
            Some(parent) => self.lru.make_just_older_than(tile, parent),
            None => self.lru.make_newest(tile),
        }
        Some(tile)
    }

    fn link_to(&mut self, page: PageId, parent: Option<Tile>) -> &mut Option<Tile> {
        match parent {
            Some(parent) => &mut self.get_mut(parent).children[page.quadrant()],
            None => &mut self.roots[page.source.index()],
        }
    }

    pub(crate) fn remove_source(&mut self, source: SourceId) {
        self.root(source).into_iter().for_each(|root| self.remove(root));
    }

    /// Frees a tile and all below it. Its parent takes over its entries in the same frame.
    fn remove(&mut self, tile: Tile) {
        let Resident { page, parent, children, .. } = *self.get(tile);
        children.into_iter().flatten().for_each(|child| self.remove(child));
        *self.link_to(page, parent) = None;
        if let Some(parent) = parent {
            self.get_mut(parent).dirty.0 |= 1 << page.quadrant();
        }
        self.slots[tile.index()] = None;
        self.lru.make_oldest(tile);
        self.resident -= 1;
        self.changed = true;
    }

    /// Marks as stale the pages of levels up to `coarsest` whose content can depend on `rect`.
    pub(crate) fn invalidate(&mut self, source: SourceId, rect: &PageRect, coarsest: Level) {
        self.root(source).into_iter().for_each(|root| self.invalidate_below(root, rect, coarsest));
    }

    fn invalidate_below(&mut self, tile: Tile, rect: &PageRect, coarsest: Level) {
        // The border, and as much again for the filters that its texels use.
        const REACH: f64 = 2.0 * BORDER_TEXELS as f64 / PAGE_TEXELS as f64;
        let resident = self.get_mut(tile);
        if PageRect::of(resident.page, REACH).touches(rect) {
            resident.stale |= resident.page.level <= coarsest;
            resident.children.into_iter().flatten().for_each(|child| self.invalidate_below(child, rect, coarsest));
        }
    }

    pub(crate) fn mark_fresh(&mut self, tile: Tile) {
        self.get_mut(tile).stale = false;
    }

    pub(crate) fn mark_written(&mut self) {
        if std::mem::take(&mut self.changed) {
            self.slots.iter_mut().flatten().for_each(|resident| resident.dirty = Dirty::default());
        }
    }
}

fn fade_at(age: u32, fade_frames: u32) -> u32 {
    (age * FADE_STEPS).div_ceil(fade_frames.max(1)).min(FADE_STEPS)
}
