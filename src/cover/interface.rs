//! What Rust shares with the shaders in `shaders/cover`.

use crate::shader_interface::{FEATURE_OWN, sets, shared};

shared! {
    in "cover/interface";
    const FEATURE_BLADES: i32 = FEATURE_OWN;
    const FEATURE_STONES: i32 = FEATURE_OWN << 1;
    const PLACES_A_GROUP: u32 = 512;
    const BLADE_SEGMENTS: u32 = 3;
    const BATCH_VERTICES: u32 = 256;
    const MAX_COVERS: i32 = farfield_world::limits::COVERS as i32;
    const COVER_CELL_METRES: f32 = 4.0;
    const COVER_GRASS: i32 = 0;
    const COVER_FLOWERS: i32 = 1;
    const COVER_STONES: i32 = 2;
    const COVER_MESH: i32 = 3;
    const MESH_GROUND: f32 = 0.0;
    const MESH_COLORED: f32 = 1.0;
    const MESH_PETAL: f32 = 2.0;

    /// One cover, as one view draws it.
    struct CoverData {
        kind: i32,
        material: i32,
        height: f32,
        /// what a blade's or a flower's mesh is scaled by sideways
        width: f32,
        sway: f32,
        /// how far a plant reaches from its root, in its own size
        radius: f32,
        plants_a_cell: f32,
        /// the share of those that stand within the full distance. Beyond it that falls with the square
        kept: f32,
        full_distance: f32,
        reach: f32,
        /// where the simpler mesh takes over
        detail_distance: f32,
        /// its part of the list of plants
        first_plant: u32,
        last_plant: u32,
        /// its material's number in the cover channel
        cover_slot: i32,
        /// in a shadow map, no plant is thinned as if it were nearer than this, nor any mesh chosen
        least_distances: [f32; 2],
    }

    /// The places of one cover in one cell of the world.
    struct CoverJob {
        /// the offset of the cell's north-west corner
        corner: [f32; 2],
        /// the same, in quads from the corner of its first height tile
        in_tile: [f32; 2],
        /// the slots of that tile, of the next along X, and of the two south of those, in 16 bits each
        tiles: [u32; 2],
        /// the number of places in all earlier jobs
        first: u32,
        seed: u32,
    }

    /// What holds for all of one view's jobs.
    struct PlaceTotals {
        jobs: i32,
        most_relief: f32,
        /// of the height tiles
        quads_a_metre: [f32; 2],
    }

    /// Vulkan's indexed indirect draw of one mesh, and what its vertices need to find their plants.
    struct CoverDraw {
        indices: u32,
        instances: u32,
        first_index: u32,
        vertex_offset: i32,
        first_instance: u32,
        plants: u32,
        /// plants an instance
        batch: u32,
        /// of one plant
        vertices: u32,
        first_vertex: u32,
        unused: u32,
        unused_too: [u32; 2],
    }

    /// A plant or stone that is in view.
    struct Plant {
        /// the offset of its root
        map: [f32; 2],
        height: f32,
        /// bytes: two random ones, how near it is, and its variety
        traits: u32,
        /// halves: its height and width, and how far it is pushed over
        shape: [u32; 2],
        /// bytes: the root of the ground's albedo, and the sun's share
        color: u32,
        /// bytes: the ground's normal and openness, and how much of its detail it has
        ground: u32,
    }

    /// A vertex of a cover's mesh.
    struct MeshVertex {
        position: [f32; 4],
        normal: [f32; 4],
        /// linear, then a MESH constant that says whether to use it
        color: [f32; 4],
    }
}

sets! {
    /// Where one view's plants may stand, and the lists that those which do are put on.
    PlaceSet, set "3" in "cover/place_set" {
        COMPUTE UNIFORM covers: "CoverData[MAX_COVERS]",
        COMPUTE UNIFORM totals: "PlaceTotals",
        COMPUTE STORAGE jobs: "readonly CoverJob[]",
        COMPUTE STORAGE height_tiles: "readonly float[]",
        COMPUTE STORAGE lists: "CoverDraw[2 * MAX_COVERS] draws; writeonly Plant[] plants;",
    }
    /// The plants that one view sees.
    PlantSet, set "3" in "cover/plant_set" {
        BOTH UNIFORM covers: "CoverData[MAX_COVERS]",
        VERTEX STORAGE lists: "readonly CoverDraw[2 * MAX_COVERS] draws; readonly Plant[] plants;",
        VERTEX STORAGE mesh_vertices: "readonly MeshVertex[]",
    }
}
