//! From a description to a world. Rules, scenery and scatters see the ground as it was before any saved sculpting.

use std::path::PathBuf;

use super::description::Description;
use super::height_edits::{self, Fingerprints};
use super::images::ImageIds;
use super::materials;
use super::origin::{Family, Origin, Stamps, splat_fingerprint};
use super::source::{Place, Source};
use super::stamps::{DecalEntry, ScatterEntry};
use crate::generate::{DEFAULT_SEED, Generator, Waypoint};
use crate::import::heights::{self, Guess, Heightmap};
use crate::import::{LoadError, Progress};
use crate::{Decal, DecalId, Heightfield, World};

/// How much of a world to make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Everything,
    /// Every file is read and checked, but stand-ins take the place of generated materials, pictures and scenery.
    FilesOnly,
}

/// How the files were understood.
#[derive(Default)]
pub(super) struct Report {
    pub(super) heightmap: Option<PathBuf>,
    pub(super) format: String,
    pub(super) size: [u32; 2],
    pub(super) height_range: [f32; 2],
    pub(super) voids: u64,
    pub(super) assumed: Vec<Guess>,
    pub(super) warnings: Vec<String>,
    pub(super) listed_materials: usize,
}

pub(super) struct Built {
    pub(super) world: World,
    pub(super) tour: Vec<Waypoint>,
    pub(super) sun: Option<[f32; 2]>,
    pub(super) report: Report,
    pub(super) origin: Origin,
}

struct Builder<'a> {
    source: &'a Source,
    scene: &'a Description,
    effort: Effort,
    progress: Progress<'a>,
    report: Report,
    tour: Vec<Waypoint>,
    has_scenery: bool,
    has_detail: bool,
}

pub(super) fn build(mut source: Source, effort: Effort, progress: Progress<'_>) -> Result<Built, LoadError> {
    let scene = Description::parse(&source)?;
    let terrain = &scene.terrain;
    let has_scenery = match (terrain.scenery, &terrain.heightmap) {
        (Some((place, true)), Some(_)) => {
            return Err(
                source.error(place, "the built-in scenery needs generated heights; remove `scenery` or `heightmap`")
            );
        }
        (Some((_, wanted)), _) => wanted,
        (None, heightmap) => heightmap.is_none() && scene.materials.is_empty(),
    };
    let (report, tour) = (Report { listed_materials: scene.materials.len(), ..Report::default() }, Vec::new());
    let mut builder =
        Builder { source: &source, scene: &scene, effort, progress, report, tour, has_scenery, has_detail: false };

    // Files come before generating, so that a fault in one is reported at once.
    let images = scene.images.read(&source, effort)?;
    let mut world = builder.ground()?;
    let warnings = &mut builder.report.warnings;
    let (place, splat) = &terrain.splat;
    let splat = splat.read(world.materials().len(), warnings);
    world.set_splat(splat.map_err(|error| source.error_in_named_file(*place, error))?);
    let images = scene.images.add(images, &mut world, &source, warnings)?;
    let stamps = builder.stamps(&mut world, &images)?;

    let heights = Fingerprints::of(world.heights());
    if let Some((place, path)) =
        terrain.height_edits.as_ref().filter(|_| effort == Effort::Everything || !builder.has_detail)
    {
        height_edits::apply(path, &mut world).map_err(|error| source.error_in_named_file(*place, error))?;
    }

    let Builder { report, tour, has_detail, .. } = builder;
    let guesses = report.assumed.iter().filter_map(|guess| Some((guess.key.to_owned(), guess.value.parse().ok()?)));
    source.settings.extend(guesses);
    if has_detail && terrain.detail.is_none() {
        source.settings.push(("detail".to_owned(), true.into()));
    }
    if terrain.heightmap.is_none() && terrain.seed.is_none() && !source.is_scene_file {
        source.settings.push(("seed".to_owned(), DEFAULT_SEED.cast_signed().into()));
    }
    let origin = Origin {
        source,
        terrain_piece: scene.terrain_piece.unwrap_or(0),
        has_scenery,
        heights,
        materials: world.materials().to_vec(),
        splat: world.splat().map(splat_fingerprint),
        images: world.decal_images().map(|(_, maps)| maps.clone()).zip(images.refs).collect(),
        image_names: images.names,
        stamps,
        saved: Default::default(),
    };
    Ok(Built { world, tour, sun: scene.sun, report, origin })
}

