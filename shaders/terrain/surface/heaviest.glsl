// The splat map of a world of many materials: each texel has the numbers and the weights of its four heaviest. Numbers
// cannot be filtered, so the four texels round a point are read apart.

struct Splatted {
    uvec4 materials, weights; // a word for each texel, and in it a byte for each material
    vec4 shares;              // of the texels, over 255
};

// The numbers are in the first layer, and the weights in the second.
uvec4 splat_words(texture2DArray maps, int layer, int mip, ivec4 at) {
    return uvec4(packUnorm4x8(texelFetch(maps, ivec3(at.xy, layer), mip)), packUnorm4x8(texelFetch(maps, ivec3(at.zy, layer), mip)),
        packUnorm4x8(texelFetch(maps, ivec3(at.xw, layer), mip)), packUnorm4x8(texelFetch(maps, ivec3(at.zw, layer), mip)));
}

// `size` is that of the mip.
Splatted splatted_at(texture2DArray maps, int mip, ivec2 size, vec2 uv) {
    vec2 first = floor(uv * vec2(size) - 0.5), blend = uv * vec2(size) - 0.5 - first;
    ivec4 at = clamp(ivec4(first, first + 1.0), ivec4(0), size.xyxy - 1);
    vec4 shares = vec4(1.0 - blend.x, blend.x, 1.0 - blend.x, blend.x) * vec4(1.0 - blend.yy, blend.yy);
    return Splatted(splat_words(maps, 0, mip, at), splat_words(maps, 1, mip, at), shares / 255.0);
}

float painted_in_all(Splatted splat) {
    uvec4 pairs = (splat.weights & 0x00ff00ffu) + (splat.weights >> 8 & 0x00ff00ffu);
    return dot(vec4(ivec4((pairs & 0xffffu) + (pairs >> 16))), splat.shares);
}

// All sixteen numbers are compared at once. They are below 128, so no byte borrows from the next.
float painted_with(Splatted splat, int material) {
    uvec4 is_same = 0x80808080u - (splat.materials ^ uint(material) * 0x01010101u) & 0x80808080u;
    uvec4 own = splat.weights & (is_same | is_same - (is_same >> 7));
    own |= own >> 16;
    return dot(vec4(ivec4((own | own >> 8) & 0xffu)), splat.shares);
}

// A set of materials is a bit for each, in two words.
uvec2 materials_in(Splatted splat) {
    uvec4 low = uvec4(0u), high = uvec4(0u);
    [[unroll]] for (int place = 0; place < 4; place++) {
        uvec4 number = splat.materials >> (8 * place), bit = uvec4(1u) << (number & 31u);
        uvec4 upper = mix(uvec4(0u), bit, notEqual(number & 32u, uvec4(0u)));
        high |= upper;
        low |= bit ^ upper;
    }
    return uvec2(low.x | low.y | low.z | low.w, high.x | high.y | high.z | high.w);
}

uvec2 only(int material) {
    uint bit = 1u << (material & 31);
    return material < 32 ? uvec2(bit, 0u) : uvec2(0u, bit);
}

// Takes the last material out of a set that has one.
int take_last(inout uvec2 materials) {
    int material = findMSB(materials.y != 0u ? materials.y : materials.x) + (materials.y != 0u ? 32 : 0);
    materials ^= only(material);
    return material & (MAX_MATERIALS - 1);
}

// The five heaviest so far, heaviest first. Each is a float's bits, with the material's number in the lowest.
struct Ranking {
    uvec4 four;
    uint fifth;
};

void rank(inout Ranking ranking, int material, float weight) {
    uint key = floatBitsToUint(weight) & ~uint(MAX_MATERIALS - 1) | uint(material);
    uvec4 losers = min(ranking.four, uvec4(key));
    ranking = Ranking(max(ranking.four, uvec4(key, losers.xyz)), max(ranking.fifth, losers.w));
}

uint packed_numbers(uvec4 keys) {
    uvec4 numbers = (keys & uint(MAX_MATERIALS - 1)) << uvec4(0, 8, 16, 24);
    return numbers.x | numbers.y | numbers.z | numbers.w;
}
