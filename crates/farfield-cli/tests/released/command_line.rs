//! Every command, flag and value of the release, and the JSON that it wrote.

use serde_json::{Value, json};

use crate::STORED;
use crate::support::{Folder, assert_failed};

/// What every command that draws takes, but for the camera's place and the shaders.
const VIEWER: &str = "--size 64x36 --fov 50 --start 1 --shading virtual --view albedo --sun=100,20 --filter bilinear \
    --compression bc --cache-tiles 9 --page-budget 5 --frames-in-flight 3 --prepass-divisor 2 --prefetch-frames 1 \
    --geometry-error 2 --subtexture-scale 3 --subtexture-reach 200 --world-size 256,128 --height-range=0,12 \
    --set flip=true --validate";

/// Checks that `found` has every key of the JSON that the release wrote, with a value of the same type.
#[track_caller]
fn assert_has_keys(found: &Value, released: &Value, at: &str) {
    assert_eq!(std::mem::discriminant(found), std::mem::discriminant(released), "{at} is {found}, and was {released}");
    for (key, value) in released.as_object().into_iter().flatten() {
        assert_has_keys(found.get(key).unwrap_or_else(|| panic!("{at}/{key} is gone")), value, &format!("{at}/{key}"));
    }
}

#[test]
fn render_and_bench_take_their_flags_and_write_their_figures() {
    let folder = Folder::new();
    let run = |arguments: &str| folder.run(&format!("{arguments} scene.toml {VIEWER}"));
    run("render --eye=0,30,30 --look=0,0,0 -o a.png --allow-missing --stats render.json");
    run("render --path walk --frames 2 --step 0.5 --live --out frames");
    run("bench --path teleport --frames 30 --json bench.json --chart a.svg");
    assert_eq!((folder.picture("a.png").dimensions(), folder.names("frames").len()), ((64, 36), 2));
    assert!(folder.read("a.svg").starts_with(b"<svg"));

    let mut released: Value = serde_json::from_str(include_str!("json/figures.json")).unwrap();
    // Which of the other passes run depends on the scene.
    released["pass_ms"] = json!({ "pages": 0, "prepass": 0, "shade": 0 });
    for figures in ["render.json", "bench.json"].map(|name| folder.json(name)) {
        assert_has_keys(&figures, &released, "");
        for setting in ["size", "shading", "filter", "compression", "cache_tiles", "page_budget"] {
            assert_eq!(figures[setting], released[setting]);
        }
    }
}

#[test]
fn info_says_what_it_said() {
    let folder = Folder::new();
    for (arguments, released) in [
        ("hills.png --world-size 128 --height-range=0,20 --set flip=true", include_str!("json/heightmap.json")),
        ("hills.toml", include_str!("json/scene.json")),
        ("planets.toml", include_str!("json/planets.json")),
        ("chart.dzi", include_str!("json/pyramid.json")),
    ] {
        let output = folder.command(&format!("info --json {arguments}")).current_dir(STORED).output().unwrap();
        let [found, released]: [Value; 2] =
            [&output.stdout[..], released.as_bytes()].map(|json| serde_json::from_slice(json).unwrap());
        assert_has_keys(&found, &released, arguments);
        // Words for people may change.
        for (key, value) in released.as_object().unwrap().iter().filter(|(key, _)| *key != "format") {
            assert_eq!(&found[key], value, "{key} of {arguments}");
        }
    }
}

#[test]
fn tile_takes_its_flags() {
    let folder = Folder::new();
    folder.run("tile hills.png hills.png a.dzi --format jpg --quality 70 --columns 2 --tile-size 32 --overlap 1");
    let info: Value = serde_json::from_str(&folder.run("info a.dzi --json")).unwrap();
    assert_eq!(json!(["width", "format", "tile_size", "overlap"].map(|key| &info[key])), json!([130, "jpg", 32, 1]));
    folder.run("tile hills.png b.dzi --format png");
    assert!(folder.path("b_files/0/0_0.png").exists());
}

/// These need a display, RenderDoc or a compiler, or differ only in the picture, and other tests run them. Here each
/// must get past the parser, as far as the scene that is not there.
#[test]
fn the_other_commands_flags_and_values_are_understood() {
    let folder = Folder::new();
    let window = "--frames 1 --no-overlay --no-vsync --renderdoc --device 0";
    let commands = [window.into(), format!("fly {window}"), "capture --out a.rdc".into(), "capture -o a.rdc".into()];
    let values = [
        ("shading", "virtual direct flat"),
        ("view", "lit albedo normal material level pages subtextures residency"),
        ("filter", "bilinear trilinear aniso"),
        ("compression", "none bc"),
        ("path", "tour still walk drive glide spin teleport overview"),
    ];
    let values = values.iter().flat_map(|(flag, all)| all.split(' ').map(move |it| format!("bench --{flag} {it}")));
    for arguments in commands.into_iter().map(|command| format!("{command} {VIEWER}")).chain(values) {
        let output = folder.command(&format!("{arguments} absent.toml")).output().unwrap();
        assert_failed(&output, 2, &["absent.toml"]);
        assert!(!String::from_utf8_lossy(&output.stderr).contains("--help"), "{arguments}");
    }
    folder.run("bench --shaders a --surface b --shader-debug-info --help");
    assert!(folder.run("--version").starts_with("farfield ") && folder.run("devices").starts_with("0: "));
}
