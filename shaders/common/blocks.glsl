// Encoders for blocks of 4 x 4 texels.
#extension GL_EXT_control_flow_attributes : require

#define EACH_TEXEL [[unroll]] for (int texel = 0; texel < 16; texel++)

const vec3 STEPS_565 = vec3(31.0, 63.0, 31.0);

// The direction in which colours less their mean vary most, by power iteration. It is zero if they do not.
vec3 principal_axis(vec3 offsets[16]) {
    vec3 variance = vec3(0.0), products = vec3(0.0);
    EACH_TEXEL {
        variance += offsets[texel] * offsets[texel];
        products += offsets[texel] * offsets[texel].gbr;
    }
    // Scaled so that its powers neither vanish nor overflow.
    float scale = 1.0 / max(variance.r + variance.g + variance.b, 1e-9);
    variance *= scale;
    products *= scale;
    vec3 widest = variance.r > max(variance.g, variance.b) ? vec3(1, 0, 0) : variance.g > variance.b ? vec3(0, 1, 0) : vec3(0, 0, 1);
    [[unroll]] for (int power = 0; power < 4; power++) {
        widest = variance * widest + products * widest.gbr + products.brg * widest.brg;
    }
    return widest * inversesqrt(max(dot(widest, widest), 1e-20));
}

// `start` plus a dot product, in three instructions.
float project_from(float start, vec3 offset, vec3 axis) {
    return start + offset.r * axis.r + offset.g * axis.g + offset.b * axis.b;
}

uvec2 encode_bc1(vec3 texels[16]) {
    vec3 mean = vec3(0.0);
    EACH_TEXEL mean += texels[texel];
    mean /= 16.0;
    EACH_TEXEL texels[texel] -= mean;

    // The four colours start out spanning the block along its axis.
    vec3 axis = principal_axis(texels);
    float low = 0.0, high = 0.0;
    EACH_TEXEL {
        float along = dot(texels[texel], axis);
        low = min(low, along);
        high = max(high, along);
    }

    // They then move to where they best fit the texels that chose them, by least squares.
    float to_steps = 3.0 / max(high - low, 1e-6), sum = 0.0, sum_of_squares = 0.0;
    vec3 moment = vec3(0.0);
    axis *= to_steps;
    EACH_TEXEL {
        float chosen = roundEven(project_from(-low * to_steps, texels[texel], axis));
        sum += chosen;
        sum_of_squares += chosen * chosen;
        moment += chosen * texels[texel];
    }
    vec3 step = moment / max(sum_of_squares - sum * sum / 16.0, 1e-3);

    // The second end makes up for the rounding of the first. In a flat block the two then straddle the colour and the
    // steps between them reach it, where two rounded ends would band.
    const float flat_within = 1.0 / 12.0;
    float flatness = clamp(1.0 - 3.0 * length(step) / flat_within, 0.0, 1.0);
    vec3 first, second;
    [[unroll]] for (int part = 0; part < 3; part++) {
        float from = mean[part] - step[part] * (sum / 16.0);
        first[part] = roundEven(clamp(from, 0.0, 1.0) * STEPS_565[part]);
        float to = from + 3.0 * step[part] + (from - first[part] / STEPS_565[part]) * (2.0 * flatness);
        second[part] = roundEven(clamp(to, 0.0, 1.0) * STEPS_565[part]);
    }
    uvec2 ends = uvec2(dot(first, vec3(2048.0, 32.0, 1.0)), dot(second, vec3(2048.0, 32.0, 1.0)));

    vec3 line = (second - first) / STEPS_565;
    line /= max(dot(line, line), 1e-9);
    float start = dot(mean - first / STEPS_565, line);
    // Whole numbers below 2^24 are exact in a float, so each half of the block gathers its steps in one.
    vec2 halves = vec2(0.0);
    EACH_TEXEL {
        float share = clamp(project_from(start, texels[texel], line), 0.0, 1.0);
        halves[texel >> 3] += roundEven(3.0 * share) * float(1 << 2 * (texel & 7));
    }
    // The four-colour mode needs the greater end first. Steps 0 1 2 3 from there are indices 0 2 3 1.
    uint steps = (uint(halves.x) | uint(halves.y) << 16) ^ (ends.x < ends.y ? ~0u : 0u), upper = steps >> 1 & 0x55555555u;
    uint indices = upper | ((steps ^ upper) & 0x55555555u) << 1;
    // Equal ends choose the three-colour mode, in which index 3 is black. This must not be left to rounding.
    return uvec2(max(ends.x, ends.y) | min(ends.x, ends.y) << 16, ends.x == ends.y ? 0u : indices);
}

// Steps 0 to 7 down from the highest value are indices 0 2 3 4 5 6 7 1. This turns eight at once.
uint bc4_indices(uint steps) {
    const uint ones = 0x249249u;
    uint next = ((steps & 3u * ones) + ones) ^ (steps & 4u * ones); // one more, wrapping from 7 to 0
    return next ^ (~(next >> 1 | next >> 2) & ones);                // with 0 and 1 swapped
}

uvec2 encode_bc4(float texels[16]) {
    float low = 1.0, high = 0.0;
    EACH_TEXEL {
        low = min(low, texels[texel]);
        high = max(high, texels[texel]);
    }
    // Less than the least difference of 8 bits, and large enough that rounding cannot reach another step.
    float to_steps = 7.0 / max(high - low, 1e-3);
    vec2 halves = vec2(0.0);
    EACH_TEXEL halves[texel >> 3] += roundEven(high * to_steps - texels[texel] * to_steps) * float(1 << 3 * (texel & 7));
    uvec2 indices = uvec2(bc4_indices(uint(halves.x)), bc4_indices(uint(halves.y)));
    uint ends = uint(high * 255.0 + 0.5) | uint(low * 255.0 + 0.5) << 8;
    return uvec2(ends | indices.x << 16, indices.x >> 16 | indices.y << 8);
}
