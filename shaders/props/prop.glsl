// Globes and panels.
#include "common/camera.glsl"

layout(set = 2, binding = 1, std430) readonly buffer Props { PropData props[]; };
