// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "cover/interface.glsl"
layout(set = 3, binding = 0, std140) uniform covers_block { CoverData[MAX_COVERS] covers; };
layout(set = 3, binding = 1, std430) buffer lists_block { readonly CoverDraw[2 * MAX_COVERS] draws; readonly Plant[] plants; };
layout(set = 3, binding = 2, std430) buffer mesh_vertices_block { readonly MeshVertex[] mesh_vertices; };
