use std::sync::Arc;

use ash::vk;

use crate::error::Result;
use crate::gpu::{Commands, Gpu, PipelineLayout};
use crate::pipelines::{Program, Recording, Shared, Variant};
use crate::scene::{Edits, Scene};
use crate::settings::Settings;
use crate::stats::Stats;
use crate::view_state::ViewState;

/// The number of a layer's own descriptor set, after the sampling, world and camera sets.
pub(super) const OWN_SET: u32 = 3;

/// What a layer prepares a frame from.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) edits: &'a Edits,
    pub(crate) views: &'a [ViewState],
    pub(crate) variant: Variant,
    pub(crate) settings: &'a Settings,
    /// The sampling, world and camera sets of each view, which `Layers` fills in.
    pub(crate) sets: &'a [[vk::DescriptorSet; 3]],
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
    Motion {
        sky: bool,
    },
    Lit {
        sky: bool,
    },
}

impl Purpose {
    pub(super) fn pixel_scale(self) -> f32 {
        if let Self::Prepass { scale } = self { scale } else { 1.0 }
    }
}

/// One draw of a layer.
#[derive(Debug, Clone, Copy)]
pub(super) struct Draw {
    pub(super) view: usize,
    /// An index into the layer's `parts`.
    pub(super) part: usize,
    pub(super) purpose: Purpose,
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

    /// The names of its parts, if it has several. Each has its own program.
    fn parts(&self) -> &'static [&'static str] {
        &[""]
    }

    fn is_seen(&self, _draw: Draw) -> bool {
        true
    }

    fn is_two_sided(&self, _draw: Draw) -> bool {
        true
    }

    /// `None` if it has nothing to do for the draw's purpose.
    fn program(&self, draw: Draw, variant: Variant) -> Option<Program>;

    /// Binds its own set and draws. All else is bound.
    fn draw(&self, commands: Commands<'_>, layout: &PipelineLayout, draw: Draw);

    /// Creates the pipeline that `prepare` would use, if there is one, calling `announce` with its name first.
    fn create_pipeline(&mut self, _: &Arc<Gpu>, _: &Shared, _: Variant, _announce: &mut dyn FnMut(&str)) -> Result<()> {
        Ok(())
    }

    /// Adds what it draws to the counters.
    fn count(&self, _stats: &mut Stats) {}
}
