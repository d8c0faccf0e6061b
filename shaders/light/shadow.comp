#version 460
// The terrain's own shadows, in one sweep. Each invocation walks a line away from the sun and carries the height of
// the shadow along. The lines are stored as straight rows or columns, so the map is sheared and wraps round.
#include "common/layout.glsl"
#include "sets/shadow.glsl"

layout(local_size_x = 64) in;
layout(push_constant, std430) uniform Push { ShadowSweep sweep; };

ivec2 oriented(ivec2 along_across) {
    return sweep.transposed != 0 ? along_across.yx : along_across;
}

void main() {
    ivec2 size = oriented(imageSize(shadows)), samples = oriented(textureSize(heights, 0));
    int line = int(gl_GlobalInvocationID.x);
    if (line >= size.y) return;

    vec2 to_samples = vec2(samples - 1) / vec2(size - 1);
    vec2 shadow = vec2(-1e9); // the heights below which the sun's lower and upper edge are hidden
    float last_across = -1.0;
    for (int count = 0; count < size.x; count++) {
        int along = sweep.backwards != 0 ? size.x - 1 - count : count;
        float across = mod(float(line) + float(along) * sweep.shear + 0.5, float(size.y)) - 0.5;
        if (abs(across - last_across) > 1.25) shadow = vec2(-1e9); // it left the world and came in on the other side
        last_across = across;

        vec2 at = clamp(vec2(along, across) * to_samples, vec2(0.0), vec2(samples - 1));
        ivec2 first = ivec2(at.x + 0.5, at.y), second = min(first + ivec2(0, 1), samples - 1);
        float height = mix(texelFetch(heights, oriented(first), 0).r, texelFetch(heights, oriented(second), 0).r, fract(at.y));

        shadow -= sweep.drop;
        float visible = (height - shadow.y + sweep.softness) / (shadow.x - shadow.y + sweep.softness);
        imageStore(shadows, oriented(ivec2(along, line)), vec4(clamp(visible, 0.0, 1.0)));
        shadow = max(shadow, height);
    }
}
