//! Saving a world that was built in code, and scenes of 64 materials.

use farfield_world::{
    Bitmap, Brush, Cover, CoverKind, CoverMesh, Decal, Heightfield, HoleMask, Maps, Material, Placement, Road, Scene,
    SplatMap, Water, World,
};

use crate::saving::{assert_same, edit_at_random};
use crate::support::{Folder, HILLS, PLAIN, Random, assert_has, grid};
use crate::writers::rgba;

fn bytes(random: &mut Random, count: u32) -> Vec<u8> {
    (0..count).map(|_| random.below(256) as u8).collect()
}

fn share(random: &mut Random) -> f32 {
    random.between(0.05, 1.0) as f32
}

fn bitmap(random: &mut Random) -> Bitmap {
    let [width, height] = [(); 2].map(|()| 1 + random.below(3) as u32);
    match random.below(2) {
        0 => Bitmap::grey(width, height, bytes(random, width * height)).unwrap(),
        _ => Bitmap::rgba(width, height, bytes(random, 4 * width * height)).unwrap(),
    }
}

fn maps(random: &mut Random) -> Maps {
    let setters = [Maps::with_normal, Maps::with_roughness, Maps::with_occlusion, Maps::with_height];
    let plain = Maps::new(bitmap(random));
    setters.into_iter().fold(plain, |maps, with| if random.below(2) == 0 { with(maps, bitmap(random)) } else { maps })
}

fn material(index: usize, random: &mut Random) -> Material {
    let rule = Placement::everywhere().with_heights(share(random), f32::INFINITY, share(random));
    let rule = rule.with_slopes(share(random), 50.0, share(random)).with_coverage(share(random));
    // Names that a scene file would otherwise read something into.
    let name = ["rock", "snow", "", "grass"].get(index).map_or(format!("m\\{index}"), |name| (*name).to_owned());
    let material = Material::new(name, maps(random)).with_tile_size(random.between(0.1, 9.0));
    let material = material.with_detile(random.below(2) == 0).with_metalness(share(random)).with_relief(share(random));
    material.with_placement([rule, Placement::everywhere(), Placement::nowhere()][random.below(3)])
}

/// A world with some of everything.
fn built_in_code(materials: usize, random: &mut Random) -> World {
    let samples = (0..45 * 37).map(|_| random.between(-3.0, 9.0) as f32).collect();
    let heights = Heightfield::new(45, 37, [64.1, 70.0], samples).unwrap();
    let mut world = World::new(heights, (0..materials).map(|index| material(index, random)).collect()).unwrap();
    let mut layer = |index: usize| {
        let mut weight = |at: usize| if 4 * index + at < materials { random.below(256) as u8 } else { 0 };
        (0..15).map(|_| [0, 1, 2, 3].map(&mut weight)).collect()
    };
    let splat = SplatMap::new(5, 3, (0..materials.div_ceil(4)).map(&mut layer).collect()).unwrap();
    world.set_splat(Some(splat.with_over_rules(random.below(2) == 0)));
    world.set_holes(HoleMask::new(9, 5, &bytes(random, 45)).unwrap());

    let [gone, used, _] = [(); 3].map(|()| world.add_decal_image(maps(random)).unwrap());
    world.remove_decal_image(gone).unwrap();
    world
        .add_decal(Decal::new(used, [1.0, 2.0], [3.0, 0.1]).with_relief(-share(random)).with_height_blend(0.3))
        .unwrap();
    let river = Road::new(used, vec![[-20.0, 0.1], [20.0, 3.0]], 4.0).with_water_depth(share(random));
    world.add_road(river.with_verge(0.3).with_repeat(7.0).with_grade(true)).unwrap();

    let mesh = CoverMesh::new([(); 4].map(|()| [(); 3].map(|()| share(random))).into(), vec![[0, 1, 2], [3, 2, 1]]);
    let colored = mesh.clone().unwrap().with_colors(vec![[1, 2, 3]; 4]);
    let kinds =
        [CoverKind::Grass, CoverKind::Stones, CoverKind::Mesh(mesh.unwrap()), CoverKind::Mesh(colored.unwrap())];
    world.set_cover(kinds.map(|kind| Cover::new(kind, "grass").with_height(share(random))).into()).unwrap();
    world.set_water(Some(Water::new(share(random)))).unwrap();
    world.set_horizon(true);
    world
}

