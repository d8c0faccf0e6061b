//! Holes in pictures, in requests and in cover.

use farfield::world::{Brush, Cover, CoverKind, Heightfield, HoleMask, Holes, World};
use farfield::{Shading, View};
use farfield_host::{Gpu, Picture};
use glam::DVec2;

use crate::support::*;

#[test]
fn a_small_hole_keeps_its_outline_from_near_and_far_with_no_crack_beside_it() {
    // Cells of 512 m, and one pixel of 4 m.
    let (mut world, mut pixels) = (flat_world(8192.0, solid([200; 3])), vec![0; 2048 * 2048]);
    pixels[700 * 2048 + 1500] = 255;
    world.set_holes(HoleMask::new(2048, 2048, &pixels).unwrap());
    let corner = DVec2::new(1500.0, 700.0) * 4.0 - 4096.0;
    world.cut_hole(Brush::new((corner - 2.0).into(), 1.3)).unwrap();
    let outside = |at: DVec2| ((at - corner - 2.0).abs().max_element() - 2.0).min((at - corner + 2.0).length() - 1.3);

    let mut host = host(&Gpu::for_test(), world, settings());
    for (height, shading) in
        [(9.0, Shading::Virtual), (9.0, Shading::Direct), (60.0, Shading::Virtual), (400.0, Shading::Virtual)]
    {
        host.renderer_mut().set_shading(shading);
        let shot = Shot::above(corner.into(), height);
        let picture = shoot(&mut host, shot);
        for (centre, pixel) in pixel_centres(SIZE).zip(&picture.pixels) {
            let outside = outside(shot.ground(centre).unwrap());
            assert!(outside.abs() < 0.015 || (pixel[0] == 0) == (outside < 0.0), "at {centre} from {height} m");
        }
        assert!(picture.pixels.iter().any(|pixel| pixel[0] == 0));
    }
}

#[test]
fn a_stroke_shows_at_once_renders_no_page_and_can_be_taken_back() {
    let (world, shot) = (flat_world(256.0, bumpy(waves)), Shot::new([0.0, 1.7, 0.0], [0.0, -0.5, -1.0]));
    let mut host = host(&Gpu::for_test(), world, settings());
    let (whole, pages) = (shoot(&mut host, shot), host.renderer().stats().pages_rendered);
    edit(&mut host).cut_hole(Brush::new([0.0, -3.4], 1.0)).unwrap();
    host.frame(&[shot.view(SIZE)]).unwrap();
    let holed = host.picture().unwrap();
    let changed = || holed.pixels.iter().zip(&whole.pixels).filter(|(a, b)| difference(**a, **b) > 1);
    assert!(holed.at([160, 90])[2] == 0 && (1500..5000).contains(&changed().count()), "{}", changed().count());
    edit(&mut host).set_holes(Holes::default());
    assert_alike(&shoot(&mut host, shot), &whole, 0, "a hole taken back");
    assert_eq!(host.renderer().stats().pages_rendered, pages);
}

#[test]
fn a_hole_asks_for_no_pages_and_what_shows_through_it_is_sharp() {
    let ridge = Heightfield::from_fn(129, 129, [256.0; 2], |[_, z]| (12.0 * (-z * z / 30.0).exp()) as f32);
    let mut world = World::new(ridge.unwrap(), vec![plain(1.0, 64, checker)]).unwrap();
    world.cut_hole(Brush::new([0.0; 2], 14.0)).unwrap();
    let mut host = host(&Gpu::for_test(), world, settings());
    // Through a long lens the ground behind the ridge wants pages that nothing else does.
    host.converge(View::look_at([0.0, 10.0, 14.0], [0.0, 0.0, -30.0], 5.0, SIZE)).unwrap();
    assert!(host.picture().unwrap().pixels.iter().all(|pixel| pixel[0] > 0));
    assert!(host.sharp_share().unwrap() > 0.999 && host.renderer().stats().pages_wanted > 15);

    let mut wanted = |shot: Shot| {
        shoot(&mut host, shot);
        host.renderer().stats().pages_wanted
    };
    assert_eq!(wanted(Shot::above([0.0, 10.0], 1.5)), wanted(Shot::new([0.0, 1.5, 10.0], [0.0, 1.0, 0.1])));
}

#[test]
fn nothing_grows_in_a_hole() {
    let (mut world, shot) = (flat_world(256.0, solid([60, 140, 50])), Shot::above([0.0; 2], 5.0));
    world.set_cover(vec![Cover::new(CoverKind::Grass, "solid").with_height(0.1)]).unwrap();
    let mut host = host(&Gpu::for_test(), world, settings());
    let whole = shoot(&mut host, shot);
    edit(&mut host).cut_hole(Brush::new([0.0; 2], 2.0)).unwrap();
    let within = |picture: &Picture, radius: f64| {
        let is_in =
            |(centre, pixel): &(DVec2, &[u8; 4])| pixel[1] > 0 && shot.ground(*centre).unwrap().length() < radius;
        pixel_centres(SIZE).zip(&picture.pixels).filter(is_in).count()
    };
    let holed = shoot(&mut host, shot);
    assert!(within(&whole, 1.8) > 5000 && host.renderer().stats().plants > 1000);
    assert_eq!(within(&holed, 1.8), 0);
}
