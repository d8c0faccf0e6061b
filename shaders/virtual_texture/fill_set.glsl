// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "virtual_texture/interface.glsl"
layout(set = 0, binding = 0, std430) buffer fills_block { readonly FillData[] fills; };
layout(set = 0, binding = 1) uniform layout(r32ui) writeonly uimage2D indirection;
