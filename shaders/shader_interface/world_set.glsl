// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 1, binding = 0, std140) uniform world_block { WorldData world; };
layout(set = 1, binding = 1) uniform texture2D shape_map;
layout(set = 1, binding = 2) uniform texture2DArray splat_maps;
layout(set = 1, binding = 3) uniform texture2DArray material_colors;
layout(set = 1, binding = 4) uniform texture2DArray material_details;
layout(set = 1, binding = 5) uniform texture2DArray decal_colors;
layout(set = 1, binding = 6) uniform texture2DArray decal_details;
layout(set = 1, binding = 7) uniform texture2DArray decal_heights;
layout(set = 1, binding = 8) uniform texture2D noise_map;
layout(set = 1, binding = 9) uniform layout(rgba16f) readonly image2D sky_map;
layout(set = 1, binding = 10) uniform sampler clamped;
layout(set = 1, binding = 11) uniform sampler repeating;
layout(set = 1, binding = 12) uniform sampler material_sampler;
layout(set = 1, binding = 13) uniform sampler decal_sampler;
