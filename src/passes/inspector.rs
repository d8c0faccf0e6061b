//! Shows a cache, or a mip of the indirection texture.

use std::sync::Arc;

use ash::vk;
use farfield_paging::INDIRECTION_ORDER;

use super::caches::Caches;
use crate::error::{Error, Result, check_range};
use crate::gpu::{Binding, DepthUse, Gpu, Raster, SetLayout};
use crate::layout::{CHANNELS, DrawConstants, INSPECT_INDIRECTION, InspectSet};
use crate::pipelines::{Graphics, Program, Recording, Shared, Variant};
use crate::shaders::shader;
use crate::stats::Inspection;
use crate::target::Target;

pub(crate) struct InspectionJob<'a> {
    pub(crate) subject: Inspection,
    pub(crate) area: vk::Rect2D,
    pub(crate) target: &'a Target,
}

pub(crate) struct Inspector {
    pipelines: Graphics,
    set_layout: SetLayout<InspectSet>,
}

impl Inspector {
    pub(crate) fn new(gpu: &Arc<Gpu>, shared: &Shared) -> Result<Self> {
        let set_layout = SetLayout::new(gpu)?;
        Ok(Self { pipelines: Graphics::new(gpu, "inspection", shared, &[set_layout.raw()])?, set_layout })
    }

    /// `sets` are the sampling and world sets.
    pub(crate) fn draw(
        &mut self,
        recording: &mut Recording<'_>,
        sets: [vk::DescriptorSet; 2],
        caches: &Caches,
        job: InspectionJob<'_>,
    ) -> Result<()> {
        let InspectionJob { subject, area: vk::Rect2D { offset, extent }, target } = job;
        if !target.is_lit() || offset.x.min(offset.y) < 0 || extent.width.min(extent.height) == 0 {
            return Err(Error::InvalidTarget { reason: "an inspection needs a lit target, and a rectangle inside it" });
        }
        let cache = |channel: usize| (channel, CHANNELS[channel].content as i32);
        let (channel, subject) = match subject {
            Inspection::AlbedoCache => cache(0),
            Inspection::NormalCache => cache(1),
            Inspection::MaterialCache => cache(2),
            Inspection::Indirection { mip } => {
                check_range("the mip to inspect", mip, 0.0, INDIRECTION_ORDER.into())?;
                (0, INSPECT_INDIRECTION + mip as i32)
            }
        };
        let (vertex, fragment) = (shader!("common" / "screen.vert"), Some(shader!("paging" / "inspect.frag")));
        let program = Program { vertex, fragment, depth: DepthUse::Ignore, variant: Variant::PLAIN };
        let raster = Raster::covering([offset.x as u32, offset.y as u32], [extent.width, extent.height]);
        let constants = DrawConstants { subject, tiles_written: caches.tiles_written as i32, ..Default::default() };
        recording.group(c"Farfield inspection", |recording| {
            let cache = Binding::sampled(&caches.images[channel], recording.shared.samplers.clamped(false));
            let set = recording.set(&self.set_layout, &InspectSet { cache })?;
            self.pipelines.bind(recording, program, target, &raster)?;
            recording.commands.bind_sets(&self.pipelines.layout, 0, &[sets[0], sets[1], set]);
            recording.commands.push(&self.pipelines.layout, &constants);
            recording.commands.draw_triangle();
            Ok(())
        })
    }
}
