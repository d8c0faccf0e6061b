//! The folder in which generated worlds are kept.

use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use farfield_world::{Brush, OpenOptions, Scene, World};

use crate::support::{Folder, PLAIN, assert_has, options};

/// The scene `name`, or the built-in one, and whether its ground had to be generated.
fn open(folder: &Folder, name: Option<&str>, options: OpenOptions) -> (Scene, World, bool) {
    let generated = Arc::new(AtomicBool::new(false));
    let seen = generated.clone();
    let options = options.with_cache(folder.path("cache")).with_progress(move |stage, _| {
        seen.fetch_or(stage == "Raising mountains", Ordering::Relaxed);
    });
    let scene = name.map_or_else(|| Scene::builtin(&options), |name| Scene::open(folder.path(name), &options));
    let mut scene = scene.unwrap();
    let world = scene.take_world().unwrap();
    (scene, world, generated.load(Ordering::Relaxed))
}

/// Opens a scene of generated heights alone, which is one small file in the cache.
fn heights(folder: &Folder, settings: &[(&str, &str)]) -> (Vec<f32>, bool) {
    folder.write("plain.toml", format!("version = 2\n{PLAIN}"));
    let (_, world, generated) = open(folder, Some("plain.toml"), options(settings));
    (world.heights().samples().to_vec(), generated)
}

fn files(folder: &Folder) -> Vec<PathBuf> {
    folder.names("cache").iter().map(|name| folder.path("cache").join(name)).collect()
}

#[test]
fn a_kept_world_is_the_generated_one_and_saves_the_same() {
    let folder = Folder::with_hills();
    let edit_and_save = |(scene, mut world, generated): (Scene, World, bool), name: &str| {
        let (id, decal) = world.decals().nth(70_000).map(|(id, decal)| (id, *decal)).unwrap();
        world.set_decal(id, decal.with_rotation(5.0)).unwrap();
        world.remove_road(world.roads().map(|(id, _)| id).collect::<Vec<_>>()[3]).unwrap();
        world.sculpt(Brush::new([9.0, 9.0], 20.0), 3.0).unwrap();
        world.paint(Brush::new([9.0, 9.0], 20.0), 5, 1.0).unwrap();
        scene.save(&world, folder.write(&format!("{name}/a.toml"), "")).unwrap();
        (world, scene.tour().to_vec(), folder.text(&format!("{name}/a.toml")), generated)
    };
    let [(first, first_tour, first_text, true), (second, tour, text, false)] =
        ["first", "second"].map(|name| edit_and_save(open(&folder, None, OpenOptions::default()), name))
    else {
        panic!("the first start generates, and the second does not");
    };
    assert_eq!(
        (first.heights(), first.splat(), first.materials()),
        (second.heights(), second.splat(), second.materials())
    );
    assert!(first.decals().eq(second.decals()) && first.roads().eq(second.roads()));
    assert!(first.decal_images().eq(second.decal_images()));
    assert_eq!((first_tour, &first_text), (tour, &text));
    assert_has(&text, "version = 2");

    // A heightmap shares the materials, and so writes no file again.
    #[cfg(unix)]
    {
        let nodes =
            || files(&folder).into_iter().map(|path| std::os::unix::fs::MetadataExt::ino(&path.metadata().unwrap()));
        let before: Vec<u64> = nodes().collect();
        folder.write("hills.toml", crate::support::HILLS);
        let world = open(&folder, Some("hills.toml"), OpenOptions::default()).1;
        assert!(world.materials().iter().zip(first.materials()).all(|(a, b)| a.maps() == b.maps()));
        assert_eq!((nodes().collect::<Vec<_>>(), before.len()), (before, 3));
    }
}

#[test]
fn a_file_that_is_damaged_cut_off_or_of_another_seed_is_made_again() {
    let folder = Folder::new();
    let other = heights(&folder, &[("seed", "2")]).0;
    let foreign = fs::read(&files(&folder)[0]).unwrap();
    fs::remove_dir_all(folder.path("cache")).unwrap();
    let expected = heights(&folder, &[]).0;
    assert!(expected != other);

    let path = files(&folder).remove(0);
    let whole = fs::read(&path).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 8 * 4] ^= 1;
    for bytes in [flipped, whole[..whole.len() - 5].to_vec(), foreign, vec![0xff; 100]] {
        fs::write(&path, bytes).unwrap();
        assert!(heights(&folder, &[]) == (expected.clone(), true));
        assert!(fs::read(&path).unwrap() == whole && files(&folder).len() == 1);
    }
    assert!(heights(&folder, &[]) == (expected, false));
    assert!(heights(&folder, &[("size", "500")]).1);
}

#[test]
fn a_folder_that_cannot_be_made_is_done_without() {
    let folder = Folder::new();
    folder.write("cache", "in the way");
    assert!(heights(&folder, &[]).1);
    assert_eq!(folder.text("cache"), "in the way");
}

#[test]
fn the_files_used_longest_ago_make_room_and_others_are_left_alone() {
    let folder = Folder::new();
    for (name, days) in [("old.farfield-cache", 2), ("recent.farfield-cache", 1), ("yours.bin", 3)] {
        let file = File::create(folder.write(&format!("cache/{name}"), "")).unwrap();
        file.set_len(250 << 20).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400)).unwrap();
    }
    heights(&folder, &[]);
    assert_eq!(folder.names("cache")[1..], ["recent.farfield-cache", "yours.bin"]);
}
