#version 460
// Lit grass. A blade is a pixel or two wide, so it is lit at its vertices.
#define FARFIELD_NO_PIXELS
#include "cover/plant.glsl"
#include "view/display.glsl"
#include "lighting/host.glsl"
#include "lighting/sky.glsl"

invariant gl_Position;
layout(location = 0) centroid out vec3 shown;

void main() {
    const float translucency = 0.75, roughness = 0.55, grass_depth = 0.45;
    const vec3 through_leaf = vec3(1.15, 1.15, 0.45), straw = vec3(1.7, 1.3, 0.9);
    PlantVertex vertex = plant_vertex();
    gl_Position = project(vertex.offset);
    vertex.sunlight *= host_sunlight(vertex.offset, vertex.ground_normal);

    vec3 to_eye = normalize(-vertex.offset), to_sun = world.light.sun_direction.xyz;
    vec3 normal = dot(vertex.normal, to_eye) < 0.0 ? -vertex.normal : vertex.normal;
    // Blades shade each other, the more the lower the sun. Far away they are lit just as the ground is.
    float sun_height = max(dot(vertex.ground_normal, to_sun), 0.0);
    float past_others = exp(-grass_depth * (1.15 - vertex.along) * (0.4 + 1.2 * vertex.random) / (sun_height + 0.08));
    float sunlight = vertex.sunlight * saturate(12.0 * sun_height);
    vec3 albedo = vertex.albedo * mix(vec3(1.0), straw, vertex.along * ease(0.75, 1.0, fract(vertex.random * 5.0)) * vertex.nearness);
    albedo *= 1.0 + (fract(vertex.random * 13.0) - 0.45) * 0.6 * vertex.nearness;

    FarfieldSurface leaf = FarfieldSurface(albedo, normalize(normal + vertex.ground_normal), roughness, vertex.occlusion, 0.0);
    vec3 own = lit(leaf, to_eye, sunlight * past_others * 1.3);
    own += world.light.sun.rgb * albedo * through_leaf * (saturate(-dot(normal, to_sun)) * translucency * sunlight * past_others);
    vec3 daylight = world.light.ambient.rgb + world.light.ambient_up.rgb * vertex.ground_normal.y + world.light.sun.rgb * sun_height * vertex.sunlight;
    vec3 radiance = mix(albedo * daylight * vertex.occlusion, own, vertex.nearness * 0.85);
    if (HAS_LIGHTS) {
        leaf.normal = normalize(mix(vertex.ground_normal, leaf.normal, vertex.nearness));
        radiance += host_light(leaf, vertex.offset, to_eye);
    }

    shown = show_radiance(through_near_air(radiance, vertex.offset, camera.near_air.rgb)).rgb;
}
