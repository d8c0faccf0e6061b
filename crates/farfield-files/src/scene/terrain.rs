//! The `[terrain]` table.

use std::path::PathBuf;

use farfield_model::limits;

use super::dress::{self, Dress};
use super::images::Images;
use super::keys::Keys;
use super::source::Place;
use super::stamps::{DecalEntry, Edits, RoadEntry};
use super::streamed::{self, Imagery};
use super::values::Pair;
use crate::import::LoadError;
use crate::import::heights::{ByteOrder, Encoding, HeightSettings, SampleType};
use crate::import::splat::SplatSources;

pub(super) const KEYS: &[&str] =
    &["heightmap", "size", "height_range", "seed", "scenery", "detail", "splat", "splat_alpha", "rules", "imagery"];
/// The keys that say how to read a heightmap's numbers.
pub(super) const SAMPLE_KEYS: &[&str] =
    &["encoding", "samples", "sample_type", "byte_order", "channel", "nodata", "flip"];
/// The keys that saving writes.
const EDIT_KEYS: &[&str] =
    &["height_edits", "weight_edits", "removed_decals", "changed_decals", "removed_roads", "changed_roads"];

#[derive(Default)]
pub(super) struct Terrain {
    pub(super) place: Place,
    pub(super) heightmap: Option<(Place, PathBuf)>,
    pub(super) settings: HeightSettings,
    pub(super) seed: Option<u64>,
    pub(super) scenery: Option<(Place, bool)>,
    pub(super) detail: Option<bool>,
    pub(super) dress: Dress,
    pub(super) splat: Option<(Place, SplatSources)>,
    pub(super) imagery: Option<Imagery>,
    pub(super) height_edits: Option<(Place, PathBuf)>,
    pub(super) weight_edits: Option<(Place, PathBuf)>,
    pub(super) scenery_decals: Edits<DecalEntry>,
    pub(super) scenery_roads: Edits<RoadEntry>,
}

impl Terrain {
    pub(super) fn parse(keys: &Keys<'_>, place: Place, images: &mut Images) -> Result<Self, LoadError> {
        keys.allow(&[KEYS, SAMPLE_KEYS, dress::KEYS, EDIT_KEYS])?;
        let placed_path = |key: &str| Ok::<_, LoadError>(keys.path(key)?.map(|path| (keys.place_of(key), path)));
        let splat = SplatSources {
            files: keys.paths("splat")?,
            alpha: keys.get("splat_alpha")?,
            over_rules: keys.get("rules")?.unwrap_or(false),
        };
        if splat.files.len() > limits::MATERIALS {
            return Err(keys.wrong("splat", &format!("at most {} files", limits::MATERIALS)));
        }
        Ok(Self {
            place,
            heightmap: placed_path("heightmap")?,
            settings: height_settings(keys)?,
            seed: keys.get::<i64>("seed")?.map(i64::cast_unsigned),
            scenery: keys.get("scenery")?.map(|wanted| (keys.place_of("scenery"), wanted)),
            detail: keys.get("detail")?,
            dress: Dress::parse(keys)?,
            splat: keys.has("splat").then(|| (keys.place_of("splat"), splat)),
            imagery: streamed::imagery(keys)?,
            weight_edits: placed_path("weight_edits")?,
            height_edits: placed_path("height_edits")?,
            scenery_decals: Edits::parse(keys, "_decals", images, DecalEntry::parse)?,
            scenery_roads: Edits::parse(keys, "_roads", images, RoadEntry::parse)?,
        })
    }
}

fn height_settings(keys: &Keys<'_>) -> Result<HeightSettings, LoadError> {
    let size = keys.get::<Pair<f64>>("size")?.map(|pair| pair.0);
    let allowed = limits::SMALLEST_WORLD..=limits::WORLD_SIZE;
    if size.is_some_and(|size| !size.iter().all(|side| allowed.contains(side))) {
        return Err(keys.wrong("size", &format!("from {} to {} m a side", allowed.start(), allowed.end())));
    }
    Ok(HeightSettings {
        size,
        height_range: keys.interval("height_range", (-limits::HEIGHT).into()..=limits::HEIGHT.into())?,
        encoding: keys.choice("encoding", Encoding::NAMES)?,
        samples: keys.get::<Pair<usize>>("samples")?.map(|pair| pair.0),
        sample_type: keys.choice("sample_type", SampleType::NAMES)?,
        byte_order: keys.choice("byte_order", ByteOrder::NAMES)?,
        channel: keys.get::<usize>("channel").map(|band| band.map(|band| band.to_string())).or(keys.get("channel"))?,
        nodata: keys.get("nodata")?,
        flip: keys.get("flip")?.unwrap_or(false),
    })
}
