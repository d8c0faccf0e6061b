//! Plants and stones on the ground.

use farfield::world::{Cover, CoverKind, CoverMesh, Decal, Heightfield, Maps, Road, SplatMap, Water, World};
use farfield::{DebugView, Shading};
use farfield_host::{Gpu, Headless, Picture};
use glam::{DVec2, DVec3};

use crate::support::*;

const GREEN: [u8; 3] = [60, 140, 50];

fn meadow(size: f64, cover: Cover) -> World {
    let mut world = flat_world(size, solid(GREEN));
    world.set_cover(vec![cover]).unwrap();
    world
}

fn grass() -> Cover {
    Cover::new(CoverKind::Grass, "solid")
}

/// Where the `Material` view shows something other than the ground's roughness.
fn plant_pixels(picture: &Picture) -> impl Iterator<Item = DVec2> {
    pixel_centres(SIZE).zip(&picture.pixels).filter(|(_, pixel)| (1..220).contains(&pixel[0])).map(|(centre, _)| centre)
}

/// The count comes back with the frame's other results.
fn plants_drawn(host: &mut Headless, shot: Shot) -> u32 {
    (0..3).for_each(|_| host.update(&[shot.view(SIZE)]).unwrap());
    host.renderer().stats().plants
}

#[test]
fn grass_stands_up_in_the_grounds_colour_and_moves_only_with_the_clock() {
    let (gpu, shot) = (Gpu::for_test(), Shot::new([0.0, 0.2, 0.0], [0.0, 0.0, -1.0]));
    let mut host = host(&gpu, meadow(256.0, grass()), settings().with_cover_amount(0.05));
    let still = shoot(&mut host, shot);
    let above_horizon = still.pixels[..80 * 320].iter().filter(|pixel| pixel[1] > 0).count();
    assert!(above_horizon > 2000, "{above_horizon}");
    let green = [GREEN[0], GREEN[1], GREEN[2], 255];
    assert!(still.pixels.iter().all(|&pixel| pixel[1] == 0 || difference(pixel, green) <= 2));
    assert!(plants_drawn(&mut host, shot) > 2000);

    let mut at = |seconds: f64| {
        host.renderer_mut().set_time(seconds);
        shoot(&mut host, shot)
    };
    assert!(psnr(&at(0.4), &still) < 30.0);
    assert_alike(&at(0.0), &still, 0, "the same time");
    host.renderer_mut().set_shading(Shading::Direct);
    assert!(psnr(&shoot(&mut host, shot), &still) > 35.0);

    let mut bare = self::host(&gpu, meadow(256.0, grass()), settings().with_cover(false));
    assert!(shoot(&mut bare, shot).pixels[..90 * 320].iter().all(|pixel| pixel[1] == 0));
}

#[test]
fn grass_leaves_a_road_a_decal_the_water_and_another_material_and_comes_back() {
    let shot = Shot::above([0.0; 2], 4.0);
    let mut host = host(
        &Gpu::for_test(),
        meadow(256.0, grass().with_height(0.15).with_density(3000.0).with_sway(0.0)),
        settings(),
    );
    host.renderer_mut().set_debug_view(DebugView::Material);
    let image = edit(&mut host).add_decal_image(Maps::color([200; 3])).unwrap();
    let whole = shoot(&mut host, shot);
    // Pixels of plants within half a metre of the middle, and more than 2 m east of it.
    let counts = |picture: &Picture| {
        let places: Vec<DVec2> = plant_pixels(picture).map(|pixel| shot.ground(pixel).unwrap()).collect();
        [places.iter().filter(|at| at.length() < 0.5).count(), places.iter().filter(|at| at.x > 2.0).count()]
    };
    let [middle, east] = counts(&whole);
    assert!(middle > 20 && east > 100, "{middle} and {east}");

    let decal = edit(&mut host).add_decal(Decal::new(image, [0.0; 2], [2.0; 2])).unwrap();
    // One frame renders the pages, and places the plants from them.
    host.frame(&[shot.view(SIZE)]).unwrap();
    assert_eq!(counts(&host.picture().unwrap()), [0, east]);
    edit(&mut host).remove_decal(decal).unwrap();
    assert_alike(&shoot(&mut host, shot), &whole, 0, "the decal removed");

    let road = edit(&mut host).add_road(Road::new(image, vec![[0.0, -9.0], [0.0, 9.0]], 2.0)).unwrap();
    assert_eq!(counts(&shoot(&mut host, shot)), [0, east]);
    edit(&mut host).remove_road(road).unwrap();
    assert_alike(&shoot(&mut host, shot), &whole, 0, "the road removed");

    edit(&mut host).set_water(Some(Water::new(0.01))).unwrap();
    assert_eq!(plants_drawn(&mut host, shot), 0);
    edit(&mut host).set_water(None).unwrap();

    edit(&mut host).set_materials(vec![solid(GREEN), plain(1.0, 1, |_| DVec3::ONE)]).unwrap();
    let east_only = (0..1024).map(|column| if column < 516 { [0, 255, 0, 0] } else { [255, 0, 0, 0] }).collect();
    edit(&mut host).set_splat(Some(SplatMap::new(1024, 1, vec![east_only]).unwrap()));
    assert_eq!(counts(&shoot(&mut host, shot)), [0, east]);
}

