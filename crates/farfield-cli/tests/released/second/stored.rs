//! Scenes as the release left them.

use std::path::Path;

use farfield::world::{OpenOptions, Scene, World};

use super::STORED;
use crate::support::{Folder, psnr};

/// Runs the program among the stored files, with `last` after its arguments, and returns what it printed.
fn run(folder: &Folder, arguments: &str, last: Option<&Path>) -> Vec<u8> {
    let output = folder.command(arguments).args(last).current_dir(STORED).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Draws the views of one file, and scores each against the release's picture.
fn check_pictures(folder: &Folder, file: &str) {
    let views = include_str!("stored/views.txt").lines().map(|line| line.split_once(' ').unwrap());
    let views: Vec<_> = views.filter(|(_, arguments)| arguments.starts_with(file)).collect();
    assert!(!views.is_empty());
    for (name, arguments) in views {
        // A CPU driver made the pictures, and this release has other defaults on a GPU.
        let options = "--size 320x180 --profile cpu --filter trilinear --compression none --geometry-error 1";
        run(folder, &format!("render {arguments} {options} --validate --out"), Some(&folder.path("found.png")));
        let expected = image::open(format!("{STORED}/pictures/{name}.png")).unwrap().into_rgb8();
        let score = psnr(&folder.picture("found.png"), &expected);
        println!("{name}: {score:.1} dB");
        assert!(score >= 36.0, "{name}");
    }
}

/// Probes the places of one file, and compares with what the release said there.
fn check_places(folder: &Folder, file: &str) {
    let lines = include_str!("stored/places.txt").lines().filter_map(|line| line.strip_prefix(file));
    let places: Vec<Vec<f64>> =
        lines.map(|line| line.split_whitespace().map(|number| number.parse().unwrap()).collect()).collect();
    let at: String = places.iter().map(|place| format!(" --at={},{}", place[0], place[1])).collect();
    let found: Vec<serde_json::Value> =
        serde_json::from_slice(&run(folder, &format!("probe {file} --json{at}"), None)).unwrap();
    assert_eq!((found.len(), places.len()), (28, 28));
    for (found, released) in found.iter().zip(places) {
        let agrees = |key: &str, metres: f64| (found[key].as_f64().unwrap() - metres).abs() <= 0.01;
        assert!(agrees("height", released[2]) && agrees("water_depth", released[3]), "{found} was {released:?}");
        assert_eq!(found["hole"], released[4] == 1.0, "{released:?}");
    }
}

/// A sum in which order counts too, so that whatever is lost, moved or swapped shows.
fn checksum(values: impl IntoIterator<Item = impl Into<f64>>) -> f64 {
    values.into_iter().zip((1..=7).cycle()).fold(0.0, |sum, (value, weight)| sum + value.into() * f64::from(weight))
}

/// All that a world holds, in a few lines. The pictures see only a part of it, and no cover or water.
fn contents(file: &str) -> [String; 5] {
    let mut scene = Scene::open(Path::new(STORED).join(file), &OpenOptions::default()).unwrap();
    let world: World = scene.take_world().unwrap();
    let (heights, materials) = (world.heights().samples(), world.materials().iter().map(|material| material.name()));
    let weights = world.splat().into_iter().flat_map(|splat| splat.layers()).flatten().flatten().copied();
    let decals = world.decals().flat_map(|(_, decal)| {
        let ([x, z], [width, length]) = (decal.position(), decal.size().map(f64::from));
        [x, z, width, length, decal.rotation().into(), decal.relief().into(), decal.image().index() as f64]
    });
    let roads = world.roads().flat_map(|(_, road)| [road.points().as_flattened(), &[road.width().into()]].concat());
    [
        format!("{} heights: {:.0}", heights.len(), checksum(heights.iter().copied())),
        format!("{:?}: {:.0}", materials.collect::<Vec<_>>(), checksum(weights)),
        format!("{} decals: {:.0}", world.decal_count(), checksum(decals)),
        format!("{} roads: {:.0}", world.roads().count(), checksum(roads)),
        format!(
            "cover {:?}, water at {:?}, horizon {}",
            world.cover().iter().map(|cover| (cover.material(), cover.height(), cover.density())).collect::<Vec<_>>(),
            world.water().map(|water| water.level()),
            world.has_horizon()
        ),
    ]
}

#[test]
fn edits_to_the_built_in_world() {
    let released = [
        "4198401 heights: 6456245496",
        "[\"grass\", \"dry grass\", \"heath\", \"soil\", \"gravel\", \"scree\", \"rock\", \"snow\"]: 577164807",
        "155110 decals: 343791825",
        "14 roads: 47226077",
        "cover [(\"grass\", 0.45, 700.0), (\"dry grass\", 0.5, 500.0), (\"heath\", 0.42, 250.0), (\"grass\", 0.48, 12.0), (\"gravel\", 0.1, 2.0), (\"scree\", 0.3, 0.7), (\"soil\", 0.08, 2.0)], water at None, horizon true",
    ];
    assert_eq!(contents("meadow.toml"), released);
    let folder = Folder::new();
    check_places(&folder, "meadow.toml");
    check_pictures(&folder, "meadow.toml");
}

#[test]
fn a_heightmap_with_holes_grading_and_water() {
    let released = [
        "16641 heights: 796498",
        "[\"grass\", \"rock\", \"gravel\"]: 20495",
        "1 decals: 72",
        "3 roads: 1050",
        "cover [(\"grass\", 0.45, 700.0), (\"grass\", 1.2, 0.05)], water at Some(3.0), horizon true",
    ];
    assert_eq!(contents("quarry.toml"), released);
    let folder = Folder::new();
    check_places(&folder, "quarry.toml");
    check_pictures(&folder, "quarry.toml");
}

#[test]
fn generated_ground_in_a_climate() {
    let released = [
        "4198401 heights: 1646338281",
        "[\"sand\", \"red earth\", \"dry grass\", \"scree\", \"rock\", \"dark rock\", \"brown rock\", \"pale rock\", \"snow\"]: 0",
        "0 decals: 0",
        "0 roads: 0",
        "cover [], water at None, horizon false",
    ];
    assert_eq!(contents("mesa.toml"), released);
    check_pictures(&Folder::new(), "mesa.toml");
}
