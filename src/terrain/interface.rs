//! What Rust shares with the shaders in `shaders/terrain`.

use crate::shader_interface::{sets, shared};

shared! {
    in "terrain/interface";
    const PATCH_QUADS: i32 = 8;
    const PATCH_VERTICES: i32 = PATCH_QUADS + 1;
    const TILE_PATCHES: i32 = 8;
    const TILE_QUADS: i32 = TILE_PATCHES * PATCH_QUADS;
    const TILE_VERTICES: i32 = TILE_QUADS + 1;
    const TILE_FIRST_HEIGHT: i32 = 4 * TILE_PATCHES * TILE_PATCHES;
    const TILE_FLOATS: i32 = TILE_FIRST_HEIGHT + TILE_VERTICES * TILE_VERTICES;
    const PATCH_INSIDE: u32 = 1;
    const PATCH_OUTSIDE: u32 = 2;
    const PATCH_RIVER: u32 = 4;
    const PATCH_HOLED: u32 = 8;
    const CLASS_FAR: i32 = 1;
    const CLASS_HOLED: i32 = 2;
    const CLASS_HORIZON: i32 = 4;
    const CLASS_WET: i32 = 8;
    const PATCH_CLASSES: i32 = 12;
    const PATCH_DRAWS: i32 = 2 * PATCH_CLASSES;
    const PAGE_VERTICES: i32 = 19;
    const SHAPE_REACH: i32 = 16;

    /// What a height tile says of each of its patches, before its heights.
    struct TilePatch {
        bounds: [f32; 2],
        /// the most that relief moves it by
        relief: f32,
        /// the sum of its PATCH constants. With none there is no ground
        flags: f32,
    }

    /// Where a view stands on the grid of the terrain's vertices, and what it sees of it.
    struct LatticeData {
        /// of its sides, for offsets
        planes: [[f32; 4]; 4],
        eye: [i32; 2],
        eye_fraction: [f32; 2],
        step: [f32; 2],
        last: [i32; 2],
        /// the offset of the point from which geometry coarsens
        centre: [f32; 2],
        /// no ground counts as nearer to that than this
        clearance: f32,
        /// the step of the finest patches that have heights of their own
        sample_step: i32,
        eye_height: f32,
        /// where the near classes end
        near: f32,
        /// a patch that reaches below this may be wet
        wet_height: f32,
        /// from here on only their pictures show of rivers
        river_end: f32,
        /// its first node, and the one after its last
        nodes: [i32; 2],
        unused_too: [u32; 2],
    }

    /// A square of 8 x 8 patches of one level, some of which a view may draw.
    struct NodeData {
        origin: [i32; 2],
        /// its origin from that of its height tile
        inset: [i32; 2],
        step: i32,
        /// the first float of that tile
        tile: i32,
        view: i32,
        /// a patch nearer than this gives way to its children
        finer_end: f32,
        /// and one whose parent is as far as this, to its parent
        end: f32,
        morph_end: f32,
        morph_rate: f32,
        unused: u32,
    }

    /// A square of terrain geometry.
    struct PatchData {
        origin: [i32; 2],
        step: i32,
        morph_end: f32,
        morph_rate: f32,
        /// the first height of the tile's patch that it lies on, and its origin from that one's
        heights: i32,
        inset: [i32; 2],
    }

    /// Vulkan's indexed indirect draw of one class of a view's patches, and where those start.
    struct PatchDraw {
        indices: u32,
        instances: u32,
        first_index: u32,
        vertex_offset: i32,
        first_instance: u32,
        first_patch: u32,
        unused: [u32; 2],
    }

    /// A page to render.
    struct PageData {
        /// where it finds the two maps: a scale and an offset for X and Z
        shape_uv: [f32; 4],
        splat_uv: [f32; 4],
        /// its north-west corner, in finest pages from the world's origin
        anchor: [i32; 2],
        texel: f32,
        unused: u32,
    }

    /// A window of the shape or the splat map to make.
    struct WindowRegion {
        /// in texels of its level
        first: [i32; 2],
        size: [i32; 2],
        /// where it goes in the image
        corner: [i32; 2],
        /// the first of the texels of level 0 that are given
        first_given: [i32; 2],
        map_size: [i32; 2],
        /// texels in a row of those that are given
        pitch: i32,
        level: i32,
        /// of the shape: metres between samples
        cell: [f32; 2],
        /// of the splat map
        layer: i32,
        unused: u32,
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
    /// The nodes of all views, and their lists, which `draws` and `patches` both are: for each view the one, then the other.
    SelectSet, set "0" in "terrain/select_set" {
        COMPUTE STORAGE lattices: "readonly LatticeData[]",
        COMPUTE STORAGE nodes: "readonly NodeData[]",
        COMPUTE STORAGE height_tiles: "readonly float[]",
        COMPUTE STORAGE chosen: "uint[]",
        COMPUTE STORAGE draws: "writeonly PatchDraw[]",
        COMPUTE STORAGE patches: "writeonly PatchData[]",
    }
    /// The patches that one view sees.
    PatchSet, set "3" in "terrain/patch_set" {
        VERTEX UNIFORM lattice: "LatticeData",
        VERTEX STORAGE lists: "readonly PatchDraw[PATCH_DRAWS] draws; readonly PatchData[] patches;",
        VERTEX STORAGE height_tiles: "readonly float[]",
    }
    /// A batch of pages to render.
    PageSet, set "2" in "terrain/page_set" {
        FRAGMENT UNIFORM pages: "PageData[BATCH_PAGES]",
        VERTEX STORAGE page_heights: "readonly float[]",
        FRAGMENT UNIFORM stamp_grids: "StampGrid[STAMP_GRIDS]",
        FRAGMENT STORAGE stamp_lists: "readonly uint[]",
        FRAGMENT STORAGE stamps: "readonly Stamp[]",
    }
    /// The shape map, and what it is made from.
    ShapeSet, set "0" in "terrain/shape_set" {
        COMPUTE STORAGE heights: "readonly float[]",
        COMPUTE STORAGE_IMAGE shape: "layout(rgba16f) writeonly image2D",
    }
    /// The splat map or its windows, and the pixels of one layer that they are made from.
    SplatSet, set "0" in "terrain/splat_set" {
        COMPUTE STORAGE pixels: "readonly uint[]",
        COMPUTE STORAGE_IMAGE splat: "layout(rgba8) writeonly image2DArray",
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
