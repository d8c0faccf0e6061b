// Samples the materials at a point and blends them.

// The two layers of a material's maps: albedo and height; tilt, roughness and occlusion.
struct Texel {
    vec4 color, detail;
};

Texel read_material(int material, vec2 uv, Footprint footprint) {
    vec3 at = vec3(uv, material);
    vec4 detail = decode_detail(filtered(material_details, material_sampler, at, footprint));
    return Texel(filtered(material_colors, material_sampler, at, footprint), detail);
}

// One of a material's endless copies: shifted, and on level ground also turned by some quarters.
struct Copy {
    mat2 rotation;
    vec3 at;
};

Copy place_copy(int material, vec2 uv, uint copy, bool turn) {
    uint random = hash(copy + 1u);
    float side = turn && (random & 1u) != 0u ? -1.0 : 1.0;
    vec2 right = turn && (random & 2u) != 0u ? vec2(0.0, side) : vec2(side, 0.0);
    mat2 rotation = mat2(right, -right.y, right.x);
    // Shifts of whole 64ths keep the copy's texels in line with the page's.
    vec2 shift = vec2(ivec2(random >> 8, random >> 16) & 63) / 64.0;
    return Copy(rotation, vec3(rotation * uv + shift, material));
}

vec4 read_copy(texture2DArray maps, Copy copy, Footprint footprint) {
    return filtered(maps, material_sampler, copy.at, Footprint(footprint.lod, copy.rotation * footprint.dx, copy.rotation * footprint.dy));
}

vec4 read_copy_detail(Copy copy, Footprint footprint) {
    vec4 detail = decode_detail(read_copy(material_details, copy, footprint));
    return vec4(copy.rotation * detail.xy, detail.zw); // the inverse rotation, in axes whose second points up
}

// Two copies, which meet along the relief so that stones stay whole, under the same maps at a far larger scale.
Texel read_detiled(int material, vec2 uv, vec2 large_uv, Footprint footprint, Variation variation, bool turn) {
    const float fray_texels = 3.0, grain_color = 0.9, grain_tilt = 0.7, seam_crispness = 3.0, seam_travel = 2.4;
    const float large_order = 7.0, large_color = 0.5, large_brightest = 2.5, large_relief = 0.6, large_tilt = 0.7;
    MaterialData data = world.materials[material];
    // Where the maps have run out of texels, grain takes over: it frays their blurred edges, and roughens what is between.
    vec4 grain = unpack_halves(variation.grain) * saturate(-0.7 * footprint.lod - 0.3);
    uv += grain.xy * fray_texels * exp2(-world.material_order);
    // Colours are blended before details are read, which needs fewer registers than reading all four at once.
    Copy a = place_copy(material, uv, uint(variation.variant), turn), b = place_copy(material, uv, uint(variation.variant) + 1u, turn);
    vec4 color_a = read_copy(material_colors, a, footprint), color_b = read_copy(material_colors, b, footprint);
    float blend = saturate(0.5 + seam_crispness * ((fract(variation.variant) - 0.5) * seam_travel + color_b.a - color_a.a));
    Texel texel;
    texel.color = mix(color_a, color_b, blend);
    if (!ON_LAVAPIPE) {
        texel.detail = read_copy_detail(a, footprint) * (1.0 - blend);
        texel.detail += read_copy_detail(b, footprint) * blend;
    } else {
        // Away from the seam only one copy shows. On a GPU the read that this saves costs less than its registers.
        texel.detail = vec4(0.0);
        bool is_b = blend > 0.5;
        int turns = ff_any(blend > 0.0 && blend < 1.0) ? 2 : 1;
        do {
            texel.detail += read_copy_detail(is_b ? b : a, footprint) * (is_b ? blend : 1.0 - blend);
            is_b = !is_b;
        } while (--turns > 0);
    }

    // Only the large copy's broad features: from close by, its fine ones would be a blur over the real ones.
    vec3 at = vec3(large_uv + variation.warp * data.repeats_a_metre / LARGE_SCALE, material);
    float lod = max(footprint.lod - log2(LARGE_SCALE), world.material_order - large_order);
    vec4 large = textureLod(sampler2DArray(material_colors, material_sampler), at, lod);
    texel.color.rgb *= mix(vec3(1.0), min(large.rgb / data.mean.rgb, large_brightest), large_color);
    texel.color.rgb = vary_color(texel.color.rgb, variation, luminance(data.mean.rgb));
    texel.color.rgb *= 1.0 + grain.z * grain_color * (1.0 - luminance(data.mean.rgb));
    texel.detail.xy += grain.wz * grain_tilt;
    texel.color.a += (large.a - data.mean.a) * large_relief;
    texel.detail.xy += decode_detail(textureLod(sampler2DArray(material_details, material_sampler), at, lod)).xy * large_tilt;
    return texel;
}

