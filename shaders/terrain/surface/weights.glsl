// How much of each material lies at a point, four materials to a vector.
#include "terrain/surface/heaviest.glsl"

struct Weights {
    uvec2 groups[MIXED_MATERIALS / 4]; // 16 bits each. Of many materials there is one group: the heaviest, in order
    uint numbers;                      // of those, a byte each
    uvec2 present;                     // a bit for each material that is worth sampling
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

// The materials whose rules may hold at a height.
uvec2 ruled_at(float height) {
    int band = int(clamp((height - world.lowest_band) * world.bands_a_metre, 0.0, float(HEIGHT_BANDS - 1)));
    uvec4 two = world.ruled[band >> 1].bits;
    uvec2 ruled = (band & 1) == 0 ? two.xy : two.zw;
    // A GPU reads a rule once for a subgroup that takes them in step.
    return ON_LAVAPIPE ? ruled : ff_or(ruled);
}

// A group of which only the first counts.
RuleGroup rule_of(int material) {
    RuleData rule = world.materials[material].rule;
    return RuleGroup(rule.heights.xxxx, rule.heights.yyyy, rule.heights.zzzz, rule.slopes.xxxx, rule.slopes.yyyy,
        rule.slopes.zzzz, rule.noise.zzzz, rule.noise.xxxx, rule.noise.yyyy, vec4(0.0));
}

Splatted read_splatted(vec2 map, float texel) {
    int mip = clamp(int(log2(texel * world.splat_density) + 0.5), 0, world.last_splat_mip);
    // Lavapipe gives a whole quad one mip.
    if (ON_LAVAPIPE && SHADING == SHADING_DIRECT) mip = ff_max(mip);
    return splatted_at(splat_maps, mip, max(world.splat_size >> mip, 1), map * MAPS.splat_uv.xy + MAPS.splat_uv.zw);
}

// What `weights_at` does, for only those materials that are painted here or whose rules may hold.
Weights heaviest_weights_at(vec2 map, float texel, Shape shape, Variation variation) {
    const bool has_splat = (FEATURES & FEATURE_SPLAT) != 0;
    Splatted splat = Splatted(uvec4(0u), uvec4(0u), vec4(0.0));
    if (has_splat) splat = read_splatted(map, texel);
    uvec2 unranked = has_splat ? materials_in(splat) & ~only(0) : uvec2(0u);
    float painted = has_splat ? painted_in_all(splat) : 0.0, remaining = painted > 0.0 ? 0.0 : 1.0;
    Ranking ranking = Ranking(uvec4(0u), 0u);
    if ((FEATURES & FEATURE_RULES) != 0) {
        remaining = max(1.0 - painted, 0.0);
        float slope = degrees(acos(min(shape.normal.y, 1.0)));
        uvec2 left = ruled_at(shape.height);
        for (unranked &= ~left; left != uvec2(0u);) {
            int material = take_last(left);
            float holds = rules_hold(rule_of(material), shape.height, slope, variation).x;
            rank(ranking, material, remaining * holds + (has_splat ? painted_with(splat, material) : 0.0));
            remaining *= 1.0 - holds;
        }
    }
    rank(ranking, 0, remaining + (has_splat ? painted_with(splat, 0) : 0.0));
    while (has_splat && unranked != uvec2(0u)) {
        int material = take_last(unranked);
        rank(ranking, material, painted_with(splat, material));
    }

    // All lose what the fifth has, so that it takes the fourth's place without a step.
    vec4 shares = uintBitsToFloat(ranking.four);
    float total = (FEATURES & FEATURE_RULES) != 0 ? max(painted, 1.0) : painted > 0.0 ? painted : 1.0;
    shares = max(shares - max(LEAST_WEIGHT * total, min(uintBitsToFloat(ranking.fifth), 0.9 * shares.x)), 0.0);
    shares /= max(dot(shares, vec4(1.0)), 1e-20);
    Weights weights;
    weights.groups[0] = uvec2(packUnorm2x16(shares.xy), packUnorm2x16(shares.zw));
    weights.numbers = packed_numbers(ranking.four);
    weights.present = uvec2(0u);
    [[unroll]] for (int place = 0; place < 4; place++) {
        weights.present |= shares[place] > 0.0 ? only(int(ranking.four[place]) & (MAX_MATERIALS - 1)) : uvec2(0u);
    }
    return weights;
}

Weights weights_at(vec2 map, float texel, Shape shape, Variation variation) {
    if (HAS_MANY_MATERIALS) return heaviest_weights_at(map, texel, shape, variation);
    vec4 groups[MIXED_MATERIALS / 4];
    float lod = log2(texel * world.splat_density), painted = 0.0;
    [[unroll]] for (int group = 0; group < MIXED_MATERIALS / 4; group++) {
        groups[group] = vec4(0.0);
        if ((FEATURES & FEATURE_SPLAT) == 0 || group >= MATERIAL_GROUPS) continue;
        groups[group] = textureLod(sampler2DArray(splat_maps, clamped), vec3(map * MAPS.splat_uv.xy + MAPS.splat_uv.zw, group), lod) * world.rules[group].painted;
        painted += dot(groups[group], vec4(1.0));
    }

    // What the splat map leaves goes to the materials from the top one down, and the last of it to the first.
    float remaining = painted > 0.0 ? 0.0 : 1.0;
    if ((FEATURES & FEATURE_RULES) != 0) {
        remaining = max(1.0 - painted, 0.0);
        float slope = degrees(acos(min(shape.normal.y, 1.0)));
        [[unroll]] for (int group = MIXED_MATERIALS / 4 - 1; group >= 0; group--) {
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
    weights.present = uvec2(0u);
    [[unroll]] for (int group = 0; group < MIXED_MATERIALS / 4; group++) {
        if (group >= MATERIAL_GROUPS) continue;
        vec4 shares = groups[group] * scale - LEAST_WEIGHT;
        weights.groups[group] = uvec2(packUnorm2x16(shares.xy), packUnorm2x16(shares.zw));
        uvec4 bits = mix(uvec4(0u), uvec4(1u, 2u, 4u, 8u) << (4 * group), greaterThan(shares, vec4(0.0)));
        weights.present.x |= bits.x | bits.y | bits.z | bits.w;
    }
    return weights;
}

// Selects, because indexing by a variable would move the weights out of registers.
float weight_of(Weights weights, int material) {
    uvec2 group = weights.groups[0];
    if (HAS_MANY_MATERIALS) {
        bvec4 is_same = equal(uvec4(weights.numbers) >> uvec4(0, 8, 16, 24) & 0xffu, uvec4(material));
        return dot(vec4(is_same), vec4(unpackUnorm2x16(group.x), unpackUnorm2x16(group.y)));
    }
    [[unroll]] for (int index = 1; index < MIXED_MATERIALS / 4; index++) {
        if (index < MATERIAL_GROUPS && material >> 2 == index) group = weights.groups[index];
    }
    vec2 pair = unpackUnorm2x16((material & 2) == 0 ? group.x : group.y);
    return (material & 1) == 0 ? pair.x : pair.y;
}

// The two heaviest materials, as the cover channel holds them: both numbers in the first byte, then both weights.
// Of many materials, only those that have cover have a number there.
vec3 heaviest_two(Weights weights, out ivec2 materials) {
    if (HAS_MANY_MATERIALS) {
        materials = ivec2(weights.numbers, weights.numbers >> 8) & (MAX_MATERIALS - 1);
        ivec2 slots = ivec2(world.materials[materials.x].cover_slot, world.materials[materials.y].cover_slot);
        vec2 shares = unpackUnorm2x16(weights.groups[0].x) * vec2(greaterThanEqual(slots, ivec2(0)));
        return vec3(float(max(slots.x, 0) + max(slots.y, 0) * MIXED_MATERIALS) / 255.0, shares);
    }
    const uint number_mask = MIXED_MATERIALS - 1;
    uint first = 0u, second = 0u;
    [[unroll]] for (int material = 0; material < MIXED_MATERIALS; material++) {
        if (material >= 4 * MATERIAL_GROUPS) continue;
        uint key = floatBitsToUint(weight_of(weights, material)) & ~number_mask | uint(material);
        second = max(second, min(first, key));
        first = max(first, key);
    }
    materials = ivec2(uvec2(first, second) & number_mask);
    return vec3(float(materials.x + materials.y * MIXED_MATERIALS) / 255.0, uintBitsToFloat(uvec2(first, second)));
}
