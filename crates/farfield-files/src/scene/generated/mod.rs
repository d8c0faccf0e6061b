//! Keeps what was generated in a folder, so that the next start only reads it.
//!
//! A [`Store`] holds files of checked parts, and `parts` turns maps and worlds into those. Whatever goes wrong with
//! either, the answer is generated again.

mod parts;

use std::path::PathBuf;

use farfield_generate::{Generator, MATERIAL_NAMES, Picture, Waypoint, draw_materials, draw_pictures};
use farfield_model::{Heightfield, Maps, World, WorldError};

use self::parts::Land;
use crate::io::{Progress, Store};

/// The generator's results. Dropping it waits until they are written.
pub(crate) struct Cache(Option<Store>);

impl Cache {
    /// With no folder, everything is generated and nothing is kept.
    pub(crate) fn new(folder: Option<PathBuf>) -> Self {
        Self(folder.map(Store::new))
    }

    /// The maps of the built-in materials, which all seeds share.
    pub(crate) fn material_maps(&self) -> Vec<Maps> {
        self.maps("materials", MATERIAL_NAMES.len(), draw_materials)
    }

    fn maps(&self, key: &str, count: usize, draw: fn() -> Vec<Maps>) -> Vec<Maps> {
        let Some(store) = &self.0 else { return draw() };
        store.read(key).and_then(parts::read_maps).filter(|maps| maps.len() == count).unwrap_or_else(|| {
            let maps = draw();
            let shared = maps.clone();
            store.write(key, move |out| parts::write_maps(&shared, out));
            maps
        })
    }

    /// What [`Generator::heights`] gives.
    pub(crate) fn heights(&self, generator: &Generator, progress: Progress<'_>) -> Result<Heightfield, WorldError> {
        let Some(store) = &self.0 else { return generator.heights(progress) };
        let key = format!("heights of {generator:?}");
        if let Some(heights) = store.read(&key).and_then(|parts| parts::read_heights(&parts)) {
            return Ok(heights);
        }
        let heights = generator.heights(progress)?;
        let parts = parts::of_heights(&heights);
        store.write(&key, move |out| parts.iter().try_for_each(|part| out(part)));
        Ok(heights)
    }

    /// What [`Generator::world`] gives.
    pub(crate) fn world(
        &self,
        generator: &Generator,
        scenery: bool,
        progress: Progress<'_>,
    ) -> Result<(World, Vec<Waypoint>), WorldError> {
        let Some(store) = &self.0 else { return Ok(generator.world(scenery, progress)?.into_parts()) };
        let key = format!("world of {generator:?}, scenery: {scenery}");
        let pictures = || scenery.then(|| self.maps("pictures", Picture::ALL.len(), draw_pictures));
        let draw = || rayon::join(|| self.material_maps(), pictures);
        let kept = store.read(&key).and_then(Land::read).and_then(|land| {
            let (materials, pictures) = draw();
            let materials = generator.materials(&land.heights, materials);
            land.into_world(materials, pictures.unwrap_or_default())
        });
        if let Some(kept) = kept {
            return Ok(kept);
        }
        let (world, tour) = generator.world_with(progress, draw)?.into_parts();
        let parts = parts::of_world(&world, &tour);
        store.write(&key, move |out| parts.iter().try_for_each(|part| out(part)));
        Ok((world, tour))
    }
}
