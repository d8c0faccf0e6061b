//! The commands, flags and values that the release added, and the JSON that it wrote.

use serde_json::{Value, json};

use super::STORED;
use crate::support::{Folder, assert_failed};

const IMPORT: &str = "--climate arid --imagery hills.png --max-samples 17 --crop=1,2,33,33";
const RENDERER: &str = "--profile cpu --msaa 4 --page-time 50 --without relief,cover,water,horizon --cover-amount 0.5";

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// Checks that `found` has every key of the JSON that the release wrote, with a value of the same type.
#[track_caller]
fn assert_has_keys(found: &Value, released: &Value, at: &str) {
    assert_eq!(std::mem::discriminant(found), std::mem::discriminant(released), "{at} is {found}, and was {released}");
    for (key, value) in released.as_object().into_iter().flatten() {
        assert_has_keys(found.get(key).unwrap_or_else(|| panic!("{at}/{key} is gone")), value, &format!("{at}/{key}"));
    }
    for (index, value) in released.as_array().into_iter().flatten().enumerate() {
        assert_has_keys(&found[index], value, &format!("{at}/{index}"));
    }
}

#[test]
fn render_and_bench_take_their_flags_and_write_their_figures() {
    let folder = Folder::new();
    let bare = "hills.png --world-size 256 --height-range=0,12";
    folder.draw(&format!("render {bare} {IMPORT} {RENDERER} --eye=0,30,30 --look=0,0,0 -o a.png --stats render.json"));
    folder.draw(&format!("bench scene.toml {RENDERER} --path teleport --frames 30 --json bench.json"));

    let mut released = parse(include_str!("json/figures.json"));
    // Which of the other passes run depends on the scene.
    released["pass_ms"] = json!({ "pages": 0, "prepass": 0, "shade": 0 });
    for figures in ["render.json", "bench.json"].map(|name| folder.json(name)) {
        assert_has_keys(&figures, &released, "");
        for setting in ["size", "msaa", "shading", "filter", "compression", "cache_tiles", "page_budget", "page_time"] {
            assert_eq!(figures[setting], released[setting], "{setting}");
        }
    }
}

#[test]
fn info_says_what_it_said() {
    let folder = Folder::new();
    for (arguments, released) in [
        (&*format!("hills.png --world-size 128 --height-range=0,20 {IMPORT}"), include_str!("json/draped.json")),
        ("quarry.toml", include_str!("json/scene.json")),
    ] {
        let output = folder.command(&format!("info --json {arguments}")).current_dir(STORED).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let (found, released) = (parse(str::from_utf8(&output.stdout).unwrap()), parse(released));
        assert_has_keys(&found, &released, arguments);
        // Words for people may change.
        let is_words = |key: &str| ["format", "assumed", "warnings"].contains(&key);
        for (key, value) in released.as_object().unwrap().iter().filter(|(key, _)| !is_words(key)) {
            assert_eq!(&found[key], value, "{key} of {arguments}");
        }
    }
}

#[test]
fn probe_writes_its_keys() {
    let found = Folder::new().run("probe scene.toml --at=-3,4 --at 5,6 --json");
    assert_has_keys(&parse(&found), &parse(include_str!("json/probe.json")), "");
}

#[test]
fn tile_takes_bands_and_a_range() {
    let folder = Folder::new();
    let bands = image::ImageBuffer::from_pixel(32, 32, image::Rgb([0u16, 4000, 4000]));
    bands.save(folder.path("bands.tif")).unwrap();
    folder.run("tile bands.tif a.dzi --format png --bands 3,2,1 --range=0,4000");
    assert_eq!(folder.picture("a_files/5/0_0.png").get_pixel(9, 9).0, [255, 255, 0]);
}

/// Each must get past the parser, as far as the scene that is not there.
#[test]
fn the_other_commands_and_values_are_understood() {
    let folder = Folder::new();
    let viewers = ["", "fly", "capture -o a.rdc"].map(|command| format!("{command} {IMPORT} {RENDERER}"));
    let others = [format!("probe --at 0,0 {IMPORT}"), format!("bench --profile gpu {IMPORT}")];
    let climates = ["temperate", "alpine", "arid", "polar", "lunar"].map(|name| format!("info --climate {name}"));
    for arguments in viewers.into_iter().chain(others).chain(climates) {
        let output = folder.command(&format!("{arguments} absent.toml")).output().unwrap();
        assert_failed(&output, 2, &["absent.toml"]);
        assert!(!String::from_utf8_lossy(&output.stderr).contains("--help"), "{arguments}");
    }
}
