//! What any shader that samples the virtual texture needs, a host's included.

use farfield_paging::{self as paging, bits};
use farfield_world::internal::HoleBlock;

use crate::settings::Filter;

super::shared! {
    in "shader_interface/sampling";
    const FF_ALBEDO: i32 = 0;
    const FF_NORMAL: i32 = 1;
    const FF_MATERIAL: i32 = 2;
    const FF_RELIEF: i32 = super::RELIEF as i32;
    const FF_COVER: i32 = super::COVER as i32;
    const FF_PAGE_TEXELS: f32 = paging::PAGE_TEXELS as f32;
    const FF_BORDER_TEXELS: f32 = paging::BORDER_TEXELS as f32;
    const FF_TILE_TEXELS: f32 = paging::TILE_TEXELS as f32;
    const FF_FINEST_PAGE_METRES: f32 = paging::FINEST_PAGE_METRES as f32;
    const FF_SUBTEXTURE_LEVEL: i32 = paging::SUBTEXTURE_LEVEL.0 as i32;
    const FF_INDIRECTION_ORDER: i32 = paging::INDIRECTION_ORDER as i32;
    const FF_MAX_STRETCH: f32 = paging::Ground::MAX_STRETCH;
    const FF_MAX_ANISOTROPY: f32 = crate::gpu::MAX_ANISOTROPY;
    const FF_TILE_AXIS_BITS: u32 = bits::TILE_AXIS_BITS;
    const FF_FADE_SHIFT: u32 = bits::FADE_SHIFT;
    const FF_FADE_STEPS: u32 = bits::FADE_STEPS;
    const FF_LEVEL_SHIFT: u32 = bits::LEVEL_SHIFT;
    const FF_NO_LEVEL: i32 = bits::NO_LEVEL as i32;
    const FF_REQUEST_AXIS_BITS: u32 = bits::REQUEST_AXIS_BITS;
    const FF_COVERAGE_ORDER: u32 = 14;
    const FF_COVERAGE_HASH: u32 = 0x9e37_79b1;
    // `ff_requests` holds a status bit for each texel of each mip of the indirection texture; a count, which goes on past
    // the capacity; the coverage counters; and two words a request.
    const FF_REQUESTS_STATUSES: u32 = 0;
    const FF_REQUESTS_COUNT: u32 = (4u32 << (2 * paging::INDIRECTION_ORDER)).div_ceil(3 * 32);
    const FF_REQUESTS_COVERAGE: u32 = FF_REQUESTS_COUNT + 1;
    const FF_REQUESTS_LIST: u32 = FF_REQUESTS_COVERAGE + (1 << FF_COVERAGE_ORDER);
    const FF_HOLE_BLOCK_ORDER: i32 = (HoleBlock::SAMPLES - 1).ilog2() as i32;
    // The words of `ff_holes` that hold two sizes, and where the table is. The mask comes next.
    const FF_HOLES_WORLD_SIZE: u32 = 0;
    const FF_HOLES_MASK_SIZE: u32 = 2;
    const FF_HOLES_TABLE: u32 = 4;
    const FF_HOLES_LAST_SLOT: u32 = 5;
    const FF_HOLES_MASK: u32 = 6;
    const FF_FILTER_BILINEAR: i32 = Filter::Bilinear as i32;
    const FF_FILTER_TRILINEAR: i32 = Filter::Trilinear as i32;
    const FF_FILTER_ANISOTROPIC: i32 = Filter::Anisotropic as i32;

    /// Where a view stands among the pages.
    struct FfView {
        /// X and Z from the anchor; Y is the height
        eye: [f32; 4],
        /// a point near the eye, in finest pages from the root page's corner
        anchor: [i32; 2],
        /// the first SubTexture of the table
        window_origin: [i32; 2],
        far_origin: [i32; 2],
        far_level: i32,
        root_level: i32,
        window_side: u32,
        level_bias: f32,
        request_bias: f32,
        request_capacity: u32,
        /// the width of a texel of the caches in texture coordinates
        cache_texel: f32,
        filtering: i32,
        on_lavapipe: i32,
        /// goes into the first word of each request
        request_tag: u32,
        /// the offset of the point from which geometry coarsens
        viewpoint: [f32; 4],
        /// shadow map coordinates a metre of X, then of Z
        shadow_axes: [f32; 4],
        shadow_origin: [f32; 2],
        /// the anchor, in finest pages from the world's centre
        centred_anchor: [i32; 2],
        /// where the eye is among the heights
        eye_sample: [i32; 2],
        sample_fraction: [f32; 2],
        samples_a_metre: [f32; 2],
        /// the texel that geometry reads a metre from the viewpoint, in finest texels
        geometry_scale: f32,
        relief_reach: f32,
        /// whether the caches hold it
        has_relief: i32,
        /// a pixel that pages are chosen for, in pixels of the view
        pixel_scale: f32,
        unused: [u32; 2],
    }

    /// A streamed image, by its source's number.
    struct FfMegatexture {
        /// in texels
        size: [f32; 2],
        /// packed like an entry of the SubTexture table
        region: u32,
        root_level: i32,
    }
}

const _: () = assert!(HoleBlock::SPACING == paging::FINEST_PAGE_METRES, "`ff_is_hole` takes one for the other");

/// A region's place and the level in its mip 0, as `ff_unpack_image` reads them.
pub(crate) fn pack_region([x, y]: [u32; 2], finest: paging::Level) -> u32 {
    x | y << FF_INDIRECTION_ORDER | u32::from(finest.0) << (2 * FF_INDIRECTION_ORDER)
}
