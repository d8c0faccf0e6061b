#version 460
// Depth alone, for patches that have holes.
#include "terrain/pixel.glsl"

void main() {
    if (farfield_is_hole(place.xyz)) discard;
}
