//! The `[[decal]]`, `[[scatter]]` and `[[road]]` tables.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use farfield_generate::Picture;
use farfield_model::{Area, Decal, Road, limits};

use super::images::{ImageIds, ImageIndex, Images, MAP_KEYS};
use super::keys::Keys;
use super::scatter::Scatter;
use super::source::Place;
use super::values::Pair;
use crate::io::LoadError;

const STYLE_KEYS: &[&str] = &["image", "tint", "opacity", "height_blend", "relief", "order"];
const SCATTER_KEYS: &[&str] = &["count", "seed", "scale", "area", "slopes", "heights", "removed", "changed"];

/// The keys that decals and roads have in common.
struct Style {
    image: ImageIndex,
    tint: [u8; 3],
    opacity: f32,
    height_blend: f32,
    relief: f32,
    order: i32,
}

impl Style {
    fn parse(keys: &Keys<'_>, images: &mut Images, default: Option<Picture>) -> Result<Self, LoadError> {
        Ok(Self {
            image: images.refer(keys, default)?,
            tint: keys.get("tint")?.unwrap_or([255; 3]),
            opacity: keys.number("opacity", 0.0..=1.0)?.unwrap_or(1.0),
            height_blend: keys.number("height_blend", 0.0..=1.0)?.unwrap_or(0.0),
            relief: keys.number("relief", -limits::RELIEF..=limits::RELIEF)?.unwrap_or(0.0),
            order: keys.get("order")?.unwrap_or(0),
        })
    }
}

macro_rules! styled {
    ($stamp:expr, $style:expr) => {
        $stamp
            .with_tint($style.tint)
            .with_opacity($style.opacity)
            .with_height_blend($style.height_blend)
            .with_relief($style.relief)
            .with_order($style.order)
    };
}

pub(super) struct DecalEntry {
    pub(super) place: Place,
    style: Style,
    position: [f64; 2],
    size: [f32; 2],
    rotation: f32,
}

impl DecalEntry {
    pub(super) fn parse(keys: &Keys<'_>, more_keys: &[&str], images: &mut Images) -> Result<Self, LoadError> {
        keys.allow(&[&["position", "size", "rotation"], MAP_KEYS, STYLE_KEYS, more_keys])?;
        Ok(Self { position: keys.require("position", "[10, -4]")?, ..Self::parse_unplaced(keys, images)? })
    }

    fn parse_unplaced(keys: &Keys<'_>, images: &mut Images) -> Result<Self, LoadError> {
        let style = Style::parse(keys, images, None)?;
        let size = match keys.get::<String>("builtin")?.as_deref().and_then(Picture::from_name) {
            Some(picture) if !keys.has("size") => picture.size(),
            _ if !keys.has("size") => [1.0; 2],
            _ => keys.require::<Pair<f32>>("size", "[2, 1]")?.0,
        };
        if !size.iter().all(|&side| (0.001..=limits::WORLD_SIZE).contains(&side.into())) {
            return Err(keys.wrong("size", &format!("from 0.001 to {} m a side", limits::WORLD_SIZE)));
        }
        let rotation = keys.number("rotation", -1e6..=1e6)?.unwrap_or(0.0);
        Ok(Self { place: keys.place, style, position: [0.0; 2], size, rotation })
    }

    pub(super) fn decal(&self, images: &ImageIds) -> Decal {
        styled!(Decal::new(images.get(self.style.image), self.position, self.size), self.style)
            .with_rotation(self.rotation)
    }
}

pub(super) struct ScatterEntry {
    pub(super) model: DecalEntry,
    pub(super) scatter: Scatter,
    pub(super) edits: Edits<DecalEntry>,
}

impl ScatterEntry {
    /// `earlier` counts the scatters before it, so that those without a seed do not fall on each other.
    pub(super) fn parse(keys: &Keys<'_>, earlier: usize, images: &mut Images) -> Result<Self, LoadError> {
        keys.allow(&[&["size", "rotation"], SCATTER_KEYS, MAP_KEYS, STYLE_KEYS])?;
        let model = DecalEntry::parse_unplaced(keys, images)?;
        let area = keys.get::<[[f64; 2]; 2]>("area")?;
        if area.is_some_and(|corners| corners.as_flattened().iter().any(|at| at.abs() > limits::WORLD_SIZE)) {
            return Err(keys.wrong("area", &format!("two corners within {} m of the origin", limits::WORLD_SIZE)));
        }
        let interval =
            |key, allowed| Ok::<_, LoadError>(keys.interval(key, allowed)?.map(|ends| ends.map(|end| end as f32)));
        let scatter = Scatter {
            count: keys.require("count", "1000")?,
            seed: keys.get::<i64>("seed")?.map_or(!(earlier as u64), i64::cast_unsigned),
            area: area.map(|[a, b]| Area::new(a, b)),
            scale: interval("scale", 0.001..=1000.0)?.unwrap_or([1.0; 2]),
            random_rotation: !keys.has("rotation"),
            slopes: interval("slopes", 0.0..=90.0)?,
            heights: interval("heights", f64::NEG_INFINITY..=f64::INFINITY)?,
        };
        Ok(Self { model, scatter, edits: Edits::parse(keys, "", images, DecalEntry::parse)? })
    }
}

