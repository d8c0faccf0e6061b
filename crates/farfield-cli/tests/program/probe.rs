use serde_json::{Value, json};

use crate::support::{Folder, SCENE, assert_failed};

const SNOW: &str = "\n[[material]]\nname = 'snow'\ncolor = [250, 250, 250]\ndetile = false\n";

#[test]
fn probe_needs_no_driver_and_answers_for_each_place_up_to_the_very_edge() {
    let folder = Folder::new();
    image::RgbImage::from_fn(2, 1, |x, _| image::Rgb([[255, 0, 0], [64, 191, 0]][x as usize]))
        .save(folder.path("splat.png"))
        .unwrap();
    folder.write(
        "wet.toml",
        SCENE.replace("size = 256", "size = 256\nsplat = 'splat.png'") + SNOW + "[water]\nlevel = 6\n",
    );
    let mut command = folder.command("probe wet.toml --at=-128,-128 --at -72,-128 --at=128,128 --json");
    let output = command.env("VK_ICD_FILENAMES", "absent.json").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let places: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();

    // Samples 0 and 14 of the first row, and the last of all.
    assert_eq!(places.len(), 3);
    for (place, [column, row]) in places.iter().zip([[0.0f64, 0.0], [14.0, 0.0], [64.0, 64.0]]) {
        let height = 12.0 / 65_535.0 * (30_000.0 + 20_000.0 * (column / 9.0).sin() * (row / 7.0).cos());
        let [found, depth] = ["height", "water_depth"].map(|key| place[key].as_f64().unwrap());
        assert!((found - height).abs() < 1e-3 && (depth - (6.0 - height).max(0.0)).abs() < 1e-3, "{place}");
        assert_eq!(place["hole"], json!(false));
    }
    assert!((places[0]["normal"][0].as_f64().unwrap() + 0.101).abs() < 0.002, "{}", places[0]);
    assert_eq!(places[0]["materials"], json!([{ "name": "grass", "weight": 1.0 }]));
    let mixed = &places[2]["materials"];
    assert_eq!([&mixed[0]["name"], &mixed[1]["name"]], ["snow", "grass"]);
    assert!((mixed[0]["weight"].as_f64().unwrap() - 0.75).abs() < 0.005, "{mixed}");

    let words = folder.run("probe wet.toml --at=-128,0");
    assert!(words.contains("grass 100.0%") && words.contains("0.507 m deep"), "{words}");
}

#[test]
fn probe_names_a_bad_place_and_a_scene_with_no_ground() {
    let folder = Folder::new();
    folder.write("globe.toml", "[[globe]]\nplanet = 'ice'");
    for (arguments, words) in [
        ("scene.toml", &["--at"][..]),
        ("scene.toml --at=1,2,3", &["--at", "X,Z"]),
        ("scene.toml --at=0,NaN", &["--at", "X,Z"]),
        ("scene.toml --at=0,0 --at=129,0 --json", &["129,0", "±128"]),
        ("hills.png --world-size 50 --at=0,26", &["0,26", "±25"]),
        ("globe.toml --at=0,0", &["globe.toml", "no terrain"]),
        ("absent.toml --at=0,0", &["absent.toml"]),
    ] {
        assert_failed(&folder.command(&format!("probe {arguments}")).output().unwrap(), 2, words);
    }
}

#[test]
fn probe_finds_the_holes_of_a_mask_and_the_height_of_a_graded_road() {
    let folder = Folder::new();
    image::GrayImage::from_fn(2, 1, |x, _| image::Luma([255 * x as u8])).save(folder.path("mask.png")).unwrap();
    let road = "[[road]]\ncolor = [9, 9, 9]\npoints = [[-20, -128], [-20, 128]]\n";
    let scene = SCENE.replace("size = 256", "size = 256\nholes = 'mask.png'") + road;
    let probe = |text: String| -> Vec<Value> {
        folder.write("cave.toml", text);
        serde_json::from_str(&folder.run("probe cave.toml --at=-22,-40 --at=-18,-40 --at=1,0 --json")).unwrap()
    };
    let fall = |places: &[Value]| (places[0]["height"].as_f64().unwrap() - places[1]["height"].as_f64().unwrap()).abs();
    let (plain, graded) = (probe(scene.clone()), probe(scene + "grade = true\n"));
    assert_eq!(graded.iter().map(|place| &place["hole"]).collect::<Vec<_>>(), [false, false, true]);
    assert!(fall(&plain) > 0.3 && fall(&graded) < 0.01, "{plain:?} {graded:?}");
    assert!(folder.run("probe cave.toml --at=1,0").lines().any(|line| line.contains("Hole") && line.ends_with("yes")));
}
