//! Finds the tiles in a folder, a list or an archive, and places them by their georeference.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use glam::DVec2;

use super::paste::{self, Tile};
use super::{open, tile_names};
use crate::formats::{ByteOrder, Format, HeightSettings, LazyRaster, Reading, SampleType, check_sides};
use crate::geo::{Crs, Reprojection, Transform};
use crate::io::{ArchiveKind, Entry, Fault, Notes, names_in};

pub(super) const MOST_TILES: usize = 20_000;
/// Web map tiles lie in a folder for each zoom level, and within that for each column.
const DEEPEST_FOLDER: usize = 2;
/// Those of archives, which are looked into only if there is nothing better.
const ARCHIVE_RANK: u8 = 2;
/// The last words in the names of the masks and counts that come with elevation tiles.
const BY_PRODUCTS: [&str; 8] = ["num", "msk", "stk", "edm", "flm", "hem", "wbm", "hillshade"];

/// What a tile's header says.
pub(super) struct Described {
    pub(super) entry: Entry,
    pub(super) size: [usize; 2],
    pub(super) transform: Option<Transform>,
    pub(super) crs: Crs,
}

/// Joins files, and those in folders.
pub(crate) fn on_disk(paths: &[PathBuf], reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let mut entries = Vec::new();
    for path in paths {
        if !path.is_dir() {
            entries.push(Entry::on_disk(path));
            continue;
        }
        let found = likeliest(in_folder(path, DEEPEST_FOLDER), &mut reading.notes);
        if found.is_empty() {
            let fault = Fault("it is a folder with no heightmap in it; name a file, or a folder of tiles".to_owned());
            return Err(if paths.len() > 1 { fault.within(&path.to_string_lossy()) } else { fault });
        }
        entries.extend(found);
    }
    join(entries, reading)
}

pub(super) fn in_archive(files: Vec<Entry>, format: Format, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let chosen = if files.len() == 1 && format == Format::Archive(ArchiveKind::Gzip) {
        files
    } else {
        likeliest(files, &mut reading.notes)
    };
    if chosen.is_empty() {
        return Err(Fault(format!("it is {} that holds no heightmap; check what is in it", format.description())));
    }
    join(chosen, reading)
}

fn in_folder(folder: &Path, depth: usize) -> Vec<Entry> {
    let paths = names_in(folder).into_iter().filter(|name| !name.starts_with('.')).map(|name| folder.join(name));
    let (folders, files): (Vec<_>, Vec<_>) = paths.partition(|path| path.is_dir());
    let mut found: Vec<Entry> = files.iter().map(|path| Entry::on_disk(path)).collect();
    // Notes beside folders of tiles are no reason to pass those over.
    if depth > 0 && found.iter().all(|entry| rank_of(entry).is_none_or(|rank| rank > ARCHIVE_RANK)) {
        for inner in folders {
            // Each tile may have a few side files.
            if found.len() <= 8 * MOST_TILES {
                found.extend(in_folder(&inner, depth - 1));
            }
        }
    }
    found
}

fn rank_of(entry: &Entry) -> Option<u8> {
    let name = entry.name().to_lowercase();
    match Format::of_name(&name)? {
        // An ArcInfo grid is a folder of these.
        _ if name.ends_with(".adf") => (name == "hdr.adf").then_some(0),
        Format::Archive(ArchiveKind::Gzip)
            if let Some(inner) = name.strip_suffix(".gz").and_then(Format::of_name).and_then(Format::heights) =>
        {
            inner.rank
        }
        Format::Archive(_) => Some(ARCHIVE_RANK),
        format => format.heights()?.rank,
    }
}

/// Those of the best kind among `files`: not previews, notes, masks, or the same tiles in a second format.
fn likeliest(files: Vec<Entry>, notes: &mut Notes) -> Vec<Entry> {
    let mut kinds: BTreeMap<(u8, String), Vec<Entry>> = BTreeMap::new();
    for entry in files {
        let stem = entry.path().file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_by_product = stem.rsplit_once('_').is_some_and(|(_, last)| BY_PRODUCTS.contains(&last));
        let is_note = entry.extension() == "txt" && !is_numbers(&entry);
        if let Some(rank) = rank_of(&entry).filter(|_| !is_note) {
            kinds.entry((rank + 10 * u8::from(is_by_product), entry.extension())).or_default().push(entry);
        }
    }
    let best = kinds.keys().next().map(|(rank, _)| *rank);
    let (mut kinds, others): (Vec<_>, Vec<_>) = kinds.into_iter().partition(|((rank, _), _)| Some(*rank) == best);
    kinds.sort_by_key(|(_, files)| Reverse(files.len()));
    let (mut stems, stem) = (BTreeSet::new(), |entry: &Entry| entry.path().with_extension(""));
    let chosen = kinds.into_iter().flat_map(|(_, files)| files).filter(|entry| stems.insert(stem(entry))).collect();
    let mut rivals = others.iter().filter(|((rank, _), _)| *rank < ARCHIVE_RANK).flat_map(|(_, files)| files);
    if let Some(rival) = rivals.find(|entry| !stems.contains(&stem(entry))) {
        notes.warn(format!(
            "it holds heightmaps of several kinds, and {} is left out; list those you want",
            rival.name()
        ));
    }
    chosen
}

fn is_numbers(entry: &Entry) -> bool {
    Format::of_content(entry, "").is_ok_and(|format| format.heights().is_some())
}

