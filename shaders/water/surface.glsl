// Water has no triangles of its own. A pixel of the bed follows its ray back up to the surface, which puts the shore
// exactly where the ground meets the level, and leaves no two surfaces to fight over depth.
#include "water/body.glsl"

struct Water {
    float presence; // 0 on dry ground, and 1 from a little way past the shore
    float depth;
    vec3 offset; // where the ray meets the surface
    vec3 normal;
    float roughness; // the spread of the slopes that are too small to show
    float foam;
};

// Trains of ripples, each a quarter the size of the last. Each goes round a whole number of times with the clock.
vec3 ripples(vec3 offset, float depth, out float roughness) {
    const mat2 axes[3] = { mat2(1.0, 1.0, -1.0, 2.0), mat2(2.0, -1.0, 1.0, 1.0), mat2(1.0, 1.0, -1.0, 1.0) };
    const vec2 laps[3] = { vec2(3.0, -13.0), vec2(-23.0, -9.0), vec2(9.0, -37.0) };
    const float calm = 0.035, swell_depth = 6.0;
    float distance = length(offset), sine = max(abs(offset.y) / distance, 0.002);
    float width = distance * camera.viewpoint.w * pow(sine, -0.6), period = PATTERN_METRES / 2.0, open = saturate(depth / swell_depth);
    vec3 strengths = vec3(0.45 * open, 0.1 + 0.3 * open, 0.22), sum = vec3(0.0);
    // Slow bends, and patches of more and less wind, hide that the trains repeat.
    const vec2 bend_metres = vec2(37.0, 16.0), bend_radian = vec2(163.0, 71.0);
    const float wind_period = 2311.0;
    vec2 map = map_of(offset), turned = mat2(0.8, 0.6, -0.6, 0.8) * map;
    vec2 at = pattern_of(offset) + bend_metres.x * wave(turned.yx / bend_radian.x) + bend_metres.y * wave(map.yx / bend_radian.y);
    float wind = textureLod(NOISE, turned / wind_period, log2(width * float(NOISE_SIDE) / wind_period) + 1.0).r;
    strengths *= mix(1.0, 2.0 * wind, open);
    roughness = calm;
    [[unroll]] for (int train = 0; train < 3; train++) {
        float lod = log2(width * 2.0 * float(NOISE_SIDE) / period);
        vec3 noise = textureLod(NOISE, axes[train] * (at + sum.xy) / period + laps[train] * world.clock, max(lod, 0.0)).rgb - 0.5;
        sum += noise * vec3(strengths[train], strengths[train], 0.5);
        roughness += 0.12 * strengths[train] * saturate(lod / 5.0);
        period /= 4.0;
    }
    return sum;
}

// Finds the water over a point of the ground, and makes `ground` what shows of it: wet beside the shore, and coloured by
// depth past it. `relief` and `river` are those of the coarse channels.
Water flood(inout FarfieldSurface ground, vec3 offset, float relief, float river) {
    const float none = -1e3, freeboard = 0.07, bank = 0.5, wet_height = 0.12, shore_depth = 0.035, most_slant = 3.0;
    float distance = length(offset);
    float sea = HAS_SEA ? world.sea_level - camera.eye.y - offset.y : none;
    float stream = HAS_RIVERS && river > 0.01 ? -relief - freeboard - bank * (1.0 - river) : none;
    float depth = max(sea, stream);
    Water water = Water(0.0, depth, offset, vec3(0.0, 1.0, 0.0), 0.0, 0.0);

    float wet = ease(sea > stream ? -3.0 * wet_height : -wet_height, 0.0, depth);
    ground.albedo *= 1.0 - 0.42 * wet;
    ground.roughness *= 1.0 - 0.45 * wet;
    // Rounding makes level ground waver by this much, which must not show.
    depth -= 0.002 + distance * 2e-6;
    if (depth <= 0.0) return water;
    if (IS_SUBMERGED) {
        ground.albedo *= exp(-0.3 * WATER_EXTINCTION * depth);
        ground.roughness = 1.0;
        return water;
    }

    // A river may run above the eye.
    float drop = max(-offset.y, sea > stream ? 0.0 : 0.03 * distance);
    water.offset = offset * (1.0 - min(depth / drop, 0.999));
    water.presence = ease(0.0, shore_depth, depth);
    vec3 ripple = ripples(water.offset, depth, water.roughness);
    water.normal = normalize(vec3(ripple.x, 1.0, ripple.y));
    if (sea > stream) {
        // Lines of foam run in, and break up as they do.
        const float surf_depth = 0.5, laps = 48.0;
        float surf = saturate(1.0 - depth / surf_depth), line = fract(depth * 3.5 + ripple.z + laps * world.clock);
        water.foam = water.presence * surf * ease(0.55, 0.9, surf * 0.35 + ease(0.0, 0.1, line) * ease(0.7, 0.1, line) * 0.5 + 2.2 * ripple.z);
    }

    vec3 through = exp(-WATER_EXTINCTION * depth * (1.0 + min(distance / drop, most_slant)));
    float caustics = 1.0 + 1.6 * ripple.z * saturate(4.0 * depth);
    ground.albedo = mix(mix(WATER_ALBEDO, ground.albedo * caustics, through), vec3(0.6), water.foam);
    ground.normal = normalize(mix(vec3(0.0, 1.0, 0.0), ground.normal, through.g * (1.0 - water.foam)));
    ground.occlusion = mix(1.0, ground.occlusion, through.g);
    ground.roughness = mix(ground.roughness, 1.0, water.presence);
    ground.metalness *= 1.0 - water.presence;
    return water;
}

// Ground and water as one surface, for a G-buffer.
FarfieldSurface under(Water water, FarfieldSurface ground) {
    ground.normal = normalize(mix(ground.normal, water.normal, water.presence));
    ground.roughness = mix(ground.roughness, sqrt(water.roughness), water.presence * (1.0 - water.foam));
    return ground;
}
