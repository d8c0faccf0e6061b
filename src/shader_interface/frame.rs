//! What all of Farfield's own shaders have besides: constants, the world and the camera.

use super::{CHANNELS, COVER, RELIEF};
use crate::settings::{DebugView, Shading};

super::shared! {
    in "shader_interface/frame";
    const SHADING_VIRTUAL: i32 = Shading::Virtual as i32;
    const SHADING_DIRECT: i32 = Shading::Direct as i32;
    const SHADING_FLAT: i32 = Shading::Flat as i32;
    const VIEW_LIT: i32 = DebugView::Lit as i32;
    const VIEW_ALBEDO: i32 = DebugView::Albedo as i32;
    const VIEW_NORMAL: i32 = DebugView::Normal as i32;
    const VIEW_MATERIAL: i32 = DebugView::Material as i32;
    const VIEW_LEVEL: i32 = DebugView::Level as i32;
    const VIEW_PAGES: i32 = DebugView::Pages as i32;
    const VIEW_SUBTEXTURES: i32 = DebugView::SubTextures as i32;
    const VIEW_RESIDENCY: i32 = DebugView::Residency as i32;
    const ENCODING_DISPLAY: i32 = 0;
    const ENCODING_DISPLAY_UNORM: i32 = 1;
    const ENCODING_LINEAR: i32 = 2;
    const FEATURE_TERRAIN: i32 = 1;
    const FEATURE_SPLAT: i32 = 2;
    const FEATURE_RULES: i32 = 4;
    const FEATURE_DETILE: i32 = 8;
    const FEATURE_PLAIN: i32 = 16;
    const FEATURE_STAMPS: i32 = 32;
    const FEATURE_IMAGERY: i32 = 64;
    const FEATURE_RELIEF: i32 = 128;
    const FEATURE_COVER: i32 = 256;
    const FEATURE_SEA: i32 = 512;
    const FEATURE_RIVERS: i32 = 1024;
    const FEATURE_HORIZON: i32 = 2048;
    const FEATURE_COMPRESSED_MAPS: i32 = 4096;
    const FEATURE_SUBMERGED: i32 = 16384;
    const FEATURE_FEW_TAPS: i32 = 32768;
    const FEATURE_HOLES: i32 = 1 << 16;
    const FEATURE_MANY_MATERIALS: i32 = 1 << 17;
    const FEATURE_SUN_SHADOWS: i32 = 1 << 18;
    const FEATURE_LIGHTS: i32 = 1 << 19;
    // From this one up they mean what each drawable says.
    const FEATURE_OWN: i32 = 1 << 24;
    const RELIEF_COARSENESS: f32 = CHANNELS[RELIEF].coarseness() as f32;
    const COVER_COARSENESS: f32 = CHANNELS[COVER].coarseness() as f32;
    const PATTERN_METRES: f32 = 256.0;
    const MAX_MATERIALS: i32 = farfield_world::limits::MATERIALS as i32;
    const MIXED_MATERIALS: i32 = farfield_world::limits::MIXED_MATERIALS as i32;
    const LARGE_SCALE: f32 = 13.37;
    const NOISE_SIDE: u32 = farfield_world::internal::NOISE_SIDE;
    const BATCH_SIDE: i32 = 4;
    const BATCH_PAGES: i32 = BATCH_SIDE * BATCH_SIDE;
    const STAMP_GRIDS: i32 = BATCH_PAGES;
    const STAMP_CLIPMAP_METRES: f32 = 8.0;
    const SHAPE_HEIGHT_UNIT: f32 = 4.0;
    const SKY_MAP_WIDTH: u32 = 48;
    const SKY_MAP_HEIGHT: u32 = 48;
    const HEIGHT_BANDS: i32 = 128;
    const MAX_LIGHTS: u32 = 128;
    const LIGHT_STRIPS: i32 = 16;

    /// 128 bits.
    struct BitSet {
        bits: [u32; 4],
    }

    /// The placement rule of one material.
    struct RuleData {
        /// the lowest, the highest, and the rate of the fade
        heights: [f32; 4],
        slopes: [f32; 4],
        /// how much of each field, and the threshold
        noise: [f32; 4],
    }

    /// One material.
    struct MaterialData {
        /// of its linear albedo and its height
        mean: [f32; 4],
        repeats_a_metre: f32,
        /// repeats a finest page, as a fraction of 2^32
        frequency: u32,
        large_frequency: u32,
        metalness: f32,
        detile: i32,
        /// the variance of its normal map's tilt
        bumpiness: f32,
        /// metres from black to white
        relief: f32,
        /// the share of it that its grass hides from above
        grass_shade: f32,
        rule: RuleData,
        /// its number in the cover channel, or -1
        cover_slot: i32,
        unused: u32,
        unused_too: [u32; 2],
    }

    /// The placement rules of four materials.
    struct RuleGroup {
        lowest: [f32; 4],
        highest: [f32; 4],
        height_rate: [f32; 4],
        gentlest: [f32; 4],
        steepest: [f32; 4],
        slope_rate: [f32; 4],
        /// the noise value from which the material covers the ground
        threshold: [f32; 4],
        /// each material mixes two noise fields in its own way
        noise_x: [f32; 4],
        noise_y: [f32; 4],
        /// 1 where the splat map has a weight for a material that exists
        painted: [f32; 4],
    }

    /// Sun, sky and air.
    struct LightData {
        sun_direction: [f32; 4],
        sun: [f32; 4],
        /// light from sky and ground, as a linear function of the normal
        ambient: [f32; 4],
        ambient_up: [f32; 4],
        ambient_sunward: [f32; 4],
        horizon: [f32; 4],
        zenith: [f32; 4],
        cloud: [f32; 4],
        /// a metre, at the haze floor: of air by colour, then of haze
        air_extinction: [f32; 4],
        sun_bearing: [f32; 2],
        /// one over the scale heights of air and of haze
        haze_falloff: [f32; 2],
        haze_floor: f32,
        exposure: f32,
        unused: [u32; 2],
    }

    /// The world's light and materials, and how its maps lie on it.
    struct WorldData {
        light: LightData,
        materials: [MaterialData; MAX_MATERIALS as usize],
        rules: [RuleGroup; MIXED_MATERIALS as usize / 4],
        /// from X and Z to texture coordinates: a scale, and then an offset
        shape_uv: [f32; 4],
        splat_uv: [f32; 4],
        /// texels a metre
        shape_density: f32,
        splat_density: f32,
        /// log2 of the side of the materials' maps
        material_order: f32,
        decal_order: f32,
        blend_contrast: f32,
        /// the megatexture over the terrain, and the size that its texels count as
        imagery: u32,
        imagery_texel: f32,
        sea_level: f32,
        half_size: [f32; 2],
        /// how far past the world's edge the ground has faded into the sky
        horizon_reach: f32,
        /// from 0 to 1, and round again
        clock: f32,
        lowest_band: f32,
        bands_a_metre: f32,
        splat_size: [i32; 2],
        last_splat_mip: i32,
        /// the clock of the last frame
        last_clock: f32,
        unused: [u32; 2],
        /// of many materials, those whose rules may hold in each band of heights
        ruled: [BitSet; HEIGHT_BANDS as usize / 2],
    }

    /// One view. An offset is a world position less its eye.
    struct CameraData {
        clip_from_offset: [[f32; 4]; 4],
        /// X and Z from the anchor; Y is the height
        eye: [f32; 4],
        ray_centre: [f32; 4],
        ray_right: [f32; 4],
        ray_down: [f32; 4],
        unused: [u32; 2],
        /// a point near the eye, in finest pages from the world's origin
        anchor: [i32; 2],
        /// the offset of the point from which geometry coarsens; the angle of a pixel there
        viewpoint: [f32; 4],
        /// the share of light that a metre of the air at the eye takes
        near_air: [f32; 4],
        /// in clip space
        jitter: [f32; 2],
        grass_reach: f32,
        /// how many of the shadow views, from the first, are the sun's
        sun_shadows: i32,
        /// the last frame's matrix for this frame's offsets, less this frame's, both without jitter
        clip_change: [[f32; 4]; 4],
        /// the local lights that reach into each column of the picture
        light_columns: [BitSet; LIGHT_STRIPS as usize],
        light_rows: [BitSet; LIGHT_STRIPS as usize],
    }

    /// A light of the host's, placed from a view's eye.
    struct LocalLight {
        /// and one over the square of its range
        position: [f32; 4],
        color: [f32; 4],
        /// a plane, whose distance from the unit vector to the light is the cone's brightness
        cone: [f32; 4],
        /// its first shadow view, and the one after its last
        shadows: [i32; 2],
        unused: [u32; 2],
    }

    /// A shadow map of the host's, placed from a view's eye.
    struct ShadowView {
        /// of the matrix from an offset to clip space
        rows: [[f32; 4]; 4],
        /// its corner and its size, in texels
        rectangle: [f32; 4],
        layer: f32,
        /// metres a texel, where W is 1
        texel: f32,
        is_reversed: i32,
        unused: u32,
    }

    /// The push constants of every draw.
    struct DrawConstants {
        far_depth: f32,
        /// a pixel of the view, in pixels of the prepass
        pixel_scale: f32,
        /// the channel to inspect, or the draw of a class of patches or of a cover
        subject: i32,
        /// tiles from this one on have never been written
        tiles_written: i32,
    }

    /// A square grid, each of whose cells lists the stamps that touch it.
    struct StampGrid {
        /// from the anchor; stamps are placed from here
        centre: [f32; 2],
        cells_a_metre: f32,
        side: i32,
        first_list: u32,
        first_stamp: u32,
        unused: [u32; 2],
    }

    /// A decal, or a piece of road: a strip between two cuts.
    struct Stamp {
        /// the centre of the first cut, and the direction there
        from: [f32; 4],
        to: [f32; 4],
        half_width: f32,
        /// the texel size at which it has faded out
        vanishing: f32,
        /// 1 for each cut that ends the chain
        is_end: [f32; 2],
        /// the image's V at both cuts
        v: [f32; 2],
        /// metres from the first cut back to the chain's start, and on to its end
        chain: [f32; 2],
        /// linear colour and opacity
        tint: [f32; 4],
        /// images a metre, across and along
        density: [f32; 2],
        verge: f32,
        height_blend: f32,
        image: f32,
        repeats: i32,
        relief: f32,
        water_depth: f32,
    }
}
