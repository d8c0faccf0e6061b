// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_LIGHTING_INTERFACE_GLSL
#define FF_LIGHTING_INTERFACE_GLSL
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"

// How the lines of the shadow sweep run.
struct ShadowSweep {
    vec2 drop; // how far the shadows of the sun's lower and upper edge sink in a step
    float shear; // texels across for each texel along
    float softness;
    int transposed; // whether they run along Z
    int backwards;
    ivec2 lines; // the first line to sweep, and their number. They wrap round
    ivec2 steps; // the first step along them, and the one after the last
    vec2 height_range; // what a height texel's 0 and 1 stand for
};
#endif
