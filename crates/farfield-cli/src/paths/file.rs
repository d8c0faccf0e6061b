//! Recorded camera paths, as TOML. Every version must open in all later releases.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use farfield::world::internal::{line_of_key, parse_toml};
use farfield::world::{Heightfield, limits};
use farfield_host::bad_input;
use glam::{DVec2, DVec3, Vec3Swizzles};
use serde::Deserialize;

use super::pose::{Pose, height};
use super::track::{Key, Track};
use crate::output::write_whole;

const VERSION: u32 = 1;
/// The largest coordinate or time. It is far outside any world, yet leaves the arithmetic exact enough.
const LARGEST: f64 = 1e7;

#[derive(Deserialize)]
struct Versioned {
    version: Option<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(default, rename = "version")]
    _version: Option<u32>,
    world_size: Option<[f64; 2]>,
    #[serde(default)]
    above_ground: bool,
    #[serde(default)]
    key: Vec<KeyTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KeyTable {
    seconds: f64,
    eye: [f64; 3],
    look: [f64; 3],
}

/// A recorded path, checked but not yet fitted to a terrain.
#[derive(Debug, Clone)]
pub struct PathFile {
    track: Track,
    world_size: Option<DVec2>,
    above_ground: bool,
}

impl PathFile {
    /// Reads one.
    pub fn open(path: &Path) -> Result<Self> {
        let refuse = |index: Option<usize>, key: &str, cause: String| {
            let line = line_of_key(path, index.map(|index| ("key", index)), key).unwrap_or(1);
            bad_input(format!("{}, line {line}: {cause}", path.display()))
        };
        // The version comes first, so that a newer file is not blamed for keys that this release does not know.
        let version = parse_toml::<Versioned>(path).map_err(bad_input)?.version.unwrap_or(1);
        if !(1..=VERSION).contains(&version) {
            return Err(refuse(
                None,
                "version",
                format!("this Farfield reads paths up to version {VERSION}, not {version}; update it"),
            ));
        }
        let document: Document = parse_toml(path).map_err(bad_input)?;

        let sides = limits::SMALLEST_WORLD..=limits::WORLD_SIZE;
        if document.world_size.is_some_and(|size| !size.iter().all(|side| sides.contains(side))) {
            return Err(refuse(
                None,
                "world_size",
                format!("each side of `world_size` must be from 1 to {} metres", sides.end()),
            ));
        }
        let mut keys: Vec<Key> = Vec::new();
        for (index, table) in document.key.iter().enumerate() {
            let wrong = |(key, cause)| refuse(Some(index), key, format!("[[key]] number {}: {cause}", index + 1));
            keys.push(table.check(keys.last()).map_err(wrong)?);
        }
        let track = Track::new(keys)
            .ok_or_else(|| refuse(None, "key", "add a [[key]] with `seconds`, `eye` and `look`".into()))?;
        Ok(Self { track, world_size: document.world_size.map(DVec2::from_array), above_ground: document.above_ground })
    }

    /// The path over `ground`, scaled to fit if it was made for a world of another size.
    pub(super) fn track_over(&self, ground: &Heightfield) -> Track {
        let scale = self.world_size.map_or(1.0, |size| (DVec2::from_array(ground.world_size()) / size).min_element());
        let fit = |key: &Key| {
            let mut eye = key.pose.eye * DVec3::new(scale, 1.0, scale);
            if self.above_ground {
                eye.y += height(ground, eye.xz());
            }
            Key { pose: Pose { eye, look: key.pose.look + (eye - key.pose.eye) }, ..*key }
        };
        Track::new(self.track.keys().iter().map(fit).collect()).unwrap_or_else(|| self.track.clone())
    }
}

impl KeyTable {
    /// The error gives the key at fault too.
    fn check(&self, previous: Option<&Key>) -> Result<Key, (&'static str, String)> {
        let pose = Pose { eye: self.eye.into(), look: self.look.into() };
        let is_far = |point: &[f64; 3]| !point.iter().all(|value| value.abs() <= LARGEST);
        if is_far(&self.eye) || is_far(&self.look) {
            let key = if is_far(&self.eye) { "eye" } else { "look" };
            Err((key, format!("`eye` and `look` must hold numbers within ±{LARGEST} metres")))
        } else if pose.eye.distance(pose.look) < 1e-6 {
            Err(("look", "`look` is the same point as `eye`; give a point to look at".into()))
        } else if !(0.0..=LARGEST).contains(&self.seconds) {
            Err(("seconds", format!("`seconds` must be from 0 to {LARGEST}")))
        } else if previous.is_some_and(|previous| self.seconds < previous.seconds + 1e-6) {
            Err(("seconds", "`seconds` must be later than that of the key before".into()))
        } else {
            Ok(Key { seconds: self.seconds, pose })
        }
    }
}

/// Writes a track that was recorded over `ground`.
pub fn save(track: &Track, ground: &Heightfield, path: &Path) -> Result<()> {
    let mut text = format!("version = {VERSION}\nworld_size = {:?}\n", ground.world_size());
    for Key { seconds, pose } in track.keys() {
        // The look is put well ahead, so that rounding does not turn it.
        let (eye, look) = (pose.eye.to_array(), (pose.eye + pose.forward() * 100.0).to_array());
        write!(text, "\n[[key]]\nseconds = {seconds:.4}\neye = {eye:.4?}\nlook = {look:.4?}\n")?;
    }
    write_whole(path, text.as_bytes())
}
