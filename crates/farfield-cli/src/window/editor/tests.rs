use farfield::world::{Heightfield, Maps, Material};

use super::*;

fn meadow() -> World {
    let heights = Heightfield::from_fn(65, 65, [128.0; 2], |[x, z]| (x * 0.1 + z * 0.03) as f32).unwrap();
    let materials = [("grass", [60, 120, 40]), ("sand", [200, 180, 120])];
    World::new(heights, materials.map(|(name, color)| Material::new(name, Maps::color(color))).into()).unwrap()
}

fn click(editor: &mut Editor, world: &mut World, tool: Tool, at: [f64; 2]) {
    if editor.tool() != tool {
        editor.choose(tool);
    }
    editor.click(world, at, 30.0, false).unwrap();
}

#[test]
fn every_tool_edits_and_undo_takes_it_all_back() {
    let (mut editor, mut world) = (Editor::default(), meadow());
    click(&mut editor, &mut world, Tool::Stamp, [1.0, 2.0]);
    click(&mut editor, &mut world, Tool::Stamp, [9.0, 2.0]);
    for at in [[-30.0, 20.0], [0.0, 20.0], [0.0, 20.1], [30.0, 25.0]] {
        click(&mut editor, &mut world, Tool::Road, at);
    }
    assert_eq!(world.decal_count(), 2);
    assert_eq!(world.roads().map(|(_, road)| road.points().len()).collect::<Vec<_>>(), [3]);

    for at in [[1.0, 2.0], [-15.0, 21.0], [50.0, -50.0]] {
        click(&mut editor, &mut world, Tool::Erase, at);
    }
    assert_eq!((world.decal_count(), world.roads().count()), (1, 0));

    click(&mut editor, &mut world, Tool::Paint, [0.0, 0.0]);
    click(&mut editor, &mut world, Tool::Sculpt, [0.0, 0.0]);
    (0..40).for_each(|x| editor.hold(&mut world, [x.into(), 0.0], 0.1, false).unwrap());
    assert!(world.splat().is_some() && editor.has_unsaved_edits);
    assert!(world.heights().height_at([20.0, 0.0]) > meadow().heights().height_at([20.0, 0.0]) + 1.0);

    let steps = std::iter::from_fn(|| editor.undo(&mut world).unwrap().then_some(())).count();
    assert_eq!(steps, 7);
    assert_eq!((world.decal_count(), world.roads().count()), (0, 0));
    assert!(world.splat().is_none() && world.heights() == meadow().heights());
}

#[test]
fn a_shift_click_copies_a_decal_and_is_no_edit() {
    let (mut editor, mut world) = (Editor::default(), meadow());
    let image = world.add_decal_image(Maps::color([255, 0, 0])).unwrap();
    world.add_decal(Decal::new(image, [0.0, 0.0], [4.0, 2.0]).with_order(3)).unwrap();
    editor.choose(Tool::Stamp);
    editor.click(&mut world, [0.5, 0.5], 0.0, true).unwrap();
    assert!(!editor.has_unsaved_edits);

    click(&mut editor, &mut world, Tool::Stamp, [20.0, 0.0]);
    let copy = world.decal(world.decal_at([20.0, 0.0]).unwrap()).unwrap();
    assert_eq!((copy.image(), copy.size(), copy.rotation(), copy.order()), (image, [4.0, 2.0], 30.0, 3));
}
