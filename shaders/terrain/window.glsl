// A window on one level of a map, straight from level 0. It is what a chain of mips would hold there.
// The shader defines `texel_at`, for level 0, and `store`.
layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant, std430) uniform Push { WindowRegion region; };

vec4 texel_at(ivec2 at);
void store(ivec2 at, vec4 value);

int given_index(ivec2 at) {
    return (at.y - region.first_given.y) * region.pitch + at.x - region.first_given.x;
}

ivec2 level_size(int level) {
    return max(region.map_size >> level, 1);
}

void main() {
    ivec2 own = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(own, region.size))) return;
    vec4 sum = vec4(0.0);
    // Two bits of a tap's number choose one of the four texels that each level is filtered from.
    for (int tap = 0; tap < 1 << 2 * region.level; tap++) {
        ivec2 at = clamp(region.first + own, ivec2(0), level_size(region.level) - 1);
        float weight = 1.0;
        for (int level = region.level - 1; level >= 0; level--) {
            vec2 past = 0.5 + vec2(level_size(level) & 1) * (vec2(at) + 0.5) / vec2(level_size(level + 1));
            ivec2 side = ivec2(tap >> 2 * level, tap >> 2 * level + 1) & 1;
            vec2 shares = abs(vec2(1 - side) - fract(past));
            at = min(2 * at + ivec2(past) + side, level_size(level) - 1);
            weight *= shares.x * shares.y;
        }
        sum += texel_at(at) * weight;
    }
    store(region.corner + own, sum);
}
