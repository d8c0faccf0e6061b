use std::sync::Arc;

use ash::vk;
use farfield_world::internal::Cells;

use super::dirty::Dirty;
use crate::error::Result;
use crate::gpu::{Access, Binding, Gpu, Image};
use crate::layout::{MipRegion, MipSet};
use crate::pipelines::{Compute, Recording};
use crate::shaders::Shader;

/// Makes the parts of an image's mips that an edit touched. Blits cannot: where a side is odd, a part of a mip lies
/// over no whole number of the finer one's texels.
pub(super) struct Mips(Compute<MipSet>);

impl Mips {
    /// `shader` is the one for the image's format.
    pub(super) fn new(gpu: &Arc<Gpu>, shader: Shader) -> Result<Self> {
        Compute::new(gpu, shader).map(Self)
    }

    /// `dirty` is what changed in mip 0.
    pub(super) fn update(&mut self, recording: &mut Recording<'_>, image: &Image, mut dirty: Dirty) -> Result<()> {
        let size_of = |mip: usize| image.desc.size.map(|side| (side >> mip).max(1));
        for mip in 1..image.desc.mips as usize {
            let (finer, size) = (size_of(mip - 1), size_of(mip));
            // A texel is read by those whose centres lie within one of its own, and a little is added for rounding.
            let here = |at: [u32; 2], margin: f64| {
                [0, 1].map(|i| (f64::from(at[i]) + margin) * f64::from(size[i]) / f64::from(finer[i]) - 0.5)
            };
            dirty = dirty.map(|cells| Cells::between(here(cells.min, -0.6), here(cells.max, 0.6), size));
            let (samplers, is_integer) = (&recording.shared.samplers, image.desc.format == vk::Format::R32G32_UINT);
            let sampler = if is_integer { samplers.nearest() } else { samplers.clamped(false) };
            let finer = Binding::sampled_mip(image, mip - 1, sampler);
            let set = MipSet { finer, coarser: Binding::written(image, mip) };
            for cells in dirty.rectangles() {
                let [origin, end] = [cells.min, cells.max].map(|corner| corner.map(|c| c as i32));
                let [across, down] = cells.size().map(|side| side.div_ceil(8));
                recording.commands.prepare(&[(image, Access::ComputeMips)], &[]);
                self.0.push(recording, &MipRegion { origin, end });
                self.0.dispatch(recording, &set, [across, down, image.desc.layers.unwrap_or(1)])?;
            }
        }
        Ok(())
    }
}
