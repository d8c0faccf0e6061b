// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 3, binding = 0, std140) uniform covers_block { CoverData[MAX_COVERS] covers; };
layout(set = 3, binding = 1, std430) buffer draws_block { readonly CoverDraw[] draws; };
layout(set = 3, binding = 2, std430) buffer plants_block { readonly Plant[] plants; };
layout(set = 3, binding = 3, std430) buffer mesh_vertices_block { readonly MeshVertex[] mesh_vertices; };
