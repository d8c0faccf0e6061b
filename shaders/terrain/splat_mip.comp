#version 460
#define FINER texture2DArray
#define FILTERED sampler2DArray(finer, clamped)
#define COARSER layout(rgba8) image2DArray
#define TEXEL(at) ivec3(at, gl_WorkGroupID.z)
#define UV(uv) vec3(uv, gl_WorkGroupID.z)
#include "terrain/mip.glsl"
