// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 3, binding = 0, std140) uniform lattice_block { LatticeData lattice; };
layout(set = 3, binding = 1, std430) buffer patches_block { readonly PatchData[] patches; };
layout(set = 3, binding = 2, std430) buffer vertex_heights_block { readonly float[] vertex_heights; };
