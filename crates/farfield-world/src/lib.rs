//! What Farfield draws: heights, materials, splat weights, decals and roads, with no GPU involved.
//!
//! Units are metres. X is east, Y up and Z south, and the world is centred on the origin. A map that covers the world
//! has row 0 at the north edge and column 0 at the west.
#![forbid(unsafe_code)]

#[cfg(feature = "scenes")]
pub use farfield_files::{Drape, DrapeRows, Globe, Imagery, Info, LoadError, OpenOptions, Panel, SaveError, Scene};
#[cfg(feature = "generate")]
#[doc(inline)]
pub use farfield_generate as generate;
pub use farfield_model::*;

/// What the renderer needs beyond the public API. It may change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "scenes")]
    pub use farfield_files::{
        DiskCache, is_picture, is_side_file, line_of_key, parse_toml, read_text, sensor_picture, write_whole,
    };
    pub use farfield_model::internal::*;
}
