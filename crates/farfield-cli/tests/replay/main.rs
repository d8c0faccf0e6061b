//! Captures frames with RenderDoc, replays them, and finds the passes and the caches by name.

#![allow(dead_code, reason = "the helpers are shared with the other tests")]
#![cfg(target_os = "linux")]

#[path = "../program/support.rs"]
mod support;
#[path = "../program/xvfb.rs"]
mod xvfb;

use std::collections::BTreeMap;
use std::process::Command;

use serde::Deserialize;

use self::support::Folder;
use self::xvfb::Window;

#[derive(Debug, Deserialize)]
struct Replay {
    /// The draws, dispatches and copies under each path of labels.
    labels: BTreeMap<String, u32>,
    textures: BTreeMap<String, [u32; 2]>,
}

impl Replay {
    fn of(folder: &Folder, name: &str) -> Self {
        // The module is built for the system's Python, which need not be the first on the path.
        let mut python = Command::new("/usr/bin/python3");
        let output = python.args(["-c", include_str!("list.py")]).arg(folder.path(name)).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "cannot replay; is python3-renderdoc installed?\n{message}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    fn assert_passes(&self, passes: &[&str]) {
        for pass in passes {
            let found = self.labels.iter().any(|(path, &work)| path.rsplit('/').next() == Some(pass) && work > 0);
            assert!(found, "no work is labelled {pass:?}: {self:?}");
        }
    }
}

#[test]
fn a_capture_holds_the_labelled_passes_and_the_named_caches() {
    let folder = Folder::new();
    folder.run("capture scene.toml --out frame.rdc --size 160x90 --cache-tiles 6 --compression bc");
    assert_eq!(folder.names(""), ["frame.rdc", "hills.png", "scene.toml"]);
    let replay = Replay::of(&folder, "frame.rdc");
    replay.assert_passes(&["pages", "compress", "store", "prepass", "shade"]);
    for cache in ["farfield albedo cache", "farfield normal cache", "farfield material cache"] {
        assert_eq!(replay.textures.get(cache), Some(&[6 * 264; 2]), "{cache}: {replay:?}");
    }
    assert_eq!(replay.textures.get("farfield indirection"), Some(&[2048; 2]), "{replay:?}");
}

#[test]
fn the_capture_key_saves_the_window_s_frame() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "scene.toml --size 320x240 --renderdoc", 1);
    window.expect("key F12", "Saved farfield-capture.rdc");
    window.send("key ctrl+q");
    window.finish();
    Replay::of(&folder, "farfield-capture.rdc").assert_passes(&["prepass", "shade", "overlay"]);
}
