// Noise that keeps the ground from repeating. Every field has its place in the world, whatever the level.
#include "common/hash.glsl"
#include "common/wave.glsl"

// Four half floats. What waits through the loop over materials is kept so, which lets a GPU run a third more waves.
uvec2 pack_halves(vec4 value) { return uvec2(packHalf2x16(value.xy), packHalf2x16(value.zw)); }
vec4 unpack_halves(uvec2 halves) { return vec4(unpackHalf2x16(halves.x), unpackHalf2x16(halves.y)); }

struct Variation {
    vec2 patches;  // two fields from about -0.5 to 0.5, with features of 200 m down to 30 cm
    uint color;    // two more: lighter, and drier
    uvec2 cliff;   // a tilt and a stain
    uvec2 grain;   // four fields with features of 12 mm down to 1 mm
    vec2 warp;     // metres by which to bend patterns that would repeat in plain sight
    float variant; // which two copies of a material to blend, and how
};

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
    const float broad_period = 1531.0, fine_period = 83.0, copy_metres = 4.5, copies = 7.0;
    const vec2 drift_a_metre_up = vec2(0.43, -0.61);
    const vec3 warp_metres = vec3(4.5, 9.0, 24.0), warp_radian = vec3(23.0, 53.0, 137.0);
    const mat2 turn = mat2(0.8, 0.6, -0.6, 0.8);
    // The height shifts the noise along, or it would run down cliffs in streaks.
    vec2 at = map_position(point) + point.position.y * drift_a_metre_up;
    // Not from the noise map, whose filtering has steps that this would magnify.
    vec2 warp = warp_metres.x * wave(turn * at.yx / warp_radian.x) + warp_metres.y * wave(turn * at / warp_radian.y).yx
        + warp_metres.z * wave(at.yx / warp_radian.z);
    float lod = log2(width * float(NOISE_SIDE));
    vec4 broad = textureLod(NOISE, at / broad_period, lod - log2(broad_period)) - 0.5;
    vec4 fine = textureLod(NOISE, turn * (at + warp) / fine_period, lod - log2(fine_period)) - 0.5;
    // It repeats a whole number of times in a finest page, so the position from the anchor is all that it needs.
    const float grain_period = FF_FINEST_PAGE_METRES / 4.0;
    vec2 close = point.position.xz + mod(point.position.y, 4.0 * grain_period) * vec2(0.5, -0.75);
    vec4 grain = textureLod(NOISE, close / grain_period, lod - log2(grain_period) - 0.5) - 0.5;
    // How much the broad and the fine noise count in each.
    const vec2 patches = vec2(1.0, 0.55), lighter = vec2(0.55, 0.5), drier = vec2(0.9, 0.6), ledges = vec2(1.5, 1.2), stains = vec2(0.7, 0.5);
    vec2 color = broad.ba * vec2(lighter.x, drier.x) + fine.ba * vec2(lighter.y, drier.y);
    vec4 cliff = broad.rgag * vec4(ledges.xxx, stains.x) + fine.rgag * vec4(ledges.yyy, stains.y);
    float variant = lattice_noise(turn * at / copy_metres) * copies;
    vec2 fields = broad.rg * patches.x + fine.rg * patches.y;
    return Variation(fields, packHalf2x16(color), pack_halves(cliff), pack_halves(grain), warp, variant);
}

// Lighter and darker, drier and lusher. Bright materials such as snow vary less.
vec3 vary_color(vec3 albedo, Variation variation, float mean_luminance) {
    const vec3 straw = vec3(0.45, 0.1, 0.05);
    float strength = saturate(1.15 - 1.3 * mean_luminance);
    vec2 shift = unpackHalf2x16(variation.color);
    return albedo * (1.0 + strength * (shift.x + shift.y * straw));
}

// Ledges and stains on steep ground, at sizes between a material's and the heights' own. They are what keeps a cliff
// from looking smooth once its material has blurred to one colour.
void weather_cliff(inout Layers layers, Variation variation, Shape shape) {
    float strength = layers.varied * smoothstep(0.1, 0.3, 1.0 - shape.normal.y);
    vec4 cliff = unpack_halves(variation.cliff);
    layers.tilt += cliff.xyz * strength;
    layers.albedo *= 1.0 + cliff.w * strength;
}
