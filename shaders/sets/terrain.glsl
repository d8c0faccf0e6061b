// Written from src/layout by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
layout(set = 3, binding = 0, std140) uniform lattice_block { LatticeData lattice; };
layout(set = 3, binding = 1, std430) buffer patches_block { readonly PatchData[] patches; };
layout(set = 3, binding = 2, std430) buffer vertex_heights_block { readonly float[] vertex_heights; };
layout(set = 3, binding = 3, std140) uniform stamp_grids_block { StampGrid[STAMP_GRIDS] stamp_grids; };
layout(set = 3, binding = 4, std430) buffer stamp_lists_block { readonly uint[] stamp_lists; };
layout(set = 3, binding = 5, std430) buffer stamps_block { readonly Stamp[] stamps; };
