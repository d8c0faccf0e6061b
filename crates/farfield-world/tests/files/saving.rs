//! Saving: what opens afterwards is the world that was saved, and nothing else is harmed.

use std::fs;

use farfield_world::generate::Picture;
use farfield_world::{Bitmap, Brush, Decal, Maps, Material, OpenOptions, Placement, Road, Scene, SplatMap, World};

use crate::support::{Folder, HILLS, PLAIN, Random, assert_has, hills, options};
use crate::writers::{raw, rgba};

const STAMPS: &str = "
# The red mark.
[[decal]]
albedo = 'mark.png'   # drawn in a hurry
position = [1, 2]     # by the gate
size = 2.0

[[scatter]]
color = [9, 9, 9]
size = 0.3
count = 40

[[road]]
color = [80, 80, 80]
points = [[0, 0], [20, 5]]
verge = 1

[[decal]]
color = [0, 0, 200]
position = [-8, 3]
";

fn folder_with_scene() -> (Folder, Scene, World) {
    let folder = Folder::with_hills();
    folder.write("mark.png", rgba([2, 2], |x, _| [255, 0, 0, x as u8 * 255]));
    let (scene, world) = folder.scene(&format!("version = 1\n{HILLS}{}{STAMPS}", PLAIN.repeat(6)));
    (folder, scene, world)
}

/// Images are compared by content, since those that nothing uses any more are dropped and the rest renumbered.
#[track_caller]
pub(crate) fn assert_same(a: &World, b: &World) {
    assert!(a.heights() == b.heights() && a.splat() == b.splat(), "the ground differs");
    assert_eq!(a.materials(), b.materials());
    assert_eq!((a.decal_count(), a.roads().count()), (b.decal_count(), b.roads().count()));
    let alike: Vec<Vec<bool>> =
        a.decal_image_places().map(|a| b.decal_image_places().map(|b| a == b).collect()).collect();
    macro_rules! compare {
        ($all:ident: $($getter:ident),*) => {
            for ((_, a), (_, b)) in a.$all().zip(b.$all()) {
                assert!(alike[a.image().index()][b.image().index()], "the images of {a:?} and {b:?} differ");
                $(assert_eq!(a.$getter(), b.$getter());)*
            }
        };
    }
    compare!(decals: position, size, rotation, tint, opacity, height_blend, relief, order);
    compare!(roads: points, width, verge, repeat, tint, opacity, height_blend, relief, order, water_depth, is_graded);
}

pub(crate) fn edit_at_random(world: &mut World, random: &mut Random) {
    let at = [random.between(-32.0, 32.0), random.between(-32.0, 32.0)];
    let amount = random.between(0.1, 1.0) as f32;
    let image = world.decal_images().nth(random.below(world.decal_images().len())).unwrap().0;
    let decal = world.decals().nth(random.below(world.decal_count().max(1))).map(|(id, decal)| (id, *decal));
    let road = world.roads().nth(random.below(2)).map(|(id, _)| id);
    let new_decal =
        Decal::new(image, at, [amount, 1.0]).with_rotation(amount * 99.0).with_opacity(amount).with_order(3);
    let new_road = Road::new(image, vec![at, [40.0, 40.0]], amount * 9.0).with_tint([1, 2, 3]).with_grade(amount > 0.4);
    let brush = Brush::new(at, (amount * 20.0).into());
    match at[0] {
        ..-24.0 => world.cut_hole(brush).unwrap(),
        -24.0..-16.0 => world.fill_hole(brush).unwrap(),
        _ => {}
    }
    match (random.below(10), decal, road) {
        (0, ..) => world.sculpt(Brush::new(at, 6.0), amount * 50.0).unwrap(),
        (1, ..) => world.paint(Brush::new(at, 6.0), random.below(6), amount).unwrap(),
        (2, Some((id, _)), _) => drop(world.remove_decal(id).unwrap()),
        (3, Some((id, old)), _) => world.set_decal(id, old.with_position(at)).unwrap(),
        (4, Some((id, _)), _) => world.set_decal(id, new_decal).unwrap(),
        (5, _, Some(id)) => world.set_road(id, new_road).unwrap(),
        (6, _, Some(id)) => drop(world.remove_road(id).unwrap()),
        (5 | 6, ..) => drop(world.add_road(new_road).unwrap()),
        (7, ..) => {
            let albedo = Bitmap::rgba(2, 1, (0..8).map(|_| random.below(256) as u8).collect()).unwrap();
            world.add_decal_image(Maps::new(albedo).with_roughness(Bitmap::grey(1, 1, vec![7]).unwrap())).unwrap();
        }
        _ => drop(world.add_decal(new_decal).unwrap()),
    }
}

