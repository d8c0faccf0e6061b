//! Laying roads, and grading them.

use farfield::world::{Road, RoadId, World, WorldError};
use glam::DVec2;

use super::history::Step;
use super::{Editor, relief_of};

impl Editor {
    pub(crate) fn road_points(&self) -> &[[f64; 2]] {
        &self.road_points
    }

    pub(crate) fn end_road(&mut self) {
        (self.road_points, self.road) = Default::default();
    }

    pub(crate) fn grades(&self) -> bool {
        self.grades
    }

    /// Switches grading for the road being laid, and for later ones.
    pub(crate) fn switch_grading(&mut self, world: &mut World) -> Result<(), WorldError> {
        if let Some((id, road)) = self.road.and_then(|id| Some((id, world.road(id)?.clone()))) {
            world.set_road(id, road.with_grade(!self.grades))?;
            self.has_unsaved_edits = true;
        }
        self.grades ^= true;
        Ok(())
    }

    /// Switches it for the road at X and Z alone.
    pub(super) fn switch_grade_at(&mut self, world: &mut World, at: [f64; 2]) -> Result<(), WorldError> {
        if let Some((id, old)) = road_at(world, at.into()).and_then(|id| Some((id, world.road(id)?.clone()))) {
            // Or its next point would switch it back.
            self.end_road();
            world.set_road(id, old.clone().with_grade(!old.is_graded()))?;
            self.record(Step::ChangedRoad(id, old));
        }
        Ok(())
    }

    pub(super) fn extend_road(&mut self, world: &mut World, at: [f64; 2]) -> Result<(), WorldError> {
        let (Some(picture), Some(width)) = (self.picture(), self.width(world)) else { return Ok(()) };
        // The second half of a double click would put a kink in the road.
        if self.road_points.last().is_some_and(|&last| DVec2::from(last).distance(at.into()) < width / 4.0) {
            return Ok(());
        }
        let points = [&self.road_points[..], &[at]].concat();
        if points.len() >= 2 {
            let road = Road::new(self.image(world, picture)?, points.clone(), width as f32);
            let road = road.with_relief(relief_of(picture, width as f32, world)).with_grade(self.grades);
            let repeat = (road.width() + 2.0 * road.verge()) * picture.size()[1] / picture.size()[0];
            let road =
                road.with_repeat(repeat).with_order(world.roads().map(|(_, road)| road.order()).max().unwrap_or(0));
            if let Some(id) = self.road {
                world.set_road(id, road)?;
                self.has_unsaved_edits = true;
            } else {
                let id = world.add_road(road)?;
                self.road = Some(id);
                self.record(Step::AddedRoad(id));
            }
        }
        self.road_points = points;
        Ok(())
    }
}

/// The nearest road that `at` is on. Its curve is not known here, so each straight leg is given some room to bend.
pub(super) fn road_at(world: &World, at: DVec2) -> Option<RoadId> {
    let legs = world.roads().flat_map(|(id, road)| road.points().windows(2).map(move |leg| (id, road, leg)));
    let near = legs.filter_map(|(id, road, leg)| {
        let (from, along) = (DVec2::from(leg[0]), DVec2::from(leg[1]) - DVec2::from(leg[0]));
        let share = ((at - from).dot(along) / along.length_squared().max(1e-9)).clamp(0.0, 1.0);
        let distance = at.distance(from + along * share);
        let bend = if road.points().len() > 2 { along.length() * share * (1.0 - share) / 2.0 } else { 0.0 };
        (distance <= f64::from(road.width() / 2.0 + road.verge()) + bend).then_some((id, distance))
    });
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
}
