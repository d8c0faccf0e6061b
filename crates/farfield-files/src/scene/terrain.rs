//! The `[terrain]` table.

use std::path::PathBuf;

use farfield_model::limits;

use super::dress::{self, Dress};
use super::images::Images;
use super::keys::Keys;
use super::source::Place;
use super::stamps::{DecalEntry, Edits, RoadEntry};
use super::streamed::{self, Imagery};
use super::values::{FromValue, Pair};
use crate::formats::{ByteOrder, Encoding, HeightSettings, SampleType, SplatSources, TileOrder};
use crate::geo::Crs;
use crate::io::LoadError;
use crate::mosaic::DrapeSettings;

pub(super) const KEYS: &[&str] = &[
    "heightmap",
    "size",
    "height_range",
    "seed",
    "scenery",
    "detail",
    "splat",
    "splat_alpha",
    "rules",
    "holes",
    "imagery",
    "imagery_bands",
    "imagery_range",
];
/// The keys that say how to read a heightmap's numbers.
pub(super) const SAMPLE_KEYS: &[&str] = &[
    "encoding",
    "samples",
    "sample_type",
    "byte_order",
    "channel",
    "nodata",
    "flip",
    "height_scale",
    "height_offset",
    "max_samples",
    "crop",
    "crs",
    "tile_order",
    "tile_overlap",
];
/// The keys that saving writes.
const EDIT_KEYS: &[&str] = &[
    "height_edits",
    "weight_edits",
    "hole_edits",
    "removed_decals",
    "changed_decals",
    "removed_roads",
    "changed_roads",
];

#[derive(Default)]
pub(super) struct TerrainEntry {
    pub(super) place: Place,
    /// One file, archive or folder, or a list of tiles.
    pub(super) heightmap: Option<(Place, Vec<PathBuf>)>,
    pub(super) settings: HeightSettings,
    pub(super) seed: Option<u64>,
    pub(super) scenery: Option<(Place, bool)>,
    pub(super) detail: Option<bool>,
    pub(super) dress: Dress,
    pub(super) splat: Option<(Place, SplatSources)>,
    pub(super) imagery: Option<Imagery>,
    pub(super) drape: (Place, DrapeSettings),
    pub(super) height_edits: Option<(Place, PathBuf)>,
    pub(super) weight_edits: Option<(Place, PathBuf)>,
    pub(super) holes: Option<(Place, PathBuf)>,
    pub(super) hole_edits: Option<(Place, PathBuf)>,
    pub(super) scenery_decals: Edits<DecalEntry>,
    pub(super) scenery_roads: Edits<RoadEntry>,
}

impl TerrainEntry {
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
        let tiles = keys.paths("heightmap")?;
        if keys.has("heightmap") && tiles.is_empty() {
            return Err(keys.wrong("heightmap", "a file, a folder or a list of files"));
        }
        Ok(Self {
            place,
            heightmap: keys.has("heightmap").then(|| (keys.place_of("heightmap"), tiles)),
            settings: height_settings(keys)?,
            seed: keys.get::<i64>("seed")?.map(i64::cast_unsigned),
            scenery: keys.get("scenery")?.map(|wanted| (keys.place_of("scenery"), wanted)),
            detail: keys.get("detail")?,
            dress: Dress::parse(keys)?,
            splat: keys.has("splat").then(|| (keys.place_of("splat"), splat)),
            imagery: streamed::imagery(keys)?,
            drape: (keys.place_of("imagery"), drape_settings(keys)?),
            weight_edits: placed_path("weight_edits")?,
            height_edits: placed_path("height_edits")?,
            holes: placed_path("holes")?,
            hole_edits: placed_path("hole_edits")?,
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
    let sides = format!("the most samples a side, from 2 to {}", limits::HEIGHT_SIDE);
    const CRS: &str = match cfg!(feature = "importers") {
        true => "a known code such as \"EPSG:25832\", a PROJ string, WKT, \"metres\", \"feet\" or \"degrees\"",
        false => "\"metres\" or \"feet\" in this build; for a coordinate system, turn on Farfield's `files` feature",
    };
    const CROP: &str = "[column, row, width, height] in samples from the north-west corner, and at least 2 x 2";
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
        height_scale: checked(keys, "height_scale", "a number other than 0", |scale: &f64| scale.is_normal())?,
        height_offset: checked(keys, "height_offset", "a number of metres", |offset: &f64| offset.is_finite())?,
        max_samples: checked(keys, "max_samples", &sides, |most| (2..=limits::HEIGHT_SIDE as usize).contains(most))?,
        crop: checked(keys, "crop", CROP, |crop: &[usize; 4]| crop[2].min(crop[3]) > 1)?,
        crs: keys
            .get::<String>("crs")?
            .map(|text| Crs::of_setting(&text).ok_or_else(|| keys.wrong("crs", CRS)))
            .transpose()?,
        tile_order: keys.choice("tile_order", TileOrder::NAMES)?,
        tile_overlap: keys.get("tile_overlap")?,
    })
}

fn drape_settings(keys: &Keys<'_>) -> Result<DrapeSettings, LoadError> {
    const BANDS: &str = "the bands of red, green and blue, counted from 1, such as [3, 2, 1]";
    const RANGE: &str = "the numbers of black and white, such as [0, 4095]";
    Ok(DrapeSettings {
        bands: checked(keys, "imagery_bands", BANDS, |bands: &[usize; 3]| !bands.contains(&0))?,
        range: checked(keys, "imagery_range", RANGE, |[black, white]: &[f64; 2]| (white - black).is_normal())?,
    })
}

/// A value that `is_right`. `expected` follows "must be".
fn checked<T: FromValue>(
    keys: &Keys<'_>,
    key: &str,
    expected: &str,
    is_right: impl Fn(&T) -> bool,
) -> Result<Option<T>, LoadError> {
    keys.get(key).ok().filter(|value| value.as_ref().is_none_or(is_right)).ok_or_else(|| keys.wrong(key, expected))
}
