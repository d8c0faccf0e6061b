#version 460
#include "terrain/patch.glsl"

invariant gl_Position;
layout(location = 0) out vec4 place;
layout(location = 1) centroid out vec2 light_shares;

void main() {
    GroundVertex vertex = patch_vertex();
    gl_Position = project(vertex.offset);
    place = vec4(vertex.offset, least_texel(vertex));
    light_shares = vertex_light(vertex);
}
