//! Edits the world under the pointer. No GPU or window is involved.

mod history;
mod holes;
mod roads;
#[cfg(test)]
mod tests;
mod tool;

use farfield::world::generate::Picture;
use farfield::world::{Area, Brush, Decal, DecalImageId, RoadId, World, WorldError, limits};

use self::history::{History, Step};
use self::roads::road_at;
pub(super) use self::tool::Tool;

/// How fast paint builds up: this many e-folds a second.
const PAINT_RATE: f64 = 6.0;
/// How fast the ground rises, in brush radii a second.
const SCULPT_RATE: f64 = 0.4;
/// A click that is over within a frame counts for so many seconds.
const CLICK_SECONDS: f64 = 0.1;

#[derive(Default)]
pub(super) struct Editor {
    tool: Tool,
    /// For each tool, the index among its options.
    options: [usize; Tool::ALL.len()],
    /// For each tool, the width that the user chose.
    widths: [Option<f64>; Tool::ALL.len()],
    /// A decal of the world, stamped in place of a built-in picture.
    copied: Option<Decal>,
    /// The built-in pictures that are known to be in the world.
    images: Vec<(Picture, DecalImageId)>,
    /// The points of the road being laid, and the road once there are two.
    road_points: Vec<[f64; 2]>,
    road: Option<RoadId>,
    /// Whether new roads cut and fill.
    grades: bool,
    is_stroking: bool,
    /// Where the hole brush last was in this stroke.
    last_dab: Option<[f64; 2]>,
    history: History,
    pub(super) has_unsaved_edits: bool,
}

/// What is placed has relief if the ground has.
fn relief_of(picture: Picture, width: f32, world: &World) -> f32 {
    if world.materials().iter().any(|material| material.relief() > 0.0) { picture.relief(width) } else { 0.0 }
}

impl Editor {
    pub(super) fn tool(&self) -> Tool {
        self.tool
    }

    pub(super) fn choose(&mut self, tool: Tool) {
        self.end_road();
        self.end_stroke();
        self.tool = tool;
    }

    /// The index among the tool's options; `None` while a copied decal is being stamped.
    pub(super) fn option(&self) -> Option<usize> {
        (self.tool != Tool::Stamp || self.copied.is_none()).then_some(self.options[self.tool as usize])
    }

    pub(super) fn set_option(&mut self, index: usize) {
        self.options[self.tool as usize] = index;
        if self.tool != Tool::Paint {
            // Each picture starts at the size that it was drawn for.
            (self.copied, self.widths[self.tool as usize]) = (None, None);
        }
    }

    /// The tool's width in metres, if it has one.
    pub(super) fn width(&self, world: &World) -> Option<f64> {
        let range = self.tool.widths(world)?;
        let natural = match self.tool {
            Tool::Stamp => self.picture().map_or(1.0, |picture| picture.size()[0].into()),
            // A road's picture also spans its verges, each a fifth of its width.
            Tool::Road => self.picture().map_or(5.0, |picture| f64::from(picture.size()[0]) / 1.4),
            Tool::Hole => 4.0,
            _ => range.start() * 2.0,
        };
        Some(self.widths[self.tool as usize].unwrap_or(natural).clamp(*range.start(), *range.end()))
    }

    pub(super) fn set_width(&mut self, metres: f64) {
        self.widths[self.tool as usize] = Some(metres);
    }

    pub(super) fn end_stroke(&mut self) {
        (self.is_stroking, self.last_dab) = (false, None);
    }

    /// Uses the tool at X and Z. A stamp's top points `heading` degrees clockwise from north.
    pub(super) fn click(
        &mut self,
        world: &mut World,
        at: [f64; 2],
        heading: f32,
        shift: bool,
    ) -> Result<(), WorldError> {
        match self.tool {
            Tool::Look => Ok(()),
            Tool::Stamp if shift => {
                if let Some(&decal) = world.decal_at(at).and_then(|id| world.decal(id)) {
                    self.copied = Some(decal);
                    self.set_width(decal.size()[0].into());
                }
                Ok(())
            }
            Tool::Stamp => self.stamp(world, at, heading),
            Tool::Erase => self.erase(world, at),
            Tool::Road if shift => self.switch_grade_at(world, at),
            Tool::Road => self.extend_road(world, at),
            Tool::Paint | Tool::Sculpt | Tool::Hole => {
                self.end_stroke();
                self.hold(world, at, CLICK_SECONDS, shift)
            }
        }
    }

