//! Live edits: what they touch, how soon they show, and that they leave no trace.

use farfield::world::{Area, Brush, Decal, Heightfield, Maps, Placement, Road, World};
use farfield::{DebugView, Sun};
use farfield_host::Gpu;

use crate::support::*;

pub(crate) fn editable_world() -> World {
    let steep =
        plain(3.0, 64, checker).with_detile(true).with_placement(Placement::everywhere().with_slopes(25.0, 90.0, 5.0));
    let painted = (0..4).map(|index| solid([60 * index, 90, 200]).with_placement(Placement::nowhere()));
    let mut world =
        World::new(hills(512.0), [plain(2.0, 64, waves), steep].into_iter().chain(painted).collect()).unwrap();
    world.add_decal_image(Maps::new(bitmap(32, |uv| encode(checker(uv))))).unwrap();
    world
}

/// Makes one edit of any kind near the origin.
pub(crate) fn edit_at_random(world: &mut World, random: &mut Random) {
    let images: Vec<_> = world.decal_images().map(|(id, _)| id).collect();
    let (image, at) = (images[random.below(images.len())], random.near([0.0, -8.0], 14.0));
    let size = [random.between(-3.0, 3.0).exp2() as f32, random.between(0.5, 3.0) as f32];
    let decal =
        Decal::new(image, at, size).with_rotation(random.between(0.0, 360.0) as f32).with_order(random.below(3) as i32);
    let road = Road::new(image, (0..3).map(|_| random.near(at, 30.0)).collect(), 1.5).with_height_blend(0.5);
    let road = road.with_grade(random.below(3) == 0);
    let some_decal = world.decals().nth(random.below(world.decal_count())).map(|(id, _)| id);
    let some_road = world.roads().next().map(|(id, _)| id);
    match (random.below(14), some_decal, some_road) {
        (0, Some(id), _) => world.remove_decal(id).map(drop),
        (1 | 2, Some(id), _) => world.set_decal(id, decal),
        (3, _, Some(id)) => world.remove_road(id).map(drop),
        (4, _, Some(id)) => world.set_road(id, road),
        (3..=5, ..) => world.add_road(road).map(drop),
        (6 | 7, ..) => world.paint(Brush::new(at, random.between(0.5, 6.0)), random.below(6), 0.8),
        (8, ..) => world.sculpt(Brush::new(at, random.between(2.0, 9.0)), random.between(-2.0, 2.0) as f32),
        (9, ..) if images.len() < 12 => {
            world.add_decal_image(Maps::new(bitmap(16 << random.below(4), |uv| encode(waves(uv))))).map(drop)
        }
        (12, ..) => world.cut_hole(Brush::new(at, random.between(0.3, 3.0))),
        (13, ..) => world.fill_hole(Brush::new(at, random.between(0.3, 6.0))),
        _ => world.add_decal(decal).map(drop),
    }
    .unwrap();
}

#[test]
fn after_any_edits_the_picture_is_that_of_a_fresh_load() {
    let gpu = Gpu::for_test();
    let shots = [
        Shot::new([2.0, 12.0, 10.0], [0.0, -0.6, -1.0]),
        Shot::above([0.0; 2], 90.0),
        Shot::new([0.0, 9.0, -6.0], [0.1, -1.0, -0.4]),
    ];
    for seed in 0..3 {
        let (mut edited, mut random) = (host(&gpu, editable_world(), settings()), Random(seed));
        // Pages of all three views are resident, so edits have to reach those that are out of sight too.
        shots.into_iter().for_each(|shot| drop(shoot(&mut edited, shot)));
        for step in 0..40 {
            edit_at_random(edit(&mut edited), &mut random);
            (0..random.below(3)).for_each(|_| edited.update(&[shots[step / 20].view(SIZE)]).unwrap());
        }
        let mut fresh = host(&gpu, edit(&mut edited).clone(), settings());
        for (index, shot) in shots.into_iter().enumerate() {
            let [found, expected] = [&mut edited, &mut fresh].map(|host| {
                host.renderer_mut().set_debug_view(DebugView::Lit);
                shoot(host, shot)
            });
            assert_alike(&found, &expected, 2, &format!("edits of seed {seed} in view {index}"));
        }
    }
}

