#version 460
#define FINER sampler2DArray
#define COARSER layout(rgba8) image2DArray
#define TEXEL(at) ivec3(at, gl_WorkGroupID.z)
#define UV(uv) vec3(uv, gl_WorkGroupID.z)
#include "terrain/mip.glsl"
