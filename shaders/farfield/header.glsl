#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_vote : require

#ifndef FARFIELD_SET
#define FARFIELD_SET 0
#endif

// Farfield's own pipelines make these specialisation constants.
#ifndef FF_FILTER
#define FF_FILTER ff_view.filtering
#define FF_ON_LAVAPIPE (ff_view.on_lavapipe != 0)
#endif
