// Page requests. Define FARFIELD_REQUESTS to get them, and declare `layout(early_fragment_tests) in;` so that hidden
// surfaces ask for nothing.
#ifdef FARFIELD_REQUESTS

// Shading may round the other way on the boundary between two levels, so requests lean to the finer.
const float FF_REQUEST_MARGIN = 0.02;

// A request names the page itself and not its indirection texel, so it is still right after its region has moved. It
// stands for the page's ancestors too, and so for both levels that filtering reads. `scale` is a pixel of the view, in
// pixels of this pass.
void ff_request(FfPixel pixel, FfImage image, int level, float scale) {
    uvec2 request = uvec2(pixel.page >> level) | uvec2(level, pixel.source) << FF_REQUEST_AXIS_BITS;

    // Fragments count the pixels that the page covers: at full size, one for every four. Pages that share a slot only
    // share a rank.
    if (scale < 1.0 || ((int(gl_FragCoord.x) | int(gl_FragCoord.y)) & 1) == 0) {
        uint slot = (request.x * FF_COVERAGE_HASH + request.y) * FF_COVERAGE_HASH >> (32 - FF_COVERAGE_ORDER);
        atomicAdd(ff_requests[FF_REQUESTS_COVERAGE + slot], scale < 1.0 ? uint(1.0 / (scale * scale) + 0.5) : 4u);
    }

    ivec3 texel = ff_indirection_texel(pixel, image, level);
    uint order = FF_INDIRECTION_ORDER - texel.z;
    // Mips are stored from the smallest up, and the sum of the powers of 4 is a pattern of alternating bits.
    uint status = (0x55555555u & ((1u << (2 * order)) - 1u)) + (uint(texel.y) << order) + uint(texel.x);
    uint word = FF_REQUESTS_STATUSES + (status >> 5), bit = 1u << (status & 31u);
    // Nearly every fragment finds the bit set, and a plain read spares it the atomic.
    if ((ff_requests[word] & bit) != 0u) return;
    if ((atomicOr(ff_requests[word], bit) & bit) != 0u) return;
    uint index = atomicAdd(ff_requests[FF_REQUESTS_COUNT], 1u);
    if (index >= ff_view.request_capacity) return;
    ff_requests[FF_REQUESTS_LIST + 2u * index] = request.x | ff_view.request_tag;
    ff_requests[FF_REQUESTS_LIST + 2u * index + 1u] = request.y;
}

void ff_request_terrain(FfPixel pixel, float scale) {
    pixel.level -= FF_REQUEST_MARGIN;
    float level;
    FfImage image = ff_terrain_image(pixel, ff_view.request_bias, level);
    ff_request(pixel, image, int(level), scale);
}

void ff_request_megatexture(FfPixel pixel, float scale) {
    pixel.level -= FF_REQUEST_MARGIN;
    float level;
    FfImage image = ff_megatexture_image(pixel, ff_view.request_bias, level);
    ff_request(pixel, image, int(level), scale);
}

// Asks for the pages that `farfield_terrain` would like to read for the same argument.
void farfield_request_terrain(vec3 offset) {
    ff_request_terrain(ff_offset_pixel(offset), 1.0);
}

// Asks for the pages that `farfield_megatexture` would like to read for the same arguments.
void farfield_request_megatexture(uint megatexture, vec2 uv) {
    ff_request_megatexture(ff_uv_pixel(megatexture, uv), 1.0);
}

#endif
