// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = FARFIELD_SET, binding = 0, std140) uniform ff_view_block { FfView ff_view; };
layout(set = FARFIELD_SET, binding = 1, std430) buffer ff_regions_block { readonly uint[] ff_regions; };
layout(set = FARFIELD_SET, binding = 2) uniform utexture2D ff_indirection;
layout(set = FARFIELD_SET, binding = 3) uniform texture2D ff_caches[5];
layout(set = FARFIELD_SET, binding = 4) uniform sampler ff_cache_sampler;
layout(set = FARFIELD_SET, binding = 5, std430) buffer ff_requests_block { uint[] ff_requests; };
layout(set = FARFIELD_SET, binding = 6) uniform layout(r32f) readonly image2D ff_heights;
layout(set = FARFIELD_SET, binding = 7) uniform texture2D ff_shadows;
layout(set = FARFIELD_SET, binding = 8, std430) buffer ff_holes_block { readonly uint[] ff_holes; };
