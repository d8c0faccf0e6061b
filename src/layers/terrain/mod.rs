//! The ground, as instanced patches.

mod cascades;
mod detail;
mod patches;

use std::sync::Arc;

use ash::vk;

use self::cascades::Cascades;
use self::patches::{Geometry, Patches};
use super::interface::{Frame, Layer, OWN_SET, Purpose};
use crate::error::Result;
use crate::gpu::{Commands, DepthUse, Gpu, Grid, PipelineLayout, SetLayout};
use crate::layout::{PATCH_VERTICES, TerrainSet};
use crate::pipelines::{Program, Recording, Variant};
use crate::settings::Shading;
use crate::shaders::shader;
use crate::stats::Stats;
use crate::terrain::{StampBindings, StampLists};

#[derive(Default)]
struct InView {
    patches: Patches,
    cascades: Cascades,
    set: vk::DescriptorSet,
    is_prediction: bool,
}

pub(super) struct Terrain {
    /// With every vertex, and with every other one, which is plenty for a prepass at reduced size.
    grids: [Grid; 2],
    set_layout: SetLayout<TerrainSet>,
    geometry: Option<Geometry>,
    views: Vec<InView>,
}

impl Terrain {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let grids = [Grid::new([PATCH_VERTICES; 2], 1), Grid::new([PATCH_VERTICES; 2], 2)];
        Ok(Self { grids, set_layout: SetLayout::new(gpu)?, geometry: None, views: Vec::new() })
    }
}

impl Layer for Terrain {
    fn set_layout(&self) -> Option<vk::DescriptorSetLayout> {
        Some(self.set_layout.raw())
    }

    fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        let ground = frame.scene.world.heights();
        self.grids.iter_mut().try_for_each(|grid| grid.upload_once(recording))?;
        self.geometry.take_if(|_| frame.edits.is_replaced);
        let geometry = self.geometry.get_or_insert_with(|| Geometry::new(ground, frame.settings.geometry_error()));
        frame.edits.heights.iter().for_each(|&samples| geometry.note_heights(ground, samples));
        recording.frame.retire(self.views.split_off(frame.views.len().min(self.views.len())));
        self.views.resize_with(frame.views.len(), InView::default);

        for (InView { patches, cascades, set, is_prediction }, state) in self.views.iter_mut().zip(frame.views) {
            *is_prediction = state.is_prediction();
            if state.is_changed && frame.scene.layout.is_some() {
                // A prediction is only ever drawn small, and half the detail costs the CPU far less than skipping vertices.
                geometry.select(ground, &state.view, if *is_prediction { 2.0 } else { 1.0 }, patches);
            }
            if frame.edits.surface {
                cascades.forget();
            }
            let StampBindings { stamp_grids, stamp_lists, stamps } = match frame.variant.shading {
                Shading::Direct if state.is_camera() => {
                    cascades.update(recording, frame.scene, &state.view, state.anchor)?
                }
                _ => StampLists::default().upload(recording)?,
            };
            let (lattice, vertex_heights) =
                (recording.binding(&[patches.lattice])?, recording.binding(&patches.heights)?);
            let patches = recording.binding(&patches.instances)?;
            let bindings = TerrainSet { lattice, patches, vertex_heights, stamp_grids, stamp_lists, stamps };
            *set = recording.set(&self.set_layout, &bindings)?;
        }
        Ok(())
    }

    fn is_seen(&self, view: usize) -> bool {
        !self.views[view].patches.instances.is_empty()
    }

    fn is_two_sided(&self) -> bool {
        false
    }

    fn program(&self, purpose: Purpose, variant: Variant) -> Option<Program> {
        let bare = shader!("terrain" / "bare.vert");
        let shaded = if variant.shading == Shading::Direct { variant } else { variant.without_surface() };
        let (vertex, fragment, variant) = match purpose {
            Purpose::Prepass { .. } => (bare, Some(shader!("paging" / "prepass.frag")), variant.without_surface()),
            Purpose::Depth => (bare, None, Variant::PLAIN),
            Purpose::GBuffer => (bare, Some(shader!("terrain" / "gbuffer.frag")), shaded),
            Purpose::Lit { .. } => (shader!("terrain" / "lit.vert"), Some(shader!("terrain" / "lit.frag")), shaded),
        };
        Some(Program { vertex, fragment, depth: DepthUse::Write, variant })
    }

    fn draw(&self, commands: Commands<'_>, layout: &PipelineLayout, view: usize, purpose: Purpose) {
        let InView { patches, set, is_prediction, .. } = &self.views[view];
        commands.bind_sets(layout, OWN_SET, &[*set]);
        self.grids[usize::from(purpose.pixel_scale() < 0.5 && !is_prediction)]
            .draw(commands, 0..patches.instances.len());
    }

    fn count(&self, stats: &mut Stats) {
        let drawn = self.views.iter().filter(|view| !view.is_prediction);
        stats.patches = drawn.map(|view| view.patches.instances.len() as u32).sum();
    }
}
