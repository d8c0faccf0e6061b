//! A large map that snapshots share with the world, and that the world goes on editing.

use std::ops::Deref;
use std::sync::Arc;

use crate::area::Cells;

/// Earlier copies to keep. A thread holds one snapshot, and perhaps the next is on its way to it.
const SPARES: usize = 3;
/// A copy that has missed more edits than this is let go: snapshots are no longer taken between edits.
const MISSED_EDITS: usize = 256;

/// A map that can be brought up to date a rectangle at a time.
pub(crate) trait Patch: Clone {
    /// Takes these cells from a map of the same shape.
    fn copy_cells(&mut self, from: &Self, cells: Cells);
}

/// Copy on write, but a copy that its readers have finished with is caught up and used again. So with a snapshot after
/// every edit, an edit still costs what it touches.
#[derive(Debug)]
pub(crate) struct CopyOnWrite<T> {
    current: Arc<T>,
    /// Oldest first, each with the cells that were edited since it was current.
    spares: Vec<(Arc<T>, Vec<Cells>)>,
}

impl<T: Patch> CopyOnWrite<T> {
    pub(crate) fn new(map: T) -> Self {
        Self { current: Arc::new(map), spares: Vec::new() }
    }

    /// The map as it is now, which no edit will change.
    pub(crate) fn share(&self) -> Arc<T> {
        self.current.clone()
    }

    pub(crate) fn into_inner(self) -> T {
        Arc::unwrap_or_clone(self.current)
    }

    /// Has `edit` change the map, within `cells` alone.
    pub(crate) fn edit(&mut self, cells: Cells, edit: impl FnOnce(&mut T)) {
        if Arc::get_mut(&mut self.current).is_none() {
            let next = self.caught_up_spare().unwrap_or_else(|| Arc::new(T::clone(&self.current)));
            if self.spares.len() == SPARES {
                self.spares.remove(0);
            }
            self.spares.push((std::mem::replace(&mut self.current, next), Vec::new()));
        }
        edit(Arc::make_mut(&mut self.current));
        self.spares.retain_mut(|(_, missed)| {
            missed.push(cells);
            missed.len() <= MISSED_EDITS
        });
    }

    fn caught_up_spare(&mut self) -> Option<Arc<T>> {
        let free = self.spares.iter_mut().rposition(|(spare, _)| Arc::get_mut(spare).is_some())?;
        let (mut spare, missed) = self.spares.remove(free);
        missed.into_iter().for_each(|cells| Arc::make_mut(&mut spare).copy_cells(&self.current, cells));
        Some(spare)
    }
}

impl<T: Clone> Clone for CopyOnWrite<T> {
    fn clone(&self) -> Self {
        Self { current: Arc::new(T::clone(&self.current)), spares: Vec::new() }
    }
}

impl<T> Deref for CopyOnWrite<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.current
    }
}

/// Copies some cells between two maps that are `width` wide, and stored row by row.
pub(crate) fn copy_rows<T: Copy>(to: &mut [T], from: &[T], width: u32, cells: Cells) {
    for start in cells.rows().map(|row| row as usize * width as usize + cells.min[0] as usize) {
        let line = start..start + cells.size()[0] as usize;
        to[line.clone()].copy_from_slice(&from[line]);
    }
}
