#version 460
// One invocation for each place where a plant may stand: it asks the cache, and appends the plant to its draw.
#define FARFIELD_NO_PIXELS
#include "terrain/coarse.glsl"
#include "lighting/lighting.glsl"
#include "cover/place_set.glsl"
#include "cover/wind.glsl"

layout(local_size_x = 64) in;

// The last job that starts at or before `candidate`.
CoverJob job_of(uint candidate) {
    int found = 0, count = int(jobs[0].totals.x);
    for (int step = 1 << findMSB(count); step > 0; step >>= 1) {
        int next = min(found + step, count - 1);
        found = jobs[next].first <= candidate ? next : found;
    }
    return jobs[found];
}

vec4 four_randoms(uint seed) {
    return unpackUnorm4x8(hash(seed));
}

// `within` runs from 0 to 1 over the cell.
float cell_height(CoverJob job, vec2 within, out vec2 gradient) {
    const int quads = CELL_VERTICES - 1;
    ivec2 quad = min(ivec2(within * float(quads)), quads - 1);
    int first = (job.heights * CELL_VERTICES + quad.y) * CELL_VERTICES + quad.x;
    vec2 west = vec2(cell_heights[first], cell_heights[first + CELL_VERTICES]);
    vec2 east = vec2(cell_heights[first + 1], cell_heights[first + CELL_VERTICES + 1]);
    vec2 blend = within * float(quads) - vec2(quad), rows = mix(west, east, blend.x);
    gradient = vec2(mix(east.x - west.x, east.y - west.y, blend.y), rows.y - rows.x) * (float(quads) / COVER_CELL_METRES);
    return mix(rows.x, rows.y, blend.y);
}

// The weights that some texels of the cover channel give a material.
vec4 weights_of(int material, vec4 numbers, vec4 first, vec4 second) {
    ivec4 both = ivec4(numbers * 255.0 + 0.5);
    return first * vec4(equal(both % MIXED_MATERIALS, ivec4(material))) + second * vec4(equal(both / MIXED_MATERIALS, ivec4(material)));
}

// Numbers cannot be filtered, so the four texels are read apart.
float read_weight(int material, vec2 uv) {
    vec2 size = vec2(textureSize(ff_caches[FF_COVER], 0)), at = uv * size - 0.5, blend = fract(at);
    uv = (floor(at) + 1.0) / size;
    vec4 weights = weights_of(material, textureGather(FF_CACHE(FF_COVER), uv, 0), textureGather(FF_CACHE(FF_COVER), uv, 1),
        textureGather(FF_CACHE(FF_COVER), uv, 2));
    return mix(mix(weights.w, weights.z, blend.x), mix(weights.x, weights.y, blend.x), blend.y);
}

// What a plant needs to know of the ground that it stands on.
struct Ground {
    float weight; // of its material
    float relief;
    vec3 albedo;
};

Ground ground_at(vec3 offset, float level, int material) {
    // Single blades and gaps of the ground's own picture must not colour a whole plant.
    const float finest_color_level = 7.0;
    if (SHADING != SHADING_VIRTUAL) {
        Coarse coarse;
        vec3 albedo = surface_at(offset, max(level + log2(COVER_COARSENESS), finest_color_level), 1.0, coarse).albedo;
        float weight = weights_of(material, coarse.cover.xxxx, coarse.cover.yyyy, coarse.cover.zzzz).x;
        return Ground(weight, HAS_RELIEF ? relief_at(offset, level) : 0.0, albedo);
    }
    FfPixel pixel;
    FfTiles tiles = ff_tiles_at(offset, level, pixel);
    Ground ground;
    ground.weight = 0.0;
    // One tile at a time, for fewer registers.
    [[dont_unroll]] for (int parent = 0; parent < 2; parent++) {
        ground.weight += read_weight(material, cover_uv(pixel, tiles, parent)) * (parent == 0 ? tiles.weight : 1.0 - tiles.weight);
    }
    ground.relief = HAS_RELIEF ? ff_read_relief(pixel, tiles) : 0.0;
    tiles = ff_tiles_at(offset, max(level, finest_color_level), pixel);
    ground.albedo = ff_read_tiles(pixel, tiles).albedo;
    return ground;
}

bool is_in_view(vec3 centre, float radius) {
    mat4 rows = transpose(camera.clip_from_offset);
    vec4 clip = project(centre);
    vec2 slack = radius * (vec2(length(rows[0].xyz), length(rows[1].xyz)) + length(rows[3].xyz));
    return all(lessThan(abs(clip.xy), clip.w + slack));
}

