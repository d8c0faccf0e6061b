#version 460
#include "terrain/patch.glsl"
#include "lighting/sky.glsl"

invariant gl_Position;
layout(location = 0) out vec4 place;
layout(location = 1) centroid out vec4 transmittance; // and the sun's, past relief and grass
layout(location = 2) centroid out vec4 airlight;      // and the sky's

void main() {
    GroundVertex vertex = patch_vertex();
    gl_Position = project(vertex.offset);
    place = vec4(vertex.offset, least_texel(vertex));
    vec3 through_air, from_air;
    aerial_perspective(vertex.offset, camera.eye.y, through_air, from_air);
    vec2 shares = vertex_light(vertex);
    transmittance = vec4(through_air, shares.x);
    airlight = vec4(from_air, shares.y);
}
