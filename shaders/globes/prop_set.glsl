// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "globes/interface.glsl"
layout(set = 3, binding = 0, std430) buffer props_block { readonly PropData[] props; };
