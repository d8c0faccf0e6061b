//! What a game asks of a world, with no GPU.

mod colliders;
mod graded_roads;
mod holes;
mod many_materials;
mod removing;
mod snapshots;
mod support;
mod surface;
