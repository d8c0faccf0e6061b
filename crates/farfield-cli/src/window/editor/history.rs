//! Undo.

use std::collections::VecDeque;

use farfield::world::{Area, Decal, DecalId, Holes, Road, RoadId, SplatMap, World, WorldError};

const STEPS: usize = 100;
/// Each holds a whole splat map or many heights.
const HEAVY_STEPS: usize = 8;

/// What one use of a tool did, with all that taking it back needs.
pub(super) enum Step {
    AddedDecal(DecalId),
    RemovedDecal(DecalId, Decal),
    AddedRoad(RoadId),
    RemovedRoad(RoadId, Road),
    /// With the road as it was.
    ChangedRoad(RoadId, Road),
    Holed(Holes),
    Painted(Option<SplatMap>),
    /// The old heights under each dab of a stroke, in the order in which `edit_heights` visits them.
    Sculpted(Vec<Dab>),
}

pub(super) struct Dab {
    area: Area,
    heights: Vec<f32>,
}

#[derive(Default)]
pub(super) struct History(VecDeque<Step>);

impl History {
    pub(super) fn push(&mut self, step: Step) {
        self.0.push_back(step);
        let is_heavy = |step: &&Step| matches!(step, Step::Painted(_) | Step::Sculpted(_));
        while self.0.len() > STEPS || self.0.iter().filter(is_heavy).count() > HEAVY_STEPS {
            self.0.pop_front();
        }
    }

    /// Keeps the heights in `area` as part of the stroke under way, which began with [`Step::Sculpted`].
    pub(super) fn keep_heights(&mut self, world: &mut World, area: Area) -> Result<(), WorldError> {
        let Some(Step::Sculpted(dabs)) = self.0.back_mut() else { return Ok(()) };
        if dabs.iter().any(|dab| dab.area.union(&area) == dab.area) {
            return Ok(());
        }
        // With a margin, a brush that moves a little is still within what was kept.
        let (area, mut heights) = (area.grown((area.max()[0] - area.min()[0]) / 4.0), Vec::new());
        world.edit_heights(area, |_, height| {
            heights.push(height);
            height
        })?;
        dabs.push(Dab { area, heights });
        Ok(())
    }

    /// Takes the last step back. Returns whether there was one.
    pub(super) fn undo(&mut self, world: &mut World) -> Result<bool, WorldError> {
        let Some(step) = self.0.pop_back() else { return Ok(false) };
        match step {
            Step::AddedDecal(id) => drop(world.remove_decal(id)?),
            Step::AddedRoad(id) => drop(world.remove_road(id)?),
            // What comes back has a new handle, which the earlier steps on it have to learn.
            Step::RemovedDecal(old, decal) => {
                let new = world.add_decal(decal)?;
                for step in &mut self.0 {
                    match step {
                        Step::AddedDecal(id) if *id == old => *id = new,
                        _ => {}
                    }
                }
            }
            Step::RemovedRoad(old, road) => {
                let new = world.add_road(road)?;
                for step in &mut self.0 {
                    match step {
                        Step::AddedRoad(id) | Step::ChangedRoad(id, _) if *id == old => *id = new,
                        _ => {}
                    }
                }
            }
            Step::ChangedRoad(id, road) => world.set_road(id, road)?,
            Step::Holed(holes) => world.set_holes(holes),
            Step::Painted(splat) => world.set_splat(splat),
            Step::Sculpted(dabs) => {
                for Dab { area, heights } in dabs.into_iter().rev() {
                    let mut heights = heights.into_iter();
                    world.edit_heights(area, |_, height| heights.next().unwrap_or(height))?;
                }
            }
        }
        Ok(true)
    }
}
