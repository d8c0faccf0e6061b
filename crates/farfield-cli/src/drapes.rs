//! Pictures as megatextures. A small one is kept in memory, and a large one is cut once into the cache folder.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use farfield::pyramid::{DeepZoom, ErrorKind, PageSource, PyramidError, Still, Tiler};
use farfield::world::Drape;
use farfield::world::internal::DiskCache;
use farfield_host::bad_input;

use crate::args::cache_folder;
use crate::megatextures::pyramid_error;
use crate::output::warn;

/// Up to this many pixels, resampling at every start takes about a second.
const SMALL: u64 = 4096 * 4096;
/// With no cache, up to this many are kept in memory: 1 GiB.
const LARGEST_IN_MEMORY: u64 = 16_384 * 16_384;
/// From here up, colour keeps its full resolution.
const QUALITY: u8 = 90;
const STAGE: &str = "Draping the picture";
const BAND_ROWS: usize = 256;

/// Takes the name of a stage, and the share of it that is done.
pub type Report<'a> = &'a (dyn Fn(&str, f32) + Sync);

pub fn open(drape: &Drape, report: Report<'_>) -> Result<Arc<dyn PageSource>> {
    let pixels: u64 = drape.size().map(u64::from).iter().product();
    let obstacle = match cache_folder().filter(|_| pixels > SMALL).map(|it| cached(drape, &it, report)) {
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
    let cache = DiskCache::of_pyramids(folder);
    let descriptor = cache.path(drape.key());
    if let Some(pyramid) = DeepZoom::open(&descriptor).ok().filter(|it| it.layout().size() == drape.size()) {
        cache.touch(drape.key());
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
    cache.trim(drape.key());
    DeepZoom::open(&descriptor)
}
