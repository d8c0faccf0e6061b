use crate::support::{Folder, SCENE, assert_failed};

#[test]
fn bad_arguments_exit_2_and_write_nothing() {
    let folder = Folder::new();
    folder.write("broken.toml", "[terrain]\nsise = 4\n");
    let cases: &[(&str, &[&str])] = &[
        ("render absent.toml --out a.png", &["absent.toml"]),
        ("absent.toml", &["absent.toml"]),
        ("render broken.toml --out a.png", &["broken.toml", "size"]),
        ("render scene.toml", &["--out"]),
        ("render scene.toml --out nowhere/a.png", &["nowhere", "does not exist"]),
        ("render scene.toml --out a.jpg", &["a.jpg", "PNG"]),
        ("render hills.png --out ./hills.png", &["hills.png", "input"]),
        ("render scene.toml --out hills.png --frames 2", &["hills.png", "folder"]),
        ("render scene.toml --out a.png --size 0x10", &["--size", "1280x720"]),
        ("render scene.toml --out a.png --eye=0,NaN,0 --look=0,0,0", &["--eye"]),
        ("render scene.toml --out a.png --eye=1,2,3 --look=1,2,3", &["same point"]),
        ("render scene.toml --out a.png --eye=1,2,3", &["--look"]),
        ("render scene.toml --out a.png --fov 180", &["--fov"]),
        ("render scene.toml --out a.png --view wireframe", &["residency"]),
        ("render scene.toml --out a.png --cache-tiles 0", &["tiles"]),
        ("render scene.toml --out a.png --msaa 3", &["3 samples", "--msaa from: 1, ", "4"]),
        ("bench scene.toml --msaa 0", &["0 samples"]),
        ("render scene.toml --out a.png --page-budget 0", &["budget"]),
        ("render scene.toml --out a.png --device no-such-card", &["no-such-card", "Choose from"]),
        ("bench scene.toml --path stroll", &["stroll", "walk"]),
        ("bench scene.toml --frames 0", &["--frames"]),
        ("bench scene.toml --json scene.toml", &["scene.toml", "input"]),
        ("info hills.png --world-size -5", &["--world-size"]),
        ("info hills.png --set sise=4", &["size"]),
    ];
    for (arguments, words) in cases {
        assert_failed(&folder.command(arguments).output().unwrap(), 2, words);
    }
    assert_eq!(folder.names(""), ["broken.toml", "hills.png", "scene.toml"]);
    assert_eq!(folder.read("scene.toml"), SCENE.as_bytes());
}

#[test]
fn a_bad_path_file_is_named_with_its_fault() {
    let folder = Folder::new();
    let key = "[[key]]\nseconds = 1\neye = [0, 9, 0]\nlook = [0, 0, -9]\n";
    let cases = [
        ("version = 1".into(), "[[key]]"),
        (format!("version = 2\nlens = 4\n{key}"), "update"),
        (key.repeat(2), "number 2"),
        (key.replace("eye", "eyes"), "eyes"),
        (key.replace("[0, 9, 0]", "[0, nan, 0]"), "numbers"),
        (key.replace("[0, 9, 0]", "[0, 0, -9]"), "same point"),
        (format!("world_size = [0, 1]\n{key}"), "world_size"),
    ];
    for (text, fault) in cases {
        folder.write("path.toml", text);
        assert_failed(&folder.command("bench scene.toml --path path.toml").output().unwrap(), 2, &["path.toml", fault]);
    }
}

#[test]
fn a_missing_driver_exits_1_with_advice() {
    let folder = Folder::new();
    for arguments in ["devices", "render scene.toml --out a.png"] {
        let mut command = folder.command(arguments);
        command.env("VK_ICD_FILENAMES", "absent.json").env("VK_DRIVER_FILES", "absent.json");
        assert_failed(&command.output().unwrap(), 1, &["Vulkan", "Install"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_display_or_layer_exits_1_with_advice() {
    let folder = Folder::new();
    assert_failed(&folder.command("").output().unwrap(), 1, &["DISPLAY", "farfield render"]);
    let without_layers = |arguments: &str| {
        let mut command = folder.command(arguments);
        for variable in ["VK_LAYER_PATH", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_DATA_HOME", "XDG_DATA_DIRS"] {
            command.env(variable, folder.path("absent"));
        }
        command.output().unwrap()
    };
    assert_failed(&without_layers("render scene.toml --out a.png --validate"), 1, &["vulkan-validationlayers"]);
}
