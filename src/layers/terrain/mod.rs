//! The ground, as instanced patches.

mod detail;
mod horizon;
mod known;
mod part;
mod patches;

use std::sync::Arc;

use ash::vk;

use self::part::Part;
use self::patches::{Geometry, Patches};
use super::interface::{Draw, Frame, Layer, OWN_SET, Purpose};
use crate::error::Result;
use crate::gpu::{Commands, DepthUse, Gpu, Grid, PipelineLayout, SetLayout};
use crate::layout::*;
use crate::pipelines::{Program, Recording, Variant};
use crate::settings::Shading;
use crate::shaders::shader;
use crate::stats::Stats;

#[derive(Default)]
struct InView {
    patches: Patches,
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
        let (world, dressing) = (&frame.scene.world, &frame.scene.dressing);
        self.grids.iter_mut().try_for_each(|grid| grid.upload_once(recording))?;
        self.geometry.take_if(|geometry| frame.edits.is_replaced || !geometry.suits(world.heights(), dressing));
        let create = || Geometry::new(world.heights(), dressing, frame.settings.geometry_error());
        let geometry = self.geometry.get_or_insert_with(create);
        geometry.note_edits(world.heights(), frame.edits);
        self.views.resize_with(frame.views.len(), InView::default);

        for (InView { patches, set, is_prediction }, state) in self.views.iter_mut().zip(frame.views) {
            *is_prediction = state.is_prediction();
            if state.is_changed && frame.scene.layout.is_some() {
                // A prediction is only ever drawn small, and half the detail costs the CPU far less than skipping vertices.
                geometry.select(world, dressing, &state.view, if *is_prediction { 2.0 } else { 1.0 }, patches);
            }
            let (lattice, vertex_heights) =
                (recording.binding(&[patches.lattice])?, recording.binding(&patches.heights)?);
            let patches = recording.binding(&patches.instances)?;
            *set = recording.set(&self.set_layout, &TerrainSet { lattice, patches, vertex_heights })?;
        }
        Ok(())
    }

    fn parts(&self) -> &'static [&'static str] {
        &Part::DRAWS
    }

    fn is_seen(&self, draw: Draw) -> bool {
        !self.views[draw.view].patches.part(Part::drawn_at(draw.part)).is_empty()
    }

    /// Relief can turn a morphing sliver over, and a driver that culls before it snaps vertices would leave a pinhole.
    fn is_two_sided(&self, draw: Draw) -> bool {
        Part::drawn_at(draw.part).is_near
    }

    fn program(&self, draw: Draw, variant: Variant) -> Option<Program> {
        let (Part { is_holed, is_near, is_margin }, is_again) = (Part::drawn_at(draw.part), draw.part >= Part::COUNT);
        if is_holed && !variant.has(FEATURE_HOLES) || is_again && !matches!(draw.purpose, Purpose::Prepass { .. }) {
            return None;
        }
        let variant = if is_holed { variant } else { variant.without(FEATURE_HOLES) };
        let variant =
            if is_near { variant } else { variant.without(FEATURE_RELIEF | FEATURE_FEW_TAPS | FEATURE_COVER) };
        let variant = match is_margin {
            true => variant.with(FEATURE_MARGIN),
            false => variant.without(FEATURE_SEA | FEATURE_HORIZON),
        };
        // With no cache, vertices take their relief and the shade of grass from the surface function.
        let shaped = match variant.shading != Shading::Virtual && variant.has(FEATURE_RELIEF | FEATURE_COVER) {
            true => variant,
            false => variant.without_surface(),
        };
        let shaded = if variant.shading == Shading::Direct { variant } else { shaped };
        let placed = match variant.has(FEATURE_RELIEF) {
            true => shaped,
            false => Variant::PLAIN.with(variant.features & FEATURE_HOLES),
        };
        let (bare, holes) = (shader!("terrain" / "bare.vert"), is_holed.then_some(shader!("terrain" / "holes.frag")));
        let (vertex, fragment, variant) = match draw.purpose {
            Purpose::Prepass { .. } if is_holed && !is_again => (bare, holes, shaped),
            Purpose::Prepass { .. } => (bare, Some(shader!("paging" / "prepass.frag")), shaped),
            Purpose::Depth => (bare, holes, placed),
            Purpose::Motion { .. } => (bare, Some(shader!("terrain" / "motion.frag")), placed),
            Purpose::GBuffer => {
                (shader!("terrain" / "gbuffer.vert"), Some(shader!("terrain" / "gbuffer.frag")), shaded)
            }
            Purpose::Lit { .. } => (shader!("terrain" / "lit.vert"), Some(shader!("terrain" / "lit.frag")), shaded),
        };
        Some(Program { vertex, fragment, depth: if is_again { DepthUse::Test } else { DepthUse::Write }, variant })
    }

    fn draw(&self, commands: Commands<'_>, layout: &PipelineLayout, draw: Draw) {
        let InView { patches, set, is_prediction } = &self.views[draw.view];
        commands.bind_sets(layout, OWN_SET, &[*set]);
        let grid = &self.grids[usize::from(draw.purpose.pixel_scale() < 0.5 && !is_prediction)];
        grid.draw(commands, patches.part(Part::drawn_at(draw.part)));
    }

    fn count(&self, stats: &mut Stats) {
        let drawn = self.views.iter().filter(|view| !view.is_prediction);
        stats.patches = drawn.map(|view| view.patches.instances.len() as u32).sum();
        stats.triangles += u64::from(stats.patches) * 2 * detail::PATCH_QUADS.pow(2) as u64;
    }
}
