use std::sync::Arc;

use ash::vk::{Format, ImageUsageFlags as Usage};
use farfield_world::Heightfield;

use super::dirty::Dirty;
use super::sample_grid::SampleGrid;
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Recording};

/// The terrain's shadows have no mips, so more samples would shimmer in the distance.
pub(crate) const SHADOW_SAMPLES: u32 = 2049;

/// The whole world's heights in one image. It has just enough for its shadows, unless the host's shaders read it too.
pub(crate) struct HeightMap {
    pub(crate) image: Image,
    pub(crate) grid: SampleGrid,
    /// The heights that a texel's 0 and 1 stand for.
    pub(crate) range: [f32; 2],
    /// What the host's shaders get in place of an image of 16 bits.
    stand_in: Option<Image>,
    pub(super) outdated: Dirty,
}

impl HeightMap {
    /// `size` is that of the shape.
    pub(super) fn new(gpu: &Arc<Gpu>, ground: &Heightfield, size: [u32; 2], is_exact: bool) -> Result<Self> {
        let image = |format: Format, size: [u32; 2], usage: Usage| {
            Image::new(gpu, ImageDesc::new("heights", format, size, usage | Usage::SAMPLED | Usage::TRANSFER_DST))
        };
        let size = if is_exact { size } else { size.map(|side| side.min(SHADOW_SAMPLES)) };
        let (image, stand_in) = match is_exact {
            true => (image(Format::R32_SFLOAT, size, Usage::STORAGE)?, None),
            false => (
                image(Format::R16_UNORM, size, Usage::empty())?,
                Some(image(Format::R32_SFLOAT, [2; 2], Usage::STORAGE)?),
            ),
        };
        let range = if is_exact { [0.0, 1.0] } else { [f32::MAX, f32::MIN] };
        Ok(Self { image, grid: SampleGrid::new(ground, size), range, stand_in, outdated: Dirty::all(size) })
    }

    pub(crate) fn for_hosts(&self) -> &Image {
        self.stand_in.as_ref().unwrap_or(&self.image)
    }

    /// Returns the samples that changed.
    pub(super) fn update(&mut self, recording: &mut Recording<'_>, ground: &Heightfield) -> Result<Dirty> {
        /// The range leaves half its own span, and at least half of this, above and below for sculpting.
        const ROOM_METRES: f32 = 100.0;
        let [low, high] = ground.bounds_in(ground.area()).0;
        if self.stand_in.is_some() && (low < self.range[0] || high > self.range[1]) {
            let room = (high - low).max(ROOM_METRES) / 2.0;
            (self.range, self.outdated) = ([low - room, high + room], Dirty::all(self.grid.size));
        }
        let (changed, [bottom, top]) = (std::mem::take(&mut self.outdated), self.range);
        for &cells in changed.rectangles() {
            let (count, scale) =
                (cells.size()[0] as usize * cells.size()[1] as usize, f32::from(u16::MAX) / (top - bottom));
            let staged = if self.stand_in.is_some() {
                let (staged, texels) = recording.reserve(count)?;
                self.grid.copy(ground, cells, texels, |height| ((height - bottom) * scale + 0.5) as u16);
                staged
            } else {
                let (staged, texels) = recording.reserve(count)?;
                self.grid.copy(ground, cells, texels, |height| height);
                staged
            };
            recording.commands.prepare(&[(&self.image, Access::CopyTo)], &[]);
            recording.commands.copy_to_image(staged, &self.image, 0, cells.min, cells.size());
        }
        Ok(changed)
    }
}
