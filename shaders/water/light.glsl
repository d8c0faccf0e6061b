// What the water's surface mirrors: sky, clouds, the sun, and the hills around it.
#include "lighting/clouds.glsl"

// A few growing steps over the shape map find the hills, which only need to be right in outline and tone.
vec3 mirrored_light(vec3 from, vec3 direction, float blur) {
    const int steps = 11;
    const float first_metres = 18.0, growth = 1.75, clearance = 1.5;
    float open = 1.0, mean_distance = 0.0, distance = first_metres;
    vec2 flip;
    for (int step = 0; step < steps; step++) {
        vec3 at = from + direction * distance;
        float rise = shape_at(map_of(mirrored(at, flip)), 0.05 * distance).height - camera.eye.y - from.y - clearance;
        // However blurred, ground hides no more of the sky than its own angle above the water.
        float hidden = open * min(ease(blur, -blur, direction.y - rise / distance), saturate(rise / (distance * blur)));
        mean_distance += hidden * distance;
        open -= hidden;
        distance *= growth;
    }
    vec3 at = from + direction * max(mean_distance / max(1.0 - open, 1e-3), first_metres), inside = mirrored(at, flip);
    Shape shape = shape_at(map_of(inside), 0.08 * length(at - from));
    vec3 albedo = mix(vec3(0.15), world.materials[0].mean.rgb, ease(0.82, 0.95, shape.normal.y));
    FarfieldSurface hill = FarfieldSurface(albedo, shape.normal * vec3(flip.x, 1.0, flip.y), 1.0, 0.8 * shape.openness, 0.0);
    vec3 through_air, from_air;
    aerial_perspective(at, camera.eye.y, through_air, from_air);
    vec3 hills = lit(hill, -direction, sun_visibility(inside)) * through_air + from_air;
    vec3 sky = with_cloud(sky_radiance(direction), direction, 2.5);
    return mix(hills, sky, open);
}

vec3 with_reflections(vec3 radiance, Water water, float sunlight) {
    const float reflectance = 0.02, brightest_glint = 30.0;
    vec3 to_eye = normalize(-water.offset), to_sun = world.light.sun_direction.xyz;
    to_eye.y = max(to_eye.y, 0.01);
    // At a slant, the ripples that face the eye hide the others.
    vec3 normal = normalize(water.normal + vec3(to_eye.x, 0.0, to_eye.z) * water.roughness * saturate(1.0 - 4.0 * to_eye.y));
    float facing = clamp(dot(normal, to_eye), 0.02, 1.0);
    float fresnel = mix(reflectance, 1.0, fifth_power(1.0 - facing));
    vec3 direction = reflect(-to_eye, normal);
    direction.y = abs(direction.y);

    vec3 halfway = normalize(to_eye + to_sun);
    float alpha2 = water.roughness * water.roughness, cosine = saturate(dot(water.normal, halfway));
    float lobe = cosine * cosine * (alpha2 - 1.0) + 1.0;
    float glint = alpha2 / (lobe * lobe * 4.0 * (facing + water.roughness)) * mix(reflectance, 1.0, fifth_power(1.0 - dot(halfway, to_eye)));
    vec3 sun = world.light.sun.rgb * (min(glint, brightest_glint) * sunlight * saturate(20.0 * to_sun.y));
    vec3 surface = mix(radiance, mirrored_light(water.offset, direction, water.roughness), fresnel) + sun;
    return mix(radiance, surface, water.presence * (1.0 - water.foam));
}
