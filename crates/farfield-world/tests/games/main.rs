//! What a game asks of a world, with no GPU.

mod snapshots;
mod support;
