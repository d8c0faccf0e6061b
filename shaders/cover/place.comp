#version 460
// Finds the plants that a view sees, and appends each to its draw. Most places have none, since every cover has places on all
// the ground. So a workgroup first sifts its share of them, and then all its invocations work on those that are left.
#define FARFIELD_NO_PIXELS
#include "terrain/coarse.glsl"
#include "lighting/lighting.glsl"
#include "cover/place_set.glsl"
#include "cover/wind.glsl"
#include "terrain/interface.glsl"

layout(local_size_x = 64) in;

// A dispatch is of one cover, so its fields are the same for all and take no registers.
#define COVER covers[draw.subject]

// The number of each place in the workgroup's share, and that of its job from the share's first, in 16 bits each.
shared uint sifted[PLACES_A_GROUP];
shared float sifted_weights[PLACES_A_GROUP];
shared uint sifted_count;

// The last of `count` jobs from `found` on that starts at or before `place`.
int job_of(uint place, int found, int count) {
    int last = found + count - 1;
    for (int step = 1 << max(findMSB(count - 1), 0); step > 0; step >>= 1) {
        int next = min(found + step, last);
        found = jobs[next].first <= place ? next : found;
    }
    return found;
}

vec4 four_randoms(uint seed) {
    return unpackUnorm4x8(hash(seed));
}

