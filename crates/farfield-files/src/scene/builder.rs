//! What the steps of building a world share.

use farfield_generate::Waypoint;
use farfield_model::{Road, RoadId};

use super::description::Description;
use super::dress::Dress;
use super::generated::Cache;
use super::info::Info;
use super::source::{Place, Source};
use crate::geo::Footprint;
use crate::io::{Guess, Progress};

/// How much of a world to make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Everything,
    /// Every file is read and checked, but stand-ins take the place of generated materials, pictures and scenery.
    FilesOnly,
}

/// `ground`, `holes` and `populate` add its steps.
pub(super) struct Builder<'a> {
    pub(super) source: &'a Source,
    pub(super) scene: &'a Description,
    pub(super) effort: Effort,
    pub(super) progress: Progress<'a>,
    pub(super) cache: &'a Cache,
    pub(super) info: Info,
    pub(super) guesses: Vec<Guess>,
    pub(super) tour: Vec<Waypoint>,
    pub(super) has_detail: bool,
    pub(super) footprint: Footprint,
    /// The scene's, with what was guessed.
    pub(super) dress: Dress,
    /// They are graded last, so that moving one moves no scattered decal.
    pub(super) roads_to_grade: Vec<(Place, RoadId, Road)>,
}

impl Builder<'_> {
    pub(super) fn warn(&mut self, place: Place, message: impl ToString) {
        self.info.warnings.push(self.source.error(place, message).to_string());
    }
}
