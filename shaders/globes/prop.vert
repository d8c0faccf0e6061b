#version 460
#include "view/camera.glsl"
#include "globes/prop_set.glsl"
#include "globes/cap.glsl"

invariant gl_Position;
layout(location = 0) out vec3 offset;
layout(location = 1) flat out int prop_index;

// A globe is drawn as the cap that the eye can see, in rings out to the horizon: from any height a few triangles give
// it a round outline. The fragment shader finds the true sphere behind them.
vec3 cap_vertex(PropData globe) {
    float ring;
    vec3 outwards = cap_outwards(globe, ring);
    // By the tangent of half the angle, because a GPU's sine is too coarse for small ones.
    float t = globe.axis.w * ring;
    return globe.origin.xyz + (outwards + globe.axis.xyz * t) * (2.0 * globe.origin.w * t / (1.0 + t * t));
}

void main() {
    prop_index = gl_InstanceIndex;
    PropData prop = props[prop_index];
    vec2 at = vec2(gl_VertexIndex % PANEL_VERTICES, gl_VertexIndex / PANEL_VERTICES) / float(PANEL_VERTICES - 1);
    offset = prop.form == PROP_GLOBE ? cap_vertex(prop) : prop.origin.xyz + prop.right.xyz * at.x + prop.down.xyz * at.y;
    gl_Position = project(offset);
}
