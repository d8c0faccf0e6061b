#version 460
const bool HAS_HOLES = false;
#include "light/shadow.glsl"
