// The grid on which all vertices lie. Its points are whole numbers, so all that share one compute the very same position.

// X and Z of a point's offset.
vec2 lattice_map(LatticeData lattice, ivec2 point) {
    precise vec2 map = (vec2(min(point, lattice.last) - lattice.eye) - lattice.eye_fraction) * lattice.step;
    return map;
}

// The column and row of the patch that comes at `index` in its node: from the eye's own outwards, so front to back.
ivec2 patch_in_node(LatticeData lattice, NodeData node, int index) {
    ivec2 nearest = clamp((lattice.eye - node.origin) / (PATCH_QUADS * node.step), 0, TILE_PATCHES - 1);
    ivec2 turn = ivec2(index % TILE_PATCHES, index / TILE_PATCHES);
    return mix(turn, nearest - turn, lessThanEqual(turn, nearest));
}

// The patch of the node's height tile that one of the node's lies on, and its own origin from that one's.
ivec2 patch_in_tile(LatticeData lattice, NodeData node, ivec2 place, out ivec2 inset) {
    int side = PATCH_QUADS * max(node.step, lattice.sample_step);
    ivec2 points = node.inset + place * (PATCH_QUADS * node.step);
    inset = points & (side - 1);
    return points >> findMSB(side);
}

int first_height(NodeData node, ivec2 in_tile) {
    return node.tile + TILE_FIRST_HEIGHT + (in_tile.y * TILE_VERTICES + in_tile.x) * PATCH_QUADS;
}
