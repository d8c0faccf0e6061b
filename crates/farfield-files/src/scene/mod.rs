//! Scene files. Text becomes a `Description`, that becomes a `World`, and `save` writes the differences back.

mod build;
mod builder;
mod cover;
mod description;
mod dress;
mod generated;
mod ground;
mod hole_edits;
mod holes;
mod images;
mod info;
mod keys;
mod materials;
mod options;
mod origin;
mod patches;
mod pictures;
mod placement;
mod populate;
mod save;
mod scatter;
mod sea;
mod source;
mod stamps;
mod streamed;
mod terrain;
mod values;

use std::fmt;
use std::path::Path;

use farfield_generate::Waypoint;
use farfield_model::World;

use self::build::Built;
use self::builder::Effort;
use self::description::Description;
use self::generated::Cache;
pub use self::info::Info;
pub use self::options::OpenOptions;
use self::origin::Origin;
use self::source::{Source, path_value};
pub use self::streamed::{Globe, Imagery, Panel};
use crate::io::{LoadError, Notes, SaveError};
use crate::mosaic::{DrapeSettings, heightmap};

/// A scene file, a bare heightmap or the built-in world, opened; or an [empty](Self::empty) scene to save a world with.
///
/// ```no_run
/// # use {farfield_files::{OpenOptions, Scene}, farfield_model::Brush};
/// let mut scene = Scene::open("alps.tif", &OpenOptions::default())?;
/// let mut world = scene.take_world().expect("a heightmap gives a terrain");
/// world.sculpt(Brush::new([0.0, 0.0], 200.0), 50.0)?;
/// scene.save(&world, "alps.toml")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Scene {
    built: Built,
    warnings: Vec<String>,
    sun: Option<[f32; 2]>,
    /// It may still be writing.
    _cache: Cache,
}

impl Scene {
    /// Opens a scene file or a heightmap, whichever the file's content shows it to be, or a folder of tiles.
    pub fn open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self, LoadError> {
        Self::from_source(Source::open(path.as_ref(), options.settings.clone())?.dressed(options.is_dressed), options)
    }

    /// Joins heightmaps into one terrain, by their georeference or by the numbers in their names.
    ///
    /// With a single path it does what [`open`](Self::open) does.
    pub fn open_tiles(paths: &[impl AsRef<Path>], options: &OpenOptions) -> Result<Self, LoadError> {
        match paths {
            [] => Err(LoadError::without_file("no tile is given; give at least one")),
            [only] => Self::open(only, options),
            [first, ..] => {
                let tiles = paths.iter().map(|path| path_value(path.as_ref())).collect::<Result<_, _>>()?;
                let source = Source::of_tiles(first.as_ref(), tiles, options.settings.clone());
                Self::from_source(source.dressed(options.is_dressed), options)
            }
        }
    }

    /// Generates the built-in world.
    pub fn builtin(options: &OpenOptions) -> Result<Self, LoadError> {
        Self::from_source(Source::builtin(options.settings.clone()).dressed(options.is_dressed), options)
    }

    /// A scene with no files and no world. Its [`save`](Self::save) writes all of any world, such as one built in code.
    ///
    /// Keep it to save again: a scene keeps a backup of any file that it replaces and did not write itself.
    pub fn empty() -> Self {
        let built = Built { origin: Some(Origin::empty()), ..Built::default() };
        Self { built, warnings: Vec::new(), sun: None, _cache: Cache::new(None) }
    }

    fn from_source(source: Source, options: &OpenOptions) -> Result<Self, LoadError> {
        let scene = Description::parse(&source)?;
        let cache = Cache::new(options.cache.clone());
        let built = build::build(source, &scene, Effort::Everything, options.progress(), &cache)?;
        let (info, heightmap) = (&built.info, scene.terrain.heightmap);
        let name = heightmap.map_or(String::new(), |(_, paths)| format!("{}: ", heightmap::name_of(&paths).display()));
        let about = |guess: &str| match info.imagery() {
            Some(Imagery::Picture(drape)) if guess.starts_with("imagery") => format!("{}: ", drape.path().display()),
            _ => name.clone(),
        };
        let assumed = info.assumed.iter().map(|guess| format!("{}assuming {guess}", about(guess)));
        let voids = (info.voids > 0).then(|| format!("{name}{} missing samples were filled", info.voids));
        let warnings = assumed.chain(voids).chain(info.warnings.clone()).collect();
        Ok(Self { built, warnings, sun: scene.sun, _cache: cache })
    }