#[test]
fn every_root_touches_a_slope_with_relief() {
    // Crossed boards in three bands: blue under the root, green just above it, and red on top.
    let bands = [([-0.5, -0.04], [0, 0, 255]), ([0.0, 0.15], [0, 255, 0]), ([0.15, 0.3], [255, 0, 0])];
    let (mut positions, mut triangles, mut colors) = (Vec::new(), Vec::new(), Vec::new());
    for (([bottom, top], color), [x, z]) in
        bands.into_iter().flat_map(|band| [[0.02, 0.0], [0.0, 0.02]].map(|side| (band, side)))
    {
        let first = positions.len() as u32;
        positions.extend([[-x, bottom, -z], [x, bottom, z], [-x, top, -z], [x, top, z]]);
        triangles.extend([[first, first + 1, first + 2], [first + 1, first + 3, first + 2]]);
        colors.extend([color; 4]);
    }
    let post = CoverMesh::new(positions, triangles).unwrap().with_colors(colors).unwrap();
    let slope = Heightfield::from_fn(65, 65, [256.0; 2], |[x, z]| (0.1 * x - 0.5 * z) as f32).unwrap();
    let mut world = World::new(slope, vec![bumpy(|_| DVec3::splat(0.2))]).unwrap();
    world.set_cover(vec![Cover::new(CoverKind::Mesh(post), "bumpy").with_density(6.0)]).unwrap();
    let picture = shoot(&mut host(&Gpu::for_test(), world, settings()), Shot::new([0.0, 1.5, 0.0], [0.0, -0.3, -1.0]));
    let [red, green, blue] =
        [0, 1, 2].map(|channel| picture.pixels.iter().filter(|pixel| pixel[channel] == 255).count());
    assert!(red > 500 && green * 10 > red * 7 && blue == 0, "{red} red, {green} green, {blue} blue");
}

#[test]
fn the_same_plants_stand_in_the_same_places_from_both_sides_and_60_km_out() {
    let square = [[-0.1, 0.02, -0.1], [0.1, 0.02, -0.1], [-0.1, 0.02, 0.1], [0.1, 0.02, 0.1]];
    let tile = CoverMesh::new(square.into(), vec![[0, 1, 2], [1, 3, 2]]).unwrap().with_colors(vec![[255, 0, 0]; 4]);
    let world = meadow(131_072.0, Cover::new(CoverKind::Mesh(tile.unwrap()), "solid").with_density(2.0));
    let mut host = host(&Gpu::for_test(), world, settings());
    for centre in [DVec2::ZERO, DVec2::new(60_032.0, -59_968.0)] {
        // They stand on either side of a corner of four SubTextures, and so measure from different anchors.
        let shots =
            [1.0, -1.0].map(|side| Shot::new([centre.x + 0.3 * side, 4.0, centre.y + 2.0 * side], [0.0, -2.0, -side]));
        host.converge_all(&shots.map(|shot| shot.view(SIZE))).unwrap();
        let [south, north] = [0, 1].map(|view| {
            host.draw(view).unwrap();
            let red = pixel_centres(SIZE).zip(host.picture().unwrap().pixels).filter(|(_, pixel)| pixel[0] == 255);
            red.map(|(pixel, _)| shots[view].ground(pixel).unwrap()).collect::<Vec<_>>()
        });
        for (these, those) in [(&south, &north), (&north, &south)] {
            let in_both: Vec<_> = these.iter().filter(|at| at.distance(centre) < 2.0).collect();
            assert!(in_both.len() > 300, "{} pixels", in_both.len());
            assert!(in_both.iter().all(|at| those.iter().any(|other| other.distance(**at) < 0.05)), "at {centre}");
        }
    }
}