impl Builder<'_> {
    /// Heights and materials, and the scenery if it is wanted.
    fn ground(&mut self) -> Result<World, LoadError> {
        let (source, terrain, entries) = (self.source, &self.scene.terrain, &self.scene.materials);
        let refused = |error| source.error(terrain.place, error);
        let context = (source, self.effort);
        let heights = if let Some((place, path)) = &terrain.heightmap {
            let heightmap = heights::read(path, &terrain.settings, self.progress);
            self.report.heightmap = Some(path.clone());
            self.take_heightmap(heightmap.map_err(|error| source.error_in_named_file(*place, error))?)?
        } else if self.effort == Effort::Everything && (self.has_scenery || materials::need_builtin(entries)) {
            let mut world;
            (world, self.tour) = self.generator().world(self.has_scenery, self.progress).map_err(refused)?.into_parts();
            self.describe(world.heights(), "generated".to_owned());
            let warnings = &mut self.report.warnings;
            let materials = materials::build(entries, Some(world.materials()), world.heights(), context, warnings)?;
            return world.set_materials(materials).map(|()| world).map_err(refused);
        } else {
            let heights = self.generator().heights(self.progress).map_err(refused)?;
            self.describe(&heights, "generated".to_owned());
            heights
        };
        (self.progress)("Preparing materials", 0.0);
        let materials = materials::build(entries, None, &heights, context, &mut self.report.warnings)?;
        (self.progress)("Preparing materials", 1.0);
        World::new(heights, materials).map_err(refused)
    }

    fn generator(&self) -> Generator {
        let terrain = &self.scene.terrain;
        let mut generator = Generator::new(terrain.seed.unwrap_or(DEFAULT_SEED));
        if let Some(size) = terrain.settings.size {
            generator = generator.with_size(size);
        }
        if let Some(range) = terrain.settings.height_range {
            generator = generator.with_height_range(range.map(|height| height as f32));
        }
        generator
    }

    fn describe(&mut self, heights: &Heightfield, format: String) {
        (self.report.size, self.report.height_range, self.report.format) = (heights.size(), heights.range(), format);
    }

    fn take_heightmap(&mut self, heightmap: Heightmap) -> Result<Heightfield, LoadError> {
        let Heightmap { heights, format, voids, notes } = heightmap;
        self.describe(&heights, format);
        let name = self.report.heightmap.clone().unwrap_or_default();
        self.report.warnings.extend(notes.warnings.iter().map(|warning| format!("{}: {warning}", name.display())));
        (self.report.voids, self.report.assumed) = (voids, notes.guesses);

        let terrain = &self.scene.terrain;
        self.has_detail = terrain.detail.unwrap_or(!self.source.is_scene_file) && heights::is_coarse(&heights);
        if !self.has_detail || self.effort == Effort::FilesOnly {
            return Ok(heights);
        }
        heights::add_detail(&heights, terrain.seed.unwrap_or(0), self.progress).map_err(|fault| fault.in_file(&name))
    }

    fn stamps(&mut self, world: &mut World, images: &ImageIds) -> Result<Stamps, LoadError> {
        let (source, scene) = (self.source, self.scene);
        let mut stamps = Stamps::default();
        self.edit_scenery(world, images, &mut stamps)?;
        for entry in &scene.roads {
            let road = entry.road(images);
            let id = world.add_road(road.clone()).map_err(|error| source.error(entry.place, error))?;
            stamps.roads.push((Some(id), road));
        }
        // Later ones lie on top, whichever kind of table they come from.
        let mut scatters = scene.scatters.iter().peekable();
        for entry in scene.decals.iter().map(Some).chain([None]) {
            while let Some(scatter) = scatters.next_if(|next| entry.is_none_or(|entry| next.model.place < entry.place))
            {
                stamps.scatters.push(self.scatter(scatter, world, images)?);
            }
            if let Some(entry) = entry {
                stamps
                    .decals
                    .push((Some(self.add_decal(world, entry.place, entry.decal(images))?), entry.decal(images)));
            }
        }
        Ok(stamps)
    }

    fn add_decal(&self, world: &mut World, place: Place, decal: Decal) -> Result<DecalId, LoadError> {
        world.add_decal(decal).map_err(|error| self.source.error(place, error))
    }

    fn scatter(
        &mut self,
        entry: &ScatterEntry,
        world: &mut World,
        images: &ImageIds,
    ) -> Result<Family<DecalId, Decal>, LoadError> {
        let (place, wanted) = (entry.model.place, entry.scatter.count);
        let copies = entry.scatter.place(entry.model.decal(images), world.heights());
        if copies.len() < wanted {
            let cause = format!("only {} of {wanted} decals found ground that suits", copies.len());
            self.warn(place, format!("{cause}; widen `slopes` or `heights`, or narrow `area`"));
        }
        if entry.edits.reach_past(copies.len()) {
            self.warn(place, "edits of copies that this scatter does not make are ignored");
        }
        let mut family = Vec::with_capacity(copies.len());
        for ((index, &copy), is_removed) in copies.iter().enumerate().zip(entry.edits.removals()) {
            if index % (1 << 16) == 0 {
                (self.progress)("Scattering decals", index as f32 / copies.len() as f32);
            }
            let changed = entry.edits.changed.get(&index);
            let (place, decal) = changed.map_or((place, copy), |entry: &DecalEntry| (entry.place, entry.decal(images)));
            family.push((if is_removed { None } else { Some(self.add_decal(world, place, decal)?) }, copy));
        }
        (self.progress)("Scattering decals", 1.0);
        Ok(family)
    }

    fn edit_scenery(&mut self, world: &mut World, images: &ImageIds, stamps: &mut Stamps) -> Result<(), LoadError> {
        let (source, terrain) = (self.source, &self.scene.terrain);
        stamps.scenery_decals = world.decals().map(|(id, decal)| (Some(id), *decal)).collect();
        stamps.scenery_roads = world.roads().map(|(id, road)| (Some(id), road.clone())).collect();
        let (decals, roads) = (&terrain.scenery_decals, &terrain.scenery_roads);
        for ((index, (id, _)), is_removed) in stamps.scenery_decals.iter_mut().enumerate().zip(decals.removals()) {
            if let Some(id) = id.take_if(|_| is_removed) {
                world.remove_decal(id).map_err(|error| source.error(terrain.place, error))?;
            } else if let (Some(id), Some(entry)) = (*id, decals.changed.get(&index)) {
                world.set_decal(id, entry.decal(images)).map_err(|error| source.error(entry.place, error))?;
            }
        }
        for ((index, (id, _)), is_removed) in stamps.scenery_roads.iter_mut().enumerate().zip(roads.removals()) {
            if let Some(id) = id.take_if(|_| is_removed) {
                world.remove_road(id).map_err(|error| source.error(terrain.place, error))?;
            } else if let (Some(id), Some(entry)) = (*id, roads.changed.get(&index)) {
                world.set_road(id, entry.road(images)).map_err(|error| source.error(entry.place, error))?;
            }
        }
        let is_stray = decals.reach_past(stamps.scenery_decals.len()) || roads.reach_past(stamps.scenery_roads.len());
        if is_stray && self.effort == Effort::Everything {
            self.warn(terrain.place, "edits of scenery that this world does not have are ignored");
        }
        Ok(())
    }

    fn warn(&mut self, place: Place, message: impl ToString) {
        self.report.warnings.push(self.source.error(place, message).to_string());
    }
}
