// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#extension GL_EXT_samplerless_texture_functions : require
#include "terrain/interface.glsl"
layout(set = 2, binding = 0, std140) uniform pages_block { PageData[BATCH_PAGES] pages; };
layout(set = 2, binding = 1, std430) buffer page_heights_block { readonly float[] page_heights; };
layout(set = 2, binding = 2, std140) uniform stamp_grids_block { StampGrid[STAMP_GRIDS] stamp_grids; };
layout(set = 2, binding = 3, std430) buffer stamp_lists_block { readonly uint[] stamp_lists; };
layout(set = 2, binding = 4, std430) buffer stamps_block { readonly Stamp[] stamps; };