#[test]
fn any_edits_survive_repeated_saving_and_reopening_in_any_folder() {
    for seed in 0..12 {
        let (folder, mut scene, mut world) = folder_with_scene();
        fs::create_dir(folder.path("other")).unwrap();
        let sources = ["hills.png", "mark.png"].map(|name| fs::read(folder.path(name)).unwrap());
        let mut random = Random(seed);
        for _ in 0..8 {
            (0..8).for_each(|_| edit_at_random(&mut world, &mut random));
            let name = ["scene.toml", "copy.toml", "other/scene.toml"][random.below(3)];
            scene.save(&world, folder.path(name)).unwrap();
            let reopened = folder.open(name);
            assert_same(&world, &reopened.1);
            if random.below(2) == 0 {
                (scene, world) = reopened;
            }
        }
        assert_eq!(sources, ["hills.png", "mark.png"].map(|name| fs::read(folder.path(name)).unwrap()));
    }
}

#[test]
fn saving_changes_only_what_was_edited_and_keeps_comments() {
    let (folder, scene, mut world) = folder_with_scene();
    let before = folder.text("scene.toml");
    scene.save(&world, folder.path("scene.toml")).unwrap();
    assert_eq!((folder.text("scene.toml"), folder.names("").len()), (before.clone(), 3));

    let decals: Vec<_> = world.decals().map(|(id, decal)| (id, *decal)).collect();
    world.set_decal(decals[0].0, decals[0].1.with_position([3.5, 2.0])).unwrap();
    [3, 4, 5, 9].into_iter().for_each(|index| drop(world.remove_decal(decals[index].0)));
    scene.save(&world, folder.path("scene.toml")).unwrap();
    let expected = before.replace("[1, 2]", "[3.5, 2]").replace("count = 40\n", "count = 40\nremoved = [[2, 4], 8]\n");
    assert_eq!(folder.text("scene.toml"), expected);
}

#[test]
fn side_files_are_small_and_old_ones_go_unless_a_copy_needs_them() {
    let (folder, scene, mut world) = folder_with_scene();
    let mut sculpt_and_save = || {
        world.sculpt(Brush::new([-20.0, -20.0], 3.0), 1.0).unwrap();
        scene.save(&world, folder.path("scene.toml")).unwrap();
        folder.names("scene.edits")
    };
    let (first, second) = (sculpt_and_save(), sculpt_and_save());
    assert!(first.len() == 1 && second.len() == 1 && first != second);
    assert!(fs::metadata(folder.path("scene.edits").join(&second[0])).unwrap().len() < 4200);
    folder.write("backup.toml", folder.text("scene.toml"));
    assert_eq!(sculpt_and_save().len(), 2);
    assert!(folder.open("backup.toml").1.heights() != folder.open("scene.toml").1.heights());
}

#[test]
fn a_fourth_material_that_covers_everything_is_not_taken_for_opacity() {
    let (folder, scene, mut world) = folder_with_scene();
    world.set_splat(Some(SplatMap::new(2, 2, vec![vec![[0, 0, 0, 255]; 4]]).unwrap()));
    scene.save(&world, folder.path("scene.toml")).unwrap();
    let (scene, mut reopened) = folder.open("scene.toml");
    assert_same(&world, &reopened);
    reopened.set_splat(None);
    scene.save(&reopened, folder.path("scene.toml")).unwrap();
    assert_same(&reopened, &folder.open("scene.toml").1);
}

