#version 460
// Sets squares of one mip of the indirection texture, one square a workgroup.
#include "virtual_texture/fill_set.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

void main() {
    FillData fill = fills[gl_WorkGroupID.x];
    for (uint y = gl_LocalInvocationID.y; y < fill.side; y += 8) {
        for (uint x = gl_LocalInvocationID.x; x < fill.side; x += 8) {
            imageStore(indirection, fill.origin + ivec2(x, y), uvec4(fill.entry));
        }
    }
}
