// What the caches hold for one point.
struct FarfieldSurface {
    vec3 albedo; // linear
    vec3 normal; // world space, with the terrain's slope in it
    float roughness;
    float occlusion; // 1 is open
    float metalness;
};

// Normals are stored by stereographic projection from below, which keeps its precision on cliffs and reaches a little
// past the horizontal. Straight up is exactly 128.
const float FF_NORMAL_RANGE = 1.2;
const float FF_NORMAL_ZERO = 128.0 / 255.0;

vec2 ff_encode_normal(vec3 normal) {
    return normal.xz / (1.0 + max(normal.y, -0.9)) * (0.5 / FF_NORMAL_RANGE) + FF_NORMAL_ZERO;
}

vec3 ff_decode_normal(vec2 stored) {
    vec2 projected = (stored - FF_NORMAL_ZERO) * (2.0 * FF_NORMAL_RANGE);
    float scale = 2.0 / (1.0 + dot(projected, projected));
    return vec3(projected.x * scale, scale - 1.0, projected.y * scale);
}
