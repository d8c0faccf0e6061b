// The terrain's own shadows, in one sweep. Each invocation walks a line away from the sun and carries the height of
// the shadow along. The lines are stored as straight rows or columns, so the map is sheared and wraps round.
#include "lighting/shadow_set.glsl"
#include "terrain/holes.glsl"

layout(local_size_x = 64) in;
layout(push_constant, std430) uniform Push { ShadowSweep sweep; };

ivec2 oriented(ivec2 along_across) {
    return sweep.transposed != 0 ? along_across.yx : along_across;
}

int along_at(int step, int steps) {
    return sweep.backwards != 0 ? steps - 1 - step : step;
}

// From -0.5 up to the number of lines less that. Whole numbers do the wrapping, so no rounding can move it by a world.
float across_at(int line, int along, int lines) {
    precise float shift = float(along) * sweep.shear + 0.5;
    float whole = floor(shift);
    return float((line + int(whole) + lines * (along + 1)) % lines) + (shift - whole) - 0.5;
}

void main() {
    ivec2 size = oriented(imageSize(shadows)), samples = oriented(textureSize(heights, 0));
    if (int(gl_GlobalInvocationID.x) >= sweep.lines.y) return;
    int line = (sweep.lines.x + int(gl_GlobalInvocationID.x)) % size.y, first_step = sweep.steps.x;

    const vec2 none = vec2(-1e9);
    vec2 to_samples = vec2(samples - 1) / vec2(size - 1);
    vec2 shadow = first_step > 0 ? carried[line] : none; // the heights below which the sun's lower and upper edge are hidden
    float last_across = across_at(line, along_at(max(first_step - 1, 0), size.x), size.y);
    for (int step = first_step; step < sweep.steps.y; step++) {
        int along = along_at(step, size.x);
        float across = across_at(line, along, size.y);
        if (abs(across - last_across) > 1.25) shadow = none; // it left the world and came in on the other side
        last_across = across;

        vec2 at = clamp(vec2(along, across) * to_samples, vec2(0.0), vec2(samples - 1));
        ivec2 first = ivec2(at.x + 0.5, at.y), second = min(first + ivec2(0, 1), samples - 1);
        float height = mix(texelFetch(heights, oriented(first), 0).r, texelFetch(heights, oriented(second), 0).r, fract(at.y));
        height = sweep.height_range.x + height * (sweep.height_range.y - sweep.height_range.x);

        shadow -= sweep.drop;
        float visible = (height - shadow.y + sweep.softness) / max(shadow.x - shadow.y + sweep.softness, sweep.softness);
        imageStore(shadows, oriented(ivec2(along, line)), vec4(clamp(visible, 0.0, 1.0)));
        vec2 share = at / vec2(samples - 1) - 0.5;
        bool casts = !HAS_HOLES || !ff_is_hole(ivec2(0), (sweep.transposed != 0 ? share.yx : share) * ff_holes_world_size());
        shadow = casts ? max(shadow, height) : shadow;
    }
    carried[line] = shadow;
}
