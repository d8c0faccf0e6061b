#version 460
#include "globes/mapping.glsl"
#include "virtual_texture/debug.glsl"
#include "globes/air.glsl"

layout(location = 0) out vec4 color;

void main() {
    FfPixel pixel;
    FfImage image;
    float level;
    FarfieldSurface surface = prop_surface(pixel, image, level);
    if (DEBUG_VIEW != VIEW_LIT) {
        color = debug_view(surface, pixel, image, image, level, true);
        return;
    }
    // The image is a finished picture, so it gets no tone curve, and a globe only enough shade to look round.
    const float night = 0.12;
    float daylight = smoothstep(-0.35, 0.75, dot(surface.normal, world.light.sun_direction.xyz));
    vec3 shown = surface.albedo * (props[prop_index].form == PROP_GLOBE ? mix(night, 1.0, daylight) : 1.0);
    if (props[prop_index].air_top > 0.0) {
        Air air = air_along(props[prop_index], normalize(offset), true);
        shown = surface.albedo * light_through_air(surface.normal) * air.transmittance + air.light;
        shown = ENCODING == ENCODING_LINEAR ? shown : below_white(shown);
    }
    color = show_color(ENCODING == ENCODING_LINEAR ? shown / world.light.exposure : shown);
}
