// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 2, binding = 0, std140) uniform camera_block { CameraData camera; };
layout(set = 2, binding = 1, std140) uniform stamp_grids_block { StampGrid[STAMP_GRIDS] stamp_grids; };
layout(set = 2, binding = 2, std430) buffer stamp_lists_block { readonly uint[] stamp_lists; };
layout(set = 2, binding = 3, std430) buffer stamps_block { readonly Stamp[] stamps; };
layout(set = 2, binding = 4, std430) buffer lights_block { readonly LocalLight[MAX_LIGHTS] local_lights; readonly ShadowView[] shadow_views; };
layout(set = 2, binding = 5) uniform texture2DArray host_shadows;
layout(set = 2, binding = 6) uniform samplerShadow comparing;
