use farfield_world::internal::Cells;

use super::dirty::Dirty;
use crate::error::Result;
use crate::gpu::{Access, Binding, Image, Recording, Shader};
use crate::terrain::interface::{MipRegion, MipSet};

/// Makes the parts of an image's mips that an edit touched. Blits cannot: where a side is odd, a part of a mip lies
/// over no whole number of the finer one's texels.
///
/// `shader` is the one for the image's format, and `dirty` is what changed in mip 0.
pub(super) fn update(recording: &mut Recording<'_>, shader: Shader, image: &Image, mut dirty: Dirty) -> Result<()> {
    let size_of = |mip: usize| image.desc.size.map(|side| (side >> mip).max(1));
    for mip in 1..image.desc.mips as usize {
        let (finer, size) = (size_of(mip - 1), size_of(mip));
        // A texel is read by those whose centres lie within one of its own, and a little is added for rounding.
        let here = |at: [u32; 2], margin: f64| {
            [0, 1].map(|i| (f64::from(at[i]) + margin) * f64::from(size[i]) / f64::from(finer[i]) - 0.5)
        };
        dirty = dirty.map(|cells| Cells::between(here(cells.min, -0.6), here(cells.max, 0.6), size));
        let set =
            MipSet { finer: Binding::mip(image, mip - 1), clamped: Binding::Fixed, coarser: Binding::mip(image, mip) };
        for cells in dirty.rectangles() {
            let [origin, end] = [cells.min, cells.max].map(|corner| corner.map(|c| c as i32));
            let [across, down] = cells.size().map(|side| side.div_ceil(8));
            recording.commands.prepare(&[(image, Access::ComputeMips)], &[]);
            recording.dispatch(
                shader,
                &set,
                &MipRegion { origin, end },
                [across, down, image.desc.layers.unwrap_or(1)],
            )?;
        }
    }
    Ok(())
}
