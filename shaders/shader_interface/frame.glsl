// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_SHADER_INTERFACE_FRAME_GLSL
#define FF_SHADER_INTERFACE_FRAME_GLSL
const int SHADING_VIRTUAL = 0;
const int SHADING_DIRECT = 1;
const int SHADING_FLAT = 2;
const int VIEW_LIT = 0;
const int VIEW_ALBEDO = 1;
const int VIEW_NORMAL = 2;
const int VIEW_MATERIAL = 3;
const int VIEW_LEVEL = 4;
const int VIEW_PAGES = 5;
const int VIEW_SUBTEXTURES = 6;
const int VIEW_RESIDENCY = 7;
const int ENCODING_DISPLAY = 0;
const int ENCODING_DISPLAY_UNORM = 1;
const int ENCODING_LINEAR = 2;
const int FEATURE_TERRAIN = 1;
const int FEATURE_SPLAT = 2;
const int FEATURE_RULES = 4;
const int FEATURE_DETILE = 8;
const int FEATURE_PLAIN = 16;
const int FEATURE_STAMPS = 32;
const int FEATURE_IMAGERY = 64;
const int FEATURE_RELIEF = 128;
const int FEATURE_COVER = 256;
const int FEATURE_SEA = 512;
const int FEATURE_RIVERS = 1024;
const int FEATURE_HORIZON = 2048;
const int FEATURE_COMPRESSED_MAPS = 4096;
const int FEATURE_SUBMERGED = 16384;
const int FEATURE_FEW_TAPS = 32768;
const int FEATURE_HOLES = 65536;
const int FEATURE_MANY_MATERIALS = 131072;
const int FEATURE_SUN_SHADOWS = 262144;
const int FEATURE_LIGHTS = 524288;
const int FEATURE_OWN = 16777216;
const float RELIEF_COARSENESS = 4.0;
const float COVER_COARSENESS = 12.0;
const float PATTERN_METRES = 256.0;
const int MAX_MATERIALS = 64;
const int MIXED_MATERIALS = 16;
const float LARGE_SCALE = 13.37;
const uint NOISE_SIDE = 256u;
const int BATCH_SIDE = 4;
const int BATCH_PAGES = 16;
const int STAMP_GRIDS = 16;
const float STAMP_CLIPMAP_METRES = 8.0;
const float SHAPE_HEIGHT_UNIT = 4.0;
const uint SKY_MAP_WIDTH = 48u;
const uint SKY_MAP_HEIGHT = 48u;
const int HEIGHT_BANDS = 128;
const uint MAX_LIGHTS = 128u;
const int LIGHT_STRIPS = 16;

// 128 bits.
struct BitSet {
    uvec4 bits;
};

// The placement rule of one material.
struct RuleData {
    vec4 heights; // the lowest, the highest, and the rate of the fade
    vec4 slopes;
    vec4 noise; // how much of each field, and the threshold
};

// One material.
struct MaterialData {
    vec4 mean; // of its linear albedo and its height
    float repeats_a_metre;
    uint frequency; // repeats a finest page, as a fraction of 2^32
    uint large_frequency;
    float metalness;
    int detile;
    float bumpiness; // the variance of its normal map's tilt
    float relief; // metres from black to white
    float grass_shade; // the share of it that its grass hides from above
    RuleData rule;
    int cover_slot; // its number in the cover channel, or -1
    uint unused;
    uvec2 unused_too;
};

// The placement rules of four materials.
struct RuleGroup {
    vec4 lowest;
    vec4 highest;
    vec4 height_rate;
    vec4 gentlest;
    vec4 steepest;
    vec4 slope_rate;
    vec4 threshold; // the noise value from which the material covers the ground
    vec4 noise_x; // each material mixes two noise fields in its own way
    vec4 noise_y;
    vec4 painted; // 1 where the splat map has a weight for a material that exists
};

