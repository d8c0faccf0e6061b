// Where there is no ground, as `Heightfield::is_hole` has it. `ff_holes` holds a header, the mask's bits, a hash table of
// the blocks that brushes have touched, and those blocks.

// How far a sample of a block lies inside what was cut, and inside what was filled.
vec2 ff_hole_sample(uint block, ivec2 at) {
    uint index = uint(at.y * ((1 << FF_HOLE_BLOCK_ORDER) + 1) + at.x);
    return unpackUnorm4x8(ff_holes[block + (index >> 1)] >> ((index & 1u) << 4)).xy;
}

// Where a block's samples start, or 0.
uint ff_find_hole_block(ivec2 place) {
    uint key = uint(place.y) << 16 | uint(place.x) & 0xffffu, slot = key * FF_COVERAGE_HASH >> 15;
    uint table = ff_holes[FF_HOLES_TABLE], last = ff_holes[FF_HOLES_LAST_SLOT];
    // Only the counter leaves the loop: lavapipe loses what else a lane works out in its last turn.
    while (ff_holes[table + 2u * (slot & last) + 1u] != 0u && ff_holes[table + 2u * (slot & last)] != key) slot++;
    return ff_holes[table + 2u * (slot & last) + 1u];
}

vec2 ff_holes_world_size() {
    return uintBitsToFloat(uvec2(ff_holes[FF_HOLES_WORLD_SIZE], ff_holes[FF_HOLES_WORLD_SIZE + 1u]));
}

// `position` is from `anchor`, which is in finest pages from the world's centre. Samples are one of those apart.
bool ff_is_hole(ivec2 anchor, vec2 position) {
    vec2 samples = position / FF_FINEST_PAGE_METRES, blend = samples - floor(samples);
    ivec2 whole = anchor + ivec2(floor(samples)), at = whole & ((1 << FF_HOLE_BLOCK_ORDER) - 1);
    uint block = ff_find_hole_block(whole >> FF_HOLE_BLOCK_ORDER);
    vec2 inside = vec2(0.0);
    if (block != 0u) {
        inside = mix(mix(ff_hole_sample(block, at), ff_hole_sample(block, at + ivec2(1, 0)), blend.x),
            mix(ff_hole_sample(block, at + ivec2(0, 1)), ff_hole_sample(block, at + 1), blend.x), blend.y);
    }

    vec2 uv = (vec2(anchor) * FF_FINEST_PAGE_METRES + position) / ff_holes_world_size() + 0.5;
    uvec2 size = uvec2(ff_holes[FF_HOLES_MASK_SIZE], ff_holes[FF_HOLES_MASK_SIZE + 1u]);
    uvec2 pixel = min(uvec2(clamp(uv, 0.0, 1.0) * vec2(size)), size - 1u);
    uint bit = pixel.y * size.x + pixel.x;
    bool is_masked = (ff_holes[FF_HOLES_MASK + (bit >> 5)] >> (bit & 31u) & 1u) != 0u;
    // The land past the world's edge has none. The edge itself must not depend on rounding.
    bool is_in_world = all(lessThan(abs(uv - 0.5), vec2(0.500001)));
    return is_in_world && (inside.x > 0.5 || is_masked && inside.y <= 0.5);
}
