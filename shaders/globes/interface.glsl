// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_GLOBES_INTERFACE_GLSL
#define FF_GLOBES_INTERFACE_GLSL
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"
const int PANEL_VERTICES = 9;
const int PROP_GLOBE = 0;
const int PROP_PANEL = 1;
const int CAP_COLUMNS = 129;
const int CAP_RINGS = 9;

// A globe or a panel, placed from a view's eye.
struct PropData {
    vec4 origin; // a globe's nearest point and its radius; a panel's top-left corner and its texels a metre
    vec4 axis; // towards a globe's centre; the tangent of half the angle to its horizon
    vec4 right; // at right angles to that axis; a panel's sides
    vec4 down;
    int form;
    uint source;
    float air_top; // where a globe's atmosphere ends, in radii from its centre; 0 if it has none
    uint unused;
};
#endif
