use std::sync::Arc;

use ash::vk;
use farfield_world::internal::Cells;
use farfield_world::{Area, World};

use crate::error::{Result, check_range};
use crate::gpu::{Access, Gpu, Image, ImageDesc};
use crate::pipelines::Recording;

/// The splat map on the GPU. A world without one has a single texel that nothing reads.
pub(crate) struct Splat {
    pub(crate) map: Image,
    outdated: Option<Cells>,
    is_replaced: bool,
}

fn create(gpu: &Arc<Gpu>, world: &World) -> Result<Image> {
    let (size, layers) = world.splat().map_or(([1, 1], 1), |splat| (splat.size(), splat.layers().len()));
    check_range("the splat map's side", size[0].max(size[1]), 1.0, gpu.support.limits.max_image_dimension2_d.into())?;
    let desc = ImageDesc::new("splat map", vk::Format::R8G8B8A8_UNORM, size, vk::ImageUsageFlags::SAMPLED);
    Image::new(gpu, desc.mipped().array(layers))
}

impl Splat {
    pub(super) fn new(gpu: &Arc<Gpu>, world: &World) -> Result<Self> {
        let map = create(gpu, world)?;
        Ok(Self { outdated: Some(Cells::all(map.desc.size)), map, is_replaced: false })
    }

    pub(super) fn note_layout(&mut self) {
        self.is_replaced = true;
    }

    /// Returns the ground whose weights depend on these pixels.
    pub(super) fn note_paint(&mut self, world: &World, pixels: Cells) -> Option<Area> {
        self.outdated = Some(self.outdated.map_or(pixels, |earlier| earlier.union(&pixels)));
        let splat = world.splat()?;
        Some(splat.area_of(pixels.grown(1, splat.size()), world.heights().world_size()))
    }

    pub(super) fn update(&mut self, recording: &mut Recording<'_>, world: &World) -> Result<()> {
        if std::mem::take(&mut self.is_replaced) {
            let map = create(recording.gpu(), world)?;
            self.outdated = Some(Cells::all(map.desc.size));
            recording.frame.retire(std::mem::replace(&mut self.map, map));
        }
        let (Some(pixels), Some(splat)) = (self.outdated.take(), world.splat()) else { return Ok(()) };
        recording.pass(c"upload splat", |recording| {
            recording.commands.prepare(&[(&self.map, Access::CopyTo)], &[]);
            let [width, height] = pixels.size().map(|side| side as usize);
            for (index, layer) in (0..).zip(splat.layers()) {
                let (staged, texels) = recording.reserve::<[u8; 4]>(width * height)?;
                for (line, row) in texels.chunks_mut(width).zip(pixels.rows()) {
                    line.copy_from_slice(&layer[(row * splat.size()[0] + pixels.min[0]) as usize..][..width]);
                }
                recording.commands.copy_to_image(staged, &self.map, index, pixels.min, pixels.size());
            }
            recording.commands.generate_mips(&self.map, 0..splat.layers().len() as u32);
            Ok(())
        })
    }
}
