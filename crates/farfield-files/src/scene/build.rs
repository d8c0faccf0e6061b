//! From a description to a world. Rules, scenery and scatters see the ground as it was before any saved edits or
//! graded roads.

use farfield_generate::{DEFAULT_SEED, Waypoint};
use farfield_model::World;

use super::builder::{Builder, Effort};
use super::description::Description;
use super::generated::Cache;
use super::info::Info;
use super::origin::Origin;
use super::patches::{self, Fingerprints};
use super::pictures;
use super::source::Source;
use crate::geo::Footprint;
use crate::io::{LoadError, Progress};

/// A scene without a terrain has only its `info`.
#[derive(Default)]
pub(super) struct Built {
    pub(super) info: Info,
    pub(super) world: Option<World>,
    pub(super) tour: Vec<Waypoint>,
    pub(super) origin: Option<Origin>,
}

pub(super) fn build(
    mut source: Source,
    scene: &Description,
    effort: Effort,
    progress: Progress<'_>,
    cache: &Cache,
) -> Result<Built, LoadError> {
    let mut info = Info { is_scene: source.is_scene_file, streamed: scene.streamed.clone(), ..Info::default() };
    info.warnings = pictures::open_on_props(&mut info.streamed, &source)?;
    if let Some(warnings) = scene.without_terrain(&source) {
        info.warnings.extend(warnings);
        return Ok(Built { info, ..Built::default() });
    }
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
    let info = Info { materials: scene.materials.len(), has_scenery, has_terrain: true, ..info };
    let (guesses, tour) = Default::default();
    let mut builder = Builder {
        source: &source,
        scene,
        effort,
        progress,
        cache,
        info,
        guesses,
        tour,
        has_detail: false,
        footprint: Footprint { is_terrain: true, ..Footprint::default() },
        dress: terrain.dress.clone(),
        roads_to_grade: Vec::new(),
    };

    let images = scene.images.read(&source, effort == Effort::Everything)?;
    let mask = builder.read_hole_mask()?;
    let mut world = builder.ground()?;
    let mask = builder.cut_holes(mask, &mut world)?;
    builder.dress(&mut world)?;
    let images = scene.images.add(images, &mut world, &source, &mut builder.info.warnings)?;
    let stamps = builder.stamps(&mut world, &images)?;

    let heights = Fingerprints::of(&world.ungraded_heights());
    let splat = world.splat().map(|splat| (Fingerprints::of(splat), splat.is_over_rules()));
    builder.apply_patches(&mut world)?;
    builder.grade_roads(&mut world)?;

    let Builder { mut info, guesses, tour, has_detail, dress, footprint, .. } = builder;
    (info.world_size, info.decals, info.roads) =
        (world.heights().world_size(), world.decal_count(), world.roads().count());
    // Stating `channel` or `nodata` would also switch off the file's own marks for missing samples, and `crs` a
    // later `.prj` file.
    let guesses = guesses.iter().filter(|guess| !matches!(guess.key, "channel" | "nodata" | "crs"));
    let guesses = guesses.filter_map(|guess| Some((guess.key.to_owned(), guess.value.parse().ok()?)));
    source.settings.extend(guesses);
    if let Some(climate) =
        dress.climate.filter(|_| source.is_dressed && source.settings.iter().all(|(key, _)| key != "climate"))
    {
        source.settings.push(("climate".to_owned(), climate.name().into()));
    }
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
        footprint,
        has_new_imagery: false,
        heights: Some((heights, world.heights().world_size())),
        mask,
        materials: world.materials().to_vec(),
        cover: world.cover().to_vec(),
        water: world.water(),
        sea_level: dress.sea_level.flatten(),
        has_horizon: world.has_horizon(),
        splat,
        is_generated: terrain.heightmap.is_none(),
        images: world.decal_images().map(|(_, maps)| maps.clone()).zip(images.refs).collect(),
        image_names: images.names,
        stamps,
        saved: Default::default(),
    };
    Ok(Built { info, world: Some(world), tour, origin: Some(origin) })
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
