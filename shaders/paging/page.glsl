#include "common/bindings.glsl"

layout(set = 2, binding = 0, std140) uniform Pages { PageData pages[BATCH_PAGES]; };
