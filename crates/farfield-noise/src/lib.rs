//! Seeded random numbers, noise, and arithmetic that is the same everywhere. Not a stable interface.
//!
//! Saved scenes hold edits to what a seed generated, so no value here may ever change. The `noise` crate gives
//! `fractal`. It has nothing that tiles in a plane, or gives four values for the price of one, or takes a 64-bit seed.
#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

pub mod math;
mod plane;
mod random;
mod solid;
mod tiling;

pub use plane::*;
pub use random::{Random, mix, unit_of};
pub use solid::{Lattice, SolidNoise};
pub use tiling::{BROAD, FINE, Grain, add_octave};
