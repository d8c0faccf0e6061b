//! The programs and draws of patches, for dry ground here and for whatever else shades them.

use std::ffi::CStr;

use super::class::{Class, Surface};
use super::{Geometry, list_of};
use crate::gpu::{Commands, DepthUse, PipelineLayout, Shader, shader};
use crate::settings::Shading;
use crate::shader_interface::*;
use crate::stats::Stats;
use crate::terrain::interface::{PATCH_CLASSES, PATCH_QUADS, PatchDraw, PatchSet};
use crate::terrain::{Batch, Draw, Drawable, OWN_SET, Phase, Terrain, draw_sets};
use crate::view::{Pass, Program};

/// What differs from one surface to another.
#[derive(Clone, Copy)]
pub(crate) struct PatchShaders {
    pub(crate) label: &'static CStr,
    pub(crate) lit: Shader,
    pub(crate) gbuffer: Shader,
}

/// The batches of the patches that have one surface.
pub(crate) fn patch_batches(surface: Surface, own: PatchShaders, pass: Pass, variant: Variant) -> Vec<Batch> {
    let has_near = variant.has(FEATURE_RELIEF | FEATURE_COVER);
    let may_occur = |class: &Class| (!class.is_holed || variant.has(FEATURE_HOLES)) && (!class.is_near || has_near);
    let mut batches = Vec::new();
    for class @ Class { is_holed, is_near, .. } in Class::all_of(surface).filter(may_occur) {
        let variant = if is_holed { variant } else { variant.without(FEATURE_HOLES) };
        let variant =
            if is_near { variant } else { variant.without(FEATURE_RELIEF | FEATURE_FEW_TAPS | FEATURE_COVER) };
        // With no cache, vertices take their relief and the shade of grass from the surface function.
        let shaped = if variant.shading != Shading::Virtual && is_near { variant } else { variant.without_surface() };
        let shaded = if variant.shading == Shading::Direct { variant } else { shaped };
        let placed =
            if variant.has(FEATURE_RELIEF) { shaped } else { Variant::PLAIN.with(variant.features & FEATURE_HOLES) };
        let (bare, holes) = (shader!("terrain" / "bare.vert"), is_holed.then_some(shader!("terrain" / "holes.frag")));
        let requests = Some(shader!("terrain" / "prepass.frag"));
        let (vertex, fragment, variant) = match pass {
            Pass::Prepass { .. } => (bare, holes.or(requests), shaped),
            Pass::Depth => (bare, holes, placed),
            Pass::Motion { .. } => (bare, Some(shader!("terrain" / "motion.frag")), placed),
            Pass::GBuffer => (shader!("terrain" / "gbuffer.vert"), Some(own.gbuffer), shaded),
            Pass::Lit { .. } => (shader!("terrain" / "lit.vert"), Some(own.lit), shaded),
        };
        let (label, sets) = (own.label, draw_sets::<PatchSet>());
        let program = Program { label, vertex, fragment, sets, depth: DepthUse::Write, variant };
        let phase = if is_near { Phase::NearGround } else { Phase::FarGround };
        let phase = if is_holed { Phase::Holed } else { phase };
        // Relief can turn a morphing sliver over, and a driver that culls before it snaps vertices would leave a pinhole.
        let batch = Batch { name: class.name(), index: class.index(), phase, program, is_two_sided: is_near };
        batches.push(batch);
        // Early tests would write depth over a hole too, so those patches make their requests in a second draw.
        if is_holed && matches!(pass, Pass::Prepass { .. }) {
            let program = Program { fragment: requests, depth: DepthUse::Test, ..program };
            batches.push(Batch { phase: Phase::Background, program, ..batch });
        }
    }
    batches
}

pub(crate) fn has_patches(draw: Draw<'_>) -> bool {
    draw.terrain.geometry.views[draw.view].classes.has(draw.batch)
}

pub(crate) fn draw_patches(commands: Commands<'_>, layout: PipelineLayout, draw: Draw<'_>) {
    let Geometry { grids, views, selection, .. } = &draw.terrain.geometry;
    let in_view = &views[draw.view];
    let grid = usize::from(draw.pass.pixel_scale() < 0.5);
    let offset = (grid * PATCH_CLASSES as usize + draw.batch) * size_of::<PatchDraw>();
    commands.bind_sets(layout, OWN_SET, &[in_view.set]);
    commands.draw_indirect(
        grids[grid].indices(),
        selection.lists(),
        list_of(draw.view, &in_view.lattice).start as usize + offset,
    );
}

/// The patches that no water touches.
pub(crate) struct DryGround;

impl Drawable for DryGround {
    fn batches(&self, pass: Pass, variant: Variant) -> Vec<Batch> {
        let (lit, gbuffer) = (shader!("terrain" / "lit.frag"), shader!("terrain" / "gbuffer.frag"));
        let (own, variant) = (PatchShaders { label: c"terrain", lit, gbuffer }, variant.without(FEATURE_SEA));
        let mut batches = patch_batches(Surface::Dry, own, pass, variant.without(FEATURE_HORIZON));
        if variant.has(FEATURE_HORIZON) {
            batches.extend(patch_batches(Surface::Horizon, own, pass, variant));
        }
        batches
    }

    fn is_seen(&self, draw: Draw<'_>) -> bool {
        has_patches(draw)
    }

    fn draw(&self, commands: Commands<'_>, layout: PipelineLayout, draw: Draw<'_>) {
        draw_patches(commands, layout, draw);
    }

    fn count(&self, terrain: &Terrain, stats: &mut Stats) {
        stats.patches = terrain.geometry.selection.patches;
        stats.triangles += u64::from(stats.patches) * 2 * PATCH_QUADS.pow(2) as u64;
    }
}
