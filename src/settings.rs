use farfield_paging::MAX_CACHE_SIDE;

use crate::error::{Result, check_range};

/// How the caches are filtered.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// One level.
    Bilinear,
    /// Two levels, blended.
    Trilinear,
    /// Two levels, with up to 8 taps along the footprint. It keeps ground sharp at grazing angles.
    Anisotropic,
}

/// How the caches are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// 10 bytes a texel.
    None,
    /// 2 bytes a texel: BC1 albedo, BC5 normals and BC1 material, compressed on the GPU.
    Bc,
}

/// Where the terrain's surface comes from. Geometry and lighting are the same for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shading {
    /// From the caches.
    Virtual,
    /// Materials and decals are blended for each pixel: the reference picture, and the speed to beat.
    Direct,
    /// A constant material: the cost of everything but texturing.
    Flat,
}

/// What a colour target shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DebugView {
    /// The picture.
    Lit,
    /// Albedo, with no light, haze or tone curve.
    Albedo,
    /// The world-space normal, halved and moved to 0..1.
    Normal,
    /// Roughness, occlusion and metalness as red, green and blue.
    Material,
    /// A colour for each level of page that is shown.
    Level,
    /// The outlines of the pages that are shown.
    Pages,
    /// A colour for each size of SubTexture; grey where none is bound.
    SubTextures,
    /// Pure green where a pixel has the level that it wants with no bias. Elsewhere yellow to red, by the shortfall.
    Residency,
}

/// What is fixed when a renderer is made. [`DeviceSupport::settings`](crate::DeviceSupport::settings) gives the ones
/// that suit a device; the default suits a GPU. [`Renderer::new`](crate::Renderer::new) checks the ranges.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    filter: Filter,
    compression: Compression,
    cache_tiles: u32,
    page_budget: u32,
    frames_in_flight: u32,
    fade_frames: u32,
    prefetch_frames: u32,
    prepass_divisor: u32,
    geometry_error: f32,
    subtexture_scale: Option<f64>,
    subtexture_reach: Option<f64>,
    material_size: u32,
    shape_size: u32,
    loader_threads: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            filter: Filter::Anisotropic,
            compression: Compression::Bc,
            cache_tiles: 32,
            page_budget: 16,
            frames_in_flight: 2,
            fade_frames: 4,
            prefetch_frames: 4,
            prepass_divisor: 8,
            geometry_error: 1.0,
            subtexture_scale: None,
            subtexture_reach: None,
            material_size: 2048,
            shape_size: 4097,
            loader_threads: 6,
        }
    }
}

macro_rules! accessors {
    ($($(#[$doc:meta])* $field:ident, $with:ident: $type:ty;)*) => {
        impl Settings {$(
            $(#[$doc])*
            pub fn $field(&self) -> $type {
                self.$field
            }

            #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
            pub fn $with(self, $field: $type) -> Self {
                Self { $field, ..self }
            }
        )*}
    };
}

accessors! {
    /// The filter to start with.
    filter, with_filter: Filter;
    /// How the caches are stored.
    compression, with_compression: Compression;
    /// Tiles along one side of the caches, at least 2. More than 64, or than the device can hold, shrinks with a warning.
    cache_tiles, with_cache_tiles: u32;
    /// The most pages to render in a frame, 1 to 4096.
    page_budget, with_page_budget: u32;
    /// How many frames the host records before it waits for the oldest, 1 to 8.
    frames_in_flight, with_frames_in_flight: u32;
    /// Frames over which a new page replaces its parent, 0 to 60.
    fade_frames, with_fade_frames: u32;
    /// How many frames ahead of a moving camera spare budget renders pages, 0 (never) to 60.
    prefetch_frames, with_prefetch_frames: u32;
    /// While a camera moves, the prepass is this many times smaller along each side than its view, 1 to 32.
    prepass_divisor, with_prepass_divisor: u32;
    /// The error in pixels that the level of detail of the geometry aims for, 0.25 to 64.
    geometry_error, with_geometry_error: f32;
    /// Fixes the distance in metres from which SubTextures start to halve. `None` derives it from each view, so that
    /// their finest level is never coarser than a pixel.
    subtexture_scale, with_subtexture_scale: Option<f64>;
    /// Unbinds SubTextures beyond this many metres. `None` keeps them for as far as they are sharper than the far image.
    subtexture_reach, with_subtexture_reach: Option<f64>;
    /// The longest side at which material maps are kept on the GPU, 1 to 8192.
    material_size, with_material_size: u32;
    /// The most height samples along a side from which normals and shadows are made, 2 to 16,385. Geometry and queries
    /// always use them all.
    shape_size, with_shape_size: u32;
    /// Threads that load the tiles of megatextures, 1 to 64. None is started before the first megatexture is added.
    loader_threads, with_loader_threads: u32;
}

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        check_range("cache_tiles", self.cache_tiles, 2.0, f64::from(MAX_CACHE_SIDE).powi(2))?;
        check_range("page_budget", self.page_budget, 1.0, 4096.0)?;
        check_range("frames_in_flight", self.frames_in_flight, 1.0, 8.0)?;
        check_range("fade_frames", self.fade_frames, 0.0, 60.0)?;
        check_range("prefetch_frames", self.prefetch_frames, 0.0, 60.0)?;
        check_range("prepass_divisor", self.prepass_divisor, 1.0, 32.0)?;
        check_range("geometry_error", self.geometry_error, 0.25, 64.0)?;
        check_range("subtexture_scale", self.subtexture_scale.unwrap_or(1.0), 0.01, 1000.0)?;
        check_range("subtexture_reach", self.subtexture_reach.unwrap_or(0.0), 0.0, f64::INFINITY)?;
        check_range("material_size", self.material_size, 1.0, 8192.0)?;
        check_range("loader_threads", self.loader_threads, 1.0, 64.0)?;
        check_range("shape_size", self.shape_size, 2.0, 16_385.0)
    }
}
