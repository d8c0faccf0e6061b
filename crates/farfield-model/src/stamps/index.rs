use std::collections::BTreeMap;

use crate::area::Area;
use crate::changes::{Change, Journal};
use crate::limits;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Item {
    Decal { slot: u32 },
    Road { slot: u32, segment: u32 },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) item: Item,
    pub(crate) area: Area,
    /// The texel size from which it no longer shows.
    pub(crate) texel: f64,
}

/// One quadtree for each power-of-two size of stamp. A stamp is filed once, under its centre.
///
/// A query skips the trees of stamps too small for its texels, so it reads about as much for a page of 16 km as for one
/// of 25 cm.
#[derive(Debug, Clone, Default)]
pub(crate) struct Index {
    trees: BTreeMap<SizeClass, Node>,
}

/// Stamps that are at most 2 to this power across, and show in no texel larger than that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SizeClass(i32);

impl SizeClass {
    fn holding(metres: f64) -> Self {
        Self(libm::log2(metres).ceil() as i32)
    }

    fn metres(self) -> f64 {
        libm::scalbn(1.0, self.0)
    }
}

#[derive(Debug, Clone)]
enum Node {
    Leaf(Vec<Entry>),
    Split(Box<[Node; 4]>),
}

/// A leaf with more entries than this is split, unless it is as small as its stamps.
const LEAF_ENTRIES: usize = 128;

/// The square of a node. The outermost ones also hold whatever lies beyond them.
#[derive(Debug, Clone, Copy)]
struct Square {
    centre: [f64; 2],
    side: f64,
}

impl Square {
    const ROOT: Self = Self { centre: [0.0; 2], side: limits::WORLD_SIZE };

    fn quadrant_of(self, point: [f64; 2]) -> usize {
        usize::from(point[0] >= self.centre[0]) | usize::from(point[1] >= self.centre[1]) << 1
    }

    fn child(self, quadrant: usize) -> Self {
        let shift = |axis: usize| ((quadrant >> axis & 1) as f64 - 0.5) * self.side / 2.0;
        Self { centre: [0, 1].map(|axis| self.centre[axis] + shift(axis)), side: self.side / 2.0 }
    }
}

impl Entry {
    fn class(&self) -> SizeClass {
        let (min, max) = (self.area.min(), self.area.max());
        SizeClass::holding((max[0] - min[0]).max(max[1] - min[1]).max(self.texel))
    }

    fn centre(&self) -> [f64; 2] {
        [0, 1].map(|axis| (self.area.min()[axis] + self.area.max()[axis]) / 2.0)
    }
}

impl Default for Node {
    fn default() -> Self {
        Self::Leaf(Vec::new())
    }
}

impl Node {
    fn insert(&mut self, square: Square, entry: Entry, least_side: f64) {
        match self {
            Self::Split(children) => {
                let quadrant = square.quadrant_of(entry.centre());
                children[quadrant].insert(square.child(quadrant), entry, least_side);
            }
            Self::Leaf(entries) if entries.len() < LEAF_ENTRIES || square.side <= least_side => entries.push(entry),
            Self::Leaf(entries) => {
                let entries = std::mem::take(entries);
                *self = Self::Split(Box::default());
                entries.into_iter().chain([entry]).for_each(|entry| self.insert(square, entry, least_side));
            }
        }
    }

    /// Returns whether the node is now empty, so that a trail of decals leaves no trail of nodes.
    fn remove(&mut self, square: Square, entry: &Entry) -> bool {
        let is_empty = |node: &Self| matches!(node, Self::Leaf(entries) if entries.is_empty());
        let emptied = match self {
            Self::Leaf(entries) => {
                entries.retain(|other| other.item != entry.item);
                entries.is_empty()
            }
            Self::Split(children) => {
                let quadrant = square.quadrant_of(entry.centre());
                children[quadrant].remove(square.child(quadrant), entry) && children.iter().all(is_empty)
            }
        };
        if emptied {
            *self = Self::default();
        }
        emptied
    }

    /// Calls `found` for at least the entries whose centres are in `area`.
    fn visit(&self, square: Square, area: &Area, found: &mut impl FnMut(&Entry)) {
        match self {
            Self::Leaf(entries) => entries.iter().for_each(found),
            Self::Split(children) => {
                let (first, last) = (square.quadrant_of(area.min()), square.quadrant_of(area.max()));
                for quadrant in (0..4).filter(|quadrant| quadrant & first == first && quadrant | last == last) {
                    children[quadrant].visit(square.child(quadrant), area, found);
                }
            }
        }
    }
}

impl Index {
    pub(crate) fn insert(&mut self, entry: Entry, journal: &mut Journal) {
        let class = entry.class();
        self.trees.entry(class).or_default().insert(Square::ROOT, entry, class.metres());
        journal.record(Change::Surface { area: entry.area, texel: entry.texel });
    }

    /// Files them in bands from north to south. In a random order, each of a million would miss the processor's cache.
    pub(crate) fn insert_all(&mut self, mut entries: Vec<Entry>, journal: &mut Journal) {
        const BANDS: f64 = 64.0;
        let Some(whole) = entries.iter().map(|entry| entry.area).reduce(|a, b| a.union(&b)) else { return };
        let (north, bands_a_metre) = (whole.min()[1], BANDS / (whole.max()[1] - whole.min()[1]));
        entries.sort_unstable_by_key(|entry| ((entry.area.min()[1] - north) * bands_a_metre) as i32);
        entries.into_iter().for_each(|entry| self.insert(entry, journal));
    }

    pub(crate) fn remove(&mut self, entry: Entry, journal: &mut Journal) {
        self.trees.entry(entry.class()).or_default().remove(Square::ROOT, &entry);
        journal.record(Change::Surface { area: entry.area, texel: entry.texel });
    }

    /// Calls `found` for each stamp whose bounds touch `area` and that shows in texels of `texel` metres.
    pub(crate) fn visit(&self, area: Area, texel: f64, mut found: impl FnMut(Item)) {
        for (class, tree) in self.trees.range(SizeClass::holding(texel)..) {
            tree.visit(Square::ROOT, &area.grown(class.metres() / 2.0), &mut |entry| {
                if entry.texel > texel && entry.area.touches(&area) {
                    found(entry.item);
                }
            });
        }
    }
}
