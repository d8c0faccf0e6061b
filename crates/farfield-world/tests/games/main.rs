//! What a game asks of a world, with no GPU.

mod colliders;
mod removing;
mod snapshots;
mod support;
mod surface;
