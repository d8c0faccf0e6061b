//! The changed areas that a host follows. Reading takes nothing away, so there can be any number of readers.

use std::collections::VecDeque;

use crate::area::Area;

/// Areas to keep apart for each kind. Older ones merge.
const REMEMBERED: usize = 1024;

/// A moment in the life of one world.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Revision {
    pub(crate) world: u64,
    pub(crate) edits: u64,
}

/// What about the ground has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Heights, normals or holes. The materials that rules place, and the depth of the sea, follow them.
    Heights,
    /// The materials, or their weights.
    Materials,
    /// The sea or a river.
    Water,
    /// Decals, roads, or anything else that is only seen.
    Appearance,
}

const KINDS: [ChangeKind; 4] = [ChangeKind::Heights, ChangeKind::Materials, ChangeKind::Water, ChangeKind::Appearance];

/// A rectangle that holds all of one or more changes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ChangedArea {
    /// What changed.
    pub kind: ChangeKind,
    /// Where. It may reach past the world's edge.
    pub area: Area,
}

/// Each kind has a list to itself, so that a trail of decals does not blur where the heights changed.
#[derive(Debug, Default)]
pub(crate) struct Feed {
    /// Oldest first, each with the count of edits after it.
    areas: [VecDeque<(u64, Area)>; KINDS.len()],
    pub(crate) edits: u64,
}

impl Feed {
    pub(crate) fn record(&mut self, kind: ChangeKind, area: Area) {
        self.edits += 1;
        let areas = &mut self.areas[kind as usize];
        if areas.len() == REMEMBERED
            && let Some((_, oldest)) = areas.pop_front()
        {
            areas[0].1 = areas[0].1.union(&oldest);
        }
        areas.push_back((self.edits, area));
    }

    pub(crate) fn since(&self, edits: u64) -> Vec<ChangedArea> {
        let of_kind = |kind: ChangeKind| {
            let areas = &self.areas[kind as usize];
            areas
                .range(areas.partition_point(|&(after, _)| after <= edits)..)
                .map(move |&(_, area)| ChangedArea { kind, area })
        };
        KINDS.into_iter().flat_map(of_kind).collect()
    }

    pub(crate) fn everything(area: Area) -> Vec<ChangedArea> {
        KINDS.map(|kind| ChangedArea { kind, area }).to_vec()
    }
}
