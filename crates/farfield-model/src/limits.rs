//! The largest inputs that Farfield accepts. Later releases may raise them.

/// The longest side of a world, in metres.
pub const WORLD_SIZE: f64 = 131_072.0;
/// The shortest side of a world, in metres.
pub const SMALLEST_WORLD: f64 = 1.0;
/// The greatest distance of the ground from height 0, in metres.
pub const HEIGHT: f32 = 100_000.0;
/// Height samples in all.
pub const HEIGHT_SAMPLES: u64 = 16_385 * 16_385;
/// Height samples along one side.
pub const HEIGHT_SIDE: u32 = 65_537;
/// Heights in a [`HeightGrid`](crate::HeightGrid).
pub const GRID_SAMPLES: u64 = 4097 * 4097;
/// The least distance between them, in metres.
pub const GRID_SPACING: f64 = 0.001;
/// Materials in a world.
pub const MATERIALS: usize = 64;
/// Materials that can all lie at one point. In a world of more, the four heaviest there are kept.
pub const MIXED_MATERIALS: usize = 16;
/// Pixels along one side of a material's or decal's map.
pub const BITMAP_SIDE: u32 = 16_384;
/// Pixels along one side of a splat map.
pub const SPLAT_SIDE: u32 = 8_192;
/// Pixels along one side of a hole mask.
pub const HOLE_MASK_SIDE: u32 = 16_384;
/// The radius of a brush that cuts or fills holes, in metres. The least is a quarter of a metre.
pub const HOLE_BRUSH_RADIUS: f64 = 512.0;
/// Squares of 8 m in which brushes have cut or filled holes.
pub const HOLE_BLOCKS: usize = 32_768;
/// Decals in a world.
pub const DECALS: usize = 4_000_000;
/// Distinct images among a world's decals and roads.
pub const DECAL_IMAGES: usize = 256;
/// Straight pieces that one road is cut into.
pub const ROAD_SEGMENTS: usize = 1_000_000;
/// The length of a graded road, in widths of the level strip that it lies on.
pub const GRADED_ROAD_WIDTHS: f64 = 100_000.0;
/// The most that a material, decal or road moves the ground by, and the depth of a river, in metres.
pub const RELIEF: f32 = 8.0;
/// Covers in a world.
pub const COVERS: usize = 16;
/// Vertices in a cover's mesh.
pub const COVER_VERTICES: usize = 4096;
/// Triangles in a cover's mesh.
pub const COVER_TRIANGLES: usize = 4096;
/// Bytes in a scene file or other text.
pub const TEXT_BYTES: u64 = 256 << 20;
/// Bytes in a heightmap that is read from inside a zip or gzip archive.
pub const UNPACKED_BYTES: u64 = 256 << 20;
