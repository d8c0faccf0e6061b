//! A scene's holes: the mask that it names, and saved edits.

use farfield_model::{Holes, World};

use super::builder::Builder;
use super::hole_edits;
use crate::formats::Whiteness;
use crate::io::LoadError;

impl Builder<'_> {
    /// It comes before the ground, so that a fault is reported before anything is generated.
    pub(super) fn read_hole_mask(&self) -> Result<Option<Whiteness>, LoadError> {
        let Some((place, path)) = &self.scene.terrain.holes else { return Ok(None) };
        Whiteness::read(path).map(Some).map_err(|error| self.source.error_in_named_file(*place, error))
    }

    /// Gives the holes of the mask alone.
    pub(super) fn cut_holes(&mut self, picture: Option<Whiteness>, world: &mut World) -> Result<Holes, LoadError> {
        let (source, terrain, mut masked) = (self.source, &self.scene.terrain, Holes::default());
        if let (Some(picture), Some((place, path))) = (picture, &terrain.holes) {
            if picture.is_too_dark() {
                self.warn(
                    *place,
                    format!("{} makes no hole, as none of it is light; paint holes white", path.display()),
                );
            }
            masked = self.cropped(picture).mask().map_err(|error| source.error(*place, error))?.into();
        }
        let mut holes = masked.clone();
        if let Some((place, path)) = &terrain.hole_edits {
            let read = hole_edits::read(path, holes, world.heights().area());
            holes = read.map_err(|error| source.error_in_named_file(*place, error))?;
        }
        if let Some((place, _)) = terrain.holes.as_ref().filter(|_| holes.mask() != masked.mask()) {
            self.warn(*place, "`holes` is ignored, because `hole_edits` has a mask of its own; remove one");
        }
        world.set_holes(holes);
        Ok(masked)
    }

    fn cropped(&self, picture: Whiteness) -> Whiteness {
        let (Some(crop), Some(part)) = (self.scene.terrain.settings.crop, self.footprint.crop) else { return picture };
        let whole = |kept: usize, share: f64| ((kept - 1) as f64 / share).round() as usize + 1;
        picture.cropped_like([whole(crop[2], part.across.x), whole(crop[3], part.down.y)], crop)
    }
}
