// How much of each material lies at a point, four materials to a vector.

struct Weights {
    uvec2 groups[MAX_MATERIALS / 4]; // 16 bits each
    uint present; // a bit for each material that is worth sampling
};

// A weight below this counts as none. The others lose as much, so a material arrives without a step.
const float LEAST_WEIGHT = 0.004;

// 1 where the placement rules of four materials hold, and 0 where they do not.
vec4 rules_hold(RuleGroup rules, float height, float slope, Variation variation) {
    const float height_fray = 2.0, slope_fray = 1.6, patch_crispness = 7.0;
    vec4 noise = rules.noise_x * variation.patches.x + rules.noise_y * variation.patches.y;
    vec4 by_height = min(height - rules.lowest, rules.highest - height) * rules.height_rate + noise * height_fray;
    vec4 by_slope = min(slope - rules.gentlest, rules.steepest - slope) * rules.slope_rate + noise * slope_fray;
    return saturate(by_height + 0.5) * saturate(by_slope + 0.5) * saturate((noise - rules.threshold) * patch_crispness + 0.5);
}

Weights weights_at(vec2 map, float texel, Shape shape, Variation variation) {
    vec4 groups[MAX_MATERIALS / 4];
    float lod = log2(texel * world.splat_density), painted = 0.0;
    [[unroll]] for (int group = 0; group < MAX_MATERIALS / 4; group++) {
        groups[group] = vec4(0.0);
        if ((FEATURES & FEATURE_SPLAT) == 0 || group >= MATERIAL_GROUPS) continue;
        groups[group] = textureLod(splat_maps, vec3(map * world.splat_scale + 0.5, group), lod) * world.rules[group].painted;
        painted += dot(groups[group], vec4(1.0));
    }

    // What the splat map leaves goes to the materials from the top one down, and the last of it to the first.
    float remaining = painted > 0.0 ? 0.0 : 1.0;
    if ((FEATURES & FEATURE_RULES) != 0) {
        remaining = max(1.0 - painted, 0.0);
        float slope = degrees(acos(min(shape.normal.y, 1.0)));
        [[unroll]] for (int group = MAX_MATERIALS / 4 - 1; group >= 0; group--) {
            if (group >= MATERIAL_GROUPS) continue;
            vec4 holds = rules_hold(world.rules[group], shape.height, slope, variation);
            [[unroll]] for (int index = 3; index >= 0; index--) {
                groups[group][index] += remaining * holds[index];
                remaining *= 1.0 - holds[index];
            }
        }
        painted = max(painted, 1.0);
    }
    groups[0].x += remaining;

    float scale = painted > 0.0 ? 1.0 / painted : 1.0;
    Weights weights;
    weights.present = 0u;
    [[unroll]] for (int group = 0; group < MAX_MATERIALS / 4; group++) {
        if (group >= MATERIAL_GROUPS) continue;
        vec4 shares = groups[group] * scale - LEAST_WEIGHT;
        weights.groups[group] = uvec2(packUnorm2x16(shares.xy), packUnorm2x16(shares.zw));
        uvec4 bits = mix(uvec4(0u), uvec4(1u, 2u, 4u, 8u) << (4 * group), greaterThan(shares, vec4(0.0)));
        weights.present |= bits.x | bits.y | bits.z | bits.w;
    }
    return weights;
}

// Selects, because indexing by a variable would move the weights out of registers.
float weight_of(Weights weights, int material) {
    uvec2 group = weights.groups[0];
    [[unroll]] for (int index = 1; index < MAX_MATERIALS / 4; index++) {
        if (index < MATERIAL_GROUPS && material >> 2 == index) group = weights.groups[index];
    }
    vec2 pair = unpackUnorm2x16((material & 2) == 0 ? group.x : group.y);
    return (material & 1) == 0 ? pair.x : pair.y;
}

// The two heaviest materials, as the cover channel holds them: both numbers in the first byte, then both weights.
vec3 heaviest_two(Weights weights) {
    const uint number_mask = MAX_MATERIALS - 1;
    uint first = 0u, second = 0u;
    [[unroll]] for (int material = 0; material < MAX_MATERIALS; material++) {
        if (material >= 4 * MATERIAL_GROUPS) continue;
        uint key = floatBitsToUint(weight_of(weights, material)) & ~number_mask | uint(material);
        second = max(second, min(first, key));
        first = max(first, key);
    }
    float numbers = float((first & number_mask) + (second & number_mask) * MAX_MATERIALS) / 255.0;
    return vec3(numbers, uintBitsToFloat(uvec2(first, second)));
}
