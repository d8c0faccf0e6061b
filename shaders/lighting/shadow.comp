#version 460
const bool HAS_HOLES = false;
#include "lighting/shadow.glsl"