// Sun, sky and air.
struct LightData {
    vec4 sun_direction;
    vec4 sun;
    vec4 ambient; // light from sky and ground, as a linear function of the normal
    vec4 ambient_up;
    vec4 ambient_sunward;
    vec4 horizon;
    vec4 zenith;
    vec4 cloud;
    vec4 air_extinction; // a metre, at the haze floor: of air by colour, then of haze
    vec2 sun_bearing;
    vec2 haze_falloff; // one over the scale heights of air and of haze
    float haze_floor;
    float exposure;
    uvec2 unused;
};

// The world's light and materials, and how its maps lie on it.
struct WorldData {
    LightData light;
    MaterialData materials[64];
    RuleGroup rules[4];
    vec4 shape_uv; // from X and Z to texture coordinates: a scale, and then an offset
    vec4 splat_uv;
    float shape_density; // texels a metre
    float splat_density;
    float material_order; // log2 of the side of the materials' maps
    float decal_order;
    float blend_contrast;
    uint imagery; // the megatexture over the terrain, and the size that its texels count as
    float imagery_texel;
    float sea_level;
    vec2 half_size;
    float horizon_reach; // how far past the world's edge the ground has faded into the sky
    float clock; // from 0 to 1, and round again
    float lowest_band;
    float bands_a_metre;
    ivec2 splat_size;
    int last_splat_mip;
    float last_clock; // the clock of the last frame
    uvec2 unused;
    BitSet ruled[64]; // of many materials, those whose rules may hold in each band of heights
};

// One view. An offset is a world position less its eye.
struct CameraData {
    mat4 clip_from_offset;
    vec4 eye; // X and Z from the anchor; Y is the height
    vec4 ray_centre;
    vec4 ray_right;
    vec4 ray_down;
    uvec2 unused;
    ivec2 anchor; // a point near the eye, in finest pages from the world's origin
    vec4 viewpoint; // the offset of the point from which geometry coarsens; the angle of a pixel there
    vec4 near_air; // the share of light that a metre of the air at the eye takes
    vec2 jitter; // in clip space
    float grass_reach;
    int sun_shadows; // how many of the shadow views, from the first, are the sun's
    mat4 clip_change; // the last frame's matrix for this frame's offsets, less this frame's, both without jitter
    BitSet light_columns[16]; // the local lights that reach into each column of the picture
    BitSet light_rows[16];
};

// A light of the host's, placed from a view's eye.
struct LocalLight {
    vec4 position; // and one over the square of its range
    vec4 color;
    vec4 cone; // a plane, whose distance from the unit vector to the light is the cone's brightness
    ivec2 shadows; // its first shadow view, and the one after its last
    uvec2 unused;
};

// A shadow map of the host's, placed from a view's eye.
struct ShadowView {
    mat4 rows; // of the matrix from an offset to clip space
    vec4 rectangle; // its corner and its size, in texels
    float layer;
    float texel; // metres a texel, where W is 1
    int is_reversed;
    uint unused;
};

// The push constants of every draw.
struct DrawConstants {
    float far_depth;
    float pixel_scale; // a pixel of the view, in pixels of the prepass
    int subject; // the channel to inspect, or the draw of a class of patches or of a cover
    int tiles_written; // tiles from this one on have never been written
};

// A square grid, each of whose cells lists the stamps that touch it.
struct StampGrid {
    vec2 centre; // from the anchor; stamps are placed from here
    float cells_a_metre;
    int side;
    uint first_list;
    uint first_stamp;
    uvec2 unused;
};

// A decal, or a piece of road: a strip between two cuts.
struct Stamp {
    vec4 from; // the centre of the first cut, and the direction there
    vec4 to;
    float half_width;
    float vanishing; // the texel size at which it has faded out
    vec2 is_end; // 1 for each cut that ends the chain
    vec2 v; // the image's V at both cuts
    vec2 chain; // metres from the first cut back to the chain's start, and on to its end
    vec4 tint; // linear colour and opacity
    vec2 density; // images a metre, across and along
    float verge;
    float height_blend;
    float image;
    int repeats;
    float relief;
    float water_depth;
};
#endif
