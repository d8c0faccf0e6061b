// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 0, binding = 0, std430) buffer pixels_block { readonly uint[] pixels; };
layout(set = 0, binding = 1) uniform layout(rgba8) writeonly image2DArray splat;
