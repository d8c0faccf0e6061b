use ash::vk;

use crate::error::Result;
use crate::gpu::{Commands, PipelineLayout};
use crate::pipelines::{Program, Recording, Variant};
use crate::scene::{Edits, Scene};
use crate::settings::Settings;
use crate::stats::Stats;
use crate::view_state::ViewState;

/// The number of a layer's own descriptor set, after the sampling, world and camera sets.
pub(super) const OWN_SET: u32 = 3;

/// What a layer prepares a frame from.
pub(crate) struct Frame<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) edits: &'a Edits,
    pub(crate) views: &'a [ViewState],
    pub(crate) variant: Variant,
    pub(crate) settings: &'a Settings,
}

/// What a draw is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Page requests, at this many pixels of the prepass to one of the view.
    Prepass {
        scale: f32,
    },
    Depth,
    GBuffer,
    Lit {
        sky: bool,
    },
}

impl Purpose {
    pub(super) fn pixel_scale(self) -> f32 {
        if let Self::Prepass { scale } = self { scale } else { 1.0 }
    }
}

/// Something that is drawn.
pub(super) trait Layer: Send {
    /// That of its own set, if it has one.
    fn set_layout(&self) -> Option<vk::DescriptorSetLayout> {
        None
    }

    /// Chooses and uploads what each view draws, outside any rendering.
    fn prepare(&mut self, _recording: &mut Recording<'_>, _frame: &Frame<'_>) -> Result<()> {
        Ok(())
    }

    fn is_seen(&self, _view: usize) -> bool {
        true
    }

    fn is_two_sided(&self) -> bool {
        true
    }

    /// `None` if it has no part in `purpose`.
    fn program(&self, purpose: Purpose, variant: Variant) -> Option<Program>;

    /// Binds its own set and draws. All else is bound.
    fn draw(&self, commands: Commands<'_>, layout: &PipelineLayout, view: usize, purpose: Purpose);

    /// Adds what it draws to the counters.
    fn count(&self, _stats: &mut Stats) {}
}
