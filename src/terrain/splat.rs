use std::sync::Arc;

use ash::vk::{Format, ImageUsageFlags as Usage};
use farfield_world::internal::Cells;
use farfield_world::{Area, World};

use super::dirty::Dirty;
use super::mips::Mips;
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc};
use crate::pipelines::Recording;
use crate::shaders::shader;

/// The splat map on the GPU. A world without one has a single texel that nothing reads.
pub(crate) struct Splat {
    pub(crate) map: Image,
    mips: Mips,
    outdated: Dirty,
    is_replaced: bool,
}

fn create(gpu: &Arc<Gpu>, world: &World) -> Result<Image> {
    let (size, layers) = world.splat().map_or(([1, 1], 1), |splat| (splat.size(), splat.layers().len()));
    let desc = ImageDesc::new("splat map", Format::R8G8B8A8_UNORM, size, Usage::SAMPLED | Usage::STORAGE);
    Image::new(gpu, desc.mipped().array(layers))
}

impl Splat {
    pub(super) fn new(gpu: &Arc<Gpu>, world: &World) -> Result<Self> {
        let (map, mips) = (create(gpu, world)?, Mips::new(gpu, shader!("terrain" / "splat_mip.comp"))?);
        Ok(Self { outdated: Dirty::all(map.desc.size), map, mips, is_replaced: false })
    }

    pub(super) fn note_layout(&mut self) {
        self.is_replaced = true;
    }

    /// Returns the ground whose weights depend on these pixels.
    pub(super) fn note_paint(&mut self, world: &World, pixels: Cells) -> Option<Area> {
        self.outdated.add(pixels);
        let splat = world.splat()?;
        Some(splat.area_of(pixels.grown(1, splat.size()), world.heights().world_size()))
    }

    pub(super) fn update(&mut self, recording: &mut Recording<'_>, world: &World) -> Result<()> {
        if std::mem::take(&mut self.is_replaced) {
            let map = create(recording.gpu(), world)?;
            self.outdated = Dirty::all(map.desc.size);
            recording.frame.retire(std::mem::replace(&mut self.map, map));
        }
        let changed = std::mem::take(&mut self.outdated);
        let Some(splat) = world.splat().filter(|_| !changed.rectangles().is_empty()) else { return Ok(()) };
        recording.pass(c"upload splat", |recording| {
            recording.commands.prepare(&[(&self.map, Access::CopyTo)], &[]);
            for pixels in changed.rectangles() {
                let [width, height] = pixels.size().map(|side| side as usize);
                for (index, layer) in (0..).zip(splat.layers()) {
                    let (staged, texels) = recording.reserve::<[u8; 4]>(width * height)?;
                    for (line, row) in texels.chunks_mut(width).zip(pixels.rows()) {
                        line.copy_from_slice(&layer[(row * splat.size()[0] + pixels.min[0]) as usize..][..width]);
                    }
                    recording.commands.copy_to_image(staged, &self.map, index, pixels.min, pixels.size());
                }
            }
            self.mips.update(recording, &self.map, changed)
        })
    }
}