#[test]
fn a_decal_moved_over_a_page_corner_shows_within_four_frames_and_leaves_every_level_clean() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(8192.0, plain(2.0, 64, waves)), settings());
    let image = edit(&mut host).add_decal_image(Maps::color([255, 0, 0])).unwrap();
    let shots = [40.0, 12.0, 4.0].map(|height| Shot::above([64.0, 64.0], height));
    let clean = shots.map(|shot| shoot(&mut host, shot));
    // Its edge is just short of the corner, so that on the far side it lies in borders alone.
    let decal = Decal::new(image, [63.49, 63.49], [1.0; 2]);
    let id = edit(&mut host).add_decal(decal).unwrap();
    shots.into_iter().for_each(|shot| drop(shoot(&mut host, shot)));

    let before = host.renderer().stats().pages_rendered;
    edit(&mut host).set_decal(id, decal.with_position([64.3, 64.2])).unwrap();
    (0..4).for_each(|_| _ = host.frame(&[shots[2].view(SIZE)]).unwrap());
    let soon = host.picture().unwrap();
    assert_alike(&soon, &shoot(&mut host, shots[2]), 0, "four frames after a move");
    assert!(psnr(&soon, &clean[2]) < 25.0, "the decal does not show");
    assert!(host.renderer().stats().pages_rendered - before <= 4 * 7, "pages that it does not touch were rendered");

    shots.into_iter().for_each(|shot| drop(shoot(&mut host, shot)));
    edit(&mut host).remove_decal(id).unwrap();
    for (shot, clean) in shots.into_iter().zip(&clean) {
        assert_alike(&shoot(&mut host, shot), clean, 0, "after removing a decal");
    }
}

#[test]
fn painting_and_sculpting_show_within_four_frames() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, editable_world(), settings());
    let (shot, brush) = (Shot::new([2.0, 8.0, 8.0], [0.0, -0.6, -1.0]), Brush::new([2.0, -2.0], 4.0));
    let edits: [&dyn Fn(&mut World); 2] =
        [&|world| world.paint(brush, 5, 1.0).unwrap(), &|world| world.sculpt(brush, 2.0).unwrap()];
    for make in edits {
        let before = shoot(&mut host, shot);
        make(edit(&mut host));
        (0..4).for_each(|_| _ = host.frame(&[shot.view(SIZE)]).unwrap());
        let (soon, settled) = (host.picture().unwrap(), shoot(&mut host, shot));
        assert!(psnr(&before, &settled) < 28.0 && psnr(&soon, &settled) > 40.0, "{}", psnr(&soon, &settled));
    }
}

#[test]
fn old_content_shows_until_the_new_is_ready() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, editable_world(), settings().with_page_budget(1));
    let shot = Shot::new([2.0, 8.0, 8.0], [0.0, -0.6, -1.0]);
    let before = shoot(&mut host, shot);
    edit(&mut host).invalidate(Area::around([0.0; 2], 1000.0));
    for _ in 0..5 {
        host.frame(&[shot.view(SIZE)]).unwrap();
        assert!(!host.renderer().is_settled());
        assert_alike(&host.picture().unwrap(), &before, 0, "while pages are out of date");
    }
}

#[test]
fn edits_out_of_sight_and_the_sun_render_nothing() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, editable_world(), settings());
    let shot = Shot::new([0.0, 9.0, 0.0], [0.0, -1.0, -0.1]);
    shoot(&mut host, shot);
    let (before, image) = (host.renderer().stats().pages_rendered, edit(&mut host).decal_images().next().unwrap().0);
    edit(&mut host).add_decal(Decal::new(image, [200.0, 200.0], [0.2; 2])).unwrap();
    host.renderer_mut().set_sun(Sun::new(10.0, 50.0));
    shoot(&mut host, shot);
    assert_eq!(host.renderer().stats().pages_rendered, before);
}

#[test]
fn a_preloaded_area_is_sharp_in_the_first_frame() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(8192.0, plain(2.0, 64, checker)), settings());
    let (here, there) = (Shot::above([0.0; 2], 2.0), Shot::above([900.0, 700.0], 4.0));
    host.renderer_mut().preload(Area::around([900.0, 700.0], 9.0), 0.016);
    shoot(&mut host, here);
    host.frame(&[there.view(SIZE)]).unwrap();
    assert_eq!(host.sharp_share().unwrap(), 1.0);
}

#[test]
fn another_world_can_take_the_place_of_the_first() {
    let gpu = Gpu::for_test();
    let (mut swapped, shot) = (host(&gpu, flat_world(8192.0, solid([9; 3])), settings()), Shot::above([0.0; 2], 20.0));
    shoot(&mut swapped, shot);
    *edit(&mut swapped) = editable_world();
    assert_alike(
        &shoot(&mut swapped, shot),
        &shoot(&mut host(&gpu, editable_world(), settings()), shot),
        1,
        "a swapped world",
    );
}

/// A low sun gives it long shadows, and its odd sides give mips that lie over no whole texels.
fn shadowed_host(gpu: &Gpu, world: World, azimuth: f32) -> farfield_host::Headless {
    let mut host = host(gpu, world, settings());
    host.renderer_mut().set_debug_view(DebugView::Lit);
    host.renderer_mut().set_sun(Sun::new(azimuth, 9.0));
    host
}

