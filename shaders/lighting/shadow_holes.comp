#version 460
const bool HAS_HOLES = true;
#include "lighting/shadow.glsl"
