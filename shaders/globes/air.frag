#version 460
// The air beside a globe, blended over what lies behind it.
#include "view/camera.glsl"
#include "view/display.glsl"
#include "globes/prop_set.glsl"
#include "globes/air.glsl"

layout(location = 0) in vec3 offset;
layout(location = 1) flat in int prop_index;
layout(location = 0) out vec4 color;

void main() {
    Air air = air_along(props[prop_index], normalize(offset), false);
    color.rgb = ENCODING == ENCODING_LINEAR ? air.light / world.light.exposure : show_color(below_white(air.light)).rgb;
    color.a = 1.0 - luminance(air.transmittance);
}
