//! Scenes, a camera path and a pyramid, as the release left them.

use std::path::Path;

use farfield::world::{OpenOptions, Scene, World};

use crate::STORED;
use crate::support::{Folder, psnr};

/// Draws the views of one file, and scores each against the release's picture.
fn check_pictures(file: &str) {
    let (folder, stored) = (Folder::new(), Path::new(STORED));
    let views = include_str!("stored/views.txt").lines().map(|line| line.split_once(' ').unwrap());
    let views: Vec<_> = views.filter(|(_, arguments)| arguments.starts_with(file)).collect();
    assert!(!views.is_empty());
    for (name, arguments) in views {
        let options =
            "--size 320x180 --msaa 1 --filter trilinear --compression none --geometry-error 1 --validate --out";
        let mut command = folder.command(&format!("render {arguments} {options}"));
        let output = command.arg(folder.path("found.png")).current_dir(stored).output().unwrap();
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        let expected = image::open(stored.join(format!("pictures/{name}.png"))).unwrap().into_rgb8();
        let score = psnr(&folder.picture("found.png"), &expected);
        println!("{name}: {score:.1} dB");
        assert!(score >= 36.0, "{name}");
    }
}

fn open(file: &str) -> Scene {
    let scene = Scene::open(Path::new(STORED).join(file), &OpenOptions::default()).unwrap();
    assert_eq!(scene.warnings(), [""; 0]);
    scene
}

/// A sum in which order counts too, so that whatever is lost, moved or swapped shows.
fn checksum(values: impl IntoIterator<Item = impl Into<f64>>) -> f64 {
    values.into_iter().zip((1..=7).cycle()).fold(0.0, |sum, (value, weight)| sum + value.into() * f64::from(weight))
}

/// All that a world holds, in a few lines. The pictures see only a part of it.
fn contents(world: &World) -> [String; 4] {
    let (heights, materials) = (world.heights(), world.materials().iter().map(|material| material.name()));
    let layers = world.splat().into_iter().flat_map(|splat| splat.layers());
    let decals = world.decals().flat_map(|(_, decal)| {
        let ([x, z], [width, length]) = (decal.position(), decal.size().map(f64::from));
        [
            x,
            z,
            width,
            length,
            decal.rotation().into(),
            decal.order().into(),
            decal.opacity().into(),
            decal.image().index() as f64,
        ]
    });
    let roads = world.roads().flat_map(|(_, road)| [road.points().as_flattened(), &[road.width().into()]].concat());
    [
        format!(
            "{} heights over {:?}: {:.0}",
            heights.samples().len(),
            heights.world_size(),
            checksum(heights.samples().iter().copied())
        ),
        format!("{:?}: {:.0}", materials.collect::<Vec<_>>(), checksum(layers.flatten().flatten().copied())),
        format!("{} decals of {} images: {:.0}", world.decal_count(), world.decal_images().len(), checksum(decals)),
        format!("{} roads: {:.0}", world.roads().count(), checksum(roads)),
    ]
}

#[test]
fn edits_to_the_built_in_world() {
    let released = [
        "4198401 heights over [8192.0, 8192.0]: 6456248101",
        r#"["grass", "dry grass", "heath", "soil", "gravel", "scree", "rock", "snow"]: 577164349"#,
        "155105 decals of 25 images: 509163324",
        "14 roads: 47226708",
    ];
    assert_eq!(contents(&open("valley.toml").take_world().unwrap()), released);
    check_pictures("valley.toml");
}

#[test]
fn edits_to_a_heightmap_and_a_scatter() {
    let released = [
        "16641 heights over [128.0, 128.0]: 803986",
        r#"["grass", "rock", "snow"]: 1938112"#,
        "295 decals of 4 images: 221005",
        "2 roads: 112",
    ];
    assert_eq!(contents(&open("hills.toml").take_world().unwrap()), released);
    check_pictures("hills.toml");
}

#[test]
fn generated_ground() {
    let released = [
        "4198401 heights over [4096.0, 4096.0]: 3645191595",
        r#"["dry grass", "soil", "scree", "rock", "snow"]: 0"#,
        "0 decals of 0 images: 0",
        "0 roads: 0",
    ];
    assert_eq!(contents(&open("rules.toml").take_world().unwrap()), released);
    check_pictures("rules.toml");
}

#[test]
fn generated_planets() {
    let scene = open("planets.toml");
    let radii: Vec<f64> = scene.globes().iter().map(|globe| globe.radius()).collect();
    assert_eq!((radii, scene.sun()), (vec![100.0, 30.0, 70.0, 55.0], Some([215.0, 25.0])));
    check_pictures("planets.toml");
}

#[test]
fn a_pyramid() {
    check_pictures("chart.dzi");
}
