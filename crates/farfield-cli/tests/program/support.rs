use std::path::PathBuf;
use std::process::{Command, Output};

use image::{ImageBuffer, Luma, RgbImage};
use tempfile::TempDir;

pub const SCENE: &str = r#"
[terrain]
heightmap = "hills.png"
size = 256
height_range = [0, 12]

[[material]]
name = "grass"
color = [60, 140, 50]
detile = false
"#;

/// The pure green of sharp ground under a black sky.
#[allow(dead_code, reason = "the other test programs use it")]
pub const SKYLINE: &str = "--view residency --eye=-3,11,5 --look=-3,11,-50";

/// The pixels of a `SKYLINE` that are part ground and part sky.
#[allow(dead_code, reason = "the other test programs use it")]
pub fn partly_covered(picture: &RgbImage) -> usize {
    picture.pixels().filter(|pixel| matches!(pixel.0, [0, 1..=254, 0])).count()
}

/// A folder to run in, holding `hills.png` and `scene.toml`.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        let hill =
            |x: u32, y: u32| Luma([(30_000.0 + 20_000.0 * (x as f32 / 9.0).sin() * (y as f32 / 7.0).cos()) as u16]);
        ImageBuffer::from_fn(65, 65, hill).save(folder.path("hills.png")).unwrap();
        folder.write("scene.toml", SCENE);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// The sorted names in one of its folders.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program with these arguments, which hold no spaces, and no display.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_farfield"));
        // Wine offers no validation layer, and no Vulkan without a display.
        let arguments = arguments.split_whitespace().filter(|&word| cfg!(not(windows)) || word != "--validate");
        command.args(arguments).current_dir(self.0.path());
        if cfg!(not(windows)) {
            command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        }
        command.env("FARFIELD_CACHE", "off");
        command
    }

    /// Runs it, which must succeed, and returns what it printed.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "`{arguments}` failed: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a command that draws, small and under validation.
    #[track_caller]
    pub fn draw(&self, arguments: &str) -> String {
        self.run(&format!("{arguments} --size 160x90 --cache-tiles 8 --validate"))
    }
}

/// Checks that a run ended with `status`, without a panic, and that its message holds all of `words`.
#[track_caller]
pub fn assert_failed(output: &Output, status: i32, words: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(!message.contains("panicked") && output.stdout.is_empty(), "{message}");
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} are not all in: {message}");
}

/// Checks two pictures of one streamed image. The order in which tiles arrive decides their places in the cache, and the
/// place decides how a texture coordinate is rounded: a few pixels may be one step apart.
#[track_caller]
pub fn assert_same_but_for_rounding(a: &RgbImage, b: &RgbImage) {
    assert_eq!(a.dimensions(), b.dimensions());
    let worst = a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
    let differing = a.pixels().zip(b.pixels()).filter(|(a, b)| a != b).count();
    assert!(worst <= 1 && differing * 100 <= a.pixels().len(), "{differing} pixels differ, by up to {worst}");
}

#[allow(dead_code, reason = "the other test programs use it")]
pub fn psnr(a: &RgbImage, b: &RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let squares: f64 = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / squares).log10()
}
