//! Files on the world. A `heightmap` is made of one file or of many `tiles`: the `window` says which of its samples are
//! wanted, and `scale` what they mean. A `drape` lays a picture on it.

mod collar;
mod detail;
pub(crate) mod drape;
pub(crate) mod heightmap;
mod open;
mod paste;
mod scale;
mod seams;
mod tile_names;
mod tiles;
mod voids;
#[cfg(feature = "importers")]
mod vrt;
mod window;

pub(crate) use self::detail::{add_detail, is_coarse};
pub(crate) use self::drape::{Drape, DrapeSettings};
pub(crate) use self::heightmap::Heightmap;
