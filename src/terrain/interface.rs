//! What Rust shares with the shaders in `shaders/terrain`.

use crate::shader_interface::{sets, shared};

shared! {
    in "terrain/interface";
    const PATCH_VERTICES: i32 = 9;
    const PAGE_VERTICES: i32 = 19;
    const SHAPE_REACH: i32 = 16;

    /// Where a view stands on the grid of the terrain's vertices.
    struct LatticeData {
        eye: [i32; 2],
        eye_fraction: [f32; 2],
        step: [f32; 2],
        last: [i32; 2],
        /// no ground is nearer to the viewpoint than this
        clearance: f32,
        /// the step of the finest patches that have heights of their own
        sample_step: i32,
        unused: [u32; 2],
    }

    /// A square of terrain geometry.
    struct PatchData {
        origin: [i32; 2],
        step: i32,
        morph_end: f32,
        morph_rate: f32,
        /// the grid of heights that it lies on, and its origin from that grid's
        heights: i32,
        inset: [i32; 2],
    }

    /// A page to render.
    struct PageData {
        /// its north-west corner, in finest pages from the world's origin
        anchor: [i32; 2],
        texel: f32,
        unused: u32,
    }

    /// The part of the shape map to make anew.
    struct ShapeRegion {
        origin: [i32; 2],
        end: [i32; 2],
        /// metres between samples
        cell: [f32; 2],
        unused: [u32; 2],
    }

    /// One mip of one map to compress.
    struct CompressMapsJob {
        layer: u32,
        mip: u32,
        first_block: u32,
        is_detail: u32,
    }

    /// The part of a mip to make anew.
    struct MipRegion {
        origin: [i32; 2],
        end: [i32; 2],
    }
}

sets! {
    /// The patches that one view sees.
    PatchSet, set "3" in "terrain/patch_set" {
        VERTEX UNIFORM lattice: "LatticeData",
        VERTEX STORAGE patches: "readonly PatchData[]",
        VERTEX STORAGE vertex_heights: "readonly float[]",
    }
    /// A batch of pages to render.
    PageSet, set "2" in "terrain/page_set" {
        FRAGMENT UNIFORM pages: "PageData[BATCH_PAGES]",
        VERTEX STORAGE page_vertices: "readonly vec4[]",
        FRAGMENT UNIFORM stamp_grids: "StampGrid[STAMP_GRIDS]",
        FRAGMENT STORAGE stamp_lists: "readonly uint[]",
        FRAGMENT STORAGE stamps: "readonly Stamp[]",
    }
    /// The shape map, and what it is made from.
    ShapeSet, set "0" in "terrain/shape_set" {
        COMPUTE IMAGE heights: "texture2D",
        COMPUTE STORAGE_IMAGE shape: "layout(rgba16f) writeonly image2D",
    }
    /// Two mips of an image. The shader defines their types.
    MipSet, set "0" in "terrain/mip_set" {
        COMPUTE IMAGE finer: "FINER",
        COMPUTE CLAMPED clamped: "sampler",
        COMPUTE STORAGE_IMAGE coarser: "writeonly COARSER",
    }
    /// Maps of materials or decals, and where their blocks go.
    CompressMapsSet, set "0" in "terrain/compress_maps_set" {
        COMPUTE IMAGE maps: "texture2DArray",
        COMPUTE STORAGE blocks: "writeonly uvec2[]",
    }
}
