/// Counters since the renderer was made, and its state after the last update.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Pages rendered or uploaded, in all.
    pub pages_rendered: u64,
    /// Pages that lost their tile to another, in all.
    pub pages_evicted: u64,
    /// SubTextures bound, resized or unbound, in all.
    pub subtexture_resizes: u64,
    /// Frames that made more requests than their list holds, in all.
    pub request_overflows: u64,
    /// Pages in the caches.
    pub pages_resident: u32,
    /// Pages that the views need, with their ancestors and the pinned ones.
    pub pages_wanted: u32,
    /// Those of them that are absent or out of date.
    pub pages_missing: u32,
    /// Missing pages of megatextures that are on their way.
    pub pages_loading: u32,
    /// Missing pages of megatextures that a failed tile keeps away. They are tried again if that can help.
    pub pages_failed: u32,
    /// How many levels coarser than they want pixels are drawn, so that the views fit the caches.
    pub level_bias: u32,
    /// Tiles along one side of the caches.
    pub cache_tiles: u32,
    /// Terrain patches of 128 triangles, over all views, in the newest frame that is known to have finished.
    pub patches: u32,
    /// Blades, flowers and stones that were drawn in the newest frame that is known to have finished, over all views.
    pub plants: u32,
    /// Triangles of the terrain's patches, and of those plants.
    pub triangles: u64,
    /// GPU memory of the caches, indirection texture, statuses, prepass, scratch images and readback.
    pub texturing_bytes: u64,
    /// All GPU memory: that, the world's maps and materials, and upload buffers.
    pub gpu_bytes: u64,
    /// Pipelines that have been made. A frame in which this rises may have waited for the driver's compiler.
    pub pipelines: u32,
}

/// Something of the renderer's own to look at, with [`draw_inspection`](crate::Renderer::draw_inspection).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inspection {
    /// The albedo cache.
    AlbedoCache,
    /// The normal cache.
    NormalCache,
    /// The material cache.
    MaterialCache,
    /// One mip of the indirection texture, coloured by the level that each entry names.
    Indirection {
        /// From 0 (2048 texels a side) to 11.
        mip: u32,
    },
    /// The relief cache: grey is the ground as it was, and lighter is higher.
    ReliefCache,
    /// The cover cache: the weights of the heaviest material and the next in green and red, and in blue less for grass
    /// and more for rivers.
    CoverCache,
}

/// A block of the indirection texture, and what owns it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Region {
    pub(crate) origin: [u32; 2],
    pub(crate) side: u32,
    pub(crate) subtexture: Option<[i32; 2]>,
}

impl Region {
    /// Its first column and row in mip 0.
    pub fn origin(&self) -> [u32; 2] {
        self.origin
    }

    /// Its side in mip 0, which is its owner's side in pages.
    pub fn side(&self) -> u32 {
        self.side
    }

    /// For a SubTexture, X and Z of its north-west corner divided by 64 m. `None` for the far image or a megatexture.
    pub fn subtexture(&self) -> Option<[i32; 2]> {
        self.subtexture
    }
}
