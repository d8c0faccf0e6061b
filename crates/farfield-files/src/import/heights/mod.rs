//! Heightmaps. A reader for each format gives a [`Raster`] of numbers, and `scale` works out what they mean.

mod color;
mod detail;
pub(super) mod eight_bit;
mod ellipsoid;
pub(super) mod exr;
mod numbers;
pub(super) mod png;
mod raster;
pub(super) mod raw;
mod scale;
mod settings;
pub(super) mod srtm;
pub(super) mod tiff;
mod voids;

use farfield_model::Heightfield;

pub(crate) use self::detail::{add_detail, is_coarse};
pub(super) use self::raster::{HeightFormat, Raster, Reading};
use self::raster::{Unit, check_size, range_of};
pub(crate) use self::settings::{ByteOrder, Encoding, Guess, HeightSettings, Nodata, Notes, SampleType};
use super::Fault;

/// A heightmap as it was understood.
pub(crate) struct Heightmap {
    pub(crate) heights: Heightfield,
    pub(crate) format: String,
    pub(crate) voids: u64,
    pub(crate) notes: Notes,
}

pub(super) fn interpret(mut raster: Raster, mut reading: Reading<'_>) -> Result<Heightmap, Fault> {
    if reading.settings.flip {
        raster.flip_rows();
    }
    voids::mark(&mut raster, &mut reading);
    let voids = voids::fill(&mut raster.samples, raster.size)?;
    let world_size = scale::to_metres(&mut raster, &mut reading)?;
    let heights = Heightfield::new(raster.size[0] as u32, raster.size[1] as u32, world_size, raster.samples)?;
    reading.report(1, 1);
    Ok(Heightmap { heights, format: raster.format, voids, notes: reading.notes })
}
