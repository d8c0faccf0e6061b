#version 460
#include "terrain/pixel.glsl"
#include "view/motion.glsl"

void main() {
    write_motion(vec4(place.xyz, 1.0), vec3(0.0));
    if (HAS_HOLES && farfield_is_hole(place.xyz)) discard;
}
