layout(push_constant) uniform Mesh {
    mat4 clip_from_offset;
    vec4 origin; // less the eye
} mesh;

layout(location = 0) in vec4 vertex; // W is its height above the ground
layout(location = 1) in vec4 vertex_normal;
