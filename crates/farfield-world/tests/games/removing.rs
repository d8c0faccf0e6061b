//! Removing materials and decal images.

use farfield_world::{Brush, Cover, CoverKind, Decal, Maps, Road, WorldError, limits};

use crate::support::*;

#[test]
fn what_was_painted_with_later_materials_stays_when_one_is_removed() {
    let mut world = world();
    // Two that are equal, which only their places tell apart.
    let mut five = world.materials()[..5].to_vec();
    five[3] = five[2].clone();
    world.set_materials(five).unwrap();
    let place = |material: usize| [10.0 * material as f64 - 20.0, 0.0];
    (0..5).for_each(|material| world.paint(Brush::new(place(material), 4.0), material, 1.0).unwrap());
    let weights = |world: &farfield_world::World, material: usize| -> Vec<u8> {
        world.splat().unwrap().layers().nth(material / 4).unwrap().iter().map(|pixel| pixel[material % 4]).collect()
    };
    let before = [0, 1, 3, 4].map(|material| weights(&world, material));

    assert_eq!(world.remove_material(2).unwrap().name(), "2");
    assert!([0, 1, 2, 3].map(|material| weights(&world, material)) == before);
    assert!(weights(&world, 4).iter().all(|&weight| weight == 0));
    // The rules fill what was cleared, and by them the last material lies on top.
    assert_eq!([0, 1, 2, 3, 4].map(|old| world.surface_at(place(old)).material()), [0, 1, 3, 2, 3]);
}

#[test]
fn a_material_takes_its_cover_with_it_and_the_last_one_stays() {
    let mut world = world();
    world.set_cover(["1", "4"].map(|name| Cover::new(CoverKind::Grass, name)).to_vec()).unwrap();
    world.remove_material(1).unwrap();
    assert_eq!(world.cover().iter().map(Cover::material).collect::<Vec<_>>(), ["4"]);
    assert!(world.remove_material(5).unwrap_err().to_string().contains("is 5, but must be from 0 to 4"));
    (0..4).for_each(|_| drop(world.remove_material(0).unwrap()));
    assert!(world.remove_material(0).unwrap_err().to_string().contains("the number of materials"));
    assert_eq!((world.materials()[0].name(), world.cover().len()), ("5", 0));
}

#[test]
fn an_image_takes_its_decals_and_roads_with_it_and_its_handle_names_no_other() {
    let mut world = world();
    let [red, green] = [[255, 0, 0], [0, 255, 0]].map(|color| world.add_decal_image(Maps::color(color)).unwrap());
    let [gone, kept] = [red, green].map(|image| world.add_decal(Decal::new(image, [0.0; 2], [1.0; 2])).unwrap());
    world.add_road(Road::new(red, vec![[-9.0, 0.0], [9.0, 0.0]], 4.0).with_water_depth(1.0)).unwrap();

    assert_eq!(world.remove_decal_image(red), Ok(Maps::color([255, 0, 0])));
    assert_eq!((world.decal(gone), world.decal_at([0.0; 2]), world.roads().count()), (None, Some(kept), 0));
    assert_eq!(world.surface_at([0.0; 2]).water_depth(), 0.0);
    assert_eq!(world.decal_images().map(|(id, _)| id).collect::<Vec<_>>(), [green]);

    let blue = world.add_decal_image(Maps::color([0, 0, 255])).unwrap();
    let unknown = Some(WorldError::UnknownHandle("decal image"));
    assert_eq!((blue.index(), green.index(), world.remove_decal_image(red).err()), (0, 1, unknown.clone()));
    assert_eq!(world.add_decal(Decal::new(red, [0.0; 2], [1.0; 2])).err(), unknown);
    world.add_decal(Decal::new(blue, [0.0; 2], [1.0; 2])).unwrap();
}

#[test]
fn removing_an_image_makes_room_for_another() {
    let mut world = world();
    let ids: Vec<_> = (0..limits::DECAL_IMAGES).map(|_| world.add_decal_image(Maps::color([1; 3])).unwrap()).collect();
    assert!(world.add_decal_image(Maps::color([2; 3])).is_err());
    world.remove_decal_image(ids[100]).unwrap();
    assert_eq!(world.add_decal_image(Maps::color([2; 3])).unwrap().index(), 100);
}
