// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "cover/interface.glsl"
layout(set = 3, binding = 0, std140) uniform covers_block { CoverData[MAX_COVERS] covers; };
layout(set = 3, binding = 1, std140) uniform totals_block { PlaceTotals totals; };
layout(set = 3, binding = 2, std430) buffer jobs_block { readonly CoverJob[] jobs; };
layout(set = 3, binding = 3, std430) buffer height_tiles_block { readonly float[] height_tiles; };
layout(set = 3, binding = 4, std430) buffer lists_block { CoverDraw[2 * MAX_COVERS] draws; writeonly Plant[] plants; };
