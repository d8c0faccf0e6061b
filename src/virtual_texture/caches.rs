use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use farfield_paging::{MAX_CACHE_SIDE, TILE_TEXELS, Tile, TileMove};

use crate::error::Result;
use crate::gpu::{Access, Commands, Gpu, Image, ImageDesc, Recording};
use crate::settings::Compression;
use crate::shader_interface::{CHANNELS, Channel, RELIEF};

/// An unmipped image for each channel, all with one layout of tiles.
pub(crate) struct Caches {
    pub(crate) images: Vec<Image>,
    /// Tiles along a side.
    pub(crate) side: u32,
    pub(crate) compression: Compression,
    /// Until a world needs the coarse channels, each is one texel.
    pub(crate) has_coarse: bool,
    /// Tiles from this one on still hold whatever was in their memory.
    pub(super) tiles_written: u32,
}

fn image(gpu: &Arc<Gpu>, channel: &Channel, tiles: u32, compression: Compression) -> Result<Image> {
    let (name, format) = (format!("{} cache", channel.name), channel.storage(compression).format);
    let usage = Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
    Image::new(gpu, ImageDesc::new(name, format, [(tiles * channel.tile_texels).max(1); 2], usage))
}

impl Caches {
    /// The most tiles along a side that the device can hold. Half of its heap is left for the world, and for the host.
    pub(crate) fn largest_side(gpu: &Gpu, compression: Compression) -> u32 {
        let tile_bytes: u64 = CHANNELS.iter().map(|channel| channel.tile_bytes(compression)).sum();
        let by_memory = (gpu.support.heap_bytes / 2 / tile_bytes).isqrt() as u32;
        by_memory.min(gpu.support.limits.max_image_dimension2_d / TILE_TEXELS).clamp(2, MAX_CACHE_SIDE)
    }

    pub(crate) fn new(gpu: &Arc<Gpu>, side: u32, compression: Compression, has_coarse: bool) -> Result<Self> {
        let create =
            |(index, channel)| image(gpu, channel, if index < RELIEF || has_coarse { side } else { 0 }, compression);
        let images = CHANNELS.iter().enumerate().map(create).collect::<Result<_>>()?;
        Ok(Self { images, side, compression, has_coarse, tiles_written: 0 })
    }

    /// Makes the coarse channels. Pages that are already there have flat, bare ground until they are rendered again.
    pub(crate) fn add_coarse(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        for (channel, old) in CHANNELS.iter().zip(&mut self.images).skip(RELIEF) {
            let new = image(recording.gpu(), channel, self.side, self.compression)?;
            recording.commands.prepare(&[(&new, Access::CopyTo)], &[]);
            recording.commands.clear(&new, vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 0.5] });
            recording.frame.retire(std::mem::replace(old, new));
        }
        self.has_coarse = true;
        Ok(())
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.images.iter().map(Image::bytes).sum()
    }

    /// Takes over the pages of caches of another size.
    pub(crate) fn copy_from(&mut self, commands: Commands<'_>, old: &Self, moves: &[TileMove]) {
        self.tiles_written = moves.len() as u32;
        commands.prepare_all(&old.images, Access::CopyFrom);
        commands.prepare_all(&self.images, Access::CopyTo);
        let channels = &CHANNELS[..if self.has_coarse { CHANNELS.len() } else { RELIEF }];
        for (channel, (from, to)) in channels.iter().zip(old.images.iter().zip(&self.images)) {
            let corner = |tile: Tile, side: u32| tile.position(side).map(|c| c * channel.tile_texels);
            let corners = moves.iter().map(|moved| [corner(moved.from, old.side), corner(moved.to, self.side)]);
            commands.copy_squares(from, to, channel.tile_texels, corners);
        }
    }
}
