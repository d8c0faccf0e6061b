//! Reads a heightmap: a file of any format, an archive, a folder of tiles or a list of them.

use std::path::{Path, PathBuf};

use farfield_model::Heightfield;

use super::window::Window;
use super::{collar, open, scale, tiles, voids};
use crate::formats::{HeightSettings, LazyRaster, Reading, color};
use crate::geo::{Footprint, Units};
use crate::io::{Entry, Fault, LoadError, Notes, Progress};

/// A heightmap as it was understood.
pub(crate) struct Heightmap {
    pub(crate) heights: Heightfield,
    pub(crate) format: String,
    pub(crate) voids: u64,
    pub(crate) notes: Notes,
    pub(crate) footprint: Footprint,
}

/// `paths` is not empty.
pub(crate) fn read(
    paths: &[PathBuf],
    settings: &HeightSettings,
    progress: Progress<'_>,
) -> Result<Heightmap, LoadError> {
    let name = name_of(paths);
    let mut reading = Reading::new(Entry::on_disk(&paths[0]), settings, progress);
    reading.report(0, 1);
    let grid = match paths {
        [file] if !file.is_dir() => open::grid(&mut reading),
        _ => tiles::on_disk(paths, &mut reading),
    };
    grid.and_then(|grid| interpret(grid, reading)).map_err(|fault| fault.in_file(&name))
}

/// What messages call the heightmap.
pub(crate) fn name_of(paths: &[PathBuf]) -> PathBuf {
    match paths {
        [first, _, ..] => format!("{} and {} more", first.display(), paths.len() - 1).into(),
        _ => paths.first().map_or(Path::new(""), PathBuf::as_path).to_owned(),
    }
}

/// Whether a file's pixels are colours that encode no heights.
pub(crate) fn is_color_picture(entry: Entry, settings: &HeightSettings) -> bool {
    let mut reading = Reading::new(entry, settings, &|_, _| {});
    let read = open::grid(&mut reading).and_then(|grid| {
        let picks = Window::of(&grid, settings)?.picks;
        grid.read(picks, &mut reading)
    });
    let is_banded = reading.notes.guesses.iter().any(|guess| guess.key == "channel" && guess.value == "1");
    read.is_ok() && (is_banded || reading.notes.warnings.iter().any(|warning| warning == color::COLOR_WARNING))
}

pub(crate) fn interpret(grid: LazyRaster, mut reading: Reading<'_>) -> Result<Heightmap, Fault> {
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
