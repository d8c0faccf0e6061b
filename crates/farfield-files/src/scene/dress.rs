//! Climate, relief, cover, water and horizon: what a scene asks for, or what the program gives a bare heightmap.

use farfield_generate::{Climate, dressing};
use farfield_model::{Heightfield, Material, Water, World, WorldError, limits};

use super::builder::{Builder, Effort};
use super::keys::Keys;
use super::sea;
use crate::io::{LoadError, Notes};

/// The keys of `[terrain]` that are read here.
pub(super) const KEYS: &[&str] =
    &["climate", "snow_line", "sea_level", "sea_bed", "relief", "cover", "river", "horizon"];

/// What those keys say.
#[derive(Debug, Clone, Default)]
pub(super) struct Dress {
    pub(super) climate: Option<Climate>,
    snow_line: Option<f32>,
    /// What the bed and the beach are made for. `Some(None)` says that there is no sea.
    pub(super) sea_level: Option<Option<f32>>,
    sea_bed: Option<bool>,
    pub(super) relief: bool,
    cover: bool,
    river: bool,
    horizon: bool,
}

/// What a heightmap says of where it is.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Whereabouts {
    /// Whether its heights count from the sea.
    pub(super) has_altitudes: bool,
    pub(super) latitude: Option<f32>,
}

/// A height, or the word "none".
pub(super) fn level(keys: &Keys<'_>, key: &str) -> Result<Option<Option<f32>>, LoadError> {
    match keys.value(key).and_then(|value| value.as_str()) {
        Some("none") => Ok(Some(None)),
        _ => Ok(keys.number(key, -limits::HEIGHT..=limits::HEIGHT)?.map(Some)),
    }
}

impl Dress {
    pub(super) fn parse(keys: &Keys<'_>) -> Result<Self, LoadError> {
        let switch = |key: &str| Ok::<_, LoadError>(keys.get(key)?.unwrap_or(false));
        Ok(Self {
            climate: keys.choice("climate", Climate::NAMES)?,
            snow_line: keys.number("snow_line", -limits::HEIGHT..=limits::HEIGHT)?,
            sea_level: level(keys, "sea_level")?,
            sea_bed: keys.get("sea_bed")?,
            relief: switch("relief")?,
            cover: switch("cover")?,
            river: switch("river")?,
            horizon: switch("horizon")?,
        })
    }

    /// Fills in what was not said. Unless `is_free`, that is only the snow line of a climate that was.
    pub(super) fn guess(&mut self, heights: &Heightfield, place: Whereabouts, is_free: bool, notes: &mut Notes) {
        if is_free && self.climate.is_none() && place.has_altitudes {
            let (climate, reason) = Climate::guess(heights, place.latitude);
            notes.guess_text("climate", self.climate.insert(climate).name(), reason);
        }
        // With no altitudes there is nothing to guess from.
        self.climate = self.climate.or(is_free.then_some(Climate::Temperate));
        if let (Some(climate), None, Some(degrees)) = (self.climate, self.snow_line, place.latitude) {
            let altitude = self.snow_line.insert(climate.snow_line(place.latitude));
            notes.guess("snow_line", altitude, format!("it is about so at a latitude of {degrees:.0} degrees"));
        }
        let may_have_sea = is_free && place.has_altitudes && self.climate != Some(Climate::Lunar);
        if may_have_sea && self.sea_level.is_none() && sea::has_coast(heights) {
            self.sea_level = Some(Some(0.0));
            notes.guess("sea_level", 0, "ground at or below 0 m reaches the edge; \"none\" leaves it dry");
        }
        let is_flat = self.sea_level.flatten().is_some_and(|level| sea::lacks_bed(heights, level));
        if may_have_sea && self.sea_bed.is_none() && is_flat {
            self.sea_bed = Some(true);
            notes.guess("sea_bed", true, "the file has no depths, so the sea deepens away from the shore");
        }
    }

    pub(super) fn dig_sea_bed(&self, heights: Heightfield) -> Result<Heightfield, WorldError> {
        match (self.sea_level.flatten(), self.sea_bed) {
            (Some(level), Some(true)) => sea::with_bed(&heights, level),
            _ => Ok(heights),
        }
    }
}

impl Builder<'_> {
    /// The materials of a scene that lists none.
    pub(super) fn usual_materials(&self, world: &World) -> Vec<Material> {
        let Dress { climate, snow_line, sea_level, relief, .. } = self.dress;
        let materials = match climate {
            Some(climate) => {
                let snow_line = snow_line.unwrap_or(climate.snow_line(None));
                let maps: Vec<_> = world.materials().iter().map(|material| material.maps().clone()).collect();
                climate.materials(world.heights(), snow_line, sea_level.flatten(), &maps)
            }
            None => world.materials().to_vec(),
        };
        let raised = |material: Material| {
            let metres = if relief { dressing::material_relief(material.name()) } else { 0.0 };
            material.with_relief(metres)
        };
        materials.into_iter().map(raised).collect()
    }

    /// Adds all but the climate to a world that has its materials, and no stamps but the built-in scenery.
    pub(super) fn dress(&mut self, world: &mut World) -> Result<(), LoadError> {
        let (source, scene, dress) = (self.source, self.scene, &self.dress);
        let refused = |error: WorldError| source.error(scene.terrain.place, error);
        if dress.climate.is_some() && !scene.materials.is_empty() {
            self.info.warnings.push("`climate` is ignored, because the scene lists its own materials".to_owned());
        }
        if self.info.has_scenery && self.effort == Effort::Everything {
            dress.relief.then(|| dressing::raise_scenery(world)).transpose().map_err(refused)?;
            dress.river.then(|| dressing::fill_river(world)).transpose().map_err(refused)?;
        }
        let usual = if dress.cover { dressing::usual_cover(world.materials()) } else { Vec::new() };
        let listed = scene.covers.iter().map(|entry| entry.cover(world.materials(), source));
        let cover = usual.into_iter().map(Ok).chain(listed).collect::<Result<_, _>>()?;
        world.set_cover(cover).map_err(refused)?;
        world.set_water(scene.water_level.or(dress.sea_level).flatten().map(Water::new)).map_err(refused)?;
        world.set_horizon(dress.horizon);
        Ok(())
    }
}