#[track_caller]
fn assert_opens_as(folder: &Folder, name: &str, world: &World) -> (Scene, World) {
    let (scene, opened) = folder.open(name);
    assert_eq!(scene.warnings(), [""; 0]);
    assert_same(world, &opened);
    assert_eq!(
        (opened.cover(), opened.water(), opened.has_horizon()),
        (world.cover(), world.water(), world.has_horizon())
    );
    (scene, opened)
}

#[test]
fn any_world_that_was_built_in_code_opens_again_and_can_be_edited_further() {
    for (seed, materials) in [6, 7, 16, 17, 64].into_iter().enumerate() {
        let (folder, mut random) = (Folder::new(), Random(seed as u64));
        let mut world = built_in_code(materials, &mut random);
        (0..20).for_each(|_| edit_at_random(&mut world, &mut random));
        Scene::empty().save(&world, folder.path("level.toml")).unwrap();
        let (scene, mut opened) = assert_opens_as(&folder, "level.toml", &world);
        assert!(opened.decal_images().map(|(_, maps)| maps).eq(world.decal_images().map(|(_, maps)| maps)));

        (0..20).for_each(|_| edit_at_random(&mut opened, &mut random));
        scene.save(&opened, folder.path("copy.toml")).unwrap();
        std::fs::remove_dir_all(folder.path("level.edits")).unwrap();
        assert_opens_as(&folder, "copy.toml", &opened);
    }
}

#[test]
fn saved_heights_are_never_guessed_at() {
    let grounds: [fn(usize, usize) -> f32; 5] = [
        |_, _| 0.0,
        |x, y| (x + y) as f32 / 80.0,
        |x, y| if x.min(y) < 6 { 0.0 } else { 900.0 + x as f32 },
        |x, y| if [x, y] == [9, 9] { -9999.0 } else { 3.0 },
        |x, _| if x < 9 { -100_000.0 } else { 100_000.0 },
    ];
    let (folder, scene) = (Folder::new(), Scene::empty());
    for (ground, size) in grounds.into_iter().flat_map(|ground| [[2, 2], [40, 33]].map(|size| (ground, size))) {
        let heights = Heightfield::new(size[0] as u32, size[1] as u32, [9000.0, 1.0], grid(size, ground)).unwrap();
        let world = World::new(heights, vec![Material::new("sand", Maps::color([1, 2, 3]))]).unwrap();
        scene.save(&world, folder.path("level.toml")).unwrap();
        assert_opens_as(&folder, "level.toml", &world);
    }
    assert_eq!(
        (folder.names(""), folder.names("level.edits").len()),
        (vec!["level.edits".into(), "level.toml".into()], 1)
    );
}

#[test]
fn an_empty_scene_keeps_a_file_that_it_did_not_write_and_leaves_nothing_when_it_fails() {
    let (folder, world) = (Folder::new(), built_in_code(6, &mut Random(1)));
    folder.write("level.toml", "# an hour's typing");
    Scene::empty().save(&world, folder.path("level.toml")).unwrap();
    let names = folder.names("");
    assert_eq!(folder.text(names.iter().find(|name| name.ends_with(".bak")).unwrap()), "# an hour's typing");

    folder.write("other.edits", "a file where the folder would go");
    assert_has(&Scene::empty().save(&world, folder.path("other.toml")).unwrap_err().to_string(), "cannot write");
    assert_eq!(folder.names("").len(), names.len() + 1);
}

#[test]
fn a_scene_of_64_materials_and_16_splat_pictures_is_painted_saved_and_opened_again() {
    let folder = Folder::with_hills();
    let names: Vec<String> = (0..16).map(|layer| format!("splat{layer}.png")).collect();
    for (layer, name) in names.iter().enumerate() {
        folder.write(name, rgba([8, 8], |x, y| [0, 1, 2, 3].map(|at| 255 * u8::from(8 * y + x == 4 * layer + at))));
    }
    let (scene, mut world) = folder.scene(&format!("{HILLS}splat = {names:?}\n{}", PLAIN.repeat(64)));
    let middle = |x: usize, y: usize| [x, y].map(|at| at as f64 * 8.0 - 28.0);
    assert_eq!(grid([8, 8], |x, y| world.surface_at(middle(x, y)).material()), Vec::from_iter(0..64));

    world.paint(Brush::new(middle(1, 0), 9.0), 63, 0.8).unwrap();
    scene.save(&world, folder.path("scene.toml")).unwrap();
    assert_eq!(assert_opens_as(&folder, "scene.toml", &world).1.surface_at(middle(1, 0)).material(), 63);
    assert_eq!(folder.names("scene.edits").len(), 1);
    assert_has(&folder.refusal(format!("{HILLS}{}", PLAIN.repeat(65))), "a scene may have 64 materials");
}
