use std::num::NonZeroU32;

use crate::page::{Level, PageId, SourceId, Tile};
use crate::page_table::{Need, PageTable};
use crate::plan::Request;

/// More than any source has levels.
pub(crate) const LEVELS: usize = 24;

/// A page that is wanted, for itself or as an ancestor.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) page: PageId,
    pub(crate) parent: Option<u32>,
    children: [Option<NonZeroU32>; 4],
    /// Levels below its source's root.
    pub(crate) depth: u8,
    /// The greatest level bias at which the view still needs it, and at which it is still worth fetching ahead.
    headroom: [Option<u8>; 2],
    /// How much of the screen samples it, as the finer or the coarser of two levels.
    pub(crate) coverage: u32,
    /// The pixels that it brings a level nearer to what they want: its own, and those of all pages under it.
    pub(crate) benefit: u32,
    /// The level that the pixels which requested this very page would want with no bias.
    pub(crate) requested: Option<Level>,
    pub(crate) tile: Option<Tile>,
}

impl Wanted {
    pub(crate) fn headroom(&self, need: Need) -> Option<u8> {
        self.headroom[need as usize]
    }

    pub(crate) fn need(&self, bias: u8) -> Option<Need> {
        [Need::Now, Need::Soon].into_iter().find(|&need| self.headroom[need as usize] >= Some(bias))
    }
}

/// The wanted pages with all their ancestors, as a tree in which parents are stored before their children.
///
/// Each page knows the bias at which it drops out, so the number of tiles that any bias would need is known exactly.
pub(crate) struct Demand {
    pub(crate) pages: Vec<Wanted>,
    roots: Vec<Option<u32>>,
    /// The greatest bias that any of its requests was made with. Nothing is known of finer biases.
    pub(crate) request_bias: u8,
}

impl Demand {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { pages: Vec::with_capacity(capacity), roots: vec![None; SourceId::COUNT], request_bias: 0 }
    }

    pub(crate) fn clear(&mut self) {
        for root in self.pages.drain(..).filter(|wanted| wanted.parent.is_none()) {
            self.roots[root.page.source.index()] = None;
        }
        self.request_bias = 0;
    }

    /// Adds a page that a prepass with `bias` requested.
    pub(crate) fn request(&mut self, root: Level, Request { page, pixels, is_ahead }: Request, bias: u8) {
        let index = self.add(root, page, if is_ahead { Need::Soon } else { Need::Now }, bias);
        self.change_upwards(index, |wanted| wanted.benefit = wanted.benefit.saturating_add(pixels));
        if !is_ahead {
            self.pages[index].requested = Some(Level(page.level.0.saturating_sub(bias)));
            for index in [Some(index as u32), self.pages[index].parent].into_iter().flatten() {
                self.pages[index as usize].coverage = self.pages[index as usize].coverage.saturating_add(pixels);
            }
        }
    }

    /// Adds a page that never leaves the cache, and goes before all others.
    pub(crate) fn pin(&mut self, root: Level, page: PageId) {
        let index = self.add(root, page, Need::Now, u8::MAX);
        self.pages[index].benefit = u32::MAX;
    }

    /// Changes a page and all its ancestors.
    pub(crate) fn change_upwards(&mut self, index: usize, change: impl Fn(&mut Wanted)) {
        let mut next = Some(index as u32);
        while let Some(index) = next {
            change(&mut self.pages[index as usize]);
            next = self.pages[index as usize].parent;
        }
    }

    /// Adds a page that is wanted at biases up to `headroom`; each ancestor is wanted at one more.
    pub(crate) fn add(&mut self, root: Level, page: PageId, need: Need, headroom: u8) -> usize {
        let mut index = match self.roots[page.source.index()] {
            Some(index) => index,
            None => self.push(page.ancestor(root), None),
        };
        self.roots[page.source.index()] = Some(index);
        for step in page.path_from(root) {
            let child = match self.pages[index as usize].children[step.quadrant()] {
                Some(child) => child.get(),
                None => self.push(step, Some(index)),
            };
            self.pages[index as usize].children[step.quadrant()] = NonZeroU32::new(child);
            index = child;
            let known = &mut self.pages[index as usize].headroom[need as usize];
            *known = Some(headroom.saturating_add(step.level.0 - page.level.0)).max(*known);
        }
        index as usize
    }

    fn push(&mut self, page: PageId, parent: Option<u32>) -> u32 {
        let depth = parent.map_or(0, |parent| self.pages[parent as usize].depth + 1);
        let headroom = [parent.is_none().then_some(u8::MAX); 2];
        self.pages.push(Wanted {
            page,
            parent,
            children: [None; 4],
            depth,
            headroom,
            coverage: 0,
            benefit: 0,
            requested: None,
            tile: None,
        });
        self.pages.len() as u32 - 1
    }

    /// For each bias, the number of tiles that the view needs.
    pub(crate) fn tiles_by_bias(&self) -> [u32; LEVELS] {
        let mut counts = [0; LEVELS];
        for headroom in self.pages.iter().filter_map(|wanted| wanted.headroom[Need::Now as usize]) {
            counts[usize::from(headroom).min(LEVELS - 1)] += 1;
        }
        for bias in (0..LEVELS - 1).rev() {
            counts[bias] += counts[bias + 1];
        }
        counts
    }

    /// Looks up which pages are resident, in one step each.
    pub(crate) fn find_tiles(&mut self, table: &PageTable) {
        for index in 0..self.pages.len() {
            let Wanted { page, parent, .. } = self.pages[index];
            self.pages[index].tile = match parent {
                Some(parent) => {
                    self.pages[parent as usize].tile.and_then(|tile| table.get(tile).children[page.quadrant()])
                }
                None => table.root(page.source),
            };
        }
    }
}
