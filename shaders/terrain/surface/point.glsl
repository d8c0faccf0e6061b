// A place on the ground, and how finely it is looked at.

struct SurfacePoint {
    ivec2 anchor;  // a point nearby, in finest pages from the world's origin
    vec3 position; // X and Z from the anchor, which keeps them precise anywhere; Y is the height itself
    float texel;   // the size of the texel to fill, in metres on the map
    vec3 dx, dy;   // the pixel's derivatives, for anisotropic `direct` shading alone
};

// X and Z in the world. Good to a few millimetres: enough for maps and noise, but not for texture coordinates.
vec2 map_position(SurfacePoint point) {
    return vec2(point.anchor) * FF_FINEST_PAGE_METRES + point.position.xz;
}

// Where in a repeating texture the anchor lies. `frequency` is repeats a finest page, as a fraction of 2^32, so the
// whole repeats overflow away and the rest is exact.
vec2 anchor_phase(SurfacePoint point, uint frequency) {
    return vec2(uvec2(point.anchor) * frequency >> 8) / 16777216.0;
}

// How to filter one read of a source texture.
struct Footprint {
    float lod;
    vec2 dx, dy;
};

vec4 filtered(texture2DArray maps, sampler taps, vec3 at, Footprint footprint) {
    if (SHADING != SHADING_DIRECT || FF_FILTER != FF_FILTER_ANISOTROPIC) return textureLod(sampler2DArray(maps, taps), at, footprint.lod);
    if (!ON_LAVAPIPE) return textureGrad(sampler2DArray(maps, taps), at, footprint.dx, footprint.dy);
    FfLine line = ff_line(footprint.dx, footprint.dy, 1.0 / float(textureSize(maps, 0).x));
    vec4 sum = vec4(0.0);
    float index = 0.5, most = ff_max(line.taps);
    do {
        vec4 value = textureLod(sampler2DArray(maps, taps), at + vec3(line.along * (index / line.taps - 0.5), 0.0), footprint.lod);
        sum += index < line.taps ? value : vec4(0.0);
    } while (++index < most);
    return sum / line.taps;
}

// What says where the shape and the splat map are. A page may have windows of its own on them, which have no mips.
#ifndef MAPS
#define MAPS world
#endif

// The terrain's large-scale form.
struct Shape {
    vec3 normal;
    float openness;
    float height;
};

Shape shape_at(vec2 map, float texel) {
    vec4 stored = textureLod(sampler2D(shape_map, clamped), map * MAPS.shape_uv.xy + MAPS.shape_uv.zw, log2(texel * world.shape_density));
    float up = sqrt(max(1.0 - dot(stored.xy, stored.xy), 1e-4));
    return Shape(vec3(stored.x, up, stored.y), stored.z, stored.w * SHAPE_HEIGHT_UNIT);
}

// Materials and decals add up to this, before it is laid on the terrain's shape.
struct Layers {
    vec3 albedo;
    vec3 mean_albedo; // what the materials would be without their pattern
    vec3 tilt; // the sideways part of the detail normal, in world axes
    float roughness;
    float occlusion;
    float metalness;
    float varied; // the share of materials that hide their repetition
    float relief; // the height map less its mean
    float rise; // metres by which the ground moves up
    float open; // the share that no stamp covers
    float river; // 1 where what is dug fills with water
};

// A texel of a detail map as its tilt, roughness and occlusion.
vec4 decode_detail(vec4 stored) {
    vec4 detail = HAS_COMPRESSED_MAPS ? stored.agbr : stored;
    return vec4((detail.xy - FF_NORMAL_ZERO) * (255.0 / 127.0), detail.zw);
}