    /// Hands over the terrain. There is none the second time, or if the scene has no terrain.
    pub fn take_world(&mut self) -> Option<World> {
        self.built.world.take()
    }

    /// What was guessed, repaired or ignored, in sentences for the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A flight through a generated world. It is empty for any other.
    pub fn tour(&self) -> &[Waypoint] {
        &self.built.tour
    }

    /// The sun's azimuth (clockwise from north) and elevation in degrees, if the scene places it.
    pub fn sun(&self) -> Option<[f32; 2]> {
        self.sun
    }

    /// The streamed image that colours the terrain, if any.
    pub fn imagery(&self) -> Option<&Imagery> {
        self.built.info.imagery()
    }

    /// What [`imagery`](Self::imagery) would be if the scene named this picture or pyramid, and the warnings for that.
    pub fn try_imagery(&self, path: impl AsRef<Path>) -> Result<(Imagery, Vec<String>), LoadError> {
        let (imagery, Notes { guesses, warnings }) = self.place_imagery(path.as_ref())?;
        let assumed = guesses.iter().map(|guess| format!("{}: assuming {guess}", path.as_ref().display()));
        Ok((imagery, assumed.chain(warnings).collect()))
    }

    /// Makes a picture or pyramid the terrain's [`imagery`](Self::imagery), which saving then keeps.
    pub fn set_imagery(&mut self, path: impl AsRef<Path>) -> Result<(), LoadError> {
        let ((imagery, _), value) = (self.place_imagery(path.as_ref())?, path_value(path.as_ref())?);
        if let Some(origin) = &mut self.built.origin {
            origin.source.settings.retain(|(key, _)| !key.starts_with("imagery"));
            origin.source.set_path("imagery", value);
            origin.has_new_imagery = true;
        }
        self.built.info.streamed.terrain = Some(imagery);
        Ok(())
    }

    fn place_imagery(&self, path: &Path) -> Result<(Imagery, Notes), LoadError> {
        let no_terrain = || LoadError::new(path, "the scene has no terrain to drape it on; open a heightmap first");
        let (origin, mut imagery) =
            (self.built.origin.as_ref().ok_or_else(no_terrain)?, Imagery::File(path.to_owned()));
        let notes = pictures::open(&mut imagery, &DrapeSettings::default(), &origin.footprint)?;
        Ok((imagery, notes))
    }

    /// The scene's globes. Their images have not been opened.
    pub fn globes(&self) -> &[Globe] {
        self.built.info.globes()
    }

    /// The scene's panels. Their images have not been opened.
    pub fn panels(&self) -> &[Panel] {
        self.built.info.panels()
    }

    /// Writes a scene file that opens as `world`, which must be the one that this scene gave, unless the scene is
    /// [empty](Self::empty).
    ///
    /// `path` must end in `.toml`, and may be the file that was opened. Sculpted heights, painted weights, holes and
    /// new pictures go into a folder beside it, named like it but ending in `.edits`. No source image is written to, and
    /// on an error any older scene at `path` still opens as before.
    pub fn save(&self, world: &World, path: impl AsRef<Path>) -> Result<(), SaveError> {
        let no_terrain = || SaveError::new(path.as_ref(), "the scene has no terrain, so no world came from it");
        save::save(self.built.origin.as_ref().ok_or_else(no_terrain)?, world, path.as_ref())
    }
}

impl Info {
    /// Reads and checks all that [`Scene::open`] would, but generates no materials or scenery.
    pub fn of(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self, LoadError> {
        let source = Source::open(path.as_ref(), options.settings.clone())?.dressed(options.is_dressed);
        let scene = Description::parse(&source)?;
        Ok(build::build(source, &scene, Effort::FilesOnly, options.progress(), &Cache::new(options.cache.clone()))?
            .info)
    }
}

impl fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Scene");
        let path = self.built.origin.as_ref().and_then(|origin| origin.source.path.as_ref());
        fields.field("path", &path).field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
