// From light, or from data to be looked at, to what the target stores.
#ifndef DISPLAY_GLSL
#define DISPLAY_GLSL
#include "shader_interface/bindings.glsl"
#include "common/srgb.glsl"

// A linear colour that is to show as it is.
vec4 show_color(vec3 color) {
    return vec4(ENCODING == ENCODING_DISPLAY_UNORM ? linear_to_srgb(color) : color, 1.0);
}

// Numbers that are to arrive in the picture unchanged.
vec4 show_data(vec3 data) {
    return vec4(ENCODING == ENCODING_DISPLAY ? srgb_to_linear(data) : data, 1.0);
}

// A film-like curve: a slight toe, about 1:1 in the middle, and a long shoulder for snow and sky.
vec3 tone_map(vec3 radiance) {
    return min(radiance * (radiance * 1.06 + 0.022) / (radiance * (radiance + 0.6) + 0.045), 1.0);
}

vec4 show_radiance(vec3 radiance) {
    return ENCODING == ENCODING_LINEAR ? vec4(radiance, 1.0) : show_color(tone_map(clamp(radiance * world.light.exposure, 0.0, 1e6)));
}

#endif