#[test]
fn replaced_materials_and_unused_images_are_saved() {
    let (folder, scene, mut world) = folder_with_scene();
    let maps = Maps::new(Bitmap::grey(2, 1, vec![1, 2]).unwrap()).with_normal(Bitmap::solid([1, 2, 3, 4]));
    let rule = Placement::everywhere().with_slopes(10.1, 20.0, 1.0).with_coverage(0.3);
    let odd = Material::new("a \"rock\"\n\\b ''' é", maps.clone()).with_tile_size(0.7).with_placement(rule);
    world.set_materials(vec![Material::new("snow", Maps::color([1, 2, 3])), odd]).unwrap();
    world.add_decal_image(maps).unwrap();
    world.add_decal_image(Picture::ALL[0].maps()).unwrap();
    scene.save(&world, folder.path("scene.toml")).unwrap();
    let reopened = folder.open("scene.toml").1;
    assert_same(&world, &reopened);
    assert!(reopened.decal_images().skip(4).eq(world.decal_images().skip(4)) && reopened.decal_images().len() == 6);
    assert_has(&folder.text("scene.toml"), &format!("builtin = \"{}\"", Picture::ALL[0].name()));
}

#[test]
fn inline_tables_and_long_lists_can_be_saved() {
    let folder = Folder::with_hills();
    let inline = "terrain = { heightmap = 'hills.png', size = 64 }\nscatter = [{ color = [2, 2, 2], count = 3 }]\n\
        decal = [{ color = [1, 1, 1], position = [0, 0] }]\nroad = []\n";
    let list: String = (0..12_000).map(|x| format!("[[decal]]\ncolor = [1, 1, 1]\nposition = [{x}, 0]\n")).collect();
    for text in [format!("{inline}{}", PLAIN.repeat(6)), format!("{list}{HILLS}{}", PLAIN.repeat(6))] {
        let (scene, mut world) = folder.scene(&text);
        let mut random = Random(5);
        (0..40).for_each(|_| edit_at_random(&mut world, &mut random));
        scene.save(&world, folder.path("out.toml")).unwrap();
        assert_same(&world, &folder.open("out.toml").1);
    }
}

#[test]
fn a_bare_heightmap_is_saved_with_its_settings_guesses_and_detail() {
    let folder = Folder::new();
    let path = folder.write("in/dem.raw", raw([33, 33], |x, y| ((hills(x, y) * 65535.0) as u16).to_be_bytes()));
    let mut scene = Scene::open(&path, &options(&[("size", "2000")])).unwrap();
    let mut world = scene.take_world().unwrap();
    assert_has(&scene.warnings().concat(), "dem.raw: assuming byte_order = \"big\"");
    world.sculpt(Brush::new([0.0; 2], 100.0), 400.0).unwrap();
    scene.save(&world, folder.path("dem.toml")).unwrap();
    let (scene, reopened) = folder.open("dem.toml");
    assert_same(&world, &reopened);
    assert!(scene.warnings().is_empty());
    assert_has(&folder.text("dem.toml"), "heightmap = \"in/dem.raw\"");
}

#[test]
fn the_built_in_world_is_saved_as_its_differences() {
    let mut scene = Scene::builtin(&OpenOptions::default()).unwrap();
    let mut world = scene.take_world().unwrap();
    assert!(!scene.tour().is_empty());
    let mut random = Random(1);
    (0..30).for_each(|_| edit_at_random(&mut world, &mut random));
    let folder = Folder::new();
    scene.save(&world, folder.path("mine.toml")).unwrap();
    assert_same(&world, &folder.open("mine.toml").1);
    let side_files = folder.names("mine.edits").into_iter().map(|name| folder.path("mine.edits").join(name));
    assert!(side_files.map(|path| fs::metadata(path).unwrap().len()).sum::<u64>() < 40_000);
    assert!(world.splat().is_some() && folder.text("mine.toml").contains("weight_edits"));
    let text = folder.text("mine.toml");
    assert!(text.len() < 8000 && text.contains("removed_decals") && text.contains("changed_decals"), "{text}");
}

