// What all of Farfield's own graphics pipelines have.
#ifndef BINDINGS_GLSL
#define BINDINGS_GLSL
#extension GL_EXT_control_flow_attributes : require
#extension GL_EXT_samplerless_texture_functions : require
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"

layout(constant_id = 0) const int FILTER = FF_FILTER_TRILINEAR;
layout(constant_id = 1) const int SHADING = SHADING_VIRTUAL;
layout(constant_id = 2) const int DEBUG_VIEW = VIEW_LIT;
layout(constant_id = 3) const int ENCODING = ENCODING_DISPLAY;
layout(constant_id = 4) const int MATERIAL_GROUPS = 1; // of four materials each
layout(constant_id = 5) const int FEATURES = 0;
layout(constant_id = 6) const bool ON_LAVAPIPE = false;
#ifndef FARFIELD_NO_PIXELS
#define FF_FILTER FILTER
#define FF_ON_LAVAPIPE ON_LAVAPIPE
#endif

const bool HAS_RELIEF = (FEATURES & FEATURE_RELIEF) != 0;
// Whether relief is so coarse that a few long steps do for its shadows.
const bool FEW_TAPS = (FEATURES & FEATURE_FEW_TAPS) != 0;
const bool HAS_COVER = (FEATURES & FEATURE_COVER) != 0;
const bool HAS_SEA = (FEATURES & FEATURE_SEA) != 0;
const bool HAS_RIVERS = (FEATURES & FEATURE_RIVERS) != 0;
// Whether these are patches that may lie past the world's edge.
const bool HAS_HORIZON = (FEATURES & FEATURE_HORIZON) != 0;
// Whether the eye is under the sea.
const bool IS_SUBMERGED = (FEATURES & FEATURE_SUBMERGED) != 0;
// Whether these are the patches that may have holes, or in placing cover, whether the world has any.
const bool HAS_HOLES = (FEATURES & FEATURE_HOLES) != 0;
// Whether there are too many materials to keep a weight for each.
const bool HAS_MANY_MATERIALS = (FEATURES & FEATURE_MANY_MATERIALS) != 0;
// Whether material and decal maps are BC3, with the first half of the tilt in alpha.
const bool HAS_COMPRESSED_MAPS = (FEATURES & FEATURE_COMPRESSED_MAPS) != 0;

#include "shader_interface/world_set.glsl"
#define NOISE sampler2D(noise_map, repeating)
layout(push_constant, std430) uniform Push { DrawConstants draw; };

float saturate(float value) { return clamp(value, 0.0, 1.0); }
vec4 saturate(vec4 value) { return clamp(value, 0.0, 1.0); }
float ease(float from, float to, float value) { return smoothstep(0.0, 1.0, (value - from) / (to - from)); }
float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

#endif
