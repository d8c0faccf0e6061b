use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml_edit::Value;

use super::description::Description;
use super::source::{Source, path_value};
use super::values::{self, ToValue};
use crate::io::{LoadError, Progress};

type Listener = dyn Fn(&str, f32) + Send + Sync;

/// How to open a scene. Its settings win over the scene's `[terrain]` table, and over what a heightmap says.
#[derive(Clone, Default)]
pub struct OpenOptions {
    pub(super) settings: Vec<(String, Value)>,
    pub(super) cache: Option<PathBuf>,
    pub(super) is_dressed: bool,
    progress: Option<Arc<Listener>>,
}

impl OpenOptions {
    /// Sets the world's extent along X and Z.
    pub fn with_world_size(self, metres: [f64; 2]) -> Self {
        self.with_value("size", metres.to_value())
    }

    /// Sets the heights that the full range of a heightmap's samples stands for.
    pub fn with_height_range(self, metres: [f32; 2]) -> Self {
        self.with_value("height_range", metres.to_value())
    }

    /// Drapes a picture or a pyramid on the terrain. It fails for a path that is not Unicode.
    pub fn with_imagery(self, path: impl AsRef<Path>) -> Result<Self, LoadError> {
        Ok(self.with_value("imagery", path_value(path.as_ref())?))
    }

    /// Has `progress` told the name of the stage and the share of it that is done, from any thread.
    pub fn with_progress(self, progress: impl Fn(&str, f32) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }

    /// Keeps generated ground, scenery and materials in `folder`, and reads them from there the next time.
    ///
    /// They take up to 512 MiB. They are written in the background, and dropping the [`Scene`](crate::Scene) waits for
    /// that. Whatever cannot be read or written there is simply generated. Without this call nothing is kept.
    pub fn with_cache(self, folder: impl Into<PathBuf>) -> Self {
        Self { cache: Some(folder.into()), ..self }
    }

    /// Gives the built-in world and bare heightmaps relief, cover, water and a horizon, and heightmaps a climate, as the
    /// program does. A scene file always has only what it asks for.
    pub fn with_dressing(self, is_dressed: bool) -> Self {
        Self { is_dressed, ..self }
    }

    /// Sets any key of the `[terrain]` table, as it would be typed on a command line.
    ///
    /// Quotes and brackets may be left out: `big`, `0,600` and `65x33` are all understood. Paths are relative to the
    /// working directory.
    pub fn with_setting(self, key: &str, value: &str) -> Result<Self, LoadError> {
        let key = key.trim().trim_start_matches("terrain.").replace('-', "_");
        let value = values::from_typed(&key, value.trim());
        Description::parse(&Source::builtin(vec![(key.clone(), value.clone())]))?;
        Ok(self.with_value(&key, value))
    }

    fn with_value(mut self, key: &str, value: Value) -> Self {
        self.settings.retain(|(other, _)| other != key);
        self.settings.push((key.to_owned(), value));
        self
    }

    pub(super) fn progress(&self) -> Progress<'_> {
        match &self.progress {
            Some(listener) => listener.as_ref(),
            None => &|_, _| {},
        }
    }
}

impl fmt::Debug for OpenOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.settings.iter().map(|(key, value)| (key, value.to_string()))).finish()
    }
}
