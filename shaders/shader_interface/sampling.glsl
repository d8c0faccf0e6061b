// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_SHADER_INTERFACE_SAMPLING_GLSL
#define FF_SHADER_INTERFACE_SAMPLING_GLSL
const int FF_ALBEDO = 0;
const int FF_NORMAL = 1;
const int FF_MATERIAL = 2;
const int FF_RELIEF = 3;
const int FF_COVER = 4;
const float FF_PAGE_TEXELS = 256.0;
const float FF_BORDER_TEXELS = 4.0;
const float FF_TILE_TEXELS = 264.0;
const float FF_FINEST_PAGE_METRES = 0.25;
const int FF_SUBTEXTURE_LEVEL = 8;
const int FF_INDIRECTION_ORDER = 11;
const float FF_MAX_STRETCH = 4.0;
const float FF_MAX_ANISOTROPY = 8.0;
const uint FF_TILE_AXIS_BITS = 6u;
const uint FF_FADE_SHIFT = 24u;
const uint FF_FADE_STEPS = 7u;
const uint FF_LEVEL_SHIFT = 27u;
const int FF_NO_LEVEL = 31;
const uint FF_REQUEST_AXIS_BITS = 20u;
const uint FF_COVERAGE_ORDER = 14u;
const uint FF_COVERAGE_HASH = 2654435761u;
const uint FF_REQUESTS_STATUSES = 0u;
const uint FF_REQUESTS_COUNT = 174763u;
const uint FF_REQUESTS_COVERAGE = 174764u;
const uint FF_REQUESTS_LIST = 191148u;
const int FF_HOLE_BLOCK_ORDER = 5;
const uint FF_HOLES_WORLD_SIZE = 0u;
const uint FF_HOLES_MASK_SIZE = 2u;
const uint FF_HOLES_TABLE = 4u;
const uint FF_HOLES_LAST_SLOT = 5u;
const uint FF_HOLES_MASK = 6u;
const int FF_FILTER_BILINEAR = 0;
const int FF_FILTER_TRILINEAR = 1;
const int FF_FILTER_ANISOTROPIC = 2;

// Where a view stands among the pages.
struct FfView {
    vec4 eye; // X and Z from the anchor; Y is the height
    ivec2 anchor; // a point near the eye, in finest pages from the root page's corner
    ivec2 window_origin; // the first SubTexture of the table
    ivec2 far_origin;
    int far_level;
    int root_level;
    uint window_side;
    float level_bias;
    float request_bias;
    uint request_capacity;
    float cache_texel; // the width of a texel of the caches in texture coordinates
    int filtering;
    int on_lavapipe;
    uint request_tag; // goes into the first word of each request
    vec4 viewpoint; // the offset of the point from which geometry coarsens
    vec4 shadow_axes; // shadow map coordinates a metre of X, then of Z
    vec2 shadow_origin;
    ivec2 centred_anchor; // the anchor, in finest pages from the world's centre
    ivec2 eye_sample; // where the eye is among the heights
    vec2 sample_fraction;
    vec2 samples_a_metre;
    float geometry_scale; // the texel that geometry reads a metre from the viewpoint, in finest texels
    float relief_reach;
    int has_relief; // whether the caches hold it
    float pixel_scale; // a pixel that pages are chosen for, in pixels of the view
    uvec2 unused;
};

// A streamed image, by its source's number.
struct FfMegatexture {
    vec2 size; // in texels
    uint region; // packed like an entry of the SubTexture table
    int root_level;
};
#endif
