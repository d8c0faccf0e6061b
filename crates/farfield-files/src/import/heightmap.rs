//! Reads a heightmap: a file of any format, an archive, a folder of tiles or a list of them.

use std::path::{Path, PathBuf};

use super::entry::Entry;
use super::heights::{self, HeightSettings, Heightmap, Reading, open, tiles};
use super::{LoadError, Progress};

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
    grid.and_then(|grid| heights::interpret(grid, reading)).map_err(|fault| fault.in_file(&name))
}

/// What messages call the heightmap.
pub(crate) fn name_of(paths: &[PathBuf]) -> PathBuf {
    match paths {
        [first, _, ..] => format!("{} and {} more", first.display(), paths.len() - 1).into(),
        _ => paths.first().map_or(Path::new(""), PathBuf::as_path).to_owned(),
    }
}
