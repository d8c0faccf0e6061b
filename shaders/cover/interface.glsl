// Written from Rust by `FARFIELD_WRITE_LAYOUT=1 cargo test --lib layout`.
#ifndef FF_COVER_INTERFACE_GLSL
#define FF_COVER_INTERFACE_GLSL
#include "shader_interface/sampling.glsl"
#include "shader_interface/frame.glsl"
const int FEATURE_BLADES = 16777216;
const int FEATURE_STONES = 33554432;
const uint PLACES_A_GROUP = 512u;
const uint BLADE_SEGMENTS = 3u;
const uint BATCH_VERTICES = 256u;
const int MAX_COVERS = 16;
const float COVER_CELL_METRES = 4.0;
const int COVER_GRASS = 0;
const int COVER_FLOWERS = 1;
const int COVER_STONES = 2;
const int COVER_MESH = 3;
const float MESH_GROUND = 0.0;
const float MESH_COLORED = 1.0;
const float MESH_PETAL = 2.0;

// One cover, as one view draws it.
struct CoverData {
    int kind;
    int material;
    float height;
    float width; // what a blade's or a flower's mesh is scaled by sideways
    float sway;
    float radius; // how far a plant reaches from its root, in its own size
    float plants_a_cell;
    float kept; // the share of those that stand within the full distance. Beyond it that falls with the square
    float full_distance;
    float reach;
    float detail_distance; // where the simpler mesh takes over
    uint first_plant; // its part of the list of plants
    uint last_plant;
    int cover_slot; // its material's number in the cover channel
    vec2 least_distances; // in a shadow map, no plant is thinned as if it were nearer than this, nor any mesh chosen
};

// The places of one cover in one cell of the world.
struct CoverJob {
    vec2 corner; // the offset of the cell's north-west corner
    vec2 in_tile; // the same, in quads from the corner of its first height tile
    uvec2 tiles; // the slots of that tile, of the next along X, and of the two south of those, in 16 bits each
    uint first; // the number of places in all earlier jobs
    uint seed;
};

// What holds for all of one view's jobs.
struct PlaceTotals {
    int jobs;
    float most_relief;
    vec2 quads_a_metre; // of the height tiles
};

// Vulkan's indexed indirect draw of one mesh, and what its vertices need to find their plants.
struct CoverDraw {
    uint indices;
    uint instances;
    uint first_index;
    int vertex_offset;
    uint first_instance;
    uint plants;
    uint batch; // plants an instance
    uint vertices; // of one plant
    uint first_vertex;
    uint unused;
    uvec2 unused_too;
};

// A plant or stone that is in view.
struct Plant {
    vec2 map; // the offset of its root
    float height;
    uint traits; // bytes: two random ones, how near it is, and its variety
    uvec2 shape; // halves: its height and width, and how far it is pushed over
    uint color; // bytes: the root of the ground's albedo, and the sun's share
    uint ground; // bytes: the ground's normal and openness, and how much of its detail it has
};

// A vertex of a cover's mesh.
struct MeshVertex {
    vec4 position;
    vec4 normal;
    vec4 color; // linear, then a MESH constant that says whether to use it
};
#endif
