use super::streamed::{Globe, Imagery, Panel, Streamed};

/// How a heightmap or scene file is understood.
///
/// It describes the heights as they were read, before generated detail and saved edits.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Info {
    pub(super) is_scene: bool,
    pub(super) format: String,
    pub(super) size: [u32; 2],
    pub(super) world_size: [f64; 2],
    pub(super) height_range: [f32; 2],
    pub(super) voids: u64,
    pub(super) assumed: Vec<String>,
    pub(super) warnings: Vec<String>,
    pub(super) channels: Vec<String>,
    pub(super) materials: usize,
    pub(super) decals: usize,
    pub(super) roads: usize,
    pub(super) has_scenery: bool,
    pub(super) has_terrain: bool,
    pub(super) streamed: Streamed,
}

impl Info {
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

    /// For each of the materials' pictures that packs several maps, which channel became what.
    pub fn channels(&self) -> &[String] {
        &self.channels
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
