// Decals and roads. Both are strips between two cuts: a road is a chain of them, and a decal is a single one.

// A point in a strip's own terms.
struct StripPoint {
    float along;  // 0 at the first cut and 1 at the second
    float across; // metres from the centre line, towards the image's right
    vec2 forward;
};

// Whether the strip reaches `at`. Only the outer cuts of a chain have a margin for filtering: at an inner one the two
// neighbours work out the same number, so each point belongs to exactly one of them.
bool locate(uint index, vec2 at, float texel, float width, out StripPoint point) {
    vec4 from = stamps[index].from, to = stamps[index].to;
    vec2 is_end = stamps[index].is_end;
    precise float past_first = (at.x - from.x) * from.z + (at.y - from.y) * from.w;
    precise float past_second = (at.x - to.x) * to.z + (at.y - to.y) * to.w;
    point.along = past_first / max(past_first - past_second, 1e-9);
    point.forward = mix(from.zw, to.zw, point.along);
    vec2 offset = at - mix(from.xy, to.xy, point.along);
    point.across = offset.x * point.forward.y - offset.y * point.forward.x;
    float margin = 0.5 * texel;
    return past_first >= -margin * is_end.x && past_second < margin * is_end.y
        && abs(point.across) < stamps[index].half_width + margin && width < stamps[index].vanishing;
}

// A bed that is deepest in the middle, with banks that wander. `across` is 1 at the strip's edge.
float river_bed(SurfacePoint point, float across, float reach, float width) {
    const float bank = 0.74, wander = 0.75, widths_a_period = 16.0;
    float period = widths_a_period * reach, lod = log2(width * float(NOISE_SIDE) / period) + 1.0;
    vec2 noise = textureLod(NOISE, map_position(point) / period, lod).rg - 0.5;
    float inside = saturate(1.0 - across / min(bank + wander * noise.x, 1.0));
    return inside * (2.0 - inside) * (1.0 + noise.y);
}

void apply_stamp(inout Layers layers, Stamp stamp, StripPoint strip, SurfacePoint point, float width) {
    float reach = stamp.half_width, vanishing = stamp.vanishing;
    vec2 right = vec2(strip.forward.y, -strip.forward.x);
    float v = mix(stamp.v.x, stamp.v.y, strip.along);
    vec3 at = vec3(0.5 + 0.5 * strip.across / reach, stamp.repeats != 0 ? fract(v) : v, stamp.image);
    mat2 axes = mat2(right * stamp.density.x, strip.forward * stamp.density.y);
    float lod = log2(width * ff_max(max(stamp.density.x, stamp.density.y))) + world.decal_order;
    Footprint footprint = Footprint(lod, point.dx.xz * axes, point.dy.xz * axes);
    vec4 color = filtered(decal_colors, decal_sampler, at, footprint);
    vec4 detail = decode_detail(filtered(decal_details, decal_sampler, at, footprint));

    // The edge is as soft as the verge or as the texel, whichever is wider.
    float travelled = strip.along * distance(stamp.from.xy, stamp.to.xy);
    vec2 inside = vec2(reach - abs(strip.across), min(stamp.chain.x + travelled, stamp.chain.y - travelled));
    vec2 edges = clamp((inside + 0.5 * point.texel) / (stamp.verge + point.texel), 0.0, 1.0);
    edges.x -= saturate((inside.x - 2.0 * reach + 0.5 * point.texel) / (stamp.verge + point.texel)); // narrower than a texel
    float coverage = color.a * edges.x * edges.y, covered = coverage;
    // Partial coverage goes to the ground's hollows first, as far as texels resolve them.
    const float crispness = 3.0, relief_gain = 16.0;
    float hollows = saturate((coverage - 0.5) * crispness + 0.5 - layers.relief * relief_gain * coverage * (1.0 - coverage));
    coverage = mix(coverage, hollows, stamp.height_blend * saturate(-0.25 * log2(width) - 0.25));
    // Fading over two levels keeps the step from one to the next small.
    float strength = stamp.tint.a * saturate(0.5 * log2(vanishing / width));
    coverage *= strength;

    if (HAS_RELIEF) {
        // The map has half the side of the others, and is already multiplied by the image's alpha.
        layers.rise += stamp.relief * textureLod(sampler2DArray(decal_heights, clamped), at, lod - 1.0).r * edges.x * edges.y * strength;
    }
    layers.open *= 1.0 - covered * strength;
    if (HAS_RIVERS && stamp.water_depth > 0.0) {
        const float bare_depth = 0.02;
        float dug = stamp.water_depth * river_bed(point, abs(strip.across) / reach, reach, width) * edges.x * edges.y;
        layers.rise -= dug;
        layers.open *= saturate(1.0 - dug / bare_depth);
        layers.river = max(layers.river, edges.x * edges.y);
        // Its image stands in for the water where the coarse channels no longer resolve it.
        coverage *= saturate(0.5 * log2(width / reach) + 2.0);
    }

    vec2 tilt = right * detail.x - strip.forward * detail.y;
    layers.albedo = mix(layers.albedo, color.rgb / max(color.a, 1e-3) * stamp.tint.rgb, coverage);
    layers.tilt = mix(layers.tilt, vec3(tilt.x, 0.0, tilt.y), coverage);
    layers.roughness = mix(layers.roughness, detail.z, coverage);
    layers.occlusion = mix(layers.occlusion, detail.w, coverage);
    layers.metalness *= 1.0 - coverage;
}

// Lays on, bottom first, the stamps that the point's cell of a grid lists.
void apply_stamps(inout Layers layers, SurfacePoint point, float width, int grid_index) {
    StampGrid grid = stamp_grids[grid_index];
    // What subgroup operations give a helper invocation is undefined, and must not become an index.
    if (grid.side == 0 || FF_IS_HELPER) return;
    vec2 at = point.position.xz - grid.centre;
    ivec2 cell = clamp(ivec2(at * grid.cells_a_metre + 0.5 * float(grid.side)), 0, grid.side - 1);
    uint header = grid.first_list + uint(cell.y * grid.side + cell.x);
    uint next = grid.first_list + stamp_lists[header], end = grid.first_list + stamp_lists[header + 1u];
    const uint none = ~0u;
    uint candidate = next < end ? grid.first_stamp + stamp_lists[next] : none;

    // A subgroup goes through its lists in step, always taking the lowest stamp that any of it has left, so that a
    // stamp's data is read once for all of it. Both loops are uniform, which lavapipe needs to get their results right.
    uint lowest = ff_min(candidate);
    if (lowest == none) return;
    do {
        uint index;
        StripPoint strip;
        bool found;
        do {
            index = lowest;
            found = locate(index, at, point.texel, width, strip) && candidate == index;
            if (candidate == index) candidate = ++next < end ? grid.first_stamp + stamp_lists[next] : none;
            lowest = ff_min(candidate);
        } while (!ff_any(found) && lowest != none);
        if (found) apply_stamp(layers, stamps[index], strip, point, width);
    } while (lowest != none);
}
