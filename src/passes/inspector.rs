//! Shows a cache, or a mip of the indirection texture.

use std::sync::Arc;

use ash::vk;
use farfield_paging::INDIRECTION_ORDER;

use super::caches::Caches;
use crate::error::{Error, Result, check_range};
use crate::gpu::{DepthUse, Gpu, Raster};
use crate::layout::{COVER, DrawConstants, INSPECT_INDIRECTION, RELIEF};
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
}

impl Inspector {
    pub(crate) fn new(gpu: &Arc<Gpu>, shared: &Shared) -> Result<Self> {
        Ok(Self { pipelines: Graphics::new(gpu, "inspection", shared, &[])? })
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
        let subject = match subject {
            Inspection::AlbedoCache => 0,
            Inspection::NormalCache => 1,
            Inspection::MaterialCache => 2,
            Inspection::ReliefCache => RELIEF as i32,
            Inspection::CoverCache => COVER as i32,
            Inspection::Indirection { mip } => {
                check_range("the mip to inspect", mip, 0.0, INDIRECTION_ORDER.into())?;
                INSPECT_INDIRECTION + mip as i32
            }
        };
        let is_unused = !caches.has_coarse && subject >= RELIEF as i32;
        let (vertex, fragment) = (shader!("common" / "screen.vert"), Some(shader!("paging" / "inspect.frag")));
        let program = Program { vertex, fragment, depth: DepthUse::Ignore, variant: Variant::PLAIN };
        let raster = Raster::covering([offset.x as u32, offset.y as u32], [extent.width, extent.height]);
        let constants = DrawConstants {
            subject,
            tiles_written: if is_unused { 0 } else { caches.tiles_written as i32 },
            ..Default::default()
        };
        recording.group(c"Farfield inspection", |recording| {
            self.pipelines.bind(recording, program, target, &raster)?;
            recording.commands.bind_sets(&self.pipelines.layout, 0, &sets);
            recording.commands.push(&self.pipelines.layout, &constants);
            recording.commands.draw_triangle();
            Ok(())
        })
    }
}
