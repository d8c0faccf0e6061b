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

/// How the inspector shows a channel.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Content {
    Color,
    Normal,
    Data,
}

/// One way of storing a channel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Storage {
    pub(crate) format: Format,
    pub(crate) encoder: Encoder,
    pub(crate) texel_bits: u32,
}

pub(crate) struct Channel {
    /// In debug names, and as `FF_NAME` in GLSL.
    pub(crate) name: &'static str,
    pub(crate) content: Content,
    /// Along a side of a stored tile, border included.
    pub(crate) tile_texels: u32,
    /// What pages are rendered into. Colour is already sRGB-encoded there, which is how BC1 interpolates.
    pub(crate) scratch: Format,
    plain: Storage,
    compressed: Storage,
}

/// Streamed images fill only the first.
pub(crate) const CHANNELS: [Channel; 3] = [
    Channel {
        name: "albedo",
        content: Content::Color,
        tile_texels: TILE_TEXELS,
        scratch: Format::R8G8B8A8_UNORM,
        plain: Storage { format: Format::R8G8B8A8_SRGB, encoder: Encoder::Copy, texel_bits: 32 },
        compressed: Storage { format: Format::BC1_RGB_SRGB_BLOCK, encoder: Encoder::Bc1, texel_bits: 4 },
    },
    Channel {
        name: "normal",
        content: Content::Normal,
        tile_texels: TILE_TEXELS,
        scratch: Format::R8G8_UNORM,
        plain: Storage { format: Format::R8G8_UNORM, encoder: Encoder::Copy, texel_bits: 16 },
        compressed: Storage { format: Format::BC5_UNORM_BLOCK, encoder: Encoder::Bc5, texel_bits: 8 },
    },
    Channel {
        name: "material",
        content: Content::Data,
        tile_texels: TILE_TEXELS,
        scratch: Format::R8G8B8A8_UNORM,
        plain: Storage { format: Format::R8G8B8A8_UNORM, encoder: Encoder::Copy, texel_bits: 32 },
        compressed: Storage { format: Format::BC1_RGB_UNORM_BLOCK, encoder: Encoder::Bc1, texel_bits: 4 },
    },
];

impl Channel {
    pub(crate) fn storage(&self, compression: Compression) -> Storage {
        if compression == Compression::Bc { self.compressed } else { self.plain }
    }

    pub(crate) fn tile_bytes(&self, compression: Compression) -> u64 {
        u64::from(self.tile_texels.pow(2) * self.storage(compression).texel_bits / 8)
    }
}
