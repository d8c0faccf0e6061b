// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 3, binding = 0, std140) uniform lattice_block { LatticeData lattice; };
layout(set = 3, binding = 1, std430) buffer lists_block { readonly PatchDraw[PATCH_DRAWS] draws; readonly PatchData[] patches; };
layout(set = 3, binding = 2, std430) buffer height_tiles_block { readonly float[] height_tiles; };