void main() {
    if (gl_GlobalInvocationID.x >= jobs[0].totals.y) return;
    CoverJob job = job_of(gl_GlobalInvocationID.x);
    // Its fields are read where they are used. A copy of them all would take a dozen registers.
    int cover = job.cover;
    bool is_grass = covers[cover].kind == COVER_GRASS;

    // However many of a cell's plants are kept, the first ones spread evenly over it, and never move.
    uint number = gl_GlobalInvocationID.x - job.first, seed = hash(job.seed + number);
    vec4 random = four_randoms(seed);
    float rank = (float(number) + 0.002 + 0.996 * random.w) / covers[cover].plants_a_cell;
    vec2 spread = vec2((number * uvec2(0xc13fa9a9u, 0x91e10da5u) + uvec2(job.seed, hash(job.seed))) >> 8) / 16777216.0;
    vec2 within = fract(spread + (random.xy - 0.5) * inversesqrt(float(number) + 1.0));

    // Grass gathers in tufts, each with a height of its own, and leans out of them.
    const float tufts_a_side = 20.0, gathering = 0.4;
    ivec2 tuft_cell = ivec2(within * tufts_a_side);
    vec4 tuft = four_randoms(~job.seed + uint(tuft_cell.y * 64 + tuft_cell.x));
    vec2 from_tuft = within * tufts_a_side - vec2(tuft_cell) - tuft.xy;
    if (is_grass) within -= from_tuft * gathering * tuft.z / tufts_a_side;

    vec2 gradient, map = job.corner + within * COVER_CELL_METRES;
    vec3 root = vec3(map.x, cell_height(job, within, gradient) - camera.eye.y, map.y);
    float distance = max(distance(root, camera.viewpoint.xyz), 1e-3), thinning = max(distance / covers[cover].full_distance, 1.0);
    // Plants grow out of the ground as they come into reach, and shrink back into its picture at the end of it.
    float nearness = ease(covers[cover].reach, 0.35 * covers[cover].reach, distance);
    float growth = saturate(3.0 * (covers[cover].kept / (thinning * thinning * rank) - 1.0)) * sqrt(nearness);
    if (growth <= 0.0 || rank > 1.0 || any(greaterThan(abs(map_of(root)), world.half_size))) return;
    if (HAS_HOLES && farfield_is_hole(root)) return;

    float level = ff_geometry_level(distance);
    Ground ground = ground_at(root, level, covers[cover].cover_slot);
    vec2 pattern = pattern_of(root);
    vec4 meadow = textureLod(NOISE, pattern / (PATTERN_METRES / 8.0), 0.0) - 0.5;
    // The lighter of two materials hardly shows once they are blended by height.
    float shown = ease(0.2, 0.68, ground.weight), welcome = covers[cover].kind == COVER_FLOWERS ? shown * ease(-0.05, 0.15, meadow.g) : shown;
    // Grass between stones is still green.
    ground.albedo = mix(world.materials[covers[cover].material].mean.rgb, ground.albedo, (FEATURES & FEATURE_IMAGERY) != 0 ? 1.0 : ease(0.6, 0.95, ground.weight));
    growth *= saturate((welcome - 0.3 - 0.55 * random.z) / 0.15);

    float share = HAS_RELIEF ? ff_relief_share(distance) : 0.0, relief = ground.relief * share;
    if (HAS_SEA) growth *= saturate((root.y + relief + camera.eye.y - world.sea_level) * 4.0);

    vec4 more = four_randoms(seed + 1u);
    float height = covers[cover].height, width = covers[cover].height;
    vec2 lean = (more.xy - 0.5) * covers[cover].sway * 0.5;
    if (is_grass) {
        const float stalks = 0.02;
        height *= clamp(0.78 + 1.6 * meadow.r, 0.35, 1.0) * mix(0.55, 1.0, tuft.w) * mix(0.6, 1.15, more.z) * mix(0.4, 1.0, ground.weight);
        height = more.w < stalks ? covers[cover].height * mix(0.8, 1.0, more.z) : min(height, covers[cover].height);
        width = covers[cover].width * thinning * (more.w < stalks ? 0.5 : mix(0.6, 1.3, more.w));
        lean = (more.xy - 0.5) * 1.3 + from_tuft * 0.9 * tuft.z;
    } else if (covers[cover].kind == COVER_FLOWERS) {
        height *= mix(0.55, 1.0, more.z);
        width = covers[cover].width * mix(0.7, 1.1, more.w) * sqrt(thinning);
    } else {
        // The largest are the last to go.
        height = width = covers[cover].height * mix(1.0, covers[cover].kind == COVER_STONES ? 0.3 : 0.7, sqrt(sqrt(rank)));
    }
    height *= growth;
    width *= is_grass ? min(2.0 * growth, 1.0) : growth;
    if (growth <= 0.0 || !is_in_view(root + vec3(0.0, relief, 0.0), max(height, width) * covers[cover].radius)) return;

    lean += wind_at(pattern, own_random(unpackUnorm4x8(seed).xy), world.clock) * covers[cover].sway;
    float detail = ease(covers[cover].detail_distance, 0.6 * covers[cover].detail_distance, distance);
    float openness = shape_at(map_of(root), 1.0).openness, variety = saturate(0.5 + 2.5 * meadow.b + 0.3 * (tuft.x - 0.5));
    vec2 normal = ff_encode_normal(normalize(vec3(-gradient.x, 1.0, -gradient.y)));
    // The drawn ground is flat between its vertices, so a root goes a little way into it.
    const float sunk = 0.004, sunk_a_metre = 0.0015;
    Plant plant = Plant(root.xz, root.y + relief - sunk - sunk_a_metre * distance, seed & 0xffffu | packUnorm4x8(vec4(0.0, 0.0, nearness, variety)),
        pack_halves(vec4(height, width, lean)), packUnorm4x8(vec4(sqrt(ground.albedo), 0.0)), packUnorm4x8(vec4(normal, openness, detail)));

    float sunlight = sun_visibility(root);
    if (HAS_RELIEF && !FEW_TAPS) sunlight *= relief_sunlight(root, relief + 0.5 * height, gradient, level + 1.0, share);
    plant.color |= packUnorm4x8(vec4(0.0, 0.0, 0.0, sunlight));

    // Near plants fill the cover's part of the list from its start, and far ones from its end.
    int bin = 2 * cover + (detail > 0.0 ? 0 : 1);
    uint index = atomicAdd(draws[bin].plants, 1u);
    if (index % draws[bin].batch == 0u) atomicAdd(draws[bin].instances, 1u);
    plants[detail > 0.0 ? covers[cover].first_plant + index : covers[cover].last_plant - index] = plant;
}
