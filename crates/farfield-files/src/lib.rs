//! Scene files, heightmaps and material folders. Use it through `farfield-world`.
#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod cache;
mod import;
mod scatter;
mod scene;
mod spelling;
mod text;

pub use import::drape::{Drape, DrapeRows};
pub use import::{LoadError, SaveError};
pub use scene::{Globe, Imagery, Info, OpenOptions, Panel, Scene};

#[doc(hidden)]
pub use {
    import::{
        drape::{is_picture, sensor_picture},
        is_side_file,
    },
    text::{line_of_key, parse_toml, read_text, write_whole},
};
