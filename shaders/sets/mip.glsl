// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 0, binding = 0) uniform FINER finer;
layout(set = 0, binding = 1) uniform writeonly COARSER coarser;