// A material seen along one axis: from above (1), or on cliffs from the east (0) or the south (2).
Layers project_material(int material, int axis, SurfacePoint point, float width, Variation variation) {
    MaterialData data = world.materials[material];
    vec3 right = axis == 0 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0);
    vec3 down = axis == 1 ? vec3(0.0, 0.0, 1.0) : vec3(0.0, -1.0, 0.0);
    mat2x3 axes = mat2x3(right, down);
    vec2 repeats = point.position * axes * data.repeats_a_metre;
    vec2 phase = anchor_phase(point, data.frequency), large_phase = anchor_phase(point, data.large_frequency);
    vec2 uv = repeats + vec3(phase.x, 0.0, phase.y) * axes;
    vec2 large_uv = repeats / LARGE_SCALE + vec3(large_phase.x, 0.0, large_phase.y) * axes;
    float lod = log2(width * data.repeats_a_metre) + world.material_order;
    Footprint footprint = Footprint(lod, point.dx * axes * data.repeats_a_metre, point.dy * axes * data.repeats_a_metre);

    Texel texel;
    bool all_detiled = (FEATURES & FEATURE_PLAIN) == 0;
    if ((FEATURES & FEATURE_DETILE) != 0 && (all_detiled || data.detile != 0)) {
        texel = read_detiled(material, uv, large_uv, footprint, variation, axis == 1);
    } else {
        texel = read_material(material, uv, footprint);
    }
    vec3 tilt = right * texel.detail.x - down * texel.detail.y;
    // Bumps that filtering has flattened go on scattering light, as roughness. Without this, distant ground gleams.
    float alpha = texel.detail.z * texel.detail.z, flattened = saturate(0.25 * lod);
    float roughness = sqrt(sqrt(min(alpha * alpha + 3.0 * data.bumpiness * flattened, 1.0)));
    return Layers(texel.color.rgb, data.mean.rgb, tilt, roughness, texel.detail.w, data.metalness, float(data.detile),
        texel.color.a - data.mean.a, HAS_RELIEF ? data.relief * (saturate(texel.color.a) - 0.5) : 0.0, 1.0, 0.0);
}

Layers blend_materials(SurfacePoint point, Shape shape, float width, Weights weights, Variation variation) {
    // An axis counts only near where it is the best one, so most ground needs one and little needs three.
    const float top_preference = 1.15, least_facing = 0.85, relief_stops = 8.0;
    vec3 facing = abs(shape.normal) * vec3(1.0, top_preference, 1.0);
    facing = max(facing - least_facing * max(facing.x, max(facing.y, facing.z)), 0.0);
    uint axes = (facing.x > 0.0 ? 1u : 0u) | (facing.y > 0.0 ? 2u : 0u) | (facing.z > 0.0 ? 4u : 0u);
    // Higher relief wins, crisply where texels resolve it. Further away the blend is plain, as its average is.
    float contrast = mix(world.blend_contrast, 1.0, saturate(log2(width) * 0.25 + 1.25));

    Layers sum = Layers(vec3(0.0), vec3(0.0), vec3(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0);
    float total = 0.0;
    // A subgroup goes through the materials in step, so that their data is read once for all of it.
    axes = ff_or(axes);
    uvec2 materials_left = uvec2(ff_or(weights.present.x), HAS_MANY_MATERIALS ? ff_or(weights.present.y) : 0u);
    uint axes_left = axes;
    do {
        bool is_high = HAS_MANY_MATERIALS && materials_left.x == 0u;
        uint word = is_high ? materials_left.y : materials_left.x;
        int material = (findLSB(word) & 31) + (is_high ? 32 : 0), axis = findLSB(axes_left);
        float share = weight_of(weights, material) * (axis == 0 ? facing.x : axis == 1 ? facing.y : facing.z);
        // Lavapipe runs both sides of a branch anyway, and takes its taps in step.
        if (ON_LAVAPIPE || share > 0.0) {
            Layers layer = project_material(material, axis, point, width, variation);
            float weight = share > 0.0 ? exp2(contrast * (log2(share) + relief_stops * (layer.relief + 0.5))) : 0.0;
            sum.albedo += layer.albedo * weight;
            sum.mean_albedo += layer.mean_albedo * weight;
            sum.tilt += layer.tilt * weight;
            sum.roughness += layer.roughness * weight;
            sum.occlusion += layer.occlusion * weight;
            sum.metalness += layer.metalness * weight;
            sum.varied += layer.varied * weight;
            sum.relief += layer.relief * weight;
            sum.rise += layer.rise * weight;
            total += weight;
        }

        axes_left &= axes_left - 1u;
        word &= axes_left == 0u ? word - 1u : ~0u;
        materials_left = is_high ? uvec2(0u, word) : uvec2(word, materials_left.y);
        axes_left = axes_left == 0u ? axes : axes_left;
    } while (materials_left.x != 0u || HAS_MANY_MATERIALS && materials_left.y != 0u);

    float scale = 1.0 / max(total, 1e-30);
    return Layers(sum.albedo * scale, sum.mean_albedo * scale, sum.tilt * scale, sum.roughness * scale,
        sum.occlusion * scale, sum.metalness * scale, sum.varied * scale, sum.relief * scale, sum.rise * scale, 1.0, 0.0);
}
