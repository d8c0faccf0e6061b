//! From a description to a world. Rules, scenery and scatters see the ground as it was before any saved edits.

use std::path::PathBuf;

use super::description::Description;
use super::origin::Origin;
use super::patches::{self, Fingerprints};
use super::source::Source;
use crate::World;
use crate::generate::{DEFAULT_SEED, Waypoint};
use crate::import::heights::Guess;
use crate::import::{LoadError, Progress};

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
    pub(super) report: Report,
    pub(super) origin: Origin,
}

/// `ground` and `populate` add its steps.
pub(super) struct Builder<'a> {
    pub(super) source: &'a Source,
    pub(super) scene: &'a Description,
    pub(super) effort: Effort,
    pub(super) progress: Progress<'a>,
    pub(super) report: Report,
    pub(super) tour: Vec<Waypoint>,
    pub(super) has_scenery: bool,
    pub(super) has_detail: bool,
}

pub(super) fn build(
    mut source: Source,
    scene: &Description,
    effort: Effort,
    progress: Progress<'_>,
) -> Result<Built, LoadError> {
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
        Builder { source: &source, scene, effort, progress, report, tour, has_scenery, has_detail: false };

    let images = scene.images.read(&source, effort)?;
    let mut world = builder.ground()?;
    let images = scene.images.add(images, &mut world, &source, &mut builder.report.warnings)?;
    let stamps = builder.stamps(&mut world, &images)?;

    let heights = Fingerprints::of(world.heights());
    let splat = world.splat().map(|splat| (Fingerprints::of(splat), splat.is_over_rules()));
    builder.apply_patches(&mut world)?;

    let Builder { report, tour, has_detail, .. } = builder;
    // Stating `channel` or `nodata` would also switch off the file's own marks for missing samples.
    let guesses = report.assumed.iter().filter(|guess| !matches!(guess.key, "channel" | "nodata"));
    let guesses = guesses.filter_map(|guess| Some((guess.key.to_owned(), guess.value.parse().ok()?)));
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
        splat,
        is_generated: terrain.heightmap.is_none(),
        world_size: world.heights().world_size(),
        images: world.decal_images().map(|(_, maps)| maps.clone()).zip(images.refs).collect(),
        image_names: images.names,
        stamps,
        saved: Default::default(),
    };
    Ok(Built { world, tour, report, origin })
}

impl Builder<'_> {
    /// Patches of generated detail or weights fit only if those were made.
    fn apply_patches(&self, world: &mut World) -> Result<(), LoadError> {
        let (terrain, is_complete) = (&self.scene.terrain, self.effort == Effort::Everything);
        if let Some((place, path)) = terrain.height_edits.as_ref().filter(|_| is_complete || !self.has_detail) {
            patches::apply_heights(path, world).map_err(|error| self.source.error_in_named_file(*place, error))?;
        }
        if let Some((place, path)) = terrain.weight_edits.as_ref().filter(|_| is_complete || terrain.splat.is_some()) {
            patches::apply_weights(path, world).map_err(|error| self.source.error_in_named_file(*place, error))?;
        }
        Ok(())
    }
}
