//! A folder of bounded size, in which the entries that were used longest ago make room.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::WalkDir;

use super::names_in;

const GENERATED: &str = ".farfield-cache";

/// An entry is the files and folders whose names differ only in their ending. Nothing else is ever deleted.
#[derive(Debug, Clone)]
pub struct DiskCache {
    pub(super) folder: PathBuf,
    pub(super) most_bytes: u64,
    /// The first is that of an entry's main file.
    endings: &'static [&'static str],
}

impl DiskCache {
    /// Generated materials, pictures and worlds, with room for about nine of those.
    pub(super) fn of_generated(folder: PathBuf) -> Self {
        Self { folder, most_bytes: 512 << 20, endings: &[GENERATED] }
    }

    /// The Deep Zoom pyramids of draped pictures, in a folder inside `folder`.
    pub fn of_pyramids(folder: &Path) -> Self {
        Self { folder: folder.join("imagery"), most_bytes: 8 << 30, endings: &[".dzi", "_files", ".dzi.partial"] }
    }

    /// The main file of the entry for `key`. It is named by FNV-1a, which no platform or compiler changes.
    pub fn path(&self, key: &str) -> PathBuf {
        let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        self.folder.join(format!("{:016x}{}", key.bytes().fold(0xcbf2_9ce4_8422_2325, step), self.endings[0]))
    }

    /// Notes that the entry for `key` was used now. A folder that may only be read is fine too.
    pub fn touch(&self, key: &str) {
        let _ = File::options().write(true).open(self.path(key)).and_then(|file| file.set_modified(SystemTime::now()));
    }

    /// Deletes entries other than that for `key`, and what killed writers left, until the rest fit.
    pub fn trim(&self, key: &str) {
        let (mut entries, kept) = (BTreeMap::<String, (Option<SystemTime>, u64, Vec<PathBuf>)>::new(), self.path(key));
        let is_hash = |stem: &str| stem.len() == 16 && stem.bytes().all(|byte| byte.is_ascii_hexdigit());
        // Names are sorted, so a descriptor goes first, and never describes tiles that have gone.
        for name in names_in(&self.folder) {
            let stem = self.endings.iter().find_map(|ending| name.strip_suffix(ending));
            let Some(stem) = stem.filter(|stem| is_hash(stem) || name.ends_with(GENERATED)) else { continue };
            let (used, bytes, paths) = entries.entry(stem.to_owned()).or_default();
            let files = WalkDir::new(self.folder.join(&name)).into_iter().filter_map(|it| it.ok()?.metadata().ok());
            for file in files.filter(fs::Metadata::is_file) {
                (*used, *bytes) = ((*used).max(file.modified().ok()), *bytes + file.len());
            }
            paths.push(self.folder.join(name));
        }
        let (mut entries, mut total) = (Vec::from_iter(entries.into_values()), 0);
        entries.sort_by_key(|(used, _, paths)| Reverse((paths.contains(&kept), *used)));
        for (_, bytes, paths) in entries {
            if total + bytes <= self.most_bytes || paths.contains(&kept) {
                total += bytes;
            } else {
                paths.iter().for_each(|path| drop(fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_key_names_the_same_file_in_every_build() {
        // From the reference vectors of FNV-1a.
        assert_eq!(DiskCache::of_pyramids(Path::new("a")).path("foobar"), Path::new("a/imagery/85944171f73967e8.dzi"));
    }

    #[test]
    fn the_pyramids_used_longest_ago_go_and_nothing_else_does() {
        let folder = tempfile::tempdir().unwrap();
        let cache = DiskCache { most_bytes: 250, ..DiskCache::of_pyramids(folder.path()) };
        let path = |age: u64, ending: &str| cache.path(&age.to_string()).to_str().unwrap().replace(".dzi", ending);
        for age in 1..=4 {
            fs::create_dir_all(path(age, "_files")).unwrap();
            for ending in [".dzi", "_files/tile"] {
                let file = File::create(path(age, ending)).unwrap();
                file.set_len(50).unwrap();
                file.set_modified(SystemTime::now() - Duration::from_secs(age * 100)).unwrap();
            }
        }
        fs::write(cache.folder.join("mine.dzi"), [0; 999]).unwrap();
        cache.trim("4");
        let has = |ending: &str| [1, 2, 3, 4].map(|age| Path::new(&path(age, ending)).exists());
        assert_eq!([has(".dzi"), has("_files")], [[true, false, false, true]; 2]);
        assert!(cache.folder.join("mine.dzi").exists());
    }
}
