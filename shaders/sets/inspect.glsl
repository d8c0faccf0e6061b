// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 2, binding = 0) uniform sampler2D cache;
