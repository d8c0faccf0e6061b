#version 460
#include "mesh.glsl"

layout(location = 0) out vec3 offset;
layout(location = 1) out vec4 local;
layout(location = 2) out vec3 smooth_normal;

void main() {
    offset = vertex.xyz + mesh.origin.xyz;
    local = vertex;
    smooth_normal = vertex_normal.xyz;
    gl_Position = mesh.clip_from_offset * vec4(offset, 1.0);
}
