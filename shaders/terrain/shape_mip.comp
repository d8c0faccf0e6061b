#version 460
#define FINER sampler2D
#define COARSER layout(rgba16f) image2D
#define TEXEL(at) at
#define UV(uv) uv
#include "terrain/mip.glsl"
