#extension GL_EXT_samplerless_texture_functions : require
#ifndef FARFIELD_SET
#define FARFIELD_SET 0
#endif

// Stages other than the fragment one have no derivatives, and need not have subgroup operations.
#ifdef FARFIELD_NO_PIXELS
#define FF_FILTER FF_FILTER_TRILINEAR
#define FF_ON_LAVAPIPE false
#define ff_any(value) (value)
#define ff_or(value) (value)
#define ff_min(value) (value)
#define ff_max(value) (value)
#define FF_IS_HELPER false
#else
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_vote : require
#define ff_any subgroupAny
#define ff_or subgroupOr
#define ff_min subgroupMin
#define ff_max subgroupMax
#define FF_IS_HELPER gl_HelperInvocation
#endif

// Farfield's own pipelines make these specialisation constants.
#ifndef FF_FILTER
#define FF_FILTER ff_view.filtering
#define FF_ON_LAVAPIPE (ff_view.on_lavapipe != 0)
#endif
