//! The hole brush.

use farfield::world::{Brush, World, WorldError};
use glam::DVec2;

use super::Editor;
use super::history::Step;

/// Dabs that fill the way from one frame's place to the next lie so many radii apart.
const DAB_SPACING: f64 = 0.4;
/// A pointer that moves more radii than this in a frame has jumped, as it does over a ridge.
const LONGEST_MOVE: f64 = 12.0;

impl Editor {
    pub(super) fn brush_holes(
        &mut self,
        world: &mut World,
        at: [f64; 2],
        radius: f64,
        fills: bool,
    ) -> Result<(), WorldError> {
        let (to, before) = (DVec2::from(at), world.heights().holes().clone());
        let last = self.last_dab.replace(at).map(DVec2::from);
        let from = last.filter(|last| last.distance(to) <= LONGEST_MOVE * radius).unwrap_or(to);
        let dabs = (from.distance(to) / (DAB_SPACING * radius)).ceil().max(1.0) as u32;
        let brushed = (1..=dabs).try_for_each(|dab| {
            let brush = Brush::new(from.lerp(to, f64::from(dab) / f64::from(dabs)).into(), radius);
            if fills { world.fill_hole(brush) } else { world.cut_hole(brush) }
        });
        // Filling whole ground is no edit.
        if *world.heights().holes() != before {
            self.has_unsaved_edits = true;
            if !std::mem::replace(&mut self.is_stroking, true) {
                self.record(Step::Holed(before));
            }
        }
        brushed
    }
}
