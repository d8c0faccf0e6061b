#version 460
#define FINER texture2D
#define FILTERED sampler2D(finer, clamped)
#define COARSER layout(rgba16f) image2D
#define TEXEL(at) at
#define UV(uv) uv
#include "terrain/mip.glsl"
