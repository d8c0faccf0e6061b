// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 1, binding = 0, std140) uniform world_block { WorldData world; };
layout(set = 1, binding = 1) uniform sampler2D shape_map;
layout(set = 1, binding = 2) uniform sampler2DArray splat_maps;
layout(set = 1, binding = 3) uniform sampler2DArray material_colors;
layout(set = 1, binding = 4) uniform sampler2DArray material_details;
layout(set = 1, binding = 5) uniform sampler2DArray decal_colors;
layout(set = 1, binding = 6) uniform sampler2DArray decal_details;
layout(set = 1, binding = 7) uniform sampler2DArray decal_heights;
layout(set = 1, binding = 8) uniform sampler2D noise_map;
layout(set = 1, binding = 9) uniform sampler2D shadow_map;
layout(set = 1, binding = 10) uniform sampler2D sky_map;
layout(set = 1, binding = 11) uniform utexture2D heaviest_map;
