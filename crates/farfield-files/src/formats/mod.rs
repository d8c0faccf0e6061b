//! What one file holds. The reader of a height format opens a [`LazyRaster`], and that gives a [`Raster`] of the numbers
//! at some [`Picks`].

pub(crate) mod color;
mod decode;
#[cfg(feature = "importers")]
pub(crate) mod exr;
mod format;
mod gather;
pub(crate) mod gdal;
mod heights;
mod hole_mask;
pub(crate) mod known;
mod markers;
mod materials;
mod numbers;
mod photo;
mod picks;
mod picture;
mod raster;
mod settings;
mod sizes;
mod splat;
#[cfg(feature = "importers")]
mod tiff;
#[cfg(feature = "importers")]
pub(crate) mod track;

pub use self::format::is_side_file;
pub(crate) use self::format::{Format, unpack};
use self::gather::{Gather, Meaning};
pub(crate) use self::heights::headed::has_header;
pub(crate) use self::hole_mask::Whiteness;
pub(crate) use self::markers::{FILLS, MARKERS, is_marker};
pub(crate) use self::materials::{MapSources, Pictures, Surface};
pub(crate) use self::photo::{Line, MOST_BYTES, Photo};
pub(crate) use self::picks::{Axis, Picks, Taps};
pub(crate) use self::raster::{LazyRaster, Raster, Reading, Unit, range_of};
pub(crate) use self::settings::{ByteOrder, Encoding, HeightSettings, Nodata, SampleType, TileOrder};
pub(crate) use self::sizes::{HANDY_SIDE, check_sides, check_size, middle_crop};
pub(crate) use self::splat::SplatSources;
