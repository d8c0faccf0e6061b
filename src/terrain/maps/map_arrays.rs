use std::sync::Arc;

use ash::vk;
use farfield_world::Maps;
use farfield_world::internal::{Packed, Usage, srgb_to_linear};
use rayon::prelude::*;

use super::compressed_maps::CompressedMaps;
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Recording};

/// Texels in all layers of one array. Many images share it by each being smaller.
const TEXEL_BUDGET: usize = 1 << 26;
/// Decal arrays grow by this many layers, so that adding an image seldom uploads the others again.
const SPARE_LAYERS: usize = 8;

/// What is known of a layer as a whole.
#[derive(Debug, Clone, Copy)]
pub(super) struct Summary {
    /// Linear albedo, and height.
    pub(super) mean: [f32; 4],
    /// The variance of the normal's tilt.
    pub(super) bumpiness: f32,
    pub(super) has_relief: bool,
}

impl Summary {
    fn of(packed: &Packed) -> Self {
        // An odd stride meets every column of an image whose side is a power of two.
        let stride = packed.color.len() >> 14 | 1;
        let texels = packed.color.iter().step_by(stride);
        let linear = |&[r, g, b, a]: &[u8; 4]| {
            glam::vec4(srgb_to_linear(r), srgb_to_linear(g), srgb_to_linear(b), f32::from(a) / 255.0)
        };
        let mean = texels.clone().map(linear).sum::<glam::Vec4>() / texels.len() as f32;
        let tilts = packed.detail.iter().step_by(stride).map(|&[x, y, ..]| glam::vec2(x.into(), y.into()) / 127.0);
        let mean_tilt = tilts.clone().sum::<glam::Vec2>() / tilts.len() as f32;
        let bumpiness = tilts.map(|tilt| tilt.distance_squared(mean_tilt)).sum::<f32>() / texels.len() as f32;
        Self {
            mean: mean.to_array(),
            bumpiness,
            has_relief: texels.into_iter().any(|texel| texel[3] != packed.color[0][3]),
        }
    }
}

/// The maps of all materials, or of all decals, as two texture arrays: that needs no descriptor indexing.
pub(crate) struct MapArrays {
    /// Colours and details.
    plain: [Image; 2],
    /// The same again, made only for `direct` shading.
    compressed: Option<CompressedMaps>,
    /// Decals' heights, at half the side. It is one texel until some decal has relief.
    pub(crate) heights: Image,
    keeps_heights: bool,
    usage: Usage,
    max_side: u32,
    /// One for each layer that is uploaded.
    summaries: Vec<Summary>,
}

fn create(gpu: &Arc<Gpu>, usage: Usage, side: u32, layers: usize) -> Result<[Image; 2]> {
    let array = |name: &str, format: vk::Format| {
        let name = format!("{usage:?} {name}").to_lowercase();
        Image::new(gpu, ImageDesc::new(name, format, [side; 2], vk::ImageUsageFlags::SAMPLED).mipped().array(layers))
    };
    Ok([array("colours", vk::Format::R8G8B8A8_SRGB)?, array("details", vk::Format::R8G8B8A8_UNORM)?])
}

fn create_heights(gpu: &Arc<Gpu>, side: u32, layers: usize) -> Result<Image> {
    let desc =
        ImageDesc::new("decal heights", vk::Format::R8_UNORM, [side.div_ceil(2); 2], vk::ImageUsageFlags::SAMPLED);
    Image::new(gpu, desc.mipped().array(layers))
}

impl MapArrays {
    pub(super) fn new(gpu: &Arc<Gpu>, usage: Usage, max_side: u32) -> Result<Self> {
        let (plain, heights) = (create(gpu, usage, 1, 1)?, create_heights(gpu, 1, 1)?);
        Ok(Self { plain, compressed: None, heights, keeps_heights: false, usage, max_side, summaries: Vec::new() })
    }

    pub(super) fn keep_heights(&mut self) {
        if !std::mem::replace(&mut self.keeps_heights, true) {
            self.forget();
        }
    }

