//! Relief, cover, water, the horizon and climates: in scenes, for bare heightmaps, and when saved.

use farfield_world::{Cover, CoverKind, CoverMesh, Info, Material, OpenOptions, Scene, Water, World, limits};

use crate::support::{Folder, HILLS, assert_has, options};
use crate::writers::raw;

const DRESSED: &str = "horizon = true
[[material]]
name = 'lawn'
color = [60, 140, 50]
relief = 0.2
[[decal]]
color = [9, 9, 9]
position = [1, 2]
relief = -0.05
[[road]]
color = [9, 9, 9]
points = [[0, 0], [20, 5]]
water_depth = 1.5
[[cover]]
kind = 'Grass'
material = 'lawn'
height = 0.5
[water]
level = 50
";

fn dress_of(world: &World) -> impl PartialEq + std::fmt::Debug {
    let materials: Vec<_> =
        world.materials().iter().map(|material| (material.name().to_owned(), material.relief())).collect();
    let decals: Vec<_> = world.decals().map(|(_, decal)| decal.relief()).collect();
    let roads: Vec<_> = world.roads().map(|(_, road)| (road.relief(), road.water_depth())).collect();
    (materials, decals, roads, world.cover().to_vec(), world.water(), world.has_horizon(), world.heights().clone())
}

#[test]
fn a_scene_has_what_it_asks_for_and_saves_what_was_changed() {
    let folder = Folder::with_hills();
    let (scene, mut world) = folder.scene(&format!("{HILLS}{DRESSED}"));
    assert_eq!(world.cover(), [Cover::new(CoverKind::Grass, "lawn").with_height(0.5)]);
    assert_eq!(
        (world.water(), world.has_horizon(), world.materials()[0].relief()),
        (Some(Water::new(50.0)), true, 0.2)
    );
    assert_eq!(
        (world.decals().next().unwrap().1.relief(), world.roads().next().unwrap().1.water_depth()),
        (-0.05, 1.5)
    );

    let mesh = CoverMesh::new(vec![[0.0; 3], [0.1, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]).unwrap();
    let mesh = CoverKind::Mesh(mesh.with_colors(vec![[1, 2, 3]; 3]).unwrap());
    let edits: [&dyn Fn(&mut World); 6] = [
        &|_| {},
        &|world| world.set_cover(vec![Cover::new(mesh.clone(), "lawn").with_sway(0.3)]).unwrap(),
        &|world| world.set_water(Some(Water::new(-3.25))).unwrap(),
        &|world| world.set_water(None).unwrap(),
        &|world| world.set_horizon(false),
        &|world| world.set_materials(vec![world.materials()[0].clone().with_relief(0.07)]).unwrap(),
    ];
    for edit in edits {
        edit(&mut world);
        scene.save(&world, folder.path("saved.toml")).unwrap();
        assert_eq!(dress_of(&folder.open("saved.toml").1), dress_of(&world));
    }
}

#[test]
fn a_value_out_of_range_an_unknown_material_and_a_large_mesh_are_named() {
    let folder = Folder::with_hills();
    for (old, new, named) in [
        ("relief = 0.2", "relief = -0.2", "`relief` is -0.2, but must be from 0 to 8"),
        ("relief = -0.05", "relief = 9", "`relief` is 9"),
        ("height = 0.5", "height = 0", "`height` is 0"),
        ("material = 'lawn'", "material = 'lwan'", "\"lwan\", but must be one of \"lawn\""),
        ("'Grass'", "'gras'", "grass"),
        ("'Grass'", "'mesh'\nvertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]\ntriangles = [[0, 1, 3]]", "index"),
        ("level = 50", "level = inf", "`level` is inf"),
        ("level = 50", "", "`level` is missing"),
        ("horizon = true", "climate = 'tropical'", "tropical"),
    ] {
        assert_has(&folder.refusal(format!("{HILLS}{}", DRESSED.replace(old, new))), named);
    }
    let large = CoverMesh::new(vec![[0.0; 3]; 3], vec![[0, 1, 2]; limits::COVER_TRIANGLES + 1]);
    assert_has(&large.unwrap_err().to_string(), "triangles in a cover's mesh is 4097, but must be from 1 to 4096");

    let (_, mut world) = folder.scene(&format!("{HILLS}{DRESSED}"));
    let renamed = Material::new("turf", world.materials()[0].maps().clone());
    assert_has(&world.set_materials(vec![renamed]).unwrap_err().to_string(), "lawn");
    assert_eq!(world.materials()[0].name(), "lawn");
}

#[test]
fn a_bare_coast_gets_its_sea_and_a_climate_only_when_dressed_and_keeps_them_when_saved() {
    let folder = Folder::new();
    let path =
        folder.write("coast.r32", raw([65, 65], |x, y| (400.0 - 10.0 * x as f32 + y as f32).max(0.0).to_le_bytes()));
    let plain = options(&[("size", "640"), ("encoding", "metres")]);
    let open = |options: &OpenOptions| {
        let mut scene = Scene::open(&path, options).unwrap();
        (scene.take_world().unwrap(), scene)
    };
    let (world, _) = open(&plain);
    assert!(
        world.water().is_none()
            && world.cover().is_empty()
            && !world.has_horizon()
            && world.heights().range()[0] == 0.0
    );
    assert!(world.materials().iter().all(|material| material.relief() == 0.0));

    let dressed = plain.with_dressing(true);
    let assumed = Info::of(&path, &dressed).unwrap().assumed().join("; ");
    ["climate = \"temperate\"", "sea_level = 0", "sea_bed = true"].iter().for_each(|guess| assert_has(&assumed, guess));
    let (world, scene) = open(&dressed);
    assert!(world.water() == Some(Water::new(0.0)) && world.has_horizon() && !world.cover().is_empty());
    assert!(
        world.heights().height_at([300.0, 0.0]) < -2.0
            && world.materials().iter().all(|material| material.relief() > 0.0)
    );
    scene.save(&world, folder.path("coast.toml")).unwrap();
    assert_eq!(dress_of(&folder.open("coast.toml").1), dress_of(&world));

    let (desert, _) =
        open(&dressed.with_setting("climate", "arid").unwrap().with_setting("sea_level", "none").unwrap());
    assert!(desert.water().is_none() && desert.materials().iter().all(|material| material.name() != "grass"));
}
