use std::sync::Arc;

use ash::vk::{Format, ImageUsageFlags as Usage};
use farfield_world::internal::{Cells, Heaviest};
use farfield_world::{Area, World, limits};
use rayon::prelude::*;

use super::dirty::Dirty;
use super::mips;
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Recording, shader};

/// The splat map on the GPU.
pub(crate) struct Splat {
    /// A weight for each material, four to a layer. Of many materials: the numbers of each texel's four heaviest in
    /// one layer, and their weights in the next.
    pub(crate) map: Image,
    outdated: Dirty,
    is_replaced: bool,
}

pub(crate) fn has_many_materials(world: &World) -> bool {
    world.materials().len() > limits::MIXED_MATERIALS
}

impl Splat {
    pub(super) fn new(gpu: &Arc<Gpu>, world: &World) -> Result<Self> {
        let (size, layers) = world.splat().map_or(([1, 1], 1), |splat| (splat.size(), splat.layers().len()));
        let layers = if has_many_materials(world) { 2 } else { layers.min(limits::MIXED_MATERIALS / 4) };
        let desc = ImageDesc::new("splat map", Format::R8G8B8A8_UNORM, size, Usage::SAMPLED | Usage::STORAGE);
        Ok(Self { map: Image::new(gpu, desc.mipped().array(layers))?, outdated: Dirty::all(size), is_replaced: false })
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
        if self.is_replaced {
            let new = Self::new(recording.gpu(), world)?;
            recording.frame.retire(std::mem::replace(self, new));
        }
        let changed = std::mem::take(&mut self.outdated);
        let Some(splat) = world.splat().filter(|_| !changed.rectangles().is_empty()) else { return Ok(()) };
        let (is_many, materials) = (has_many_materials(world), world.materials().len());
        let layers: Vec<_> = splat.layers().collect();
        let fill = |line: &mut [[u8; 4]], layer: usize, first: usize| match is_many {
            true => line.iter_mut().zip(first..).for_each(|(texel, pixel)| {
                let Heaviest { materials, weights } = splat.heaviest_at(pixel, materials);
                *texel = [materials, weights][layer];
            }),
            false => line.copy_from_slice(&layers[layer][first..][..line.len()]),
        };
        recording.pass(c"upload splat", |recording| {
            recording.commands.prepare(&[(&self.map, Access::CopyTo)], &[]);
            for pixels in changed.rectangles() {
                let [width, height] = pixels.size().map(|side| side as usize);
                for layer in 0..self.map.desc.layers.unwrap_or(1) {
                    let (staged, texels) = recording.reserve(width * height)?;
                    texels.par_chunks_mut(width).zip(pixels.rows()).with_min_len(64).for_each(|(line, row)| {
                        fill(line, layer as usize, (row * splat.size()[0] + pixels.min[0]) as usize);
                    });
                    recording.commands.copy_to_image(staged, &self.map, layer, pixels.min, pixels.size());
                }
            }
            let shader =
                if is_many { shader!("terrain" / "heaviest_mip.comp") } else { shader!("terrain" / "splat_mip.comp") };
            mips::update(recording, shader, &self.map, changed)
        })
    }
}
