//! `[[globe]]`, `[[panel]]` and `imagery`: where streamed images are, and what shows them. None is opened here.

use std::path::PathBuf;

use super::keys::Keys;
use crate::io::LoadError;
use crate::mosaic::Drape;

/// The most globes and panels in a scene.
const MOST_PROPS: usize = 4000;
const PLANETS: [&str; 4] = ["earthlike", "desert", "ice", "moon"];
const DEFAULT_RESOLUTION: u32 = 86_400;
const LARGEST_RESOLUTION: u32 = 262_144;
/// In metres, for positions and sizes.
const FARTHEST: f64 = 1e9;
const SMALLEST: f64 = 0.001;

/// Where a megatexture's pixels come from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Imagery {
    /// The path of a Deep Zoom pyramid's `.dzi` file.
    File(PathBuf),
    /// Its URL.
    Url(String),
    /// A photograph or map, which has to be resampled.
    Picture(Drape),
    /// A generated planet.
    #[non_exhaustive]
    Planet {
        /// `earthlike`, `desert`, `ice` or `moon`.
        kind: String,
        /// Which planet of that kind.
        seed: u64,
        /// Pixels around the equator.
        resolution: u32,
    },
}

/// A sphere that shows an equirectangular image.
#[derive(Debug, Clone, PartialEq)]
pub struct Globe {
    imagery: Imagery,
    center: [f64; 3],
    radius: f64,
    atmosphere: bool,
}

impl Globe {
    /// What it shows.
    pub fn imagery(&self) -> &Imagery {
        &self.imagery
    }

    /// Where it is.
    pub fn center(&self) -> [f64; 3] {
        self.center
    }

    /// In metres.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Whether it has air round it.
    pub fn has_atmosphere(&self) -> bool {
        self.atmosphere
    }
}

/// An upright rectangle that faces +Z and shows an image.
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    imagery: Imagery,
    center: [f64; 3],
    width: f64,
}

impl Panel {
    /// What it shows.
    pub fn imagery(&self) -> &Imagery {
        &self.imagery
    }

    /// Where it is.
    pub fn center(&self) -> [f64; 3] {
        self.center
    }

    /// In metres. Its height follows from the image's.
    pub fn width(&self) -> f64 {
        self.width
    }
}

/// All that a scene streams.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Streamed {
    pub(super) terrain: Option<Imagery>,
    pub(super) globes: Vec<Globe>,
    pub(super) panels: Vec<Panel>,
}

impl Streamed {
    pub(super) fn prop_count(&self) -> usize {
        self.globes.len() + self.panels.len()
    }

    pub(super) fn on_props(&mut self) -> impl Iterator<Item = &mut Imagery> {
        let panels = self.panels.iter_mut().map(|panel| &mut panel.imagery);
        self.globes.iter_mut().map(|globe| &mut globe.imagery).chain(panels)
    }

    pub(super) fn parse_props(&mut self, root: &Keys<'_>) -> Result<(), LoadError> {
        for table in root.tables("globe")? {
            table.allow(&[&["imagery", "planet", "seed", "resolution", "center", "radius", "atmosphere"]])?;
            let (imagery, center) = (globe_imagery(&table)?, center(&table)?);
            let atmosphere = table.get("atmosphere")?.unwrap_or(false);
            self.globes.push(Globe { imagery, center, radius: length(&table, "radius")?, atmosphere });
        }
        for table in root.tables("panel")? {
            table.allow(&[&["imagery", "center", "width"]])?;
            let missing = || table.error("imagery", "`imagery` is missing; add it, as in `imagery = \"scan.dzi\"`");
            let (imagery, center) = (imagery(&table)?.ok_or_else(missing)?, center(&table)?);
            self.panels.push(Panel { imagery, center, width: length(&table, "width")? });
        }
        if self.prop_count() > MOST_PROPS {
            return Err(root.error("", format!("a scene may have {MOST_PROPS} globes and panels; remove some")));
        }
        Ok(())
    }
}

pub(super) fn is_url(written: &str) -> bool {
    let is_scheme = |word: &str| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    written.split_once("://").is_some_and(|(scheme, _)| is_scheme(scheme))
}

/// The table's `imagery`, if it has any.
pub(super) fn imagery(table: &Keys<'_>) -> Result<Option<Imagery>, LoadError> {
    match table.get::<String>("imagery")? {
        Some(written) if is_url(&written) => Ok(Some(Imagery::Url(written))),
        _ => Ok(table.path("imagery")?.map(Imagery::File)),
    }
}

fn globe_imagery(table: &Keys<'_>) -> Result<Imagery, LoadError> {
    if let Some(imagery) = imagery(table)? {
        return match ["planet", "seed", "resolution"].into_iter().find(|key| table.has(key)) {
            Some(key) => Err(table.error(key, format!("`{key}` is for a generated planet; remove it or `imagery`"))),
            None => Ok(imagery),
        };
    }
    let Some(kind) = table.choice("planet", &PLANETS.map(|name| (name, name)))? else {
        return Err(
            table.error("", "the globe has no image; add `imagery = \"earth.dzi\"` or `planet = \"earthlike\"`")
        );
    };
    let resolution = table.get::<i64>("resolution")?.unwrap_or(DEFAULT_RESOLUTION.into());
    if !(2..=LARGEST_RESOLUTION.into()).contains(&resolution) {
        return Err(table.wrong("resolution", &format!("from 2 to {LARGEST_RESOLUTION} pixels")));
    }
    let seed = table.get::<i64>("seed")?.map_or(1, i64::cast_unsigned);
    Ok(Imagery::Planet { kind: kind.to_owned(), seed, resolution: resolution as u32 })
}

fn center(table: &Keys<'_>) -> Result<[f64; 3], LoadError> {
    let center = table.get::<Vec<f64>>("center")?.map_or(Some([0.0; 3]), |numbers| numbers.try_into().ok());
    let center = center.filter(|center| center.iter().all(|metres| metres.abs() <= FARTHEST));
    center.ok_or_else(|| table.wrong("center", &format!("[x, y, z], each within {FARTHEST} m of 0")))
}

fn length(table: &Keys<'_>, key: &str) -> Result<f64, LoadError> {
    let metres = Some(table.get(key)?.unwrap_or(100.0)).filter(|metres| (SMALLEST..=FARTHEST).contains(metres));
    metres.ok_or_else(|| table.wrong(key, &format!("from {SMALLEST} to {FARTHEST} m")))
}
