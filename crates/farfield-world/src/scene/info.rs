use std::path::Path;

use super::build::{self, Built, Effort};
use super::description::Description;
use super::options::OpenOptions;
use super::source::Source;
use super::streamed::{Globe, Imagery, Panel, Streamed};
use crate::import::LoadError;

/// How a heightmap or scene file is understood.
///
/// It describes the heights as they were read, before generated detail and saved edits.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Info {
    is_scene: bool,
    format: String,
    size: [u32; 2],
    world_size: [f64; 2],
    height_range: [f32; 2],
    voids: u64,
    assumed: Vec<String>,
    warnings: Vec<String>,
    materials: usize,
    decals: usize,
    roads: usize,
    has_scenery: bool,
    has_terrain: bool,
    streamed: Streamed,
}

impl Info {
    /// Reads and checks all that [`Scene::open`](crate::Scene::open) would, but generates no materials or scenery.
    pub fn of(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self, LoadError> {
        let source = Source::open(path.as_ref(), options)?;
        let scene = Description::parse(&source)?;
        if let Some(warnings) = scene.without_terrain(&source) {
            return Ok(Self { is_scene: true, warnings, streamed: scene.streamed, ..Self::default() });
        }
        let Built { world, report, origin, .. } = build::build(source, &scene, Effort::FilesOnly, options.progress())?;
        Ok(Self {
            is_scene: origin.source.is_scene_file,
            format: report.format,
            size: report.size,
            world_size: world.heights().world_size(),
            height_range: report.height_range,
            voids: report.voids,
            assumed: report.assumed.iter().map(ToString::to_string).collect(),
            warnings: report.warnings,
            materials: report.listed_materials,
            decals: world.decal_count(),
            roads: world.roads().count(),
            has_scenery: origin.has_scenery,
            has_terrain: true,
            streamed: scene.streamed,
        })
    }

    /// Whether the file is a scene file, and not a bare heightmap.
    pub fn is_scene(&self) -> bool {
        self.is_scene
    }

    /// The heightmap's format in a few words, such as `PNG, 16-bit`, or `generated`.
    pub fn format(&self) -> &str {
        &self.format
    }

    /// Samples from west to east.
    pub fn width(&self) -> u32 {
        self.size[0]
    }

    /// Samples from north to south.
    pub fn height(&self) -> u32 {
        self.size[1]
    }

    /// The world's extent along X and Z, in metres.
    pub fn world_size(&self) -> [f64; 2] {
        self.world_size
    }

    /// The lowest sample, in metres.
    pub fn height_min(&self) -> f32 {
        self.height_range[0]
    }

    /// The highest sample, in metres.
    pub fn height_max(&self) -> f32 {
        self.height_range[1]
    }

    /// The number of missing samples, which were filled from their neighbours.
    pub fn voids(&self) -> u64 {
        self.voids
    }

    /// What was guessed, each as `key = value (reason)`. Setting that key overrides the guess.
    pub fn assumed(&self) -> &[String] {
        &self.assumed
    }

    /// What was ignored or looks wrong.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of materials that the scene lists. With none, it uses the built-in set.
    pub fn materials(&self) -> usize {
        self.materials
    }

    /// The number of decals, scattered ones included, without the built-in scenery.
    pub fn decals(&self) -> usize {
        self.decals
    }

    /// The number of roads, without the built-in scenery.
    pub fn roads(&self) -> usize {
        self.roads
    }

    /// Whether the built-in roads and decals are added.
    pub fn has_scenery(&self) -> bool {
        self.has_scenery
    }

    /// False for a scene of globes and panels alone, for which all that describes a terrain is zero or empty.
    pub fn has_terrain(&self) -> bool {
        self.has_terrain
    }

    /// The streamed image that colours the terrain, if any. Like those of globes and panels, it has not been opened.
    pub fn imagery(&self) -> Option<&Imagery> {
        self.streamed.terrain.as_ref()
    }

    /// The scene's globes.
    pub fn globes(&self) -> &[Globe] {
        &self.streamed.globes
    }

    /// The scene's panels.
    pub fn panels(&self) -> &[Panel] {
        &self.streamed.panels
    }
}
