// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 0, binding = 0) uniform texture2DArray maps;
layout(set = 0, binding = 1, std430) buffer blocks_block { writeonly uvec2[] blocks; };
