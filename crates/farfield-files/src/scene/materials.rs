//! The `[[material]]` tables.

use farfield_generate::{MATERIAL_NAMES, dressing};
use farfield_model::{Material, World, limits};
use farfield_noise::math::Arithmetic;
use rayon::prelude::*;

use super::images::{MAP_KEYS, parse_maps};
use super::info::Info;
use super::keys::Keys;
use super::placement::{self, Rules};
use super::source::{Place, Source};
use crate::formats::{MapSources, Pictures, Surface};
use crate::io::{LoadError, file_name, unknown};

pub(super) struct MaterialEntry {
    place: Place,
    name: String,
    sources: MapSources,
    tile_size: Option<f64>,
    detile: Option<bool>,
    metalness: Option<f32>,
    relief: Option<f32>,
    rules: Rules,
}

impl MaterialEntry {
    pub(super) fn parse(keys: &Keys<'_>, index: usize) -> Result<Self, LoadError> {
        keys.allow(&[&["name", "tile_size", "detile", "metalness", "relief"], MAP_KEYS, placement::KEYS])?;
        let (mut sources, name) = (parse_maps(keys)?, keys.get::<String>("name")?);
        if !sources.has_color() {
            let missing =
                || keys.error("", "this material has no colour; give `folder`, `albedo`, `color` or `builtin`");
            sources.builtin = Some(name.clone().ok_or_else(missing)?);
        }
        if let Some(wanted) = &mut sources.builtin {
            *wanted = wanted.to_lowercase().replace(['-', '_'], " ");
            if !MATERIAL_NAMES.contains(&wanted.as_str()) {
                let cause = unknown("built-in material", wanted, &MATERIAL_NAMES);
                return Err(keys.error("builtin", format!("{cause} (or give `folder`, `albedo` or `color`)")));
            }
        }
        let file = sources.folder.as_deref().or(sources.albedo.as_deref());
        let tile_size = keys.get::<f64>("tile_size")?;
        keys.number("tile_size", 0.01..=limits::WORLD_SIZE as f32)?;
        Ok(Self {
            place: keys.place,
            name: name.or(file.map(file_name)).or(sources.builtin.clone()).unwrap_or(format!("material {}", index + 1)),
            sources,
            tile_size,
            detile: keys.get("detile")?,
            metalness: keys.number("metalness", 0.0..=1.0)?,
            relief: keys.number("relief", 0.0..=limits::RELIEF)?,
            rules: Rules::parse(keys)?,
        })
    }

    /// The words that hint at where it belongs.
    fn hints(&self) -> String {
        let file = self.sources.folder.as_deref().or(self.sources.albedo.as_deref());
        format!("{} {}", self.name, file.map(file_name).unwrap_or_default())
    }
}

/// Whether the built-in materials are needed to make these.
pub(super) fn need_builtin(entries: &[MaterialEntry]) -> bool {
    entries.is_empty() || entries.iter().any(|entry| entry.sources.builtin.is_some())
}

/// Reads each material's files.
pub(super) fn read(entries: &[MaterialEntry], source: &Source, info: &mut Info) -> Result<Vec<Pictures>, LoadError> {
    let read =
        |entry: &MaterialEntry| entry.sources.read().map_err(|error| source.error_in_named_file(entry.place, error));
    let all: Vec<_> = entries.par_iter().map(read).collect();
    let mut all = all.into_iter().collect::<Result<Vec<_>, _>>()?;
    info.channels.extend(all.iter_mut().flat_map(|pictures| std::mem::take(&mut pictures.channels)));
    info.warnings.extend(all.iter_mut().filter_map(|pictures| pictures.warning.take()));
    Ok(all)
}

/// Makes the materials from what [`read`] gave, and from the built-in set that `world` has, with its relief if `is_raised`.
pub(super) fn build(
    entries: &[MaterialEntry],
    pictures: Vec<Pictures>,
    world: &World,
    is_raised: bool,
    arithmetic: Arithmetic,
    source: &Source,
) -> Result<Vec<Material>, LoadError> {
    let (builtin, heights) = (world.materials(), world.heights());
    let inferred = placement::infer(&entries.iter().map(MaterialEntry::hints).collect::<Vec<_>>(), heights, arithmetic);
    let mut materials = Vec::new();
    for ((entry, pictures), inferred) in entries.iter().zip(pictures).zip(inferred) {
        let builtin = builtin.iter().find(|material| Some(material.name()) == entry.sources.builtin.as_deref());
        let Surface { maps, metalness } =
            entry.sources.surface(pictures, builtin.map(|material| material.maps().clone()));
        let plain = Material::new(&entry.name, maps);
        let usual = builtin.unwrap_or(&plain);
        let tile_size = entry.tile_size.unwrap_or(usual.tile_size());
        let detile = entry.detile.unwrap_or(usual.detile() && !entry.sources.is_plain());
        let metalness = entry.metalness.or(metalness).unwrap_or(usual.metalness());
        let material = plain.with_tile_size(tile_size).with_detile(detile).with_metalness(metalness);
        let usual_relief = builtin.filter(|_| is_raised).map(|material| dressing::material_relief(material.name()));
        let material = material
            .with_relief(entry.relief.or(usual_relief).unwrap_or(0.0))
            .with_placement(entry.rules.placement(inferred));
        material.check().map_err(|error| source.error(entry.place, error))?;
        materials.push(material);
    }
    Ok(materials)
}
