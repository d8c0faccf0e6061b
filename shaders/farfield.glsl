// Samples Farfield's virtual texture and its ground, and requests pages.
//
// Define FARFIELD_SET as the number at which the view's descriptor set is bound, and FARFIELD_NO_PIXELS in any stage
// but the fragment one. Names that start with `farfield_` or `Farfield` are for hosts and stay; those with `ff_`, `Ff` or
// `FF_` are internal.
#ifndef FARFIELD_GLSL
#define FARFIELD_GLSL
#include "farfield/header.glsl"
#include "farfield/layout.glsl"
#include "farfield/set.glsl"
#include "farfield/surface.glsl"
#include "farfield/lookup.glsl"
#include "farfield/sample.glsl"
#include "farfield/holes.glsl"
#include "farfield/ground.glsl"
#include "farfield/request.glsl"
#endif
