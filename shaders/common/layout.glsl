// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef COMMON_LAYOUT_GLSL
#define COMMON_LAYOUT_GLSL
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
const int FEATURE_MARGIN = 4096;
const int FEATURE_BLADES = 8192;
const int FEATURE_SUBMERGED = 16384;
const int FEATURE_FEW_TAPS = 32768;
const int FEATURE_HOLES = 65536;
const int FEATURE_MANY_MATERIALS = 131072;
const int FEATURE_SUN_SHADOWS = 262144;
const int FEATURE_LIGHTS = 524288;
const float RELIEF_COARSENESS = 4.0;
const float COVER_COARSENESS = 12.0;
const float PATTERN_METRES = 256.0;
const int MAX_COVERS = 16;
const float COVER_CELL_METRES = 4.0;
const int COVER_GRASS = 0;
const int COVER_FLOWERS = 1;
const int COVER_STONES = 2;
const int COVER_MESH = 3;
const float MESH_GROUND = 0.0;
const float MESH_COLORED = 1.0;
const float MESH_PETAL = 2.0;
const int PROP_GLOBE = 0;
const int PROP_PANEL = 1;
const int CAP_COLUMNS = 129;
const int CAP_RINGS = 9;
const int INSPECT_INDIRECTION = 5;
const int ENCODER_BC1 = 1;
const int MAX_MATERIALS = 64;
const int MIXED_MATERIALS = 16;
const float LARGE_SCALE = 13.37;
const uint NOISE_SIDE = 256u;
const int PATCH_VERTICES = 9;
const int PAGE_VERTICES = 19;
const int BATCH_SIDE = 4;
const int BATCH_PAGES = 16;
const int STAMP_GRIDS = 16;
const float STAMP_CASCADE_METRES = 8.0;
const int SHAPE_REACH = 16;
const float SHAPE_HEIGHT_UNIT = 4.0;
const uint SKY_MAP_WIDTH = 48u;
const uint SKY_MAP_HEIGHT = 48u;
const int HEIGHT_BANDS = 128;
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
    float sward; // the share of it that its grass hides from above
    RuleData rule;
    int soil; // its number in the cover channel, or -1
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
    vec2 shape_scale; // texture coordinates a metre
    vec2 splat_scale;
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
    vec4 shadow_axes; // shadow map coordinates a metre of X, then of Z
    vec2 shadow_origin;
    ivec2 anchor; // a point near the eye, in finest pages from the world's origin
    vec4 viewpoint; // the offset of the point from which geometry coarsens; the angle of a pixel there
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

// Where a view stands on the grid of the terrain's vertices.
struct LatticeData {
    ivec2 eye;
    vec2 eye_fraction;
    vec2 step;
    ivec2 last;
    float clearance; // no ground is nearer to the viewpoint than this
    int sample_step; // the step of the finest patches that have heights of their own
    uvec2 unused;
};

// The push constants of every draw.
struct DrawConstants {
    float far_depth;
    float pixel_scale; // a pixel of the view, in pixels of the prepass
    int subject; // the channel to inspect, or the cover's draw
    int tiles_written; // tiles from this one on have never been written
};

// A square of terrain geometry.
struct PatchData {
    ivec2 origin;
    int step;
    float morph_end;
    float morph_rate;
    int heights; // the grid of heights that it lies on, and its origin from that grid's
    ivec2 inset;
};

// One cover, as one view draws it.
struct CoverData {
    int kind;
    int material;
    float height;
    float width; // what a blade's or a flower's mesh is scaled by sideways
    float sway;
    float radius; // how far a plant reaches from its root, in its own size
    float plants_a_cell;
    float kept; // the share of those that stand within the full distance. Beyond it that falls with the square
    float full_distance;
    float reach;
    float detail_distance; // where the simpler mesh takes over
    uint first_plant; // its part of the list of plants
    uint last_plant;
    int soil; // its material's number in the cover channel
    uvec2 unused_too;
};

// The places of one cover in one cell of the world.
struct CoverJob {
    vec2 corner; // the offset of the cell's north-west corner
    uint first; // the number of places in all earlier jobs
    int cover;
    int heights;
    uint seed;
    uvec2 totals; // in the first job: the number of jobs, and of places in all
};

// Vulkan's indexed indirect draw of one mesh, and what its vertices need to find their plants.
struct CoverDraw {
    uint indices;
    uint instances;
    uint first_index;
    int vertex_offset;
    uint first_instance;
    uint plants;
    uint batch; // plants an instance
    uint vertices; // of one plant
    uint first_vertex;
    uint unused;
    uvec2 unused_too;
};

// A plant or stone that is in view.
struct Plant {
    vec2 map; // the offset of its root
    float height;
    uint traits; // bytes: two random ones, how near it is, and its variety
    uvec2 shape; // halves: its height and width, and how far it is pushed over
    uint color; // bytes: the root of the ground's albedo, and the sun's share
    uint ground; // bytes: the ground's normal and openness, and how much of its detail it has
};

// A vertex of a cover's mesh.
struct MeshVertex {
    vec4 position;
    vec4 normal;
    vec4 color; // linear, then a MESH constant that says whether to use it
};

// A globe or a panel, placed from a view's eye.
struct PropData {
    vec4 origin; // a globe's nearest point and its radius; a panel's top-left corner and its texels a metre
    vec4 axis; // towards a globe's centre; the tangent of half the angle to its horizon
    vec4 right; // at right angles to that axis; a panel's sides
    vec4 down;
    int form;
    uint source;
    float air_top; // where a globe's atmosphere ends, in radii from its centre; 0 if it has none
    uint unused;
};

// A page to render.
struct PageData {
    ivec2 anchor; // its north-west corner, in finest pages from the world's origin
    float texel;
    uint unused;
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

// A square of the indirection texture to set.
struct FillData {
    ivec2 origin;
    uint side;
    uint entry;
};

// The part of the shape map to make anew.
struct ShapeRegion {
    ivec2 origin;
    ivec2 end;
    vec2 cell; // metres between samples
    uvec2 unused;
};

// One mip of one map to compress.
struct CompressMapsJob {
    uint layer;
    uint mip;
    uint first_block;
    uint is_detail;
};

// The part of a mip to make anew.
struct MipRegion {
    ivec2 origin;
    ivec2 end;
};

// How the lines of the shadow sweep run.
struct ShadowSweep {
    vec2 drop; // how far the shadows of the sun's lower and upper edge sink in a step
    float shear; // texels across for each texel along
    float softness;
    int transposed; // whether they run along Z
    int backwards;
    ivec2 lines; // the first line to sweep, and their number. They wrap round
    ivec2 steps; // the first step along them, and the one after the last
    uvec2 unused;
};
#endif
