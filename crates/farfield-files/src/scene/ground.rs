//! A scene's heights, materials and weights, read or generated.

use std::path::PathBuf;

use farfield_generate::{DEFAULT_SEED, Generator, MATERIAL_NAMES};
use farfield_model::{Heightfield, Maps, Material, World, WorldError};
use farfield_noise::math::Arithmetic;

use super::builder::{Builder, Effort};
use super::dress::Whereabouts;
use super::source::Place;
use super::{materials, pictures};
use crate::io::LoadError;
use crate::mosaic::{Heightmap, add_detail, heightmap, is_coarse};

impl Builder<'_> {
    /// Files are read before anything is generated, so that a fault in one is reported at once.
    pub(super) fn ground(&mut self) -> Result<World, LoadError> {
        let (source, terrain, entries) = (self.source, &self.scene.terrain, &self.scene.materials);
        let refused = |error| source.error(terrain.place, error);
        let heights = terrain.heightmap.as_ref().map(|(place, paths)| self.read_heights(*place, paths)).transpose()?;
        self.open_imagery()?;
        (self.progress)("Preparing materials", 0.0);
        let pictures = materials::read(entries, source, &mut self.info)?;
        let count = if entries.is_empty() { MATERIAL_NAMES.len() } else { entries.len() };
        let splat = terrain.splat.as_ref().map(|(place, sources)| {
            sources.read(count, &mut self.info.warnings).map_err(|error| source.error_in_named_file(*place, error))
        });
        // A generated world's own weights are meant for the built-in materials.
        let splat = splat.transpose()?.or((!entries.is_empty() || self.dress.climate.is_some()).then_some(None));

        let mut world = self.generate_the_rest(heights).map_err(refused)?;
        let materials = match entries.is_empty() {
            true => self.usual_materials(&world),
            false => materials::build(entries, pictures, &world, self.dress.relief, self.scene.arithmetic(), source)?,
        };
        world.set_materials(materials).map_err(refused)?;
        if let Some(splat) = splat {
            world.set_splat(splat);
        }
        (self.progress)("Preparing materials", 1.0);
        Ok(world)
    }

    /// A world of the built-in materials, or of a stand-in if they are not needed.
    fn generate_the_rest(&mut self, heights: Option<Heightfield>) -> Result<World, WorldError> {
        let needs_builtin = self.info.has_scenery || materials::need_builtin(&self.scene.materials);
        let with_materials = |heights: Heightfield| {
            let materials = match needs_builtin && self.effort == Effort::Everything {
                true => self.generator().materials(&heights, self.cache.material_maps()),
                false => MATERIAL_NAMES.map(|name| Material::new(name, Maps::color([128; 3]))).into(),
            };
            World::new(heights, materials)
        };
        let world = match heights {
            Some(heights) => return with_materials(heights),
            None if needs_builtin && self.effort == Effort::Everything => {
                let (world, tour) = self.cache.world(&self.generator(), self.info.has_scenery, self.progress)?;
                self.tour = tour;
                world
            }
            None => with_materials(self.cache.heights(&self.generator(), self.progress)?)?,
        };
        self.describe(world.heights(), "generated".to_owned());
        Ok(world)
    }

    fn generator(&self) -> Generator {
        let terrain = &self.scene.terrain;
        let is_portable = self.scene.arithmetic() == Arithmetic::Portable;
        let mut generator = Generator::new(terrain.seed.unwrap_or(DEFAULT_SEED)).with_portable(is_portable);
        if let Some(size) = terrain.settings.size {
            generator = generator.with_size(size);
        }
        if let Some(range) = terrain.settings.height_range {
            generator = generator.with_height_range(range.map(|height| height as f32));
        }
        generator
    }

    fn describe(&mut self, heights: &Heightfield, format: String) {
        (self.info.size, self.info.height_range, self.info.format) = (heights.size(), heights.range(), format);
    }

    fn open_imagery(&mut self) -> Result<(), LoadError> {
        let (place, settings) = &self.scene.terrain.drape;
        let Some(imagery) = &mut self.info.streamed.terrain else { return Ok(()) };
        let notes = pictures::open(imagery, settings, &self.footprint);
        let notes = notes.map_err(|error| self.source.error_in_named_file(*place, error))?;
        self.info.warnings.extend(notes.warnings);
        self.info.assumed.extend(notes.guesses.iter().map(ToString::to_string));
        self.guesses.extend(notes.guesses);
        Ok(())
    }

    fn read_heights(&mut self, place: Place, paths: &[PathBuf]) -> Result<Heightfield, LoadError> {
        let (source, terrain) = (self.source, &self.scene.terrain);
        let (heightmap, path) = (heightmap::read(paths, &terrain.settings, self.progress), heightmap::name_of(paths));
        let Heightmap { heights, format, voids, mut notes, footprint } =
            heightmap.map_err(|error| source.error_in_named_file(place, error))?;
        self.describe(&heights, format);
        self.info.warnings.extend(notes.warnings.iter().map(|warning| format!("{}: {warning}", path.display())));
        let has_range =
            terrain.settings.height_range.is_some() || notes.guesses.iter().any(|guess| guess.key == "height_range");
        let whereabouts = Whereabouts { has_altitudes: !has_range, latitude: footprint.latitude().map(|it| it as f32) };
        self.footprint = footprint;
        self.dress.guess(&heights, whereabouts, source.is_dressed && terrain.splat.is_none(), &mut notes);
        let heights = self.dress.dig_sea_bed(heights).map_err(|error| source.error(place, error))?;
        self.info.assumed = notes.guesses.iter().map(ToString::to_string).collect();
        (self.info.voids, self.guesses) = (voids, notes.guesses);

        self.has_detail = terrain.detail.unwrap_or(!source.is_scene_file) && is_coarse(&heights);
        if !self.has_detail || self.effort == Effort::FilesOnly {
            return Ok(heights);
        }
        add_detail(&heights, terrain.seed.unwrap_or(0), self.progress).map_err(|fault| fault.in_file(&path))
    }
}
