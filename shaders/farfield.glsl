// Samples Farfield's virtual texture, and requests its pages, from a fragment shader.
//
// Define FARFIELD_SET as the number at which the view's descriptor set is bound. Names that start with `farfield_` or
// `Farfield` are for hosts and stay; those with `ff_`, `Ff` or `FF_` are internal.
#ifndef FARFIELD_GLSL
#define FARFIELD_GLSL
#include "farfield/header.glsl"
#include "farfield/layout.glsl"
#include "farfield/set.glsl"
#include "farfield/surface.glsl"
#include "farfield/lookup.glsl"
#include "farfield/sample.glsl"
#include "farfield/request.glsl"
#endif
