//! The things that are drawn, one module each, behind one interface. The prepass and shading both draw them all.

mod cameras;
mod cascades;
mod cover;
mod interface;
mod props;
mod sky;
mod terrain;

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;

use self::cameras::{Camera, Cameras};
use self::interface::{Draw, Layer};
pub(crate) use self::interface::{Frame, Purpose};
use crate::error::Result;
use crate::gpu::{DepthUse, Gpu, Raster};
use crate::layout::{DrawConstants, FEATURE_SUBMERGED};
use crate::pipelines::{Graphics, Recording, Shared, Variant};
use crate::settings::DebugView;
use crate::stats::Stats;
use crate::target::Target;

/// For which view the layers are drawn, and where.
pub(crate) struct DrawJob<'a> {
    pub(crate) view: usize,
    pub(crate) purpose: Purpose,
    pub(crate) variant: Variant,
    pub(crate) target: &'a Target,
    pub(crate) raster: Raster,
}

impl DrawJob<'_> {
    fn draws(&self, layer: &dyn Layer) -> impl Iterator<Item = Draw> + use<> {
        let Self { view, purpose, .. } = *self;
        (0..layer.parts().len()).map(move |part| Draw { view, part, purpose })
    }
}

struct Entry {
    label: &'static CStr,
    layer: Box<dyn Layer>,
    pipelines: Graphics,
}

pub(crate) struct Layers {
    entries: Vec<Entry>,
    cameras: Cameras,
}

impl Layers {
    pub(crate) fn new(gpu: &Arc<Gpu>, shared: &Shared) -> Result<Self> {
        let cameras = Cameras::new(gpu)?;
        // In drawing order. The sky follows all that is opaque, so that it is shaded only where nothing covers it.
        let layers: [(&CStr, Box<dyn Layer>); _] = [
            (c"globes and panels", Box::new(props::Props::new(gpu, props::Part::Surfaces)?)),
            (c"cover", Box::new(cover::CoverLayer::new(gpu, shared, cameras.layout.raw())?)),
            (c"terrain", Box::new(terrain::Terrain::new(gpu)?)),
            (c"sky", Box::new(sky::Sky)),
            (c"atmospheres", Box::new(props::Props::new(gpu, props::Part::Air)?)),
        ];
        let entry = |(label, layer): (&'static CStr, Box<dyn Layer>)| {
            let sets: Vec<_> = [cameras.layout.raw()].into_iter().chain(layer.set_layout()).collect();
            Ok(Entry {
                label,
                layer,
                pipelines: Graphics::new(gpu, label.to_str().unwrap_or_default(), shared, &sets)?,
            })
        };
        Ok(Self { entries: layers.into_iter().map(entry).collect::<Result<_>>()?, cameras })
    }

    /// Chooses and uploads what each view draws.
    pub(crate) fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        self.cameras.prepare(recording, frame)?;
        let frame = Frame { sets: &self.cameras.all.iter().map(|camera| camera.sets).collect::<Vec<_>>(), ..*frame };
        self.entries.iter_mut().try_for_each(|entry| entry.layer.prepare(recording, &frame))
    }

    pub(crate) fn draw(&mut self, recording: &mut Recording<'_>, job: &DrawJob<'_>) -> Result<()> {
        let Camera { sets, far_depth, is_submerged } = self.cameras.all[job.view];
        let is_lit = matches!(job.purpose, Purpose::Lit { .. }) && job.variant.debug_view == DebugView::Lit;
        let variant = job.variant.with(if is_submerged { FEATURE_SUBMERGED } else { 0 });
        let variant = variant.with(if is_lit { self.cameras.light_features } else { 0 });
        let constants = DrawConstants { far_depth, pixel_scale: job.purpose.pixel_scale(), ..DrawConstants::default() };
        for Entry { label, layer, pipelines } in &mut self.entries {
            for draw in job.draws(layer.as_ref()).filter(|&draw| layer.is_seen(draw)) {
                let Some(program) = layer.program(draw, variant) else { continue };
                let mut raster = job.raster;
                if layer.is_two_sided(draw) {
                    raster.cull = vk::CullModeFlags::NONE;
                }
                if program.depth == DepthUse::Write {
                    (raster.depth_bias, raster.stencil_mark) = (job.target.depth_bias(), job.target.stencil_mark);
                }
                recording.group(label, |recording| {
                    pipelines.bind(recording, program, job.target, &raster)?;
                    recording.commands.bind_sets(&pipelines.layout, 0, &sets);
                    recording.commands.push(&pipelines.layout, &constants);
                    layer.draw(recording.commands, &pipelines.layout, draw);
                    Ok(())
                })?;
            }
        }
        Ok(())
    }

    /// Creates the pipelines that `job` would use, calling `announce` with each one's name first.
    pub(crate) fn create_pipelines(
        &mut self,
        gpu: &Arc<Gpu>,
        shared: &Shared,
        job: &DrawJob<'_>,
        mut announce: impl FnMut(&str),
    ) -> Result<()> {
        for Entry { label, layer, pipelines } in &mut self.entries {
            for draw in job.draws(layer.as_ref()) {
                let Some(program) = layer.program(draw, job.variant) else { continue };
                announce(format!("{} {}", label.to_string_lossy(), layer.parts()[draw.part]).trim_end());
                pipelines.get(gpu, &shared.shaders, program, job.target)?;
            }
            layer.create_pipeline(gpu, shared, job.variant, &mut announce)?;
        }
        Ok(())
    }

    pub(crate) fn lights_were_dropped(&self) -> bool {
        self.cameras.lights_were_dropped
    }

    pub(crate) fn count(&self, stats: &mut Stats) {
        self.entries.iter().for_each(|entry| entry.layer.count(stats));
    }
}
