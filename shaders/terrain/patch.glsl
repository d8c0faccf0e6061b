// A vertex of a terrain patch.
#include "common/camera.glsl"
#include "sets/terrain.glsl"

// Vertices lie on one lattice of whole numbers, so patches that share a vertex compute the very same position.
vec3 lattice_offset(PatchData quad, ivec2 vertex) {
    ivec2 point = min(quad.origin + vertex * quad.step, lattice.last);
    vec2 map = (vec2(point - lattice.eye) - lattice.eye_fraction) * lattice.step;
    float height = vertex_heights[(gl_InstanceIndex * PATCH_VERTICES + vertex.y) * PATCH_VERTICES + vertex.x];
    return vec3(map.x, height - camera.eye.y, map.y);
}

// The position less the eye. Towards the end of its level's range each odd vertex slides into its even neighbour, so
// the patch has become its coarser neighbour by the time that the two meet.
vec3 patch_vertex() {
    PatchData quad = patches[gl_InstanceIndex];
    ivec2 vertex = ivec2(gl_VertexIndex % PATCH_VERTICES, gl_VertexIndex / PATCH_VERTICES);
    precise vec3 own = lattice_offset(quad, vertex), even = lattice_offset(quad, vertex & ~1);
    float distance = max(length(own.xz - lattice.detail_centre), lattice.clearance);
    precise float unmorphed = (quad.morph_end - distance) * quad.morph_rate;
    // Blending all the way would round to a little beside the place that a finer neighbour gives the same vertex.
    precise vec3 offset = unmorphed >= 1.0 ? own : even + (own - even) * max(unmorphed, 0.0);
    return offset;
}