    /// Carries a brush's stroke on at X and Z, for so many seconds. `shift` lowers the ground, or fills holes.
    pub(super) fn hold(
        &mut self,
        world: &mut World,
        at: [f64; 2],
        seconds: f64,
        shift: bool,
    ) -> Result<(), WorldError> {
        let width = match (self.tool, self.width(world)) {
            (Tool::Hole, Some(width)) => return self.brush_holes(world, at, width / 2.0, shift),
            (Tool::Paint | Tool::Sculpt, Some(width)) => width,
            _ => return Ok(()),
        };
        if !std::mem::replace(&mut self.is_stroking, true) {
            let is_paint = self.tool == Tool::Paint;
            self.record(if is_paint { Step::Painted(world.splat().cloned()) } else { Step::Sculpted(Vec::new()) });
        }
        self.has_unsaved_edits = true;
        let radius = width / 2.0;
        if self.tool == Tool::Paint {
            let strength = 1.0 - (-PAINT_RATE * seconds).exp();
            return world.paint(Brush::new(at, radius), self.options[Tool::Paint as usize], strength as f32);
        }
        self.history.keep_heights(world, Area::around(at, radius))?;
        world.sculpt(Brush::new(at, radius), (radius * SCULPT_RATE * if shift { -seconds } else { seconds }) as f32)
    }

    /// Takes the last edit back. Returns whether there was one.
    pub(super) fn undo(&mut self, world: &mut World) -> Result<bool, WorldError> {
        self.choose(self.tool);
        let undone = self.history.undo(world)?;
        self.has_unsaved_edits |= undone;
        Ok(undone)
    }

    fn stamp(&mut self, world: &mut World, at: [f64; 2], heading: f32) -> Result<(), WorldError> {
        let model = match (self.copied, self.picture()) {
            (Some(decal), _) => decal,
            (None, Some(picture)) => Decal::new(self.image(world, picture)?, at, picture.size())
                .with_relief(relief_of(picture, picture.size()[0], world)),
            (None, None) => return Ok(()),
        };
        let scale = self.width(world).map_or(1.0, |width| width as f32 / model.size()[0]);
        let decal = model.with_position(at).with_size(model.size().map(|side| side * scale)).with_rotation(heading);
        let decal = decal.with_relief((model.relief() * scale).clamp(-limits::RELIEF, limits::RELIEF));
        // It goes on top of all that is there, whatever the scene's orders are.
        let top =
            world.decals().map(|(_, decal)| decal.order()).chain(world.roads().map(|(_, road)| road.order())).max();
        let id = world.add_decal(decal.with_order(top.unwrap_or(0)))?;
        self.record(Step::AddedDecal(id));
        Ok(())
    }

    fn erase(&mut self, world: &mut World, at: [f64; 2]) -> Result<(), WorldError> {
        if let Some(id) = world.decal_at(at) {
            let decal = world.remove_decal(id)?;
            self.record(Step::RemovedDecal(id, decal));
        } else if let Some(id) = road_at(world, at.into()) {
            let road = world.remove_road(id)?;
            self.record(Step::RemovedRoad(id, road));
        }
        Ok(())
    }

    fn picture(&self) -> Option<Picture> {
        self.tool.pictures().nth(self.options[self.tool as usize])
    }

    /// The world's image of a built-in picture, added if it has none.
    fn image(&mut self, world: &mut World, picture: Picture) -> Result<DecalImageId, WorldError> {
        if let Some(&(_, id)) = self.images.iter().find(|(known, _)| *known == picture) {
            return Ok(id);
        }
        let maps = picture.maps();
        let found = world.decal_images().find_map(|(id, known)| (*known == maps).then_some(id));
        let id = found.map_or_else(|| world.add_decal_image(maps), Ok)?;
        self.images.push((picture, id));
        Ok(id)
    }

    fn record(&mut self, step: Step) {
        self.history.push(step);
        self.has_unsaved_edits = true;
    }
}
