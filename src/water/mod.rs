//! The sea and rivers. They have no triangles of their own: they shade those of the terrain's patches that may be wet.

use crate::gpu::{Commands, PipelineLayout, shader};
use crate::settings::Settings;
use crate::shader_interface::{FEATURE_RIVERS, FEATURE_SEA, Variant};
use crate::terrain::{self, Batch, Draw, Drawable, PatchShaders, Surface, Terrain};
use crate::view::{Pass, ViewState};

pub(crate) struct Water;

impl Drawable for Water {
    /// A shadow view is under the sea if the view that it follows is.
    fn describe_view(&self, terrain: &Terrain, _: &Settings, state: &mut ViewState) {
        state.is_submerged =
            terrain.features.sea_level.is_some_and(|level| state.view.viewpoint().eye.y < level.into());
    }

    fn batches(&self, pass: Pass, variant: Variant) -> Vec<Batch> {
        let (lit, gbuffer) = (shader!("water" / "lit.frag"), shader!("water" / "gbuffer.frag"));
        match variant.has(FEATURE_SEA | FEATURE_RIVERS) {
            true => terrain::patch_batches(Surface::Wet, PatchShaders { label: c"water", lit, gbuffer }, pass, variant),
            false => Vec::new(),
        }
    }

    fn is_seen(&self, draw: Draw<'_>) -> bool {
        terrain::has_patches(draw)
    }

    fn draw(&self, commands: Commands<'_>, layout: PipelineLayout, draw: Draw<'_>) {
        terrain::draw_patches(commands, layout, draw);
    }
}
