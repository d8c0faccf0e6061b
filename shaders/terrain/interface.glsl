// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_TERRAIN_INTERFACE_GLSL
#define FF_TERRAIN_INTERFACE_GLSL
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"
const int PATCH_QUADS = 8;
const int PATCH_VERTICES = 9;
const int TILE_PATCHES = 8;
const int TILE_QUADS = 64;
const int TILE_VERTICES = 65;
const int TILE_FIRST_HEIGHT = 256;
const int TILE_FLOATS = 4481;
const uint PATCH_INSIDE = 1u;
const uint PATCH_OUTSIDE = 2u;
const uint PATCH_RIVER = 4u;
const uint PATCH_HOLED = 8u;
const int CLASS_FAR = 1;
const int CLASS_HOLED = 2;
const int CLASS_HORIZON = 4;
const int CLASS_WET = 8;
const int PATCH_CLASSES = 12;
const int PATCH_DRAWS = 24;
const int PAGE_VERTICES = 19;
const int SHAPE_REACH = 16;

// What a height tile says of each of its patches, before its heights.
struct TilePatch {
    vec2 bounds;
    float relief; // the most that relief moves it by
    float flags; // the sum of its PATCH constants. With none there is no ground
};

// Where a view stands on the grid of the terrain's vertices, and what it sees of it.
struct LatticeData {
    mat4 planes; // of its sides, for offsets
    ivec2 eye;
    vec2 eye_fraction;
    vec2 step;
    ivec2 last;
    vec2 centre; // the offset of the point from which geometry coarsens
    float clearance; // no ground counts as nearer to that than this
    int sample_step; // the step of the finest patches that have heights of their own
    float eye_height;
    float near; // where the near classes end
    float wet_height; // a patch that reaches below this may be wet
    float river_end; // from here on only their pictures show of rivers
    ivec2 nodes; // its first node, and the one after its last
    uvec2 unused_too;
};

// A square of 8 x 8 patches of one level, some of which a view may draw.
struct NodeData {
    ivec2 origin;
    ivec2 inset; // its origin from that of its height tile
    int step;
    int tile; // the first float of that tile
    int view;
    float finer_end; // a patch nearer than this gives way to its children
    float end; // and one whose parent is as far as this, to its parent
    float morph_end;
    float morph_rate;
    uint unused;
};

// A square of terrain geometry.
struct PatchData {
    ivec2 origin;
    int step;
    float morph_end;
    float morph_rate;
    int heights; // the first height of the tile's patch that it lies on, and its origin from that one's
    ivec2 inset;
};

// Vulkan's indexed indirect draw of one class of a view's patches, and where those start.
struct PatchDraw {
    uint indices;
    uint instances;
    uint first_index;
    int vertex_offset;
    uint first_instance;
    uint first_patch;
    uvec2 unused;
};

// A page to render.
struct PageData {
    vec4 shape_uv; // where it finds the two maps: a scale and an offset for X and Z
    vec4 splat_uv;
    ivec2 anchor; // its north-west corner, in finest pages from the world's origin
    float texel;
    uint unused;
};

// A window of the shape or the splat map to make.
struct WindowRegion {
    ivec2 first; // in texels of its level
    ivec2 size;
    ivec2 corner; // where it goes in the image
    ivec2 first_given; // the first of the texels of level 0 that are given
    ivec2 map_size;
    int pitch; // texels in a row of those that are given
    int level;
    vec2 cell; // of the shape: metres between samples
    int layer; // of the splat map
    uint unused;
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
#endif
