// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 0, binding = 0, std430) buffer lattices_block { readonly LatticeData[] lattices; };
layout(set = 0, binding = 1, std430) buffer nodes_block { readonly NodeData[] nodes; };
layout(set = 0, binding = 2, std430) buffer height_tiles_block { readonly float[] height_tiles; };
layout(set = 0, binding = 3, std430) buffer chosen_block { uint[] chosen; };
layout(set = 0, binding = 4, std430) buffer draws_block { writeonly PatchDraw[] draws; };
layout(set = 0, binding = 5, std430) buffer patches_block { writeonly PatchData[] patches; };
