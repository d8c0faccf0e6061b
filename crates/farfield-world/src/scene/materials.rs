//! The `[[material]]` tables.

use rayon::prelude::*;

use super::build::Effort;
use super::images::{MAP_KEYS, parse_maps};
use super::keys::Keys;
use super::placement::{self, Rules};
use super::source::{Place, Source};
use crate::import::maps::{MapSources, Surface};
use crate::import::{LoadError, file_name};
use crate::text::unknown;
use crate::{Heightfield, Maps, Material, generate};

pub(super) struct MaterialEntry {
    place: Place,
    name: String,
    sources: MapSources,
    tile_size: Option<f64>,
    detile: Option<bool>,
    metalness: Option<f32>,
    rules: Rules,
}

impl MaterialEntry {
    pub(super) fn parse(keys: &Keys<'_>, index: usize) -> Result<Self, LoadError> {
        keys.allow(&[&["name", "tile_size", "detile", "metalness"], MAP_KEYS, placement::KEYS])?;
        let (mut sources, name) = (parse_maps(keys)?, keys.get::<String>("name")?);
        if !sources.has_colour() {
            let missing =
                || keys.error("", "this material has no colour; give `folder`, `albedo`, `color` or `builtin`");
            sources.builtin = Some(name.clone().ok_or_else(missing)?);
        }
        let file = sources.folder.as_deref().or(sources.albedo.as_deref());
        let tile_size = keys.get::<f64>("tile_size")?;
        keys.number("tile_size", 0.01..=crate::limits::WORLD_SIZE as f32)?;
        Ok(Self {
            place: keys.place,
            name: name.or(file.map(file_name)).or(sources.builtin.clone()).unwrap_or(format!("material {}", index + 1)),
            sources,
            tile_size,
            detile: keys.get("detile")?,
            metalness: keys.number("metalness", 0.0..=1.0)?,
            rules: Rules::parse(keys)?,
        })
    }

    /// The words that hint at where it belongs.
    fn hints(&self) -> String {
        let file = self.sources.folder.as_deref().or(self.sources.albedo.as_deref());
        format!("{} {}", self.name, file.map(file_name).unwrap_or_default())
    }

    fn builtin<'a>(&self, set: &'a [Material], source: &Source) -> Result<Option<&'a Material>, LoadError> {
        let Some(name) = self.sources.builtin.as_ref().filter(|_| !set.is_empty()) else { return Ok(None) };
        set.iter().find(|material| material.name().eq_ignore_ascii_case(name)).map(Some).ok_or_else(|| {
            let cause = unknown("built-in material", name, &set.iter().map(Material::name).collect::<Vec<_>>());
            source.error(self.place, format!("{cause} (or give `folder`, `albedo` or `color`)"))
        })
    }
}

/// Whether the built-in materials are needed to make these.
pub(super) fn need_builtin(entries: &[MaterialEntry]) -> bool {
    entries.is_empty() || entries.iter().any(|entry| entry.sources.builtin.is_some())
}

/// Makes the materials. `generated` is the built-in set, if it was made already.
pub(super) fn build(
    entries: &[MaterialEntry],
    generated: Option<&[Material]>,
    heights: &Heightfield,
    (source, effort): (&Source, Effort),
    warnings: &mut Vec<String>,
) -> Result<Vec<Material>, LoadError> {
    let set = match generated {
        Some(set) => set.to_vec(),
        None if effort == Effort::Everything && need_builtin(entries) => generate::materials(heights),
        None => Vec::new(),
    };
    if entries.is_empty() {
        return Ok(if set.is_empty() { vec![Material::new("", Maps::color([0; 3])); 16] } else { set });
    }
    let read = |entry: &MaterialEntry| {
        let builtin = entry.builtin(&set, source)?;
        let stand_in = entry.sources.builtin.as_ref().map(|_| Maps::color([0; 3]));
        let surface = entry.sources.read(builtin.map(|material| material.maps().clone()).or(stand_in));
        Ok((builtin, surface.map_err(|error| source.error_in_named_file(entry.place, error))?))
    };
    let surfaces: Vec<Result<_, LoadError>> = entries.par_iter().map(read).collect();
    let inferred = placement::infer(&entries.iter().map(MaterialEntry::hints).collect::<Vec<_>>(), heights);

    let mut materials = Vec::new();
    for ((entry, surface), inferred) in entries.iter().zip(surfaces).zip(inferred) {
        let (builtin, Surface { maps, metalness, warning }) = surface?;
        warnings.extend(warning);
        let plain = Material::new(&entry.name, maps);
        let usual = builtin.unwrap_or(&plain);
        let tile_size = entry.tile_size.unwrap_or(usual.tile_size());
        let detile = entry.detile.unwrap_or(usual.detile() && !entry.sources.is_plain());
        let metalness = entry.metalness.or(metalness).unwrap_or(usual.metalness());
        let material = plain.with_tile_size(tile_size).with_detile(detile).with_metalness(metalness);
        let material = material.with_placement(entry.rules.placement(inferred));
        material.check().map_err(|error| source.error(entry.place, error))?;
        materials.push(material);
    }
    Ok(materials)
}
