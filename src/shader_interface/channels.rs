//! The caches' channels. Allocation, page rendering, compression, sampling and the inspector all follow this table.

use ash::vk::Format;
use farfield_paging::TILE_TEXELS;

use crate::settings::Compression;

/// What turns a rendered tile into a stored one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoder {
    Copy,
    Bc1,
    Bc5,
}

/// One way of storing a channel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Storage {
    pub(crate) format: Format,
    pub(crate) encoder: Encoder,
    pub(crate) texel_bits: u32,
}

pub(crate) struct Channel {
    /// In debug names.
    pub(crate) name: &'static str,
    /// Along a side of a stored tile, border included. It covers the same ground in every channel.
    pub(crate) tile_texels: u32,
    /// What pages are rendered into. Colour is already sRGB-encoded there, which is how BC1 interpolates.
    pub(crate) scratch: Format,
    plain: Storage,
    compressed: Storage,
}

/// The channels before these two are for pixels. Streamed images fill only the first.
pub(crate) const RELIEF: usize = 3;
pub(crate) const COVER: usize = 4;

pub(crate) const CHANNELS: [Channel; 5] = [
    Channel {
        name: "albedo",
        tile_texels: TILE_TEXELS,
        scratch: Format::R8G8B8A8_UNORM,
        plain: Storage { format: Format::R8G8B8A8_SRGB, encoder: Encoder::Copy, texel_bits: 32 },
        compressed: Storage { format: Format::BC1_RGB_SRGB_BLOCK, encoder: Encoder::Bc1, texel_bits: 4 },
    },
    Channel {
        name: "normal",
        tile_texels: TILE_TEXELS,
        scratch: Format::R8G8_UNORM,
        plain: Storage { format: Format::R8G8_UNORM, encoder: Encoder::Copy, texel_bits: 16 },
        compressed: Storage { format: Format::BC5_UNORM_BLOCK, encoder: Encoder::Bc5, texel_bits: 8 },
    },
    Channel {
        name: "material",
        tile_texels: TILE_TEXELS,
        scratch: Format::R8G8B8A8_UNORM,
        plain: Storage { format: Format::R8G8B8A8_UNORM, encoder: Encoder::Copy, texel_bits: 32 },
        compressed: Storage { format: Format::BC1_RGB_UNORM_BLOCK, encoder: Encoder::Bc1, texel_bits: 4 },
    },
    Channel::coarse("relief", TILE_TEXELS / 4, Format::R16_SFLOAT, 16),
    Channel::coarse("cover", TILE_TEXELS / 12, Format::R8G8B8A8_UNORM, 32),
];

impl Channel {
    /// One for geometry. It has few texels, is never compressed, and takes memory only in a world that needs it.
    const fn coarse(name: &'static str, tile_texels: u32, format: Format, texel_bits: u32) -> Self {
        let storage = Storage { format, encoder: Encoder::Copy, texel_bits };
        Self { name, tile_texels, scratch: format, plain: storage, compressed: storage }
    }

    /// One of its texels, in those of a page.
    pub(crate) const fn coarseness(&self) -> u32 {
        TILE_TEXELS / self.tile_texels
    }

    pub(crate) fn storage(&self, compression: Compression) -> Storage {
        if compression == Compression::Bc { self.compressed } else { self.plain }
    }

    pub(crate) fn tile_bytes(&self, compression: Compression) -> u64 {
        u64::from(self.tile_texels.pow(2) * self.storage(compression).texel_bits / 8)
    }
}