#[test]
fn a_save_that_is_refused_or_fails_changes_nothing() {
    let (folder, scene, mut world) = folder_with_scene();
    world.sculpt(Brush::new([0.0; 2], 5.0), 1.0).unwrap();
    folder.write("picture.toml", fs::read(folder.path("mark.png")).unwrap());
    folder.write("scene.edits", "a file where the folder would go");
    let before = (folder.names(""), folder.text("scene.toml"));
    for name in ["hills.png", "picture.toml", "absent/scene.toml", "scene.toml"] {
        assert_has(&scene.save(&world, folder.path(name)).unwrap_err().to_string(), "cannot write");
    }
    let other = folder_with_scene().0.scene(&format!("{HILLS}{PLAIN}")).1;
    assert_has(&scene.save(&other, folder.path("new.toml")).unwrap_err().to_string(), "did not come from this scene");
    assert_eq!((folder.names(""), folder.text("scene.toml")), before);
}

#[test]
fn a_scene_that_was_changed_meanwhile_is_kept_as_a_backup() {
    let (folder, scene, world) = folder_with_scene();
    folder.write("scene.toml", "# an hour's typing");
    scene.save(&world, folder.path("scene.toml")).unwrap();
    let backup = folder.names("").into_iter().find(|name| name.ends_with(".bak")).unwrap();
    assert_eq!(folder.text(&backup), "# an hour's typing");
}

#[test]
fn the_first_version_of_the_height_edits_file_opens() {
    use std::io::Write;
    let header = [*b"FFHE", 1u32.to_le_bytes(), 65u32.to_le_bytes(), 65u32.to_le_bytes(), 1u32.to_le_bytes()].concat();
    let mut stream = flate2::write::ZlibEncoder::new(header, flate2::Compression::fast());
    // Block 8 of a 65² grid is its last sample alone.
    stream.write_all(&[8u32.to_le_bytes(), 123.5f32.to_le_bytes()].concat()).unwrap();
    let folder = Folder::with_hills();
    folder.write("edits.bin", stream.finish().unwrap());
    let (_, world) = folder.scene(&format!("{HILLS}height_edits = 'edits.bin'\n{PLAIN}"));
    assert_eq!(world.heights().height_at([32.0, 32.0]), 123.5);
}

#[test]
fn a_removed_material_and_an_image_in_a_freed_place_are_saved() {
    let (folder, scene, mut world) = folder_with_scene();
    world.paint(Brush::new([0.0; 2], 9.0), 4, 1.0).unwrap();
    world.remove_material(2).unwrap();
    let (first, mark) = world.decals().map(|(id, decal)| (id, *decal)).next().unwrap();
    let other = world.decal_images().map(|(id, _)| id).find(|&id| id != mark.image()).unwrap();
    // The scene's first decal ends with an image that is new, in the place of its old one.
    world.set_decal(first, Decal::new(other, mark.position(), mark.size())).unwrap();
    world.remove_decal_image(mark.image()).unwrap();
    let new = world.add_decal_image(Maps::color([1, 200, 3])).unwrap();
    world.set_decal(first, Decal::new(new, mark.position(), mark.size())).unwrap();
    assert_eq!(new.index(), mark.image().index());
    scene.save(&world, folder.path("replaced.toml")).unwrap();
    assert_same(&world, &folder.open("replaced.toml").1);

    world.remove_decal_image(other).unwrap();
    scene.save(&world, folder.path("removed.toml")).unwrap();
    assert_same(&world, &folder.open("removed.toml").1);
}
