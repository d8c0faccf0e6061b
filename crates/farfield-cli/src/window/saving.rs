//! Where edits are saved.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use farfield::world::{Scene, World};

use crate::output::unused_name;

pub(super) struct Saver {
    /// A bare pyramid has none.
    pub(super) scene: Option<Scene>,
    /// The scene file that was opened, or last saved. Any other kind of source is never written to.
    file: Option<PathBuf>,
    /// What new files are named after.
    stem: String,
}

impl Saver {
    pub(super) fn new(scene: Option<Scene>, source: Option<&Path>) -> Self {
        let is_scene = |path: &&Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let stem =
            source.and_then(Path::file_stem).map_or("farfield".into(), |stem| stem.to_string_lossy().into_owned());
        Self { scene, file: source.filter(is_scene).map(Path::to_owned), stem }
    }

    /// Saves over the scene file, or to a new one in the current folder if there is none or it cannot be written.
    ///
    /// Returns what to tell the user.
    pub(super) fn save(&mut self, world: &World) -> Result<String> {
        let mut remark = String::new();
        if let Some(file) = &self.file {
            match self.write(world, file) {
                Ok(()) => return Ok(format!("Saved {}", file.display())),
                Err(error) => remark = format!(" instead, because {error}"),
            }
        }
        let file = self.save_as_new(world, "edited")?;
        Ok(format!("Saved {}{remark}", self.file.insert(file).display()))
    }

    /// Saves to a new file in the current folder, whose name ends in `suffix`.
    pub(super) fn save_as_new(&self, world: &World, suffix: &str) -> Result<PathBuf> {
        let file = unused_name(&format!("{}-{suffix}", self.stem), "toml");
        self.write(world, &file).map(|()| file)
    }

    fn write(&self, world: &World, file: &Path) -> Result<()> {
        self.scene.as_ref().context("there is no scene to save")?.save(world, file).map_err(|error| anyhow!("{error}"))
    }
}
