//! How anything that is drawn on or with the terrain joins a frame.

use std::any::Any;

use super::{Edits, Terrain};
use crate::error::Result;
use crate::gpu::{Commands, PipelineLayout, Recording, Set, SetDesc};
use crate::settings::Settings;
use crate::shader_interface::{CameraSet, SamplingSet, Variant, WorldSet};
use crate::stats::Stats;
use crate::view::{ComputeProgram, Pass, Program, ViewState};
use crate::virtual_texture::Megatextures;

/// The number of a drawable's own descriptor set, after those of a `ViewState`.
pub(crate) const OWN_SET: u32 = 3;

/// The sets of a drawable whose own is `S`.
pub(crate) const fn draw_sets<S: Set>() -> &'static [SetDesc] {
    const { &[SamplingSet::DESC, WorldSet::DESC, CameraSet::DESC, S::DESC] }
}

/// What a drawable prepares a frame from.
pub(crate) struct Frame<'a> {
    pub(crate) terrain: &'a Terrain,
    pub(crate) megatextures: &'a Megatextures,
    pub(crate) edits: &'a Edits,
    pub(crate) views: &'a [ViewState],
    pub(crate) variant: Variant,
    pub(crate) settings: &'a Settings,
}

/// When a batch is drawn. Roughly front to back, so that what is hidden is not shaded and requests no page.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    /// What stands on the ground, or floats over it.
    Standing,
    /// Ground whose pixels are each tested for a hole. That costs the early depth test anyway.
    Holed,
    NearGround,
    FarGround,
    /// What only tests depth: the sky, and in the prepass the requests of holed ground.
    Background,
    Translucent,
}

/// Those of a drawable's triangles that share a program.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Batch {
    /// Among its drawable's batches.
    pub(crate) name: &'static str,
    pub(crate) index: usize,
    pub(crate) phase: Phase,
    pub(crate) program: Program,
    pub(crate) is_two_sided: bool,
}

/// A batch, in one pass of one view.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'a> {
    pub(crate) terrain: &'a Terrain,
    pub(crate) view: usize,
    pub(crate) pass: Pass,
    pub(crate) batch: usize,
}

pub(crate) trait Drawable: Any + Send {
    /// Says what it means to a view, before any page is asked for.
    fn describe_view(&self, _terrain: &Terrain, _settings: &Settings, _state: &mut ViewState) {}

    /// Chooses and uploads what each view draws, outside any rendering.
    fn prepare(&mut self, _recording: &mut Recording<'_>, _frame: &Frame<'_>) -> Result<()> {
        Ok(())
    }

    /// What `prepare` runs.
    fn compute_programs(&self, _variant: Variant) -> Vec<ComputeProgram> {
        Vec::new()
    }

    /// All that it may draw in a pass.
    fn batches(&self, pass: Pass, variant: Variant) -> Vec<Batch>;

    fn is_seen(&self, _draw: Draw<'_>) -> bool {
        true
    }

    /// Binds its own set and draws. All else is bound.
    fn draw(&self, commands: Commands<'_>, layout: PipelineLayout, draw: Draw<'_>);

    /// Adds what it draws to the counters.
    fn count(&self, _terrain: &Terrain, _stats: &mut Stats) {}
}
