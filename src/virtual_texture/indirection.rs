use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use farfield_paging::bits::{LEVEL_SHIFT, NO_LEVEL};
use farfield_paging::{Fill, INDIRECTION_ORDER};

use super::interface::{FillData, FillSet};
use crate::error::Result;
use crate::gpu::{Access, Binding, Gpu, Image, ImageDesc, PipelineDesc, Recording, shader};

/// One workgroup fills at most a square of this side.
const WORKGROUP_SIDE: u32 = 64;
/// The fewest workgroups in a dispatch that a device may allow.
const MAX_WORKGROUPS: usize = 65_535;

/// The indirection texture. The CPU keeps no copy: it sends squares to fill, at 16 bytes each whatever their size.
pub(crate) struct Indirection {
    pub(crate) image: Image,
    is_cleared: bool,
    pieces: Vec<FillData>,
}

impl Indirection {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let size = [1 << INDIRECTION_ORDER; 2];
        let desc = ImageDesc::new("indirection", vk::Format::R32_UINT, size, Usage::SAMPLED | Usage::STORAGE);
        Ok(Self { image: Image::new(gpu, desc.mipped())?, is_cleared: false, pieces: Vec::new() })
    }

    /// `fills` are sorted by mip. None overlap, so the dispatches need no barriers between them.
    pub(crate) fn write(&mut self, recording: &mut Recording<'_>, fills: &[Fill]) -> Result<()> {
        if fills.is_empty() && self.is_cleared {
            return Ok(());
        }
        recording.pass(c"indirection", |recording| {
            if !std::mem::replace(&mut self.is_cleared, true) {
                recording.commands.prepare(&[(&self.image, Access::CopyTo)], &[]);
                recording.commands.clear(&self.image, vk::ClearColorValue { uint32: [NO_LEVEL << LEVEL_SHIFT; 4] });
            }
            recording.commands.prepare(&[(&self.image, Access::ComputeWrite)], &[]);
            for fills in fills.chunk_by(|a, b| a.mip == b.mip) {
                let indirection = Binding::mip(&self.image, fills[0].mip.into());
                self.pieces.clear();
                self.pieces.extend(fills.iter().flat_map(split));
                for pieces in self.pieces.chunks(MAX_WORKGROUPS) {
                    let set = FillSet { fills: recording.binding(pieces)?, indirection };
                    let set = recording.set(&set)?;
                    recording.dispatch_with(&fill_pipeline(), &[set], &0, [pieces.len() as u32, 1, 1])?;
                }
            }
            Ok(())
        })
    }
}

pub(super) fn fill_pipeline() -> PipelineDesc {
    PipelineDesc::compute::<FillSet>(shader!("virtual_texture" / "fill.comp"))
}

fn split(fill: &Fill) -> impl Iterator<Item = FillData> {
    let side = fill.side.min(WORKGROUP_SIDE);
    let across = fill.side / side;
    (0..across * across).map(move |index| {
        let origin = [fill.origin[0] + index % across * side, fill.origin[1] + index / across * side];
        FillData { origin: origin.map(|c| c as i32), side, entry: fill.entry.0 }
    })
}
