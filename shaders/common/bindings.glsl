// The descriptor sets and specialisation constants of Farfield's own graphics pipelines. Set 0 is in farfield/.
#ifndef BINDINGS_GLSL
#define BINDINGS_GLSL
#extension GL_EXT_control_flow_attributes : require
#include "farfield/layout.glsl"
#include "common/layout.glsl"

layout(constant_id = 0) const int FILTER = FF_FILTER_TRILINEAR;
layout(constant_id = 1) const int SHADING = SHADING_VIRTUAL;
layout(constant_id = 2) const int DEBUG_VIEW = VIEW_LIT;
layout(constant_id = 3) const int ENCODING = ENCODING_DISPLAY;
layout(constant_id = 4) const int MATERIAL_GROUPS = 1; // of four materials each
layout(constant_id = 5) const int FEATURES = 0;
layout(constant_id = 6) const bool ON_LAVAPIPE = false;
#define FF_FILTER FILTER
#define FF_ON_LAVAPIPE ON_LAVAPIPE

// The world, for a whole frame.
layout(set = 1, binding = 0, std140) uniform WorldBlock { WorldData world; };
layout(set = 1, binding = 1, std140) uniform LightBlock { LightData light; };
layout(set = 1, binding = 2) uniform sampler2D shape_map;
layout(set = 1, binding = 3) uniform sampler2DArray splat_maps;
layout(set = 1, binding = 4) uniform sampler2DArray material_colors;
layout(set = 1, binding = 5) uniform sampler2DArray material_details;
layout(set = 1, binding = 6) uniform sampler2DArray decal_colors;
layout(set = 1, binding = 7) uniform sampler2DArray decal_details;
layout(set = 1, binding = 8) uniform sampler2D noise_map;
layout(set = 1, binding = 9) uniform sampler2D shadow_map;
layout(set = 1, binding = 10) uniform sampler2D sky_map;

// One view, or one batch of pages. Bindings 0 and 1 differ between the two.
layout(set = 2, binding = 2, std430) readonly buffer VertexHeights { float vertex_heights[]; };
layout(set = 2, binding = 3, std140) uniform StampGrids { StampGrid stamp_grids[STAMP_GRIDS]; };
layout(set = 2, binding = 4, std430) readonly buffer StampLists { uint stamp_lists[]; };
layout(set = 2, binding = 5, std430) readonly buffer Stamps { Stamp stamps[]; };

float saturate(float value) { return clamp(value, 0.0, 1.0); }
vec4 saturate(vec4 value) { return clamp(value, 0.0, 1.0); }
float luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

#endif
