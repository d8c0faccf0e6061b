//! Scene files, heightmaps and material folders. Use it through `farfield-world`.
#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]
// What only the importers use is linted in the build that has them.
#![cfg_attr(not(feature = "importers"), allow(dead_code, unused_imports, unused_variables))]

// Each of these may use only those before it: io, geo, formats, mosaic, scene.
mod formats;
mod geo;
mod io;
mod mosaic;
mod scene;

pub use io::{LoadError, SaveError};
pub use mosaic::drape::{Drape, DrapeRows};
pub use scene::{Globe, Imagery, Info, OpenOptions, Panel, Scene};

#[doc(hidden)]
pub use {
    formats::is_side_file,
    io::DiskCache,
    io::text::{line_of_key, parse_toml, read_text, write_whole},
    mosaic::drape::{is_picture, sensor_picture},
};