#[test]
fn edits_far_apart_reach_every_mip_and_the_ends_of_their_shadows() {
    let gpu = Gpu::for_test();
    for azimuth in [40.0, 110.0, 200.0, 325.0] {
        let ground = Heightfield::from_fn(401, 331, [512.0, 460.0], |_| 0.0).unwrap();
        let world =
            World::new(ground, vec![solid([150; 3]), solid([200, 40, 40]).with_placement(Placement::nowhere())]);
        let mut edited = shadowed_host(&gpu, world.unwrap(), azimuth);
        edit(&mut edited).paint(Brush::new([0.0; 2], 1.0), 1, 1.0).unwrap();
        let shots = [500.0, 1500.0].map(|height| Shot::above([0.0; 2], height));
        let before = shoot(&mut edited, shots[0]);
        for at in [[-230.0, -200.0], [170.0, 150.0], [250.0, -90.0], [3.0, 11.0]] {
            edit(&mut edited).sculpt(Brush::new(at, 14.0), 30.0).unwrap();
            edit(&mut edited).paint(Brush::new([at[0], -at[1]], 11.0), 1, 1.0).unwrap();
        }
        let mut fresh = shadowed_host(&gpu, edit(&mut edited).clone(), azimuth);
        for shot in shots {
            assert_alike(
                &shoot(&mut edited, shot),
                &shoot(&mut fresh, shot),
                1,
                &format!("edits with a sun at {azimuth}"),
            );
        }
        assert!(psnr(&before, &shoot(&mut edited, shots[0])) < 35.0);
    }
}

#[test]
fn a_new_sun_takes_a_few_frames_and_ends_as_if_it_had_always_been_there_with_a_sculpt_meanwhile() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([0.0; 2], 400.0));
    let mut turned = shadowed_host(&gpu, editable_world(), 80.0);
    shoot(&mut turned, shot);
    turned.renderer_mut().set_sun(Sun::new(190.0, 9.0));
    for _ in 0..3 {
        turned.update(&[shot.view(SIZE)]).unwrap();
        assert!(!turned.renderer().is_settled());
    }
    edit(&mut turned).sculpt(Brush::new([20.0, 30.0], 20.0), 60.0).unwrap();
    let mut fresh = shadowed_host(&gpu, edit(&mut turned).clone(), 190.0);
    assert_alike(&shoot(&mut turned, shot), &shoot(&mut fresh, shot), 1, "a sun that was moved");
    assert_eq!(turned.renderer().lighting(), fresh.renderer().lighting());
}

#[test]
fn removing_a_material_or_an_image_leaves_the_others_as_they_were() {
    let gpu = Gpu::for_test();
    let colors = [[90, 90, 90], [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
    let mut world = flat_world(64.0, solid(colors[0]));
    let painted = colors[1..].iter().map(|&color| solid(color).with_placement(Placement::nowhere()));
    world.set_materials([solid(colors[0])].into_iter().chain(painted).collect()).unwrap();
    let x = |index: usize| 4.0 * index as f64 - 8.0;
    let mut images = Vec::new();
    for (index, color) in colors.into_iter().enumerate() {
        world.paint(Brush::new([x(index), -3.0], 2.0), index, 1.0).unwrap();
        images.push(world.add_decal_image(Maps::color(color)).unwrap());
        world.add_decal(Decal::new(images[index], [x(index), 3.0], [2.0; 2])).unwrap();
    }
    let (mut host, shot) = (host(&gpu, world, settings()), Shot::above([0.0; 2], 14.0));
    let check = |host: &mut farfield_host::Headless, rows: [[[u8; 3]; 5]; 2]| {
        let picture = shoot(host, shot);
        for (z, (index, [r, g, b])) in
            [-3.0, 3.0].into_iter().zip(rows).flat_map(|(z, row)| row.into_iter().enumerate().map(move |it| (z, it)))
        {
            let is_there = |&pixel: &glam::DVec2| shot.ground(pixel).unwrap().distance([x(index), z].into()) < 0.1;
            let found = picture.at(pixel_centres(SIZE).find(is_there).unwrap().as_uvec2().into());
            assert!(difference(found, [r, g, b, 255]) <= 6, "{found:?} at {}, {z}", x(index));
        }
    };
    check(&mut host, [colors; 2]);

    edit(&mut host).remove_material(2).unwrap();
    edit(&mut host).remove_decal_image(images[2]).unwrap();
    let [mut without, mut replaced] = [colors; 2];
    (without[2], replaced[2]) = (colors[0], [255, 0, 255]);
    check(&mut host, [without; 2]);

    let image = edit(&mut host).add_decal_image(Maps::color(replaced[2])).unwrap();
    edit(&mut host).add_decal(Decal::new(image, [x(2), 3.0], [2.0; 2])).unwrap();
    check(&mut host, [without, replaced]);
}