fn join(entries: Vec<Entry>, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let settings = reading.settings;
    if let [only] = &entries[..] {
        return single(only.clone(), reading);
    }
    if entries.len() > MOST_TILES {
        return Err(Fault(format!(
            "it has more than {MOST_TILES} tiles; give those of a smaller area, or of one zoom level"
        )));
    }
    let (mut tiles, mut votes) = (Vec::new(), Vec::new());
    for (done, entry) in entries.iter().enumerate() {
        (reading.progress)("Finding tiles", done as f32 / entries.len() as f32);
        let mut inner = reading.of_part(entry.clone(), settings);
        let opened = open::grid(&mut inner).and_then(|grid| check_sides(grid.size).map(|()| grid));
        let LazyRaster { size, transform, crs, .. } = opened.map_err(|fault| fault.within(&entry.name()))?;
        tiles.push(Described { entry: entry.clone(), size, transform, crs });
        votes.push(inner.notes);
    }
    // A level RAW tile looks the same in any layout, so the tiles vote.
    let settings = HeightSettings {
        byte_order: settings.byte_order.or(elected("byte_order", ByteOrder::NAMES, &votes, reading)),
        sample_type: settings.sample_type.or(elected("sample_type", SampleType::NAMES, &votes, reading)),
        ..settings.clone()
    };
    let places: Option<Vec<Transform>> = tiles.iter().map(|tile| tile.transform).collect();
    match places.filter(|places| places.iter().any(|place| place.corner != places[0].corner)) {
        Some(places) => by_georeference(tiles, &places, settings),
        None if let Some([placed, bare]) = partly_placed(&tiles) => Err(Fault(format!(
            "{placed} has a georeference and {bare} has none, so they cannot be joined; list only tiles of one kind"
        ))),
        None => tile_names::grid(tiles, settings, reading),
    }
}

/// Errors in the only file of an archive or folder name that file too.
fn single(entry: Entry, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let outer = std::mem::replace(&mut reading.entry, entry.clone());
    let opened = open::grid(reading).map_err(|fault| fault.within(&entry.name()));
    reading.entry = outer;
    let grid = opened?;
    let (transform, crs) = (grid.transform, grid.crs.clone());
    let named = LazyRaster::new(grid.size, move |picks, reading| {
        let outer = std::mem::replace(&mut reading.entry, entry.clone());
        let raster = grid.read(picks, reading).map_err(|fault| fault.within(&entry.name()));
        reading.entry = outer;
        raster
    });
    Ok(named.located(transform, crs))
}

fn partly_placed(tiles: &[Described]) -> Option<[String; 2]> {
    let find =
        |is_placed| tiles.iter().find(|tile| tile.transform.is_some() == is_placed).map(|tile| tile.entry.name());
    Some([find(true)?, find(false)?])
}

fn elected<T: Copy + PartialEq>(
    key: &'static str,
    names: &[(&str, T)],
    votes: &[Notes],
    reading: &mut Reading<'_>,
) -> Option<T> {
    let votes: Vec<T> = votes.iter().filter_map(|notes| notes.guessed(key, names)).collect();
    let tally = |(_, value): &&(&str, T)| votes.iter().filter(|vote| *vote == value).count();
    let (name, value) = names.iter().rev().max_by_key(tally).filter(|_| !votes.is_empty())?;
    reading.notes.guess_text(key, name, "it gives the smoothest ground in most tiles");
    Some(*value)
}

/// On the grid of the finest tile, which also lies on top.
fn by_georeference(tiles: Vec<Described>, places: &[Transform], settings: HeightSettings) -> Result<LazyRaster, Fault> {
    let crs = tiles.iter().map(|tile| &tile.crs).find(|crs| crs.is_stated()).unwrap_or(&tiles[0].crs).clone();
    let cell_area = |place: &Transform| place.across.perp_dot(place.down).abs();
    let finest = places
        .iter()
        .fold(places[0], |best, next| if cell_area(next) < 0.999 * cell_area(&best) { *next } else { best });
    let mut placed = Vec::new();
    for (tile, place) in tiles.into_iter().zip(places) {
        let moved = Reprojection::new(&tile.crs, &crs).ok().and_then(|between| between.apply(place.corner));
        let is_same_system = moved.is_some_and(|moved| moved.distance(place.corner) < 0.25 * place.across.length());
        let size = DVec2::from(tile.size.map(|side| side as f64));
        let [start, end, right] = [DVec2::ZERO, size, size.with_y(0.0)].map(|pixel| finest.pixel_at(place.at(pixel)));
        if !is_same_system || (right.y - start.y).abs() > 0.5 || !(start + end).is_finite() {
            let cause = if is_same_system { "is turned against" } else { "is in another coordinate system than" };
            let command = crs.warp_command("TILES");
            return Err(Fault(format!("{} {cause} the other tiles; join them with `{command}`", tile.entry.name())));
        }
        placed.push((cell_area(place), tile.entry, start, end));
    }
    let least = placed.iter().fold(DVec2::INFINITY, |least, (.., start, end)| least.min(start.min(*end)));
    let most = placed.iter().fold(DVec2::NEG_INFINITY, |most, (.., start, end)| most.max(start.max(*end)));
    // Only samples whose middles the tiles cover.
    let (first, end) = ((least - 0.499).ceil(), (most + 0.499).floor());
    let size = (end - first).to_array().map(|side| side as usize);
    check_sides(size)?;

    placed.sort_by_key(|(area, ..)| Reverse((area / cell_area(&finest) * 100.0).round() as u64));
    let tile = |(_, entry, start, end): (f64, Entry, DVec2, DVec2)| {
        let (corner, sides) = (start.min(end) - first, (end - start).abs());
        let to = [0, 1].map(|axis| [corner[axis], sides[axis]]);
        Tile { reversed: start.cmpgt(end).into(), ..Tile::new(entry, Some(to)) }
    };
    let label = format!("{} tiles of", placed.len());
    let grid = paste::grid(size, placed.into_iter().map(tile).collect(), settings, label);
    Ok(grid.located(Some(finest.part(first, DVec2::ONE)), crs))
}