    /// Colours and details.
    pub(crate) fn images(&self, compressed: bool) -> &[Image; 2] {
        self.compressed.as_ref().filter(|_| compressed).map_or(&self.plain, |maps| &maps.images)
    }

    pub(super) fn side(&self) -> u32 {
        self.plain[0].desc.size[0]
    }

    pub(super) fn summaries(&self) -> &[Summary] {
        &self.summaries
    }

    /// Has every layer uploaded again.
    pub(super) fn forget(&mut self) {
        self.summaries.clear();
    }

    /// Whether holding `all` would change the layers that are already uploaded.
    pub(super) fn would_resample(&self, all: &[&Maps]) -> bool {
        !self.summaries.is_empty() && self.side_for(all) != self.side()
    }

    fn side_for(&self, all: &[&Maps]) -> u32 {
        let wanted = all.iter().map(|maps| maps.longest_side()).max().unwrap_or(1).next_power_of_two();
        1 << wanted.min(self.max_side).min((TEXEL_BUDGET / all.len().max(1)).isqrt() as u32).ilog2()
    }

    /// Uploads those of `all` that come after the ones it holds.
    pub(super) fn update<'a>(
        &mut self,
        recording: &mut Recording<'_>,
        all: impl ExactSizeIterator<Item = &'a Maps>,
        compressed: bool,
    ) -> Result<()> {
        if all.len() != self.summaries.len() {
            recording.frame.retire(self.compressed.take());
            self.upload(recording, &all.collect::<Vec<_>>())?;
        }
        if compressed && self.compressed.is_none() && !self.summaries.is_empty() {
            self.compressed = Some(CompressedMaps::new(recording, &self.plain, self.summaries.len() as u32)?);
        }
        Ok(())
    }

    fn upload(&mut self, recording: &mut Recording<'_>, all: &[&Maps]) -> Result<()> {
        let (side, usage) = (self.side_for(all), self.usage);
        if side != self.side() || Some(all.len() as u32) > self.plain[0].desc.layers {
            let layers = if usage == Usage::Decal { all.len().next_multiple_of(SPARE_LAYERS) } else { all.len() };
            let images = create(recording.gpu(), usage, side, layers)?;
            recording.frame.retire(std::mem::replace(&mut self.plain, images));
            self.summaries.clear();
        }
        let (first, keeps_heights) = (self.summaries.len(), self.keeps_heights);
        if keeps_heights && first == 0 {
            let heights = create_heights(recording.gpu(), side, self.plain[0].desc.layers.unwrap_or(1) as usize)?;
            recording.frame.retire(std::mem::replace(&mut self.heights, heights));
        }
        recording.pass(c"upload materials", |recording| {
            recording.commands.prepare_all(self.plain.iter().chain([&self.heights]), Access::CopyTo);
            // A few at a time, which keeps the cores busy and bounds the memory. Blits could make the mips, but
            // hundreds of them take a software driver over a second.
            let mips_of = |maps: &&Maps| {
                let mips: Vec<Packed> = std::iter::successors(Some(maps.pack(side, usage)), Packed::halved).collect();
                let heights = if keeps_heights { maps.pack_heights(side, &mips[0].color) } else { Vec::new() };
                (mips, heights)
            };
            for some in all[first..].chunks(4) {
                for (mips, heights) in some.par_iter().map(mips_of).collect::<Vec<_>>() {
                    let layer = self.summaries.len() as u32;
                    for (mip, packed) in (0..).zip(&mips) {
                        for (texels, image) in [&packed.color, &packed.detail].into_iter().zip(&self.plain) {
                            let staged = recording.upload(texels)?;
                            recording.commands.copy_to_mip(staged, image, layer, mip);
                        }
                    }
                    for (mip, texels) in (0..).zip(heights.iter().skip(usize::from(side > 1))) {
                        let staged = recording.upload(texels)?;
                        recording.commands.copy_to_mip(staged, &self.heights, layer, mip);
                    }
                    self.summaries.push(Summary::of(&mips[0]));
                }
            }
            Ok(())
        })
    }
}
