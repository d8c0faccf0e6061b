use crate::error::{Result, check_range};
use crate::gpu::DeviceSupport;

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

/// Each setting's documentation, getter, builder, type, default and range, and what else giving it sets.
macro_rules! settings {
    ($($(#[$doc:meta])* $field:ident, $with:ident: $type:ty = $default:expr $(, from $low:expr, $high:expr)? $(=> $other:ident: $value:expr)?;)*) => {
        /// What is fixed when a renderer is made. [`DeviceSupport::settings`] gives the ones that suit a device; the
        /// default suits a GPU. [`Renderer::new`](crate::Renderer::new) checks the ranges.
        #[derive(Debug, Clone, PartialEq)]
        pub struct Settings {
            $($field: $type,)*
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl Settings {
            $(
                $(#[$doc])*
                pub fn $field(&self) -> $type {
                    self.$field
                }

                #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
                pub fn $with(self, $field: $type) -> Self {
                    Self { $field, $($other: $value,)? ..self }
                }
            )*

            pub(crate) fn check(&self) -> Result<()> {
                $($(check_range(stringify!($field), self.$field, $low.into(), $high.into())?;)?)*
                check_range("page_time", self.page_time.unwrap_or(1.0), 0.01, 10_000.0)?;
                check_range("subtexture_scale", self.subtexture_scale.unwrap_or(1.0), 0.01, 1000.0)?;
                check_range("subtexture_reach", self.subtexture_reach.unwrap_or(0.0), 0.0, f64::INFINITY)
            }
        }
    };
}

settings! {
    /// The filter to start with.
    filter, with_filter: Filter = Filter::Anisotropic;
    /// How the caches are stored.
    compression, with_compression: Compression = Compression::Bc;
    /// Tiles along one side of the caches, at least 2. More than 64, or than the device can hold, shrinks with a warning.
    /// Giving it turns [`cache_follows_views`](Self::cache_follows_views) off.
    cache_tiles, with_cache_tiles: u32 = 32, from 2, 4096 => cache_follows_views: false;
    /// Whether the caches are sized from the views and the device's memory, in place of `cache_tiles`. They then keep
    /// their pages through any change of size.
    cache_follows_views, with_cache_follows_views: bool = true;
    /// The most pages to render in a frame, 1 to 4096. Giving it turns [`page_time`](Self::page_time) off.
    page_budget, with_page_budget: u32 = 16, from 1, 4096 => page_time: None;
    /// Milliseconds of GPU time to spend on pages in a frame, 0.01 to 10,000, as timestamps show it. A frame renders at
    /// least one missing page, and at most `page_budget`. With `None` every run renders the same pages.
    page_time, with_page_time: Option<f64> = None;
    /// How many frames the host records before it waits for the oldest, 1 to 8.
    frames_in_flight, with_frames_in_flight: u32 = 2, from 1, 8;
    /// Frames over which a new page replaces its parent, 0 to 60.
    fade_frames, with_fade_frames: u32 = 4, from 0, 60;
    /// How many frames ahead of a moving camera spare budget renders pages, 0 (never) to 60.
    prefetch_frames, with_prefetch_frames: u32 = 4, from 0, 60;
    /// While a camera moves, the prepass is this many times smaller along each side than its view, 1 to 32.
    prepass_divisor, with_prepass_divisor: u32 = 8, from 1, 32;
    /// The error in pixels that the level of detail of the geometry aims for, 0.25 to 64.
    geometry_error, with_geometry_error: f32 = 1.0, from 0.25, 64;
    /// Whether the ground near the camera takes the shape of the world's relief.
    relief, with_relief: bool = true;
    /// Whether the world's cover is drawn.
    cover, with_cover: bool = true;
    /// Whether the world's sea and rivers are drawn. Without it a river is painted like a road.
    water, with_water: bool = true;
    /// Whether a world that has a horizon is drawn with it.
    horizon, with_horizon: bool = true;
    /// Scales the number of plants and stones in view, by the distance from which they thin out, 0.01 to 16.
    cover_amount, with_cover_amount: f64 = 1.0, from 0.01, 16;
    /// Fixes the distance in metres from which SubTextures start to halve. `None` derives it from each view, so that
    /// their finest level is never coarser than a pixel.
    subtexture_scale, with_subtexture_scale: Option<f64> = None;
    /// Unbinds SubTextures beyond this many metres. `None` keeps them for as far as they are sharper than the far image.
    subtexture_reach, with_subtexture_reach: Option<f64> = None;
    /// The longest side at which material maps are kept on the GPU, 1 to 8192.
    material_size, with_material_size: u32 = 2048, from 1, 8192;
    /// The most height samples along a side from which normals and shadows are made, 2 to 16,385. Geometry and queries
    /// always use them all.
    shape_size, with_shape_size: u32 = 4097, from 2, 16_385;
    /// Whether the host's shaders may call `farfield_height` and `farfield_ground`. For those, all the heights are kept on the
    /// GPU, at 4 bytes each and up to `shape_size`. Without it the two give no meaningful result.
    shader_heights, with_shader_heights: bool = true;
    /// Threads that load the tiles of megatextures, 1 to 64. None is started before the first megatexture is added.
    loader_threads, with_loader_threads: u32 = 6, from 1, 64;
}

/// A kind of device, for the settings that suit it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// BC, anisotropy, fine geometry, and as many pages as fit 3 ms a frame, up to 64.
    Gpu,
    /// A software driver decodes BC and filters anisotropically in software, so it gets neither, and fewer triangles
    /// and plants.
    Cpu,
}

impl DeviceSupport {
    /// The kind of this device.
    pub fn profile(&self) -> Profile {
        if self.is_cpu { Profile::Cpu } else { Profile::Gpu }
    }

    /// The settings that suit this device.
    pub fn settings(&self) -> Settings {
        self.settings_for(self.profile())
    }

    /// The settings that suit a kind of device, less what this one lacks.
    pub fn settings_for(&self, profile: Profile) -> Settings {
        let is_gpu = profile == Profile::Gpu;
        let compressed = is_gpu && self.bc;
        let has_timestamps = self.limits.timestamp_compute_and_graphics != 0;
        Settings {
            filter: if is_gpu && self.anisotropy { Filter::Anisotropic } else { Filter::Trilinear },
            compression: if compressed { Compression::Bc } else { Compression::None },
            cache_tiles: if compressed { 32 } else { 24 },
            page_budget: if is_gpu && has_timestamps { 64 } else { 16 },
            page_time: (is_gpu && has_timestamps).then_some(3.0),
            geometry_error: if is_gpu { 1.0 } else { 4.0 },
            cover_amount: if is_gpu { 1.0 } else { 0.05 },
            // The larger takes a gigabyte. An integrated GPU's heap is the whole machine's memory.
            shape_size: if is_gpu && self.is_discrete && self.heap_bytes >= 6 << 30 { 8193 } else { 4097 },
            ..Settings::default()
        }
    }
}
