//! Shows a cache, or a mip of the indirection texture.

use ash::vk;
use farfield_paging::INDIRECTION_ORDER;

use super::VirtualTexture;
use super::interface::INSPECT_INDIRECTION;
use crate::error::{Error, Result, check_range};
use crate::gpu::{DepthUse, Raster, Recording, Set, shader};
use crate::shader_interface::{COVER, DrawConstants, RELIEF, SamplingSet, Variant, WorldSet};
use crate::stats::Inspection;
use crate::view::{Program, Target, ViewState};

impl VirtualTexture {
    pub(crate) fn draw_inspection(
        &self,
        recording: &mut Recording<'_>,
        state: &ViewState,
        subject: Inspection,
        vk::Rect2D { offset, extent }: vk::Rect2D,
        target: &Target,
    ) -> Result<()> {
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
        let is_unused = !self.caches.has_coarse && subject >= RELIEF as i32;
        let (vertex, fragment) = (shader!("view" / "screen.vert"), Some(shader!("virtual_texture" / "inspect.frag")));
        let (label, sets) = (c"inspection", &[SamplingSet::DESC, WorldSet::DESC]);
        let program = Program { label, vertex, fragment, sets, depth: DepthUse::Ignore, variant: Variant::PLAIN };
        let raster = Raster::covering([offset.x as u32, offset.y as u32], [extent.width, extent.height]);
        let constants = DrawConstants {
            subject,
            tiles_written: if is_unused { 0 } else { self.caches.tiles_written as i32 },
            ..Default::default()
        };
        recording.group(c"Farfield inspection", |recording| {
            let layout = program.bind(recording, target, &raster)?;
            recording.commands.bind_sets(layout, 0, &state.sets[..2]);
            recording.commands.push(layout, &constants);
            recording.commands.draw_triangle();
            Ok(())
        })
    }
}
