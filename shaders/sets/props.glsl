// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 3, binding = 0, std430) buffer props_block { readonly PropData[] props; };
