layout(location = 0) out vec4 albedo;
layout(location = 1) out vec4 normal;
layout(location = 2) out vec4 material;

void write_gbuffer(FarfieldSurface surface, float sun_visible) {
    albedo = vec4(surface.albedo, 1.0);
    normal = vec4(surface.normal * 0.5 + 0.5, 1.0);
    material = vec4(surface.roughness, surface.occlusion, surface.metalness, sun_visible);
}
