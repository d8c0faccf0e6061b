//! A reader for each format of heights, but for TIFF.

pub(crate) mod ascii_grid;
pub(crate) mod bt;
#[cfg(feature = "importers")]
pub(crate) mod converted;
pub(crate) mod eight_bit;
#[cfg(feature = "importers")]
pub(crate) mod exr;
pub(crate) mod headed;
mod header;
pub(crate) mod png;
pub(crate) mod raw;
mod rows;
pub(crate) mod srtm;
pub(crate) mod table;
pub(crate) mod terragen;
