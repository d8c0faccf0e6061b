use std::sync::Arc;

use ash::vk::{Format, ImageUsageFlags as Usage};
use bytemuck::Pod;
use farfield_world::internal::{Cells, Heaviest};
use farfield_world::{Area, World, limits};
use rayon::prelude::*;

use super::dirty::Dirty;
use super::mips::Mips;
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc};
use crate::pipelines::Recording;
use crate::shaders::shader;

/// The splat map on the GPU, in one of two forms. One that is not in use has a single texel that nothing reads.
pub(crate) struct Splat {
    /// A weight for each material, four to a layer.
    pub(crate) layers: Image,
    /// For many materials: the numbers and the weights of each texel's four heaviest.
    pub(crate) heaviest: Image,
    /// For each of the two.
    mips: [Mips; 2],
    outdated: Dirty,
    is_replaced: bool,
}

pub(crate) fn has_many_materials(world: &World) -> bool {
    world.materials().len() > limits::MIXED_MATERIALS
}

fn size_of_splat(world: &World) -> [u32; 2] {
    world.splat().map_or([1, 1], |splat| splat.size())
}

fn create(gpu: &Arc<Gpu>, world: &World) -> Result<[Image; 2]> {
    let (size, usage) = (size_of_splat(world), Usage::SAMPLED | Usage::STORAGE);
    let count = world.splat().map_or(1, |splat| splat.layers().len().min(limits::MIXED_MATERIALS / 4));
    let (layered, count, ranked) = if has_many_materials(world) { ([1, 1], 1, size) } else { (size, count, [1, 1]) };
    let layers = ImageDesc::new("splat map", Format::R8G8B8A8_UNORM, layered, usage).mipped().array(count);
    let heaviest = ImageDesc::new("splat map of the heaviest", Format::R32G32_UINT, ranked, usage).mipped();
    Ok([Image::new(gpu, layers)?, Image::new(gpu, heaviest)?])
}

impl Splat {
    pub(super) fn new(gpu: &Arc<Gpu>, world: &World) -> Result<Self> {
        let [layers, heaviest] = create(gpu, world)?;
        let mips = [
            Mips::new(gpu, shader!("terrain" / "splat_mip.comp"))?,
            Mips::new(gpu, shader!("terrain" / "heaviest_mip.comp"))?,
        ];
        Ok(Self { layers, heaviest, mips, outdated: Dirty::all(size_of_splat(world)), is_replaced: false })
    }

    /// Of the form that is in use.
    pub(super) fn size(&self) -> [u32; 2] {
        self.layers.desc.size.max(self.heaviest.desc.size)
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
            let [layers, heaviest] = create(recording.gpu(), world)?;
            self.outdated = Dirty::all(size_of_splat(world));
            recording.frame.retire(std::mem::replace(&mut self.layers, layers));
            recording.frame.retire(std::mem::replace(&mut self.heaviest, heaviest));
        }
        let changed = std::mem::take(&mut self.outdated);
        let Some(splat) = world.splat().filter(|_| !changed.rectangles().is_empty()) else { return Ok(()) };
        let (is_many, materials) = (has_many_materials(world), world.materials().len());
        let (map, first) = (if is_many { &self.heaviest } else { &self.layers }, |pixels: &Cells, row: u32| {
            (row * splat.size()[0] + pixels.min[0]) as usize
        });
        recording.pass(c"upload splat", |recording| {
            recording.commands.prepare(&[(map, Access::CopyTo)], &[]);
            for pixels in changed.rectangles() {
                if is_many {
                    upload(recording, map, 0, pixels, |line: &mut [[[u8; 4]; 2]], row| {
                        for (texel, pixel) in line.iter_mut().zip(first(pixels, row)..) {
                            let Heaviest { materials, weights } = splat.heaviest_at(pixel, materials);
                            *texel = [materials, weights];
                        }
                    })?;
                    continue;
                }
                for (index, layer) in (0..map.desc.layers.unwrap_or(1)).zip(splat.layers()) {
                    upload(recording, map, index, pixels, |line: &mut [[u8; 4]], row| {
                        line.copy_from_slice(&layer[first(pixels, row)..][..line.len()]);
                    })?;
                }
            }
            self.mips[usize::from(is_many)].update(recording, map, changed)
        })
    }
}

/// `fill` is given each row's texels and its number.
fn upload<T: Pod + Send>(
    recording: &mut Recording<'_>,
    map: &Image,
    layer: u32,
    pixels: &Cells,
    fill: impl Fn(&mut [T], u32) + Sync,
) -> Result<()> {
    let [width, height] = pixels.size().map(|side| side as usize);
    let (staged, texels) = recording.reserve::<T>(width * height)?;
    texels.par_chunks_mut(width).zip(pixels.rows()).with_min_len(64).for_each(|(line, row)| fill(line, row));
    recording.commands.copy_to_image(staged, map, layer, pixels.min, pixels.size());
    Ok(())
}
