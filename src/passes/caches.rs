use std::sync::Arc;

use ash::vk::ImageUsageFlags as Usage;
use farfield_paging::{MAX_CACHE_SIDE, TILE_TEXELS, Tile, TileMove};

use crate::error::Result;
use crate::gpu::{Access, Commands, Gpu, Image, ImageDesc};
use crate::layout::{CHANNELS, Channel};
use crate::settings::Compression;

/// An unmipped image for each channel, all with one layout of tiles.
pub(crate) struct Caches {
    pub(crate) images: Vec<Image>,
    /// Tiles along a side.
    pub(crate) side: u32,
    pub(crate) compression: Compression,
    /// Tiles from this one on still hold whatever was in their memory.
    pub(super) tiles_written: u32,
}

impl Caches {
    /// The most tiles along a side that the device can hold. Half of its heap is left for the world, and for the host.
    pub(crate) fn largest_side(gpu: &Gpu, compression: Compression) -> u32 {
        let tile_bytes: u64 = CHANNELS.iter().map(|channel| channel.tile_bytes(compression)).sum();
        let by_memory = (gpu.support.heap_bytes / 2 / tile_bytes).isqrt() as u32;
        by_memory.min(gpu.support.limits.max_image_dimension2_d / TILE_TEXELS).clamp(2, MAX_CACHE_SIDE)
    }

    pub(crate) fn new(gpu: &Arc<Gpu>, side: u32, compression: Compression) -> Result<Self> {
        let usage = Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let image = |channel: &Channel| {
            let (name, format) = (format!("{} cache", channel.name), channel.storage(compression).format);
            Image::new(gpu, ImageDesc::new(name, format, [side * channel.tile_texels; 2], usage))
        };
        Ok(Self { images: CHANNELS.iter().map(image).collect::<Result<_>>()?, side, compression, tiles_written: 0 })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.images.iter().map(Image::bytes).sum()
    }

    /// Takes over the pages of caches of another size.
    pub(crate) fn copy_from(&mut self, commands: Commands<'_>, old: &Self, moves: &[TileMove]) {
        self.tiles_written = moves.len() as u32;
        commands.prepare_all(&old.images, Access::CopyFrom);
        commands.prepare_all(&self.images, Access::CopyTo);
        for (channel, (from, to)) in CHANNELS.iter().zip(old.images.iter().zip(&self.images)) {
            let corner = |tile: Tile, side: u32| tile.position(side).map(|c| c * channel.tile_texels);
            let corners = moves.iter().map(|moved| [corner(moved.from, old.side), corner(moved.to, self.side)]);
            commands.copy_squares(from, to, channel.tile_texels, corners);
        }
    }
}
