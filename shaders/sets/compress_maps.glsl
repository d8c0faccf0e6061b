// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 0, binding = 0) uniform sampler2DArray maps;
layout(set = 0, binding = 1, std430) buffer blocks_block { writeonly uvec2[] blocks; };