// `within` runs from 0 to 1 over the cell.
float cell_height(CoverJob job, vec2 within, out vec2 gradient) {
    vec2 at = job.in_tile + within * COVER_CELL_METRES * totals.quads_a_metre;
    // On a tile's far border, the next may not be there.
    ivec2 quad = max(ivec2(ceil(at - 1e-3)) - 1, 0), tile = min(quad / TILE_QUADS, 1), vertex = quad - tile * TILE_QUADS;
    int slot = int(bitfieldExtract(tile.y == 0 ? job.tiles.x : job.tiles.y, 16 * tile.x, 16));
    int first = slot * TILE_FLOATS + TILE_FIRST_HEIGHT + vertex.y * TILE_VERTICES + vertex.x;
    vec2 west = vec2(height_tiles[first], height_tiles[first + TILE_VERTICES]);
    vec2 east = vec2(height_tiles[first + 1], height_tiles[first + TILE_VERTICES + 1]);
    vec2 blend = at - vec2(quad), rows = mix(west, east, blend.x);
    gradient = vec2(mix(east.x - west.x, east.y - west.y, blend.y), rows.y - rows.x) * totals.quads_a_metre;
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

float cached_weight(vec3 offset, float level, int material) {
    FfPixel pixel;
    FfTiles tiles = ff_tiles_at(offset, level, pixel);
    float weight = 0.0;
    // One tile at a time, for fewer registers.
    [[dont_unroll]] for (int parent = 0; parent < 2; parent++) {
        weight += read_weight(material, cover_uv(pixel, tiles, parent)) * (parent == 0 ? tiles.weight : 1.0 - tiles.weight);
    }
    return weight;
}

// `weight` is what `cached_weight` gave, if there is a cache.
Ground ground_at(vec3 offset, float level, int material, float weight) {
    // Single blades and gaps of the ground's own picture must not colour a whole plant.
    const float finest_color_level = 7.0;
    if (SHADING != SHADING_VIRTUAL) {
        Coarse coarse;
        vec3 albedo = surface_at(offset, max(level + log2(COVER_COARSENESS), finest_color_level), 1.0, coarse).albedo;
        weight = weights_of(material, coarse.cover.xxxx, coarse.cover.yyyy, coarse.cover.zzzz).x;
        return Ground(weight, HAS_RELIEF ? relief_at(offset, level) : 0.0, albedo);
    }
    FfPixel pixel;
    FfTiles tiles = ff_tiles_at(offset, level, pixel);
    float relief = HAS_RELIEF ? ff_read_relief(pixel, tiles) : 0.0;
    tiles = ff_tiles_at(offset, max(level, finest_color_level), pixel);
    return Ground(weight, relief, ff_read_tiles(pixel, tiles).albedo);
}

bool is_in_view(vec3 centre, float radius) {
    mat4 rows = transpose(camera.clip_from_offset);
    vec4 clip = project(centre);
    vec2 slack = radius * (vec2(length(rows[0].xyz), length(rows[1].xyz)) + length(rows[3].xyz));
    return all(lessThan(abs(clip.xy), clip.w + slack));
}

// Where a plant may stand, and how far it has grown for its distance alone.
struct Place {
    uint seed;
    vec3 root;
    vec2 gradient, from_tuft;
    vec4 tuft;
    float rank, distance, thinning, nearness, growth;
};

Place place_of(CoverJob job, uint place) {
    bool is_grass = COVER.kind == COVER_GRASS;

    // However many of a cell's plants are kept, the first ones spread evenly over it, and never move.
    uint number = place - job.first, seed = hash(job.seed + number);
    vec4 random = four_randoms(seed);
    float rank = (float(number) + 0.002 + 0.996 * random.w) / COVER.plants_a_cell;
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
    float distance = max(distance(root, camera.viewpoint.xyz), 1e-3);
    float thinning = max(max(distance, COVER.least_distances.x) / COVER.full_distance, 1.0);
    // Plants grow out of the ground as they come into reach, and shrink back into its picture at the end of it.
    float nearness = ease(COVER.reach, 0.35 * COVER.reach, distance);
    float growth = saturate(3.0 * (COVER.kept / (thinning * thinning * rank) - 1.0)) * sqrt(nearness);
    return Place(seed, root, gradient, from_tuft, tuft, rank, distance, thinning, nearness, growth);
}

// How much of a material shows. The lighter of two hardly does once they are blended by height.
float shown_of(float weight) {
    return ease(0.2, 0.68, weight);
}

// The share of its size that a plant has on ground that is so `welcome`.
float thriving(Place place, float welcome) {
    return saturate((welcome - 0.3 - 0.55 * four_randoms(place.seed).z) / 0.15);
}

bool may_have_plant(Place place, out float weight) {
    weight = SHADING == SHADING_VIRTUAL ? cached_weight(place.root, ff_geometry_level(place.distance), COVER.cover_slot) : 1.0;
    float size = max(COVER.height, 1.3 * COVER.width * place.thinning) * COVER.radius;
    bool is_on_ground = all(lessThanEqual(abs(map_of(place.root)), world.half_size)) && !(HAS_HOLES && farfield_is_hole(place.root));
    return place.growth > 0.0 && place.rank <= 1.0 && is_on_ground && thriving(place, shown_of(weight)) > 0.0
        && is_in_view(place.root, size + totals.most_relief);
}

void grow(Place place, float weight) {
    bool is_grass = COVER.kind == COVER_GRASS;
    uint seed = place.seed;
    vec3 root = place.root;
    vec2 gradient = place.gradient;
    vec4 tuft = place.tuft;
    float distance = place.distance, thinning = place.thinning, growth = place.growth;
    float level = ff_geometry_level(distance);
    Ground ground = ground_at(root, level, COVER.cover_slot, weight);
    vec2 pattern = pattern_of(root);
    vec4 meadow = textureLod(NOISE, pattern / (PATTERN_METRES / 8.0), 0.0) - 0.5;
    float shown = shown_of(ground.weight), welcome = COVER.kind == COVER_FLOWERS ? shown * ease(-0.05, 0.15, meadow.g) : shown;
    // Grass between stones is still green.
    ground.albedo = mix(world.materials[COVER.material].mean.rgb, ground.albedo, (FEATURES & FEATURE_IMAGERY) != 0 ? 1.0 : ease(0.6, 0.95, ground.weight));
    growth *= thriving(place, welcome);

    float share = HAS_RELIEF ? ff_relief_share(distance) : 0.0, relief = ground.relief * share;
    if (HAS_SEA) growth *= saturate((root.y + relief + camera.eye.y - world.sea_level) * 4.0);

    vec4 more = four_randoms(seed + 1u);
    float height = COVER.height, width = COVER.height;
    vec2 lean = (more.xy - 0.5) * COVER.sway * 0.5;
    if (is_grass) {
        const float stalks = 0.02;
        height *= clamp(0.78 + 1.6 * meadow.r, 0.35, 1.0) * mix(0.55, 1.0, tuft.w) * mix(0.6, 1.15, more.z) * mix(0.4, 1.0, ground.weight);
        height = more.w < stalks ? COVER.height * mix(0.8, 1.0, more.z) : min(height, COVER.height);
        width = COVER.width * thinning * (more.w < stalks ? 0.5 : mix(0.6, 1.3, more.w));
        lean = (more.xy - 0.5) * 1.3 + place.from_tuft * 0.9 * tuft.z;
    } else if (COVER.kind == COVER_FLOWERS) {
        height *= mix(0.55, 1.0, more.z);
        width = COVER.width * mix(0.7, 1.1, more.w) * sqrt(thinning);
    } else {
        // The largest are the last to go.
        height = width = COVER.height * mix(1.0, COVER.kind == COVER_STONES ? 0.3 : 0.7, sqrt(sqrt(place.rank)));
    }
    height *= growth;
    width *= is_grass ? min(2.0 * growth, 1.0) : growth;
    if (growth <= 0.0 || !is_in_view(root + vec3(0.0, relief, 0.0), max(height, width) * COVER.radius)) return;

    lean += wind_at(pattern, own_random(unpackUnorm4x8(seed).xy), world.clock) * COVER.sway;
    float detail = ease(COVER.detail_distance, 0.6 * COVER.detail_distance, max(distance, COVER.least_distances.y));
    float openness = shape_at(map_of(root), 1.0).openness, variety = saturate(0.5 + 2.5 * meadow.b + 0.3 * (tuft.x - 0.5));
    vec2 normal = ff_encode_normal(normalize(vec3(-gradient.x, 1.0, -gradient.y)));
    // The drawn ground is flat between its vertices, so a root goes a little way into it.
    const float sunk = 0.004, sunk_a_metre = 0.0015;
    Plant plant = Plant(root.xz, root.y + relief - sunk - sunk_a_metre * distance, seed & 0xffffu | packUnorm4x8(vec4(0.0, 0.0, place.nearness, variety)),
        pack_halves(vec4(height, width, lean)), packUnorm4x8(vec4(sqrt(ground.albedo), 0.0)), packUnorm4x8(vec4(normal, openness, detail)));

    float sunlight = sun_visibility(root);
    if (HAS_RELIEF && !FEW_TAPS) sunlight *= relief_sunlight(root, relief + 0.5 * height, gradient, level + 1.0, share);
    plant.color |= packUnorm4x8(vec4(0.0, 0.0, 0.0, sunlight));

    // Near plants fill the cover's part of the list from its start, and far ones from its end.
    int bin = 2 * draw.subject + (detail > 0.0 ? 0 : 1);
    uint index = atomicAdd(draws[bin].plants, 1u);
    if (index % draws[bin].batch == 0u) atomicAdd(draws[bin].instances, 1u);
    plants[detail > 0.0 ? COVER.first_plant + index : COVER.last_plant - index] = plant;
}

void main() {
    uint first = COVER.first_plant + gl_WorkGroupID.x * PLACES_A_GROUP, count = min(COVER.last_plant + 1u - first, PLACES_A_GROUP), own = gl_LocalInvocationIndex;
    int first_job = job_of(first, 0, totals.jobs), job_count = job_of(first + count - 1u, first_job, min(totals.jobs - first_job, int(count))) - first_job + 1;
    if (own == 0u) sifted_count = 0u;
    barrier();
    for (uint index = own; index < count; index += gl_WorkGroupSize.x) {
        int job = job_of(first + index, first_job, job_count);
        float weight;
        if (may_have_plant(place_of(jobs[job], first + index), weight)) {
            uint kept = atomicAdd(sifted_count, 1u);
            sifted[kept] = index | uint(job - first_job) << 16;
            sifted_weights[kept] = weight;
        }
    }
    barrier();
    for (uint kept = own; kept < sifted_count; kept += gl_WorkGroupSize.x) {
        grow(place_of(jobs[first_job + (sifted[kept] >> 16)], first + (sifted[kept] & 0xffffu)), sifted_weights[kept]);
    }
}