pub(super) struct RoadEntry {
    pub(super) place: Place,
    style: Style,
    /// There are none if it has a `track`.
    pub(super) points: Vec<[f64; 2]>,
    pub(super) track: Option<(Place, PathBuf)>,
    pub(super) width: f32,
    verge: Option<f32>,
    repeat: Option<f32>,
    water_depth: f32,
    is_graded: bool,
}

impl RoadEntry {
    pub(super) const USUAL_WIDTH: f32 = 5.0;

    pub(super) fn parse(keys: &Keys<'_>, more_keys: &[&str], images: &mut Images) -> Result<Self, LoadError> {
        keys.allow(&[
            &["points", "width", "verge", "repeat", "water_depth", "grade"],
            MAP_KEYS,
            STYLE_KEYS,
            more_keys,
        ])?;
        let track = keys.path("track")?.map(|path| (keys.place_of("track"), path));
        if track.is_some() && keys.has("points") {
            return Err(keys.error("track", "`points` and `track` both give its course; remove one"));
        }
        let points: Vec<_> = if track.is_some() { Vec::new() } else { keys.require("points", "[[0, 0], [40, 10]]")? };
        if points.len() < 2 && track.is_none() {
            return Err(keys.wrong("points", "at least two points"));
        }
        Ok(Self {
            place: keys.place,
            style: Style::parse(keys, images, Some(Picture::GravelRoad))?,
            points,
            track,
            width: keys.number("width", 0.01..=10_000.0)?.unwrap_or(Self::USUAL_WIDTH),
            verge: keys.get("verge")?,
            repeat: keys.get("repeat")?,
            water_depth: keys.number("water_depth", 0.0..=limits::RELIEF)?.unwrap_or(0.0),
            is_graded: keys.get("grade")?.unwrap_or(false),
        })
    }

    pub(super) fn road(&self, points: Vec<[f64; 2]>, images: &ImageIds) -> Road {
        let road = Road::new(images.get(self.style.image), points, self.width);
        let (verge, repeat) = (self.verge.unwrap_or(road.verge()), self.repeat.unwrap_or(road.repeat()));
        let road = styled!(road, self.style).with_verge(verge).with_repeat(repeat);
        road.with_water_depth(self.water_depth).with_grade(self.is_graded)
    }
}

/// Saved changes to generated decals or roads, which are named by their place in the generated sequence.
pub(super) struct Edits<T> {
    removed: Vec<RangeInclusive<usize>>,
    pub(super) changed: BTreeMap<usize, T>,
}

impl<T> Default for Edits<T> {
    fn default() -> Self {
        Self { removed: Vec::new(), changed: BTreeMap::new() }
    }
}

impl<T> Edits<T> {
    /// Reads the keys `removed` and `changed`, each followed by `suffix`.
    pub(super) fn parse(
        keys: &Keys<'_>,
        suffix: &str,
        images: &mut Images,
        entry: impl Fn(&Keys<'_>, &[&str], &mut Images) -> Result<T, LoadError>,
    ) -> Result<Self, LoadError> {
        let mut edits = Self { removed: keys.get(&format!("removed{suffix}"))?.unwrap_or_default(), ..Self::default() };
        edits.removed.sort_by_key(|range| *range.start());
        for table in keys.tables(&format!("changed{suffix}"))? {
            let changed = entry(&table, &["index"], images)?;
            edits.changed.insert(table.require("index", "0")?, changed);
        }
        Ok(edits)
    }

    /// For each index in turn, whether it was removed.
    pub(super) fn removals(&self) -> impl Iterator<Item = bool> {
        let mut ranges = self.removed.iter().peekable();
        (0..).map(move |index| {
            while ranges.next_if(|range| *range.end() < index).is_some() {}
            ranges.peek().is_some_and(|range| range.contains(&index))
        })
    }

    /// Whether any edit names an index of `count` or more.
    pub(super) fn reach_past(&self, count: usize) -> bool {
        self.removed.iter().map(RangeInclusive::end).chain(self.changed.keys()).any(|&index| index >= count)
    }
}
