#version 460
// A rock that wears the terrain's surface, decals and all, where it meets the ground.
//
// "farfield.glsl" is the text of `farfield::GLSL`.
#define FARFIELD_SET 0
#define FARFIELD_REQUESTS
#include "farfield.glsl"

// Without this, hidden fragments would request pages too.
layout(early_fragment_tests) in;

layout(location = 0) in vec3 offset; // the position less the eye
layout(location = 1) in vec4 local;  // the position in the mesh, and the height above the ground
layout(location = 2) in vec3 smooth_normal;

layout(location = 0) out vec4 out_albedo;
layout(location = 1) out vec4 out_normal;
layout(location = 2) out vec4 out_material;

float hash(ivec3 cell) {
    uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u ^ uint(cell.z) * 0xc2b2ae3du;
    return float((bits ^ bits >> 15) * 0x2c1b3c6du >> 8) / 16777216.0;
}

// Smooth noise from -0.5 to 0.5 in W, and its gradient.
vec4 noise(vec3 at) {
    vec3 within = fract(at), far = within * within * (3.0 - 2.0 * within), slope = 6.0 * within * (1.0 - within);
    vec4 sum = vec4(0.0);
    for (int index = 0; index < 8; index++) {
        ivec3 corner = ivec3(index, index >> 1, index >> 2) & 1;
        vec3 w = mix(1.0 - far, far, vec3(corner)), d = slope * vec3(2 * corner - 1);
        sum += (hash(ivec3(floor(at)) + corner) - 0.5) * vec4(d * w.yxx * w.zzy, w.x * w.y * w.z);
    }
    return sum;
}

void main() {
    vec3 normal = normalize(smooth_normal);

    // Straight down, the ground would be smeared up the rock's sides. Folding the sides out flat keeps its scale. The
    // rock may then want pages that the terrain does not, such as those behind it, so it asks for its own.
    vec3 on_ground = offset + vec3(normal.x, -1.0, normal.z) * local.w * vec3(-0.8, 1.0, -0.8);
    farfield_request_terrain(on_ground);
    FarfieldSurface ground = farfield_terrain(on_ground);

    vec4 grain = 0.5 * noise(local.xyz * 3.0) + 0.3 * noise(local.xyz * 11.0) + 0.3 * noise(local.zxy * 47.0).yzxw;
    vec3 stone = mix(vec3(0.11, 0.1, 0.09), vec3(0.3, 0.27, 0.23), 0.5 + grain.w);
    vec3 bumped = normalize(normal - 0.6 * (grain.xyz - normal * dot(grain.xyz, normal)));

    // The ground climbs higher where the rock is flatter, and its edge follows the grain.
    float reach = 0.12 + 0.3 * normal.y * normal.y + 0.5 * grain.w;
    float bare = smoothstep(0.0, 0.12, local.w - max(reach, 0.0));
    vec3 draped = normalize(ground.normal + (normal - vec3(0.0, 1.0, 0.0)) * smoothstep(0.0, 0.25, local.w));

    out_albedo = vec4(mix(ground.albedo, stone, bare), 1.0);
    out_normal = vec4(normalize(mix(draped, bumped, bare)) * 0.5 + 0.5, 1.0);
    out_material = vec4(mix(vec3(ground.roughness, ground.occlusion, ground.metalness), vec3(0.8, 1.0, 0.0), bare), 1.0);
}
