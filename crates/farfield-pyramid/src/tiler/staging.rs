//! Keeps an unfinished pyramid out of sight, and puts a finished one in place.
//!
//! Work goes into `name.dzi.partial`, beside the output. A pyramid is a file and a folder, which cannot be replaced in
//! one step, so the descriptor leaves first and arrives last: it never describes the wrong tiles. If the process dies
//! between those renames, the next run puts the old pyramid back.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use crate::deep_zoom::store::tile_folder;
use crate::{ErrorKind, PyramidError};

const LOCK: &str = "lock";
const NEW_DESCRIPTOR: &str = "new-descriptor";
const NEW_TILES: &str = "new-tiles";
const OLD_DESCRIPTOR: &str = "old-descriptor";
const OLD_TILES: &str = "old-tiles";

pub(super) struct Staging {
    descriptor: PathBuf,
    folder: PathBuf,
    /// Tells a run in progress from what a dead one left.
    lock: Option<File>,
}

impl Staging {
    pub(super) fn begin(descriptor: &Path, sources: &[PathBuf]) -> Result<Self, PyramidError> {
        check_target(descriptor, sources)?;
        let folder = descriptor.with_added_extension("partial");
        let ours = |name: &str| [LOCK, NEW_DESCRIPTOR, NEW_TILES, OLD_DESCRIPTOR, OLD_TILES].contains(&name);
        refuse_foreign_folder(&folder, ours)?;
        let mut staging = Self { descriptor: descriptor.to_owned(), folder, lock: None };
        let lock = fs::create_dir_all(&staging.folder).and_then(|()| File::create(staging.folder.join(LOCK)));
        let lock = lock.map_err(|error| staging.failed(error))?;
        // Other errors mean that the file system has no locks, which is no reason to refuse it.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let cause = "another run is writing this pyramid; wait for it, or choose another name";
            return Err(PyramidError::new(ErrorKind::System, descriptor.display(), cause));
        }
        staging.lock = Some(lock);
        staging.tidy().map_err(|error| staging.failed(error))?;
        Ok(staging)
    }

    /// Where the new tiles go.
    pub(super) fn tiles(&self) -> PathBuf {
        self.folder.join(NEW_TILES)
    }

    pub(super) fn failed(&self, cause: impl Display) -> PyramidError {
        let cause = format!("cannot write it ({cause}); check the folder's free space and permissions");
        PyramidError::new(ErrorKind::System, self.descriptor.display(), cause)
    }

    pub(super) fn commit(self, xml: &str) -> Result<(), PyramidError> {
        fs::write(self.folder.join(NEW_DESCRIPTOR), xml).map_err(|error| self.failed(error))?;
        self.moves().iter().try_for_each(|[from, to]| move_if_present(from, to)).map_err(|error| self.failed(error))
    }

    /// The renames that put the new pyramid in place, in order.
    fn moves(&self) -> [[PathBuf; 2]; 4] {
        let tiles = tile_folder(&self.descriptor);
        [
            [self.descriptor.clone(), self.folder.join(OLD_DESCRIPTOR)],
            [tiles.clone(), self.folder.join(OLD_TILES)],
            [self.tiles(), tiles],
            [self.folder.join(NEW_DESCRIPTOR), self.descriptor.clone()],
        ]
    }

    /// Undoes a commit that did not finish, and deletes all but the lock.
    fn tidy(&self) -> io::Result<()> {
        if self.folder.join(NEW_DESCRIPTOR).exists() && !self.descriptor.exists() {
            for [from, to] in self.moves()[..3].iter().rev().filter(|[from, _]| !from.exists()) {
                move_if_present(to, from)?;
            }
        }
        // The new descriptor goes first, since it is what marks a commit as unfinished.
        for name in [NEW_DESCRIPTOR, OLD_DESCRIPTOR] {
            unless_absent(fs::remove_file(self.folder.join(name)))?;
        }
        [NEW_TILES, OLD_TILES].iter().try_for_each(|name| unless_absent(fs::remove_dir_all(self.folder.join(name))))
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        // If this fails, the next run tries again.
        if self.lock.is_some() && self.tidy().is_ok() {
            let _ = fs::remove_file(self.folder.join(LOCK));
            self.lock = None;
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

fn unless_absent(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

fn move_if_present(from: &Path, to: &Path) -> io::Result<()> {
    if from.symlink_metadata().is_ok() { fs::rename(from, to) } else { Ok(()) }
}

/// Refuses to replace anything but a pyramid.
fn check_target(descriptor: &Path, sources: &[PathBuf]) -> Result<(), PyramidError> {
    let refuse = |cause| Err(PyramidError::input(descriptor.display(), cause));
    if !descriptor.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dzi")) {
        return refuse("the output's name must end in .dzi");
    }
    if descriptor.is_dir() {
        return refuse("it is a folder; choose another name");
    }
    let tiles = tile_folder(descriptor);
    let replaced: Vec<PathBuf> = [descriptor, &tiles].iter().filter_map(|path| path.canonicalize().ok()).collect();
    let mut sources = sources.iter().filter_map(|source| source.canonicalize().ok());
    if sources.any(|source| replaced.iter().any(|path| source.starts_with(path))) {
        return refuse("the pyramid would replace its own source; choose another name");
    }
    let by_products = ["vips-properties.xml", ".DS_Store", "Thumbs.db"];
    refuse_foreign_folder(&tiles, |name| name.parse::<u8>().is_ok() || by_products.contains(&name))
}

fn refuse_foreign_folder(folder: &Path, belongs: impl Fn(&str) -> bool) -> Result<(), PyramidError> {
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    if folder.is_file() || entries.any(|entry| !entry.file_name().to_str().is_some_and(&belongs)) {
        let cause = "it is in the way, and holds something other than tiles; move it, or choose another name";
        return Err(PyramidError::input(folder.display(), cause));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_death_at_any_step_of_the_swap_is_undone_by_the_next_run() {
        for steps in 0..=4 {
            let folder = tempfile::tempdir().unwrap();
            let descriptor = folder.path().join("a.dzi");
            let write = |tiles: PathBuf, descriptor: &Path, text| {
                fs::create_dir_all(&tiles).unwrap();
                fs::write(tiles.join("0"), text).unwrap();
                fs::write(descriptor, text).unwrap();
            };
            let read = || [descriptor.clone(), tile_folder(&descriptor).join("0")].map(|path| fs::read(path).ok());
            write(tile_folder(&descriptor), &descriptor, "old");

            let mut staging = Staging::begin(&descriptor, &[]).unwrap();
            assert!(Staging::begin(&descriptor, &[]).is_err_and(|error| error.to_string().contains("another run")));
            write(staging.tiles(), &staging.folder.join(NEW_DESCRIPTOR), "new");
            staging.moves()[..steps].iter().for_each(|[from, to]| fs::rename(from, to).unwrap());
            staging.lock = None;
            drop(staging);
            let [described, tiles] = read();
            assert!(described.is_none() || described == tiles);

            drop(Staging::begin(&descriptor, &[]).unwrap());
            let expected = if steps == 4 { "new" } else { "old" };
            assert_eq!(read(), [Some(expected.into()), Some(expected.into())]);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
        }
    }
}
