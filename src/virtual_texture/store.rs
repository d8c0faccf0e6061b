//! Moves a batch of tiles from the scratch images to the caches, through each channel's encoder.

use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use farfield_paging::{PageId, PageJob, TILE_TEXELS};

use super::caches::Caches;
use super::interface::CompressSet;
use crate::error::Result;
use crate::gpu::{
    Access, Binding, Buffer, Gpu, Image, ImageDesc, Location, PipelineDesc, Recording, color_layers, offset, shader,
};
use crate::settings::Compression;
use crate::shader_interface::{BATCH_PAGES, BATCH_SIDE, CHANNELS, Channel, Encoder};

pub(crate) fn compress_pipeline() -> PipelineDesc {
    PipelineDesc::compute::<CompressSet>(shader!("virtual_texture" / "compress.comp"))
}

pub(crate) struct Store {
    /// One for each channel.
    pub(super) scratch: Vec<Image>,
    /// A batch's tiles, channel by channel.
    blocks: Buffer,
}

/// Where a page of a batch lies in a scratch image whose tiles have this `side`.
fn slot_corner(slot: usize, side: u32) -> [u32; 2] {
    [slot as u32 % BATCH_SIDE as u32, slot as u32 / BATCH_SIDE as u32].map(|c| c * side)
}

/// Where a channel's blocks start in their buffer, aligned as any device wants.
fn first_byte(channel: usize, compression: Compression) -> u64 {
    let encoded = CHANNELS[..channel].iter().filter(|channel| channel.storage(compression).encoder != Encoder::Copy);
    encoded.map(|channel| (channel.tile_bytes(compression) * BATCH_PAGES as u64).next_multiple_of(256)).sum()
}

impl Store {
    pub(crate) fn new(gpu: &Arc<Gpu>, compression: Compression) -> Result<Self> {
        let usage = Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let image = |channel: &Channel| {
            let name = format!("{} scratch", channel.name);
            Image::new(gpu, ImageDesc::new(name, channel.scratch, [BATCH_SIDE as u32 * channel.tile_texels; 2], usage))
        };
        let usage = vk::BufferUsageFlags::STORAGE_BUFFER | vk::BufferUsageFlags::TRANSFER_SRC;
        let bytes = first_byte(CHANNELS.len(), compression).max(1);
        let blocks = Buffer::new(gpu, "compressed blocks", bytes, usage, Location::Device)?;
        let scratch = CHANNELS.iter().map(image).collect::<Result<_>>()?;
        Ok(Self { scratch, blocks })
    }

    /// Puts streamed pages in their tiles. `pixels_of` gives each as RGBA, with its border.
    pub(crate) fn upload(
        &mut self,
        recording: &mut Recording<'_>,
        caches: &mut Caches,
        jobs: &[PageJob],
        pixels_of: impl Fn(PageId) -> Option<Vec<u8>>,
    ) -> Result<()> {
        for batch in jobs.chunks(BATCH_PAGES as usize) {
            recording.pass(c"streamed pages", |recording| {
                recording.commands.prepare(&[(&self.scratch[0], Access::CopyTo)], &[]);
                for (slot, job) in batch.iter().enumerate() {
                    let pixels = pixels_of(job.page).expect("a ready page stays so until it is no longer wanted");
                    let staged = recording.upload(&pixels)?;
                    recording.commands.copy_to_image(
                        staged,
                        &self.scratch[0],
                        0,
                        slot_corner(slot, TILE_TEXELS),
                        [TILE_TEXELS; 2],
                    );
                }
                Ok(())
            })?;
            self.store(recording, caches, batch, &[0])?;
        }
        Ok(())
    }

    /// Stores these `channels`. The barrier before the copies also holds them back until earlier frames
    /// have finished sampling, which is what makes any tile safe to take.
    pub(super) fn store(
        &mut self,
        recording: &mut Recording<'_>,
        caches: &mut Caches,
        batch: &[PageJob],
        channels: &[usize],
    ) -> Result<()> {
        let (commands, compression) = (recording.commands, caches.compression);
        caches.tiles_written = batch.iter().map(|job| job.tile.index() as u32 + 1).fold(caches.tiles_written, u32::max);
        let encoder = |channel: usize| CHANNELS[channel].storage(compression).encoder;
        let bytes = |channel: usize| CHANNELS[channel].tile_bytes(compression);
        let (copied, encoded): (Vec<_>, Vec<_>) =
            channels.iter().copied().partition(|&channel| encoder(channel) == Encoder::Copy);
        if !encoded.is_empty() {
            recording.pass(c"compress", |recording| {
                commands.prepare_all(encoded.iter().map(|&channel| &self.scratch[channel]), Access::ComputeSampled);
                commands.prepare(&[], &[(&self.blocks, Access::ComputeWrite)]);
                encoded.iter().try_for_each(|&channel| {
                    let (first, range) = (first_byte(channel, compression), bytes(channel) * batch.len() as u64);
                    let blocks = Binding::Buffer(self.blocks.whole().offset(first).range(range));
                    let scratch = Binding::sampled(&self.scratch[channel]);
                    let groups = [(CHANNELS[channel].tile_texels / 4).pow(2).div_ceil(64), batch.len() as u32, 1];
                    let set = recording.set(&CompressSet { scratch, nearest: Binding::Fixed, blocks })?;
                    recording.dispatch_with(&compress_pipeline(), &[set], &(encoder(channel) as i32), groups)
                })
            })?;
        }
        recording.pass(c"store", |_| {
            commands.prepare_all(copied.iter().map(|&channel| &self.scratch[channel]), Access::CopyFrom);
            commands.prepare_all(channels.iter().map(|&channel| &caches.images[channel]), Access::CopyTo);
            commands.prepare(&[], &[(&self.blocks, Access::CopyFrom)]);
            for &index in channels {
                let (cache, side, layer) = (&caches.images[index], CHANNELS[index].tile_texels, color_layers(0, 0..1));
                let extent = vk::Extent3D { width: side, height: side, depth: 1 };
                let corners = batch.iter().map(|job| job.tile.position(caches.side).map(|c| c * side)).enumerate();
                if encoder(index) == Encoder::Copy {
                    let corners = corners.map(|(slot, to)| [slot_corner(slot, side), to]);
                    commands.copy_squares(&self.scratch[index], cache, side, corners);
                } else {
                    let from = |slot: usize| first_byte(index, compression) + slot as u64 * bytes(index);
                    let copy = vk::BufferImageCopy::default().image_subresource(layer).image_extent(extent);
                    let copies = corners.map(|(slot, to)| copy.buffer_offset(from(slot)).image_offset(offset(to)));
                    commands.copy_regions_to_image(self.blocks.raw(), cache, &copies.collect::<Vec<_>>());
                }
            }
            Ok(())
        })
    }
}
