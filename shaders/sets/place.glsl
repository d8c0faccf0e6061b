// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 3, binding = 0, std140) uniform covers_block { CoverData[MAX_COVERS] covers; };
layout(set = 3, binding = 1, std430) buffer jobs_block { readonly CoverJob[] jobs; };
layout(set = 3, binding = 2, std430) buffer cell_heights_block { readonly float[] cell_heights; };
layout(set = 3, binding = 3, std430) buffer draws_block { CoverDraw[] draws; };
layout(set = 3, binding = 4, std430) buffer plants_block { writeonly Plant[] plants; };
