//! A world's heights and holes.

use super::World;
use crate::area::{Area, Cells};
use crate::brush::Brush;
use crate::changes::Change;
use crate::error::WorldError;
use crate::feed::ChangeKind;
use crate::grading::{Course, Ungraded};
use crate::heights::{Heightfield, check_heights};
use crate::holes::Holes;

impl World {
    /// The ground's shape, graded roads included: ask it for a height, or cast a ray at it.
    pub fn heights(&self) -> &Heightfield {
        &self.heights
    }

    /// Replaces each height sample in `area` by `height(position, old_height)`.
    ///
    /// Under a [graded road](crate::Road::with_grade) both heights are those of the hill without it, and the road is
    /// then graded again. So writing back the old heights undoes an edit exactly.
    pub fn edit_heights(&mut self, area: Area, mut height: impl FnMut([f64; 2], f32) -> f32) -> Result<(), WorldError> {
        let samples = self.heights.samples_in(area);
        let old = samples.iter().zip(self.ungraded_heights().samples(samples));
        let edited: Vec<f32> = old.map(|(at, old)| height(self.heights.to_world(at.map(f64::from)), old)).collect();
        check_heights(&edited)?;
        if !samples.is_empty() {
            self.write_heights(samples, edited);
            let earthworks = self.grading.follow_edit(samples, &self.heights);
            earthworks.into_iter().for_each(|(samples, heights)| self.write_heights(samples, heights));
        }
        Ok(())
    }

    /// Raises the ground under a brush by up to `metres`, or lowers it if they are negative.
    pub fn sculpt(&mut self, brush: Brush, metres: f32) -> Result<(), WorldError> {
        self.edit_heights(brush.area()?, |position, old| old + metres * brush.effect_at(position))
    }

    /// Replaces the holes: by a [`HoleMask`](crate::HoleMask), by none, or by those that it had earlier.
    pub fn set_holes(&mut self, holes: impl Into<Holes>) {
        let holes = holes.into();
        let Some(area) = holes.difference(self.heights.holes(), self.heights.area()) else { return };
        self.heights.edit(Cells::all([0, 0]), |heights| heights.set_holes(holes));
        self.journal.feed.record(ChangeKind::Heights, area);
        self.journal.record(Change::Holes(area));
    }

    /// Takes away the ground within a brush's radius, which is from 0.25 to 512 m.
    pub fn cut_hole(&mut self, brush: Brush) -> Result<(), WorldError> {
        self.heights.holes().brushed(brush, true, self.heights.area()).map(|holes| self.set_holes(holes))
    }

    /// Brings it back, whether a mask or a brush took it away.
    pub fn fill_hole(&mut self, brush: Brush) -> Result<(), WorldError> {
        self.heights.holes().brushed(brush, false, self.heights.area()).map(|holes| self.set_holes(holes))
    }

    /// The heights that [`Self::edit_heights`] edits.
    #[doc(hidden)]
    pub fn ungraded_heights(&self) -> Ungraded<'_> {
        self.grading.ungraded(&self.heights)
    }

    /// Cuts and fills for the road in `slot`, in place of what was done for it before.
    pub(super) fn grade(&mut self, slot: u32, course: Option<Course>) {
        let earthworks = self.grading.set_road(slot, course, &self.heights);
        earthworks.into_iter().for_each(|(samples, heights)| self.write_heights(samples, heights));
    }

    fn write_heights(&mut self, samples: Cells, new: Vec<f32>) {
        self.heights.edit(samples, |heights| heights.set(samples, new));
        self.journal.feed.record(ChangeKind::Heights, self.heights.area_of(samples));
        self.journal.record(Change::Heights(samples));
    }
}
