// Noise that keeps the ground from repeating. Every field has its place in the world, whatever the level.

struct Variation {
    vec4 broad;    // four fields from -0.5 to 0.5, with features of 200 m down to 6 m
    vec4 fine;     // the same, from 10 m down to 30 cm
    vec4 grain;    // the same, from 12 mm down to 1 mm
    vec2 warp;     // metres by which to bend patterns that would repeat in plain sight
    float variant; // which two copies of a material to blend, and how
};

uint hash(uint value) {
    value = (value ^ value >> 15) * 0x2c1b3c6du;
    value = (value ^ value >> 12) * 0x297a2d39u;
    return value ^ value >> 15;
}

// Not from the noise map, whose mips would choose other copies at other levels.
float lattice_noise(vec2 at) {
    vec2 cell = floor(at), blend = at - cell;
    uvec2 key = uvec2(ivec2(cell)) * uvec2(0x9e3779b1u, 0x85ebca77u), next = key + uvec2(0x9e3779b1u, 0x85ebca77u);
    uvec4 mixed = uvec4(key.x, next.x, key.x, next.x) ^ uvec4(key.yy, next.yy);
    vec4 corners = vec4(ivec4((mixed ^ mixed >> 15) * 0x2c1b3c6du >> 8)) / 16777216.0;
    vec2 rows = mix(corners.xz, corners.yw, blend.x);
    return mix(rows.x, rows.y, blend.y);
}

Variation variation_at(SurfacePoint point, float width) {
    const float broad_period = 1531.0, fine_period = 83.0;
    const mat2 turn = mat2(0.8, 0.6, -0.6, 0.8);
    // The height shifts the noise along, or it would run down cliffs in streaks.
    vec2 at = map_position(point) + point.position.y * vec2(0.43, -0.61);
    // Not from the noise map, whose filtering has steps that this would magnify.
    vec2 warp = 4.5 * sin(turn * at.yx / 23.0) + 9.0 * sin(turn * at / 53.0).yx + 24.0 * sin(at.yx / 137.0);
    float lod = log2(width * float(NOISE_SIDE));
    vec4 broad = textureLod(noise_map, at / broad_period, lod - log2(broad_period)) - 0.5;
    vec4 fine = textureLod(noise_map, turn * (at + warp) / fine_period, lod - log2(fine_period)) - 0.5;
    // It repeats a whole number of times in a finest page, so the position from the anchor is all that it needs.
    const float grain_period = FF_FINEST_PAGE_METRES / 4.0;
    vec2 close = point.position.xz + mod(point.position.y, 4.0 * grain_period) * vec2(0.5, -0.75);
    vec4 grain = textureLod(noise_map, close / grain_period, lod - log2(grain_period) - 0.5) - 0.5;
    return Variation(broad, fine, grain, warp, lattice_noise(turn * at / 4.5) * 7.0);
}

// Lighter and darker, drier and lusher. Bright materials such as snow vary less.
vec3 vary_color(vec3 albedo, Variation variation, float mean_luminance) {
    float strength = saturate(1.15 - 1.3 * mean_luminance);
    float brightness = variation.broad.b * 0.55 + variation.fine.b * 0.5;
    float dryness = variation.broad.a * 0.9 + variation.fine.a * 0.6;
    return albedo * (1.0 + strength * (brightness + dryness * vec3(0.45, 0.1, 0.05)));
}

// Ledges and stains on steep ground, at sizes between a material's and the heights' own. They are what keeps a cliff
// from looking smooth once its material has blurred to one colour.
void weather_cliff(inout Layers layers, Variation variation, Shape shape) {
    float strength = layers.varied * smoothstep(0.1, 0.3, 1.0 - shape.normal.y);
    layers.tilt += (variation.broad.rga * 1.5 + variation.fine.rga * 1.2) * strength;
    layers.albedo *= 1.0 + (variation.broad.g * 0.7 + variation.fine.g * 0.5) * strength;
}
