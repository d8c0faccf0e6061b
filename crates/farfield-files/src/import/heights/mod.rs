//! Heightmaps. A reader for each format opens a [`Grid`], the `window` says which of its samples are wanted, and
//! `scale` works out what the [`Raster`] of those numbers means.

pub(super) mod ascii_grid;
pub(super) mod bt;
mod collar;
mod color;
pub(super) mod converted;
mod detail;
pub(super) mod eight_bit;
pub(super) mod exr;
mod gather;
pub(super) mod headed;
mod header;
mod mosaic;
mod numbers;
pub(super) mod open;
mod picks;
pub(super) mod png;
mod raster;
pub(super) mod raw;
mod rows;
mod scale;
mod seams;
mod settings;
pub(super) mod srtm;
pub(super) mod table;
pub(super) mod terragen;
pub(super) mod tiff;
mod tile_names;
pub(super) mod tiles;
mod voids;
pub(super) mod vrt;
mod window;
mod words;

use farfield_model::Heightfield;

pub(crate) use self::detail::{add_detail, is_coarse};
use self::geo::{Footprint, Units};
pub(super) use self::picks::Taps;
pub(super) use self::raster::{Grid, HeightFormat, Raster, Reading};
use self::raster::{Unit, range_of};
pub(crate) use self::settings::{ByteOrder, Encoding, Guess, HeightSettings, Nodata, Notes, SampleType, TileOrder};
use self::window::Window;
use super::entry::Entry;
use super::{Fault, geo};

/// A heightmap as it was understood.
pub(crate) struct Heightmap {
    pub(crate) heights: Heightfield,
    pub(crate) format: String,
    pub(crate) voids: u64,
    pub(crate) notes: Notes,
    pub(crate) footprint: Footprint,
}

/// Whether a file's pixels are colours that encode no heights.
pub(super) fn is_color_picture(entry: Entry, settings: &HeightSettings) -> bool {
    let mut reading = Reading::new(entry, settings, &|_, _| {});
    let read = open::grid(&mut reading).and_then(|grid| {
        let picks = Window::of(&grid, settings)?.picks;
        grid.read(picks, &mut reading)
    });
    let is_banded = reading.notes.guesses.iter().any(|guess| guess.key == "channel" && guess.value == "1");
    read.is_ok() && (is_banded || reading.notes.warnings.iter().any(|warning| warning == color::COLOR_WARNING))
}

pub(super) fn interpret(grid: Grid, mut reading: Reading<'_>) -> Result<Heightmap, Fault> {
    let window = Window::of(&grid, reading.settings)?;
    if grid.transform.is_some_and(|transform| transform.is_rotated()) {
        reading.notes.warn("its grid is rotated, so the top row is not north; `gdalwarp` would turn it");
    }
    if let (Some(extent), Some(reason), None) = (window.extent, window.doubt, reading.settings.size) {
        reading.notes.guess("size", format!("{extent:?}"), reason);
    }
    if window.extent.is_some() && window.doubt.is_none() && grid.crs.units == Units::Unstated {
        reading.notes.guess_text("crs", "metres", "the file names no coordinate system, and so no unit of distance");
    }
    let mut raster = grid.read(window.picks, &mut reading)?;
    raster.turn(window.reversed);
    voids::mark(&mut raster, &mut reading);
    collar::mark(&mut raster, window.extent.is_some(), &mut reading);
    let voids = voids::fill(&mut raster.samples, raster.size)?;
    let world_size = scale::to_metres(&mut raster, &window, &mut reading)?;
    let heights = Heightfield::new(raster.size[0] as u32, raster.size[1] as u32, world_size, raster.samples)?;
    reading.report(1, 1);
    Ok(Heightmap { heights, format: raster.format, voids, notes: reading.notes, footprint: window.footprint })
}
