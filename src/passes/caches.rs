use std::sync::Arc;

use ash::vk::ImageUsageFlags as Usage;
use farfield_paging::{MAX_CACHE_SIDE, TILE_TEXELS};

use crate::error::Result;
use crate::gpu::{Gpu, Image, ImageDesc};
use crate::layout::{CHANNELS, Channel};
use crate::settings::{Compression, Settings};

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
    /// Makes them as the settings ask, or as near to that as the device allows, with a warning.
    pub(crate) fn new(gpu: &Arc<Gpu>, settings: &Settings, warnings: &mut Vec<String>) -> Result<Self> {
        let compression = if gpu.support.bc { settings.compression() } else { Compression::None };
        if compression != settings.compression() {
            warnings.push("this device has no BC formats, so the caches are uncompressed".to_owned());
        }
        let tile_bytes: u64 = CHANNELS.iter().map(|channel| channel.tile_bytes(compression)).sum();
        // Half of the heap is left for the world, and for the host.
        let by_memory = (gpu.support.heap_bytes / 2 / tile_bytes).isqrt() as u32;
        let by_size = gpu.support.limits.max_image_dimension2_d / TILE_TEXELS;
        let asked = settings.cache_tiles();
        let side = asked.min(by_memory.min(by_size).clamp(2, MAX_CACHE_SIDE));
        if side != asked {
            let size = |side: u32| format!("{side} x {side}");
            warnings.push(format!(
                "a cache of {} tiles is too large for this device; using {}",
                size(asked),
                size(side)
            ));
        }
        let image = |channel: &Channel| {
            let (name, format) = (format!("{} cache", channel.name), channel.storage(compression).format);
            Image::new(
                gpu,
                ImageDesc::new(name, format, [side * channel.tile_texels; 2], Usage::SAMPLED | Usage::TRANSFER_DST),
            )
        };
        Ok(Self { images: CHANNELS.iter().map(image).collect::<Result<_>>()?, side, compression, tiles_written: 0 })
    }
}
