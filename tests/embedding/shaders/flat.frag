#version 460

layout(location = 0) flat in vec3 shown;
layout(location = 0) out vec4 color;

void main() {
    color = vec4(shown, 1.0);
}
