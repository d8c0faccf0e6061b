use std::sync::Arc;

use ash::vk::{self, Format};
use farfield_paging::{MAX_CACHE_SIDE, TILE_TEXELS};

use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc};
use crate::settings::{Compression, Settings};

/// Three unmipped images with one layout of tiles: albedo, normal and material.
pub(crate) struct Caches {
    pub(crate) images: [Image; 3],
    /// Tiles along a side.
    pub(crate) side: u32,
    pub(crate) compression: Compression,
}

impl Caches {
    /// Makes them as the settings ask, or as near to that as the device allows, with a warning.
    pub(crate) fn new(gpu: &Arc<Gpu>, settings: &Settings, warnings: &mut Vec<String>) -> Result<Self> {
        let compression = if gpu.support.bc { settings.compression() } else { Compression::None };
        if compression != settings.compression() {
            warnings.push("this device has no BC formats, so the caches are uncompressed".to_owned());
        }
        let (formats, texel_bytes) = match compression {
            Compression::None => ([Format::R8G8B8A8_SRGB, Format::R8G8_UNORM, Format::R8G8B8A8_UNORM], 10),
            Compression::Bc => ([Format::BC1_RGB_SRGB_BLOCK, Format::BC5_UNORM_BLOCK, Format::BC1_RGB_UNORM_BLOCK], 2),
        };
        // Half of the heap is left for the world, and for the host.
        let by_memory = (gpu.support.heap_bytes / 2 / texel_bytes).isqrt() as u32 / TILE_TEXELS;
        let by_size = gpu.support.limits.max_image_dimension2_d / TILE_TEXELS;
        let side = settings.cache_tiles().min(by_memory.min(by_size).clamp(2, MAX_CACHE_SIDE));
        if side != settings.cache_tiles() {
            let asked = settings.cache_tiles();
            warnings.push(format!(
                "a cache of {asked} x {asked} tiles is too large for this device; using {side} x {side}"
            ));
        }
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let cache = |name, format| Image::new(gpu, ImageDesc::new(name, format, [side * TILE_TEXELS; 2], usage));
        let images = [
            cache("albedo cache", formats[0])?,
            cache("normal cache", formats[1])?,
            cache("material cache", formats[2])?,
        ];
        Ok(Self { images, side, compression })
    }

    pub(crate) fn all(&self, access: Access) -> [(&Image, Access); 3] {
        self.images.each_ref().map(|image| (image, access))
    }
}
