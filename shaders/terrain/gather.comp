#version 460
// One workgroup for each class of each view, which turns the masks into a list and its draws. Appending with an atomic would
// lose the order: front to back, and the same in every run.
#include "terrain/select_set.glsl"
#include "terrain/lattice.glsl"

layout(local_size_x = 64) in;

// What each invocation's nodes have of this class, and of those before it.
shared uvec2 counts[gl_WorkGroupSize.x];

void main() {
    int own_class = int(gl_WorkGroupID.x), view = int(gl_WorkGroupID.y), own = int(gl_LocalInvocationIndex);
    LatticeData lattice = lattices[view];
    int share = (lattice.nodes.y - lattice.nodes.x + int(gl_WorkGroupSize.x) - 1) / int(gl_WorkGroupSize.x);
    int first = lattice.nodes.x + own * share, end = min(first + share, lattice.nodes.y);

    counts[own] = uvec2(0u);
    for (int node = first; node < end; node++) {
        for (int word = 0; word < 2 * own_class + 2; word++) {
            uint count = bitCount(chosen[node * (2 * PATCH_CLASSES) + word]);
            counts[own] += word >> 1 == own_class ? uvec2(count, 0u) : uvec2(0u, count);
        }
    }
    barrier();
    uvec2 total = uvec2(0u);
    uint before = 0u;
    for (int other = 0; other < int(gl_WorkGroupSize.x); other++) {
        total += counts[other];
        before += other < own ? counts[other].x : 0u;
    }

    uint list = view * PATCH_DRAWS + lattice.nodes.x * TILE_PATCHES * TILE_PATCHES;
    // The second draw joins every other vertex.
    if (own < 2) draws[list + own * PATCH_CLASSES + own_class] = PatchDraw(6 * PATCH_QUADS * PATCH_QUADS >> 2 * own, total.x, 0u, 0, 0u, total.y, uvec2(0u));
    uint next = list + PATCH_DRAWS + total.y + before;
    for (int word = 2 * first; word < 2 * end; word++) {
        NodeData node = nodes[word >> 1];
        uint left = chosen[(word >> 1) * (2 * PATCH_CLASSES) + 2 * own_class + (word & 1)];
        for (; left != 0u; left &= left - 1u) {
            ivec2 inset, place = patch_in_node(lattice, node, 32 * (word & 1) + findLSB(left));
            int heights = first_height(node, patch_in_tile(lattice, node, place, inset));
            patches[next++] = PatchData(node.origin + place * (PATCH_QUADS * node.step), node.step, node.morph_end, node.morph_rate, heights, inset);
        }
    }
}
