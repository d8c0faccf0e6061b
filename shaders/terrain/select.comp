#version 460
// One workgroup for each node, and one invocation for each of its patches. Whether a patch is drawn follows from its own
// distance and its parent's, so nothing is traversed. Those that are get a bit in their class's mask.
#extension GL_EXT_control_flow_attributes : require
#include "terrain/select_set.glsl"
#include "terrain/lattice.glsl"

layout(local_size_x = TILE_PATCHES * TILE_PATCHES) in;

shared uint masks[2 * PATCH_CLASSES];

// A patch and its children must agree on this to the last bit, or ground would be drawn twice or not at all.
float distance_to(LatticeData lattice, ivec2 origin, int side) {
    precise vec2 way = clamp(lattice.centre, lattice_map(lattice, origin), lattice_map(lattice, origin + side)) - lattice.centre;
    precise float distance = sqrt(way.x * way.x + way.y * way.y);
    return max(distance, lattice.clearance);
}

// The heights of the quads that a subdivided patch touches bound it.
vec2 bounds_within(LatticeData lattice, int heights, ivec2 inset, int side) {
    ivec2 first = inset / lattice.sample_step, last = (inset + side + lattice.sample_step - 1) / lattice.sample_step;
    vec2 bounds = vec2(1e30, -1e30);
    // It has at most half the quads along a side. All of a node's patches take the same number of turns.
    int span = (side + lattice.sample_step - 1) / lattice.sample_step;
    for (int row = 0; row <= span; row++) {
        for (int column = 0; column <= span; column++) {
            ivec2 vertex = min(first + ivec2(column, row), last);
            float height = height_tiles[heights + vertex.y * TILE_VERTICES + vertex.x];
            bounds = vec2(min(bounds.x, height), max(bounds.y, height));
        }
    }
    return bounds;
}

bool is_in_view(LatticeData lattice, vec3 low, vec3 high) {
    bool is_inside = true;
    [[unroll]] for (int side = 0; side < 4; side++) {
        vec4 plane = lattice.planes[side];
        is_inside = is_inside && dot(plane.xyz, mix(low, high, greaterThan(plane.xyz, vec3(0.0)))) + plane.w >= 0.0;
    }
    return is_inside;
}

// -1 for a patch that is not drawn.
int class_of(int index) {
    NodeData node = nodes[gl_WorkGroupID.x];
    LatticeData lattice = lattices[node.view];
    int side = PATCH_QUADS * node.step;
    ivec2 inset, place = patch_in_node(lattice, node, index), origin = node.origin + place * side;
    ivec2 in_tile = patch_in_tile(lattice, node, place, inset);
    int first = node.tile + 4 * (in_tile.y * TILE_PATCHES + in_tile.x);
    vec2 whole_bounds = vec2(height_tiles[first], height_tiles[first + 1]);
    float relief = height_tiles[first + 2];
    uint flags = uint(height_tiles[first + 3]);

    bool is_subdivided = node.step < lattice.sample_step;
    vec2 bounds = (is_subdivided ? bounds_within(lattice, first_height(node, in_tile), inset, side) : whole_bounds) - lattice.eye_height;
    vec3 low = vec3(lattice_map(lattice, origin), bounds.x - relief).xzy, high = vec3(lattice_map(lattice, origin + side), bounds.y + relief).xzy;
    float distance = distance_to(lattice, origin, side), parent_distance = distance_to(lattice, node.origin + (place & ~1) * side, 2 * side);
    bool is_drawn = flags != 0u && all(lessThan(origin, lattice.last)) && distance >= node.finer_end && parent_distance < node.end;

    bool is_wet = (flags & PATCH_RIVER) != 0u && distance < lattice.river_end || whole_bounds.x - relief < lattice.wet_height;
    int surface = is_wet ? CLASS_WET : (flags & PATCH_OUTSIDE) != 0u ? CLASS_HORIZON : 0;
    // A subdivided patch always needs the near shader, to find its heights.
    int found = surface + ((flags & PATCH_HOLED) != 0u ? CLASS_HOLED : 0) + (is_subdivided || distance < lattice.near ? 0 : CLASS_FAR);
    return is_drawn && is_in_view(lattice, low, high) ? found : -1;
}

void main() {
    int index = int(gl_LocalInvocationIndex), found = class_of(index);
    if (index < 2 * PATCH_CLASSES) masks[index] = 0u;
    barrier();
    if (found >= 0) atomicOr(masks[2 * found + (index >> 5)], 1u << (index & 31));
    barrier();
    if (index < 2 * PATCH_CLASSES) chosen[gl_WorkGroupID.x * (2 * PATCH_CLASSES) + index] = masks[index];
}
