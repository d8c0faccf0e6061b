// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "lighting/interface.glsl"
layout(set = 0, binding = 0) uniform texture2D heights;
layout(set = 0, binding = 1) uniform layout(r8) writeonly image2D shadows;
layout(set = 0, binding = 2, std430) buffer carried_block { vec2[] carried; };
layout(set = 0, binding = 3, std430) buffer ff_holes_block { readonly uint[] ff_holes; };
