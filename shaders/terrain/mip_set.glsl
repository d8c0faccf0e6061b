// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 0, binding = 0) uniform FINER finer;
layout(set = 0, binding = 1) uniform sampler clamped;
layout(set = 0, binding = 2) uniform writeonly COARSER coarser;
