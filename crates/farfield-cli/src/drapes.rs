//! Pictures as megatextures. A small one is kept in memory, and a large one is cut once into the cache folder.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Context, Result};
use farfield::pyramid::{DeepZoom, ErrorKind, PageSource, PyramidError, Still, Tiler};
use farfield::world::Drape;
use farfield_host::bad_input;
use walkdir::WalkDir;

use crate::args::cache_folder;
use crate::megatextures::pyramid_error;
use crate::output::warn;

/// Up to this many pixels, resampling at every start takes about a second.
const SMALL: u64 = 4096 * 4096;
/// With no cache, up to this many are kept in memory: 1 GiB.
const LARGEST_IN_MEMORY: u64 = 16_384 * 16_384;
/// Beyond this, the pyramids that were used longest ago are deleted.
const CACHE_BYTES: u64 = 8 << 30;
/// From here up, colour keeps its full resolution.
const QUALITY: u8 = 90;
const STAGE: &str = "Draping the picture";
const BAND_ROWS: usize = 256;

/// Takes the name of a stage, and the share of it that is done.
pub type Report<'a> = &'a (dyn Fn(&str, f32) + Sync);

pub fn open(drape: &Drape, report: Report<'_>) -> Result<Arc<dyn PageSource>> {
    let pixels: u64 = drape.size().map(u64::from).iter().product();
    let obstacle = match cache_folder().filter(|_| pixels > SMALL).map(|it| cached(drape, &it.join("imagery"), report))
    {
        Some(Ok(pyramid)) => return Ok(Arc::new(pyramid)),
        Some(Err(error)) if error.kind() != ErrorKind::System => return Err(pyramid_error(error)),
        Some(Err(error)) => Some(error.to_string()),
        None => None,
    };
    if pixels > LARGEST_IN_MEMORY {
        let ([width, height], cause) = (drape.size(), obstacle.as_deref().unwrap_or("the cache is off"));
        let remedy = "set FARFIELD_CACHE to a folder with room, or `crop` the terrain";
        anyhow::bail!(
            "{}: its {width} x {height} pixels need the cache, but {cause}; {remedy}",
            drape.path().display()
        );
    }
    warn(obstacle.map(|cause| format!("{cause}; the picture is kept in memory")).as_slice());
    Ok(Arc::new(in_memory(drape, report)?))
}

fn in_memory(drape: &Drape, report: Report<'_>) -> Result<Still> {
    let [width, height] = drape.size().map(|side| side as usize);
    let (mut rows, mut rgb) = (drape.rows().map_err(bad_input)?, Vec::new());
    rgb.try_reserve_exact(3 * width * height)
        .with_context(|| format!("{}: it does not fit in memory", drape.path().display()))?;
    rgb.resize(3 * width * height, 0);
    for (done, band) in rgb.chunks_mut(3 * width * BAND_ROWS).enumerate() {
        report(STAGE, (done * BAND_ROWS) as f32 / height as f32);
        rows.read(band).map_err(bad_input)?;
    }
    Ok(Still::new(drape.size(), rgb)?)
}

fn cached(drape: &Drape, folder: &Path, report: Report<'_>) -> Result<DeepZoom, PyramidError> {
    let mut hasher = DefaultHasher::new();
    drape.key().hash(&mut hasher);
    let stem = format!("{:016x}", hasher.finish());
    let descriptor = folder.join(format!("{stem}.dzi"));
    if let Some(pyramid) = DeepZoom::open(&descriptor).ok().filter(|it| it.layout().size() == drape.size()) {
        // Its time says when it was last used. A folder that may only be read is fine too.
        let _ = File::options().write(true).open(&descriptor).and_then(|file| file.set_modified(SystemTime::now()));
        return Ok(pyramid);
    }
    let mut rows = None;
    let fill = |band: &mut [u8]| match &mut rows {
        None => rows.insert(drape.rows()?).read(band),
        Some(rows) => rows.read(band),
    };
    Tiler::new().with_quality(QUALITY).cut_rows(drape.size(), fill, &descriptor, |done| {
        report(STAGE, done as f32 / drape.size()[1] as f32);
        ControlFlow::Continue(())
    })?;
    trim(folder, &stem, CACHE_BYTES);
    DeepZoom::open(&descriptor)
}

/// Deletes pyramids other than `kept`, and what killed runs left of them, until the rest fit in `most_bytes`.
fn trim(folder: &Path, kept: &str, most_bytes: u64) {
    let mut pyramids = std::collections::BTreeMap::<String, (Option<SystemTime>, u64, Vec<PathBuf>)>::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let stem = [".dzi", "_files", ".dzi.partial"].iter().find_map(|ending| name.strip_suffix(ending));
        let Some(stem) = stem.filter(|it| it.len() == 16 && it.bytes().all(|byte| byte.is_ascii_hexdigit())) else {
            continue;
        };
        let (used, bytes, paths) = pyramids.entry(stem.to_owned()).or_default();
        for metadata in WalkDir::new(entry.path()).into_iter().flatten().filter_map(|file| file.metadata().ok()) {
            if metadata.is_file() {
                (*used, *bytes) = ((*used).max(metadata.modified().ok()), *bytes + metadata.len());
            }
        }
        paths.push(entry.path());
    }
    let mut total = pyramids.remove(kept).map_or(0, |(_, bytes, _)| bytes);
    let mut pyramids: Vec<_> = pyramids.into_values().collect();
    pyramids.sort_by_key(|(used, ..)| std::cmp::Reverse(*used));
    for (_, bytes, mut paths) in pyramids {
        total += bytes;
        // The descriptor goes first, so that it never describes tiles that have gone.
        paths.sort();
        for path in paths.iter().filter(|_| total > most_bytes) {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_pyramids_used_longest_ago_go_and_nothing_else_does() {
        let folder = tempfile::tempdir().unwrap();
        let stem = |age: u64| format!("{age:016x}");
        for age in 1..=4 {
            fs::create_dir(folder.path().join(stem(age) + "_files")).unwrap();
            for name in [stem(age) + ".dzi", stem(age) + "_files/tile"] {
                let file = File::create(folder.path().join(name)).unwrap();
                file.set_len(50).unwrap();
                file.set_modified(SystemTime::now() - Duration::from_secs(age * 100)).unwrap();
            }
        }
        fs::write(folder.path().join("mine.dzi"), [0; 999]).unwrap();
        trim(folder.path(), &stem(4), 250);
        let has = |ending: &str| [1, 2, 3, 4].map(|age| folder.path().join(stem(age) + ending).exists());
        assert_eq!([has(".dzi"), has("_files")], [[true, false, false, true]; 2]);
        assert!(folder.path().join("mine.dzi").exists());
    }
}
