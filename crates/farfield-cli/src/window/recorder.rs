//! Records the camera for `--path`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use farfield::world::Heightfield;

use crate::output::unused_name;
use crate::paths::{self, Key, Pose, Track};

/// Playback is smooth between keys, so ten a second keep files small and lose nothing that shows.
const SECONDS_A_KEY: f64 = 0.1;

pub(super) struct Recorder {
    keys: Vec<Key>,
    seconds: f64,
}

impl Recorder {
    pub(super) fn start(pose: Pose) -> Self {
        Self { keys: vec![Key { seconds: 0.0, pose }], seconds: 0.0 }
    }

    pub(super) fn seconds(&self) -> f64 {
        self.seconds
    }

    pub(super) fn advance(&mut self, seconds: f64, pose: Pose) {
        self.seconds += seconds;
        if self.keys.last().is_none_or(|last| self.seconds >= last.seconds + SECONDS_A_KEY) {
            self.keys.push(Key { seconds: self.seconds, pose });
        }
    }

    /// Writes it, ending at `pose`, to a new file in the current folder.
    pub(super) fn save(&self, pose: Pose, ground: &Heightfield) -> Result<PathBuf> {
        let mut keys = self.keys.clone();
        keys.push(Key { seconds: self.seconds + SECONDS_A_KEY, pose });
        let path = unused_name("farfield-path", "toml");
        paths::save(&Track::new(keys).context("the recording is out of order")?, ground, &path)?;
        Ok(path)
    }
}
