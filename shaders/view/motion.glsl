#include "view/camera.glsl"

layout(location = 0) out vec4 motion;

// From a point's place in the picture to where it was in the last frame, when it lay `moved` further on. The point is an
// offset, or with W of 0 a direction. Working from the change of the matrix makes the vector of a still point exactly zero.
void write_motion(vec4 point, vec3 moved) {
    const float farthest = 4.0;
    vec4 now = camera.clip_from_offset * point, own = camera.clip_from_offset * vec4(moved, 0.0);
    own.xy -= camera.jitter * own.w;
    vec4 change = camera.clip_change * (point + vec4(moved, 0.0)) + own;
    vec2 here = now.xy / now.w - camera.jitter;
    // What was behind the camera was far outside the picture.
    vec2 vector = 0.5 * (change.xy - here * change.w) / max(now.w + change.w, 1e-6 * now.w);
    motion = vec4(vector / max(max(abs(vector.x), abs(vector.y)) / farthest, 1.0), 0.0, 1.0);
}
