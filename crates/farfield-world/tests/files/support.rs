use std::fs;
use std::path::PathBuf;

use farfield_world::{Heightfield, Info, OpenOptions, Scene, World};
use tempfile::TempDir;

use crate::writers;

/// A plain material, which spares a test the making of the built-in ones.
pub(crate) const PLAIN: &str = "[[material]]\ncolor = [90, 120, 60]\n";
/// A 64 m terrain on the heightmap that [`Folder::with_hills`] writes.
pub(crate) const HILLS: &str = "[terrain]\nheightmap = \"hills.png\"\nsize = 64\nheight_range = [0, 20]\n";

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn with_hills() -> Self {
        let folder = Self::new();
        folder.write("hills.png", writers::grey16([65, 65], |x, y| (hills(x, y) * 65535.0) as u16));
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    pub(crate) fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn names(&self, inner: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(inner)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub(crate) fn open(&self, name: &str) -> (Scene, World) {
        let mut scene = Scene::open(self.path(name), &OpenOptions::default()).unwrap_or_else(|error| panic!("{error}"));
        let world = scene.take_world().unwrap();
        (scene, world)
    }

    /// Writes `scene.toml` and opens it.
    pub(crate) fn scene(&self, text: &str) -> (Scene, World) {
        self.write("scene.toml", text);
        self.open("scene.toml")
    }

    /// Why `text` is refused, without the folder's path.
    pub(crate) fn refusal(&self, text: impl AsRef<[u8]>) -> String {
        let error = Scene::open(self.write("scene.toml", text), &OpenOptions::default()).unwrap_err();
        error.to_string().replace(self.path("").to_str().unwrap(), "")
    }
}

pub(crate) fn options(settings: &[(&str, &str)]) -> OpenOptions {
    settings.iter().fold(OpenOptions::default(), |options, (key, value)| options.with_setting(key, value).unwrap())
}

/// How a heightmap is understood, and its heights.
pub(crate) fn read(name: &str, bytes: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> (Info, Heightfield) {
    let (folder, options) = (Folder::new(), options(settings));
    let info = Info::of(folder.write(name, bytes), &options).unwrap_or_else(|error| panic!("{error}"));
    let scene = folder.write("scene.toml", format!("[terrain]\nheightmap = '{name}'\n{PLAIN}"));
    (info, Scene::open(scene, &options).unwrap().take_world().unwrap().heights().clone())
}

/// Why a heightmap is refused. The message must name it.
pub(crate) fn refusal(name: &str, bytes: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> String {
    let message = Info::of(Folder::new().write(name, bytes), &options(settings)).expect_err(name).to_string();
    assert!(message.contains(name), "{message}");
    message
}

/// Smooth ground from 0 to 1 with no symmetry.
pub(crate) fn hills(x: usize, y: usize) -> f64 {
    let (x, y) = (x as f64, y as f64);
    0.5 + 0.3 * (x * 0.11 + 0.3).sin() * (y * 0.07).cos() + 0.19 * (x * 0.05 - y * 0.13).sin()
}

pub(crate) fn grid<T>([width, height]: [usize; 2], value: impl Fn(usize, usize) -> T) -> Vec<T> {
    (0..width * height).map(|index| value(index % width, index / width)).collect()
}

#[track_caller]
pub(crate) fn assert_heights(heights: &Heightfield, tolerance: f64, expected: impl Fn(usize, usize) -> f64) {
    let width = heights.size()[0] as usize;
    for (index, &found) in heights.samples().iter().enumerate() {
        let (x, y) = (index % width, index / width);
        assert!((f64::from(found) - expected(x, y)).abs() <= tolerance, "{found} at {x}, {y}, not {}", expected(x, y));
    }
}

#[track_caller]
pub(crate) fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

/// A small seeded generator.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.below(999_983) as f64 / 999_983.0
    }
}
