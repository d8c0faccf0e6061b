// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_VIRTUAL_TEXTURE_INTERFACE_GLSL
#define FF_VIRTUAL_TEXTURE_INTERFACE_GLSL
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"
const int INSPECT_INDIRECTION = 5;
const int ENCODER_BC1 = 1;

// A square of the indirection texture to set.
struct FillData {
    ivec2 origin;
    uint side;
    uint entry;
};
#endif
