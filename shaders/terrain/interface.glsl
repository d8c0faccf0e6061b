// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_TERRAIN_INTERFACE_GLSL
#define FF_TERRAIN_INTERFACE_GLSL
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"
const int PATCH_VERTICES = 9;
const int PAGE_VERTICES = 19;
const int SHAPE_REACH = 16;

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

// A square of terrain geometry.
struct PatchData {
    ivec2 origin;
    int step;
    float morph_end;
    float morph_rate;
    int heights; // the grid of heights that it lies on, and its origin from that grid's
    ivec2 inset;
};

// A page to render.
struct PageData {
    ivec2 anchor; // its north-west corner, in finest pages from the world's origin
    float texel;
    uint unused;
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
#endif
