//! A hole is missing from every kind of target.

use farfield::world::{Brush, Heightfield, Holes, World};
use farfield::{Sun, Target, View};
use farfield_host::Gpu;
use glam::{DVec3, Vec3Swizzles};

use crate::canvas::*;
use crate::rig::*;
use crate::support::{Shot, flat_world, pixel_centres, solid};

#[test]
fn a_hole_has_no_depth_in_any_target_or_in_a_shadow_view() {
    let (mut world, shot) = (flat_world(256.0, solid([170; 3])), Shot::above([3.0, 4.0], 12.0));
    world.cut_hole(Brush::new([3.0, 4.0], 4.0)).unwrap();
    let (mut rig, main) = (Rig::new(&Gpu::for_test(), world), shot.view(SIZE));
    rig.converge(&[main, View::from_sun(Sun::new(0.0, 90.0), [3.0, 0.0, 4.0], 8.0, 64).with_geometry_of(&main)]);

    let lit = rig.draw(PLAIN, &[0], display()).depth();
    for (pixel, depth) in pixel_centres(SIZE).zip(&lit) {
        let ray = shot.ray(pixel, SIZE);
        let outside = (shot.eye - ray * 12.0 / ray.y - DVec3::new(3.0, 0.0, 4.0)).xz().length() - 4.0;
        assert!(outside.abs() < 0.02 || (*depth > 0.0) == (outside > 0.0), "at {pixel}");
    }
    let (formats, depth_only) = ([SRGB, UNORM, UNORM], Setup { colors: &[], ..PLAIN });
    assert!(rig.draw(depth_only, &[0], Target::depth_only(DEPTH)).depth() == lit);
    assert!(rig.draw(Setup { colors: &formats, ..PLAIN }, &[0], Target::gbuffer(formats, DEPTH)).depth() == lit);

    let map = rig.draw(Setup { size: [64; 2], ..depth_only }, &[1], Target::depth_only(DEPTH)).depth();
    let missing = map.iter().filter(|&&depth| depth == 0.0).count() as f64;
    assert!((missing / (std::f64::consts::PI * 16.0 * 16.0) - 1.0).abs() < 0.02, "{missing}");
}

#[test]
fn a_hill_that_is_cut_away_casts_no_shadow() {
    let hill = Heightfield::from_fn(129, 129, [256.0; 2], |[x, z]| (30.0 * (-(x * x + z * z) / 200.0).exp()) as f32);
    let mut rig = Rig::new(&Gpu::for_test(), World::new(hill.unwrap(), vec![solid([170; 3])]).unwrap());
    rig.renderer.set_sun(Sun::new(270.0, 15.0));
    let sunlight = |rig: &mut Rig| {
        let formats = [SRGB, UNORM, UNORM];
        rig.converge(&[Shot::above([60.0, 0.0], 5.0).view(SIZE)]);
        rig.draw(Setup { colors: &formats, ..PLAIN }, &[0], Target::gbuffer(formats, DEPTH)).picture(2).at([64, 36])[3]
    };
    assert_eq!(sunlight(&mut rig), 0);
    rig.renderer.world_mut().unwrap().cut_hole(Brush::new([0.0; 2], 30.0)).unwrap();
    assert_eq!(sunlight(&mut rig), 255);
    rig.renderer.world_mut().unwrap().set_holes(Holes::default());
    assert_eq!(sunlight(&mut rig), 0);
}
