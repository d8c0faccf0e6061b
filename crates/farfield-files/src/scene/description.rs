//! A scene as its text describes it, checked as far as that is possible without opening other files.

use farfield_model::limits;
use farfield_noise::math::Arithmetic;

use super::cover::CoverEntry;
use super::dress;
use super::images::Images;
use super::keys::{Keys, Piece};
use super::materials::MaterialEntry;
use super::source::{FIRST_VERSION, Source, VERSION};
use super::stamps::{DecalEntry, RoadEntry, ScatterEntry};
use super::streamed::Streamed;
use super::terrain::{self, TerrainEntry};
use crate::io::LoadError;

const KEYS: &[&str] =
    &["version", "terrain", "sun", "material", "image", "decal", "scatter", "road", "cover", "water", "globe", "panel"];

#[derive(Default)]
pub(super) struct Description {
    version: Option<i64>,
    pub(super) terrain: TerrainEntry,
    /// The piece of the text that holds `[terrain]`.
    pub(super) terrain_piece: Option<usize>,
    pub(super) sun: Option<[f32; 2]>,
    pub(super) materials: Vec<MaterialEntry>,
    pub(super) images: Images,
    pub(super) decals: Vec<DecalEntry>,
    pub(super) scatters: Vec<ScatterEntry>,
    pub(super) roads: Vec<RoadEntry>,
    pub(super) covers: Vec<CoverEntry>,
    pub(super) water_level: Option<Option<f32>>,
    pub(super) streamed: Streamed,
    decal_count: usize,
}

impl Description {
    pub(super) fn parse(source: &Source) -> Result<Self, LoadError> {
        let mut this = Self::default();
        for (index, range) in source.pieces().into_iter().enumerate() {
            let (piece, document) = (Piece::new(source, range.start), source.parse(range)?);
            let root = Keys::new(&piece, document.as_table(), None);
            check_root(&root)?;
            this.version = this.version.or(root.get("version")?);
            if let Some(table) = root.table("terrain")? {
                if this.terrain_piece.replace(index).is_some() {
                    return Err(root.error("terrain", "[terrain] is given twice; join the two"));
                }
                let merged = Keys::with_settings(Some(table), source);
                this.terrain = TerrainEntry::parse(&Keys::new(&piece, &merged, None), table.place, &mut this.images)?;
            }
            this.parse_others(&root)?;
        }
        if this.terrain_piece.is_none() {
            let (piece, settings) = (Piece::new(source, 0), Keys::with_settings(None, source));
            this.terrain =
                TerrainEntry::parse(&Keys::new(&piece, &settings, None), Default::default(), &mut this.images)?;
        }
        this.terrain.dress.sea_level = this.terrain.dress.sea_level.or(this.water_level);
        this.images.check_names(source)?;
        this.streamed.terrain = this.terrain.imagery.take();
        Ok(this)
    }

    pub(super) fn arithmetic(&self) -> Arithmetic {
        if self.version.unwrap_or(FIRST_VERSION) == FIRST_VERSION { Arithmetic::Platform } else { Arithmetic::Portable }
    }

    /// If the scene has globes or panels and says nothing of a terrain: the warnings for what would have needed one.
    pub(super) fn without_terrain(&self, source: &Source) -> Option<Vec<String>> {
        if self.streamed.prop_count() == 0 || self.terrain_piece.is_some() || !source.settings.is_empty() {
            return None;
        }
        let counts =
            [self.materials.len(), self.decals.len(), self.scatters.len(), self.roads.len(), self.covers.len()];
        let listed =
            ["material", "decal", "scatter", "road", "cover"].into_iter().zip(counts).filter(|(_, count)| *count > 0);
        let ignored = |(key, _)| format!("[[{key}]] is ignored, as the scene has no terrain; add [terrain]");
        let water =
            self.water_level.map(|_| "[water] is ignored, as the scene has no terrain; add [terrain]".to_owned());
        Some(listed.map(ignored).chain(water).collect())
    }

    fn parse_others(&mut self, root: &Keys<'_>) -> Result<(), LoadError> {
        if let Some(sun) = root.table("sun")? {
            sun.allow(&[&["azimuth", "elevation"]])?;
            let azimuth = sun.number("azimuth", -360.0..=360.0)?.unwrap_or(235.0);
            let elevation = sun.number("elevation", -90.0..=90.0)?.unwrap_or(28.0);
            if self.sun.replace([azimuth, elevation]).is_some() {
                return Err(root.error("sun", "[sun] is given twice; join the two"));
            }
        }
        for table in root.tables("material")? {
            if self.materials.len() == limits::MATERIALS {
                return Err(table.error("", format!("a scene may have {} materials; remove some", limits::MATERIALS)));
            }
            self.materials.push(MaterialEntry::parse(&table, self.materials.len())?);
        }
        if let Some(water) = root.table("water")? {
            water.allow(&[&["level"]])?;
            let level = dress::level(&water, "level")?.map_or_else(|| water.require("level", "50").map(Some), Ok)?;
            if self.water_level.replace(level).is_some() {
                return Err(root.error("water", "[water] is given twice; join the two"));
            }
        }
        for table in root.tables("cover")? {
            self.covers.push(CoverEntry::parse(&table, self.covers.len())?);
        }
        for table in root.tables("image")? {
            self.images.define(&table)?;
        }
        for table in root.tables("road")? {
            self.roads.push(RoadEntry::parse(&table, &["track"], &mut self.images)?);
        }
        for table in root.tables("decal")? {
            self.decals.push(DecalEntry::parse(&table, &[], &mut self.images)?);
            self.count_decals(&table, 1)?;
        }
        for table in root.tables("scatter")? {
            let entry = ScatterEntry::parse(&table, self.scatters.len(), &mut self.images)?;
            self.count_decals(&table, entry.scatter.count)?;
            self.scatters.push(entry);
        }
        self.streamed.parse_props(root)
    }

    fn count_decals(&mut self, table: &Keys<'_>, more: usize) -> Result<(), LoadError> {
        self.decal_count = self.decal_count.saturating_add(more);
        if self.decal_count > limits::DECALS {
            let (count, limit) = (self.decal_count, limits::DECALS);
            return Err(table.error("count", format!("this makes {count} decals, but the limit is {limit}; use fewer")));
        }
        Ok(())
    }
}

fn check_root(root: &Keys<'_>) -> Result<(), LoadError> {
    // First, since a later version may have keys that this one lacks.
    match root.get::<i64>("version")? {
        Some(version) if version > VERSION => {
            let cause = format!("the scene has version {version}, but this Farfield reads up to {VERSION}");
            return Err(root.error("version", format!("{cause}; update Farfield")));
        }
        Some(..=0) => return Err(root.wrong("version", &format!("from {FIRST_VERSION} to {VERSION}"))),
        _ => {}
    }
    if let Some(key) = terrain::KEYS
        .iter()
        .chain(terrain::SAMPLE_KEYS)
        .chain(dress::KEYS)
        .find(|key| root.has(key) && !KEYS.contains(key))
    {
        return Err(root.error(key, format!("`{key}` belongs in the [terrain] table; put that line above it")));
    }
    root.allow(&[KEYS])
}
