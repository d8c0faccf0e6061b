// A vertex of a plant or stone. One instance draws a batch of them, since a few vertices would not fill a wave.
#include "view/camera.glsl"
#include "common/hash.glsl"
#include "farfield.glsl"
#include "cover/kind.glsl"
#include "cover/wind.glsl"

struct PlantVertex {
    vec3 offset;
    vec3 albedo;
    vec3 normal, ground_normal;
    float along; // 0 at the root and 1 at the top
    float occlusion, sunlight, nearness;
    float random;
    vec3 grain; // where it reads the noise that roughens a stone
    vec3 swayed; // from here to where it was in the last frame
};

// A ball with some faces cut off it. Gives the distance to its surface in a direction.
float stone_radius(vec3 direction, uint seed, out vec3 normal) {
    const int faces = 9;
    const float sharpness = 12.0;
    float sum = 1.0;
    normal = direction;
    for (int face = 0; face < faces; face++) {
        vec4 random = unpackUnorm4x8(hash(seed + uint(face)));
        vec3 facing = normalize(random.xyz - 0.499);
        float nearness = pow(max(dot(direction, facing), 1e-3) / mix(0.55, 0.85, random.w), sharpness);
        sum += nearness;
        normal += facing * nearness;
    }
    return pow(sum, -1.0 / sharpness);
}

vec3 petal_color(float variety) {
    return variety < 0.42 ? vec3(0.78, 0.78, 0.72) : variety < 0.7 ? vec3(0.8, 0.56, 0.03) : vec3(0.3, 0.16, 0.55);
}

vec2 limited(vec2 lean) {
    return lean / max(length(lean), 1.0);
}

// A bent stem keeps about its length.
vec3 bend(vec2 lean) {
    return vec3(lean.x, -0.35 * dot(lean, lean), lean.y);
}

// A strip of so many segments up to a point. The joints crowd towards the tip, where it bends most.
MeshVertex blade_vertex(uint index, uint segments) {
    float along = index == 2u * segments ? 1.0 : index < 2u ? 0.0 : index < 4u ? 0.4097 : 0.7603;
    return MeshVertex(vec4(index == 2u * segments ? 0.0 : float(index & 1u) * 2.0 - 1.0, along, 0.0, 0.0), vec4(0.0), vec4(0.0));
}

PlantVertex plant_vertex() {
    int bin = draw.subject;
    bool is_near = (bin & 1) == 0;
    // A blade's counts are constants, which spares a division.
    const uint near_vertices = 2u * BLADE_SEGMENTS + 1u, far_vertices = 3u;
    uint own = uint(gl_VertexIndex), vertices = !IS_BLADE ? draws[bin].vertices : is_near ? near_vertices : far_vertices;
    uint copy = !IS_BLADE ? own / vertices : is_near ? own / near_vertices : own / far_vertices;
    uint batch = !IS_BLADE ? draws[bin].batch : is_near ? BATCH_VERTICES / near_vertices : BATCH_VERTICES / far_vertices;
    uint index = uint(gl_InstanceIndex) * batch + copy;
    // The last batch is filled up with plants of no size.
    bool is_real = index < draws[bin].plants;
    index = is_real ? index : 0u;
    Plant plant = plants[is_near ? covers[bin >> 1].first_plant + index : covers[bin >> 1].last_plant - index];
    own -= copy * vertices;
    MeshVertex model = IS_BLADE ? blade_vertex(own, vertices / 2u) : mesh_vertices[draws[bin].first_vertex + own];

    vec2 size = is_real ? unpackHalf2x16(plant.shape.x) : vec2(0.0), push = unpackHalf2x16(plant.shape.y), lean = limited(push);
    vec4 traits = unpackUnorm4x8(plant.traits), ground = unpackUnorm4x8(plant.ground), color = unpackUnorm4x8(plant.color);
    vec2 side = normalize(traits.xy - 0.499);
    mat3 turn = mat3(side.x, 0.0, side.y, 0.0, 1.0, 0.0, -side.y, 0.0, side.x);
    PlantVertex vertex;
    vertex.ground_normal = ff_decode_normal(ground.xy);
    vertex.albedo = color.rgb * color.rgb;
    vertex.sunlight = color.a;
    vertex.nearness = traits.z;
    vertex.random = own_random(traits.xy);
    vertex.grain = vec3(0.0);

    vec3 local = model.position.xyz;
    float along = max(local.y, 0.0), bent = min(along, 1.0) * along, shade;
    if (IS_BLADE) {
        // By the distance at which it becomes one triangle, a blade has that very shape.
        local.x *= 1.0 - mix(along, along * along, ground.w);
        bent = mix(along, bent, ground.w);
        vec3 tangent = vec3(lean.x * 2.0 * along, 1.0, lean.y * 2.0 * along);
        vertex.normal = normalize(cross(turn[0], tangent) + turn[0] * 0.35 * model.position.x);
        shade = mix(0.35, 1.25, along);
    } else if (IS_STONE) {
        const float buried = 0.3;
        vec3 normal, axes = vec3(1.15, 0.8, mix(0.7, 1.1, vertex.random));
        local *= stone_radius(local, plant.traits << 16, normal) * axes;
        vertex.grain = local * size.x + traits.xyx;
        local.y += buried;
        along = local.y;
        vertex.normal = turn * normalize(normal / axes);
        vertex.albedo *= mix(0.8, 1.6, fract(vertex.random * 7.0));
        shade = mix(0.3, 1.0, saturate(2.0 * along));
    } else {
        vec3 own = model.color.a == MESH_PETAL ? petal_color(traits.w) : model.color.rgb;
        vertex.albedo = model.color.a == MESH_GROUND ? vertex.albedo : own;
        vertex.normal = turn * model.normal.xyz;
        shade = mix(0.5, 1.0, saturate(2.0 * along));
    }
    local = turn * (local * size.yxy);
    local += bend(lean) * (bent * size.x * 0.75);
    vec2 pattern = pattern_of(plant.map.xxy);
    vec2 gust = wind_at(pattern, vertex.random, world.last_clock) - wind_at(pattern, vertex.random, world.clock);
    float is_running = float(world.last_clock != world.clock);
    vertex.swayed = (bend(limited(push + gust * covers[bin >> 1].sway)) - bend(lean)) * (bent * size.x * 0.75 * is_running);
    // What stands on a slope leans with it at its foot.
    vec2 fall = vertex.ground_normal.xz / max(vertex.ground_normal.y, 0.5) * (IS_STONE ? 1.0 : saturate(1.0 - along));
    local.y -= dot(local.xz, fall);
    vertex.swayed.y -= dot(vertex.swayed.xz, fall);
    precise vec3 offset = vec3(plant.map.x, plant.height, plant.map.y) + local;
    vertex.offset = offset;
    vertex.along = along;
    vertex.occlusion = ground.z * mix(0.85, shade, vertex.nearness);
    return vertex;
}
