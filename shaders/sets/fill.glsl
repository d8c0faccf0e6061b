// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 0, binding = 0, std430) buffer fills_block { readonly FillData[] fills; };
layout(set = 0, binding = 1) uniform layout(r32ui) writeonly uimage2D indirection;
