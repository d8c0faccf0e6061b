use std::sync::atomic::{AtomicU64, Ordering};

use crate::area::{Area, Cells};
use crate::feed::{ChangeKind, Feed};

/// Something about a world that its copy on the GPU has yet to follow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Change {
    /// The surface in `area` looks different, in texels finer than `texel` metres.
    Surface {
        /// Where.
        area: Area,
        /// The texel size from which the change no longer shows.
        texel: f64,
    },
    /// These height samples.
    Heights(Cells),
    /// The holes in this area.
    Holes(Area),
    /// These pixels of the splat map.
    Splat(Cells),
    /// The splat map was created, grown or replaced.
    SplatLayout,
    /// The materials were replaced.
    Materials,
    /// A decal image was added.
    DecalImages,
    /// One was removed, or took the place of one that was.
    DecalImageReplaced,
    /// The cover, the water or the horizon. None of them is in the pages.
    Features,
}

/// A world's changes, for its renderer and for its host.
#[derive(Debug)]
pub(crate) struct Journal {
    /// Since they were last taken. Nothing is recorded until someone has asked, so building a world costs nothing.
    changes: Option<Vec<Change>>,
    pub(crate) feed: Feed,
    /// No other journal has this number.
    pub(crate) identity: u64,
}

impl Default for Journal {
    fn default() -> Self {
        static JOURNALS: AtomicU64 = AtomicU64::new(0);
        Self { changes: None, feed: Feed::default(), identity: JOURNALS.fetch_add(1, Ordering::Relaxed) }
    }
}

impl Clone for Journal {
    /// A copy of a world goes its own way, so whoever followed the original knows nothing of it.
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Beyond this many changes in a frame, surface changes merge, which bounds the work of following them.
const DISTINCT_CHANGES: usize = 4096;

impl Journal {
    pub(crate) fn record(&mut self, change: Change) {
        if let Change::Surface { area, .. } = change {
            self.feed.record(ChangeKind::Appearance, area);
        }
        let Some(changes) = &mut self.changes else { return };
        let crowded = changes.len() >= DISTINCT_CHANGES;
        match (changes.last_mut(), change) {
            (Some(Change::Surface { area, texel }), Change::Surface { area: more, texel: coarser }) if crowded => {
                (*area, *texel) = (area.union(&more), texel.max(coarser));
            }
            _ => changes.push(change),
        }
    }

    pub(crate) fn take(&mut self) -> Vec<Change> {
        self.changes.replace(Vec::new()).unwrap_or_default()
    }
}
