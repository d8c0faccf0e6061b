// A vertex of a terrain patch.
#define FARFIELD_NO_PIXELS
#include "terrain/coarse.glsl"
#include "terrain/patch_set.glsl"
#include "terrain/lattice.glsl"

struct GroundVertex {
    vec3 offset;   // the position less the eye
    vec3 base;     // the same without relief
    vec2 gradient; // of the ground without relief
    float level, share, relief, grass_shade;
};

float grid_height(PatchData quad, ivec2 vertex) {
    return height_tiles[quad.heights + vertex.y * TILE_VERTICES + vertex.x];
}

// A patch that is subdivided for relief has no heights of its own, and lies between those of a larger one.
float patch_height(PatchData quad, ivec2 vertex, out vec2 gradient) {
    gradient = vec2(0.0);
    if (!HAS_RELIEF) return grid_height(quad, vertex);
    int grid_step = max(quad.step, lattice.sample_step);
    vec2 at = vec2(quad.inset + vertex * quad.step) / float(grid_step);
    ivec2 cell = min(ivec2(at), PATCH_VERTICES - 2);
    vec2 within = at - vec2(cell);
    vec2 west = vec2(grid_height(quad, cell), grid_height(quad, cell + ivec2(0, 1)));
    vec2 east = vec2(grid_height(quad, cell + ivec2(1, 0)), grid_height(quad, cell + 1));
    // In this form each end is exact, so neighbours agree on the edge between them.
    precise vec2 rows = west * (1.0 - within.x) + east * within.x;
    precise float height = rows.x * (1.0 - within.y) + rows.y * within.y;
    gradient = vec2(mix(east.x - west.x, east.y - west.y, within.y), rows.y - rows.x) / (lattice.step * float(grid_step));
    return height;
}

vec3 lattice_offset(PatchData quad, ivec2 vertex, out vec2 gradient) {
    vec2 map = lattice_map(lattice, quad.origin + vertex * quad.step);
    return vec3(map.x, patch_height(quad, vertex, gradient) - camera.eye.y, map.y);
}

// Towards the end of its level's range each odd vertex slides into its even neighbour, so the patch has become its
// coarser neighbour by the time that the two meet. Relief depends on where the vertex is, and on nothing of its patch.
GroundVertex patch_vertex() {
    PatchData quad = patches[draws[draw.subject].first_patch + gl_InstanceIndex];
    ivec2 vertex = ivec2(gl_VertexIndex % PATCH_VERTICES, gl_VertexIndex / PATCH_VERTICES);
    vec2 gradient;
    precise vec3 even = lattice_offset(quad, vertex & ~1, gradient), own = lattice_offset(quad, vertex, gradient);
    float range = max(length(own.xz - camera.viewpoint.xz), lattice.clearance);
    precise float unmorphed = (quad.morph_end - range) * quad.morph_rate;
    // Blending all the way would round to a little beside the place that a finer neighbour gives the same vertex.
    precise vec3 base = unmorphed >= 1.0 ? own : even + (own - even) * max(unmorphed, 0.0);
    if (!HAS_RELIEF && !HAS_COVER) return GroundVertex(base, base, gradient, 0.0, 0.0, 0.0, 0.0);

    const float rim_metres = 1.0;
    vec2 outside = abs(map_of(base)) - world.half_size;
    float distance = distance(base, camera.viewpoint.xyz), level = ff_geometry_level(distance);
    float inside = saturate(1.0 - max(outside.x, outside.y) / rim_metres), grass_shade;
    float share = HAS_RELIEF ? ff_relief_share(distance) * inside : 0.0;
    precise float relief = relief_at(base, level, grass_shade) * share;
    precise vec3 offset = HAS_RELIEF ? base + vec3(0.0, relief, 0.0) : base;
    return GroundVertex(offset, base, gradient, level, share, relief, grass_shade * inside * ease(camera.grass_reach, 0.0, distance));
}

// The finest texel that pixels here may ask for, in metres. Relief turns small facets to the eye, and those would want
// many more pages than the ground that they stand on. Deep water hides its bed.
float least_texel(GroundVertex vertex) {
    const float margin = 0.75, most_slant = 6.0, depth_a_level = 3.0, most_levels = 5.0;
    float pixel = margin * dot(vertex.base, normalize(camera.ray_centre.xyz)) * camera.viewpoint.w, least = 0.0;
    if (HAS_RELIEF) {
        vec3 normal = normalize(vec3(-vertex.gradient.x, 1.0, -vertex.gradient.y));
        float facing = abs(dot(normal, vertex.base)) * (FILTER == FF_FILTER_ANISOTROPIC ? FF_MAX_ANISOTROPY : 1.0);
        float slant = clamp(length(vertex.base) / max(facing, 1e-6), 1.0, most_slant);
        least = slant / ff_stretch(normal.y) * saturate(4.0 * vertex.share);
    }
    if (HAS_SEA && !IS_SUBMERGED) {
        float depth = world.sea_level - camera.eye.y - vertex.base.y;
        least = max(least, exp2(clamp(depth / depth_a_level, 0.0, most_levels)) - 1.0);
    }
    return pixel * least;
}

// The shares of the sun and of the sky that relief and grass leave to the ground.
vec2 vertex_light(GroundVertex vertex) {
    vec2 shares = vec2(1.0);
    if (HAS_RELIEF && vertex.share > 0.0) {
        shares.x = relief_sunlight(vertex.base, vertex.relief, vertex.gradient, vertex.level, vertex.share);
    }
    if (HAS_COVER) {
        float grass_shade = vertex.grass_shade * (HAS_SEA ? saturate((vertex.offset.y + camera.eye.y - world.sea_level) * 4.0) : 1.0);
        shares *= 1.0 - grass_shade * vec2(mix(1.0, 0.6, saturate(world.light.sun_direction.y)), 0.6);
    }
    return shares;
}
