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

#[test]
fn a_stroke_cuts_an_unbroken_hole_shift_fills_it_and_each_is_one_step() {
    let (mut editor, mut world) = (Editor::default(), meadow());
    editor.choose(Tool::Hole);
    editor.click(&mut world, [0.0, 0.0], 0.0, true).unwrap();
    assert!(!editor.has_unsaved_edits);

    click(&mut editor, &mut world, Tool::Hole, [0.0, 0.0]);
    [[15.0, 0.0], [15.0, 50.0]].into_iter().for_each(|at| editor.hold(&mut world, at, 0.1, false).unwrap());
    let is_hole = |world: &World, at: [f64; 2]| world.heights().is_hole(at);
    assert!((0..=15).all(|x| is_hole(&world, [x.into(), 1.8]) && !is_hole(&world, [x.into(), 2.2])));
    assert!(is_hole(&world, [15.0, 50.0]) && !is_hole(&world, [15.0, 25.0]) && editor.has_unsaved_edits);

    let (cut, above, down) = (world.heights().clone(), [7.0, 50.0, 0.0], [0.0, -1.0, 0.0]);
    let [x, _, z] = cut.cast_ray_ignoring_holes(above, down).unwrap().position;
    editor.click(&mut world, [x, z], 0.0, true).unwrap();
    assert!(cut.cast_ray(above, down).is_none() && !is_hole(&world, [7.0, 0.0]) && is_hole(&world, [14.0, 0.0]));

    assert!(editor.undo(&mut world).unwrap() && *world.heights() == cut);
    assert!(editor.undo(&mut world).unwrap() && world.heights() == meadow().heights());
    assert!(!editor.undo(&mut world).unwrap());
}

#[test]
fn roads_are_graded_as_they_are_laid_or_later_and_undo_restores_each_state() {
    let (mut editor, mut world) = (Editor::default(), meadow());
    let fall = |world: &World, x: f64| world.heights().height_at([x + 1.0, 0.0]) - world.heights().height_at([x, 0.0]);
    let mut states = vec![world.heights().clone()];
    [[-30.0, -40.0], [-30.0, 40.0]].into_iter().for_each(|at| click(&mut editor, &mut world, Tool::Road, at));
    editor.end_road();
    states.push(world.heights().clone());

    [[30.0, -40.0], [30.0, 0.0]].into_iter().for_each(|at| click(&mut editor, &mut world, Tool::Road, at));
    editor.switch_grading(&mut world).unwrap();
    assert!(world.roads().last().unwrap().1.is_graded());
    click(&mut editor, &mut world, Tool::Road, [30.0, 40.0]);
    assert!(fall(&world, 30.0).abs() < 0.002 && fall(&world, -30.0) > 0.09);
    states.push(world.heights().clone());

    editor.click(&mut world, [-30.0, 5.0], 0.0, true).unwrap();
    assert!(fall(&world, -30.0).abs() < 0.002);
    for tool in [Tool::Sculpt, Tool::Erase] {
        states.push(world.heights().clone());
        click(&mut editor, &mut world, tool, [-29.0, 0.0]);
        assert!(states.last() != Some(world.heights()));
    }
    for state in states.iter().rev() {
        assert!(editor.undo(&mut world).unwrap() && world.heights() == state);
    }
    assert_eq!(world.roads().count(), 0);
}

#[test]
fn each_of_64_materials_is_offered_and_the_last_is_painted() {
    let (mut editor, mut world) = (Editor::default(), meadow());
    world
        .set_materials((0..64).map(|index| Material::new(index.to_string(), Maps::color([index; 3]))).collect())
        .unwrap();
    editor.choose(Tool::Paint);
    let last = Tool::Paint.options(&world).iter().position(|&name| name == "63").unwrap();
    editor.set_option(0);
    editor.set_width(4.0);
    editor.hold(&mut world, [0.0, 0.0], 1.0, false).unwrap();
    assert_eq!(world.surface_at([0.0, 0.0]).material(), 0);
    editor.set_option(last);
    editor.hold(&mut world, [0.0, 0.0], 1.0, false).unwrap();
    assert_eq!(world.surface_at([0.0, 0.0]).material(), 63);
}
