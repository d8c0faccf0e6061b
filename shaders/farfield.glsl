// Samples Farfield's virtual texture and its ground, and requests pages.
//
// Define FARFIELD_SET as the number at which the view's descriptor set is bound, and FARFIELD_NO_PIXELS in any stage
// but the fragment one. Names that start with `farfield_` or `Farfield` are for hosts and stay; those with `ff_`, `Ff` or
// `FF_` are internal.
#ifndef FARFIELD_GLSL
#define FARFIELD_GLSL
#include "shader_interface/header.glsl"
#include "shader_interface/sampling.glsl"
#include "shader_interface/sampling_set.glsl"
#include "virtual_texture/texel.glsl"
#include "virtual_texture/lookup.glsl"
#include "virtual_texture/sample.glsl"
#include "terrain/holes.glsl"
#include "terrain/ground.glsl"
#include "virtual_texture/request.glsl"
#endif
