use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::area::Area;
use crate::changes::Journal;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Item {
    Decal { slot: u32 },
    Road { slot: u32, segment: u32 },
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) item: Item,
    pub(super) area: Area,
    /// The texel size from which it no longer shows.
    pub(super) texel: f64,
}

/// One sparse grid for each power-of-two size of stamp. A stamp is filed once, under its centre.
///
/// A query skips the grids of stamps too small for its texels, so it reads about as many cells for a page of 16 km as
/// for one of 25 cm.
#[derive(Debug, Clone, Default)]
pub(super) struct Index {
    grids: BTreeMap<SizeClass, FxHashMap<[i32; 2], Vec<Entry>>>,
}

/// Stamps that are at most 2 to this power across, and show in no texel larger than that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SizeClass(i32);

impl SizeClass {
    const STAMPS_A_CELL_SIDE: f64 = 32.0;

    fn holding(metres: f64) -> Self {
        Self(metres.log2().ceil() as i32)
    }

    fn metres(self) -> f64 {
        2f64.powi(self.0)
    }

    fn cell(self, position: [f64; 2]) -> [i32; 2] {
        position.map(|c| (c / (self.metres() * Self::STAMPS_A_CELL_SIDE)).floor() as i32)
    }
}

impl Entry {
    fn address(&self) -> (SizeClass, [i32; 2]) {
        let (min, max) = (self.area.min(), self.area.max());
        let class = SizeClass::holding((max[0] - min[0]).max(max[1] - min[1]).max(self.texel));
        (class, class.cell([0, 1].map(|axis| (min[axis] + max[axis]) / 2.0)))
    }
}

impl Index {
    pub(super) fn insert(&mut self, entry: Entry, journal: &mut Journal) {
        let (class, cell) = entry.address();
        self.grids.entry(class).or_default().entry(cell).or_insert_with(|| Vec::with_capacity(1)).push(entry);
        journal.record(entry.change());
    }

    pub(super) fn remove(&mut self, entry: Entry, journal: &mut Journal) {
        let (class, cell) = entry.address();
        let grid = self.grids.entry(class).or_default();
        let entries = grid.entry(cell).or_default();
        entries.retain(|other| other.item != entry.item);
        if entries.is_empty() {
            grid.remove(&cell);
        }
        journal.record(entry.change());
    }

    /// Calls `found` for each stamp whose bounds touch `area` and that shows in texels of `texel` metres.
    pub(super) fn visit(&self, area: Area, texel: f64, mut found: impl FnMut(Item)) {
        let mut test = |entries: &Vec<Entry>| {
            entries.iter().filter(|entry| entry.texel > texel && entry.area.touches(&area)).for_each(|e| found(e.item));
        };
        for (class, grid) in self.grids.range(SizeClass::holding(texel)..) {
            let reach = area.grown(class.metres() / 2.0);
            let (min, max) = (class.cell(reach.min()), class.cell(reach.max()));
            let cells: f64 = (0..2).map(|axis| f64::from(max[axis]) - f64::from(min[axis]) + 1.0).product();
            if cells > grid.len() as f64 {
                let inside = |cell: &[i32; 2]| (0..2).all(|axis| (min[axis]..=max[axis]).contains(&cell[axis]));
                grid.iter().filter(|(cell, _)| inside(cell)).for_each(|(_, entries)| test(entries));
            } else {
                let cells = (min[1]..=max[1]).flat_map(|z| (min[0]..=max[0]).map(move |x| [x, z]));
                cells.filter_map(|cell| grid.get(&cell)).for_each(&mut test);
            }
        }
    }
}
