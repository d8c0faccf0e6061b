//! Motion vectors, and drawing below the size of the output.

use farfield::pyramid::Procedural;
use farfield::world::{Brush, Cover, CoverKind};
use farfield::{DebugView, Edges, Error, Prop, Target, View};
use farfield_host::{Gpu, Picture};
use glam::{DVec2, DVec3, Mat4, Vec2, Vec4Swizzles};

use crate::canvas::*;
use crate::rig::*;
use crate::support::{self, Shot, checker, flat_world, pixel_centres, plain, psnr, solid, waves};

const GLOBE: DVec3 = DVec3::new(-2.0, 24.0, 15.0);
const LARGE: [u32; 2] = support::SIZE;

/// In pixels, with each one's depth.
fn vectors(rig: &mut Rig, view: View) -> Vec<(DVec2, f32)> {
    rig.update(&[view]).unwrap();
    let setup = Setup { colors: &[FLOAT], size: view.size(), ..PLAIN };
    let (canvas, size) = (rig.draw(setup, &[0], Target::motion_vectors(FLOAT, DEPTH)), view.size().map(f64::from));
    let lit = rig.draw(Setup { colors: &[SRGB], ..setup }, &[0], display());
    assert!(canvas.depth() == lit.depth(), "a depth prepass needs the very same depths");
    let in_pixels = |vector: [f32; 4]| Vec2::from_slice(&vector).as_dvec2() * DVec2::from(size);
    canvas.read(0).into_iter().map(in_pixels).zip(canvas.depth()).collect()
}

/// Hills with a hole, a globe and sky.
fn everything(gpu: &Gpu) -> Rig {
    let mut rig = Rig::new(gpu, hilly_world());
    rig.renderer.world_mut().unwrap().cut_hole(Brush::new([10.0, 5.0], 6.0)).unwrap();
    let picture = rig.renderer.add_megatexture(Procedural::new([64, 32], |_, _| [200; 3]), Edges::Clamp).unwrap();
    rig.renderer.set_props(vec![Prop::globe(picture, GLOBE.into(), 4.0)]).unwrap();
    rig
}

#[test]
fn a_still_camera_with_jitter_has_vectors_of_zero() {
    let mut rig = everything(&Gpu::for_test());
    rig.renderer.world_mut().unwrap().set_cover(vec![Cover::new(CoverKind::Grass, "test").with_density(5.0)]).unwrap();
    for jitter in [[0.0, 0.0], [0.4, -0.3], [-0.25, 0.45]] {
        let found = vectors(&mut rig, over_hills().view(SIZE).with_jitter(jitter));
        assert!(found.iter().all(|&(vector, _)| vector == DVec2::ZERO));
    }
    assert!(rig.renderer.stats().plants > 100);
}

#[test]
fn vectors_lead_to_where_the_last_frame_showed_each_point() {
    let (mut rig, last, jitter) = (everything(&Gpu::for_test()), over_hills(), DVec2::new(0.3, -0.4));
    rig.converge(&[last.view(SIZE).with_jitter([-0.2, 0.1])]);
    let now = Shot::new([3.8, 22.3, 38.9], [0.34, -0.28, -1.0]);
    let found = vectors(&mut rig, now.view(SIZE).with_jitter(jitter.as_vec2().into()));
    let then = Mat4::from_cols_array_2d(&last.view(SIZE).clip_from_offset()).as_dmat4();
    for (pixel, &(vector, depth)) in pixel_centres(SIZE).map(|pixel| pixel - jitter).zip(&found) {
        // The sky, at a depth of 0, is a direction.
        let (ray, to_globe) = (now.ray(pixel, SIZE), GLOBE - now.eye);
        // A globe's depth is that of its triangles, but its picture lies on the true sphere.
        let half_chord = (16.0 - to_globe.reject_from(ray).length_squared()).sqrt();
        let on_globe = ray.length() / (to_globe.dot(ray.normalize()) - half_chord);
        let nearness = if depth > 0.0 && half_chord > 0.0 { on_globe } else { f64::from(depth) / 0.05 };
        let clip = then * (ray + (now.eye - last.eye) * nearness).extend(nearness);
        let expected = (0.5 + 0.5 * clip.xy() / clip.w) * DVec2::from(SIZE.map(f64::from)) - pixel;
        assert!(vector.distance(expected) < 0.06, "{vector} for {expected} at {pixel}");
    }
    assert!(found.iter().any(|it| it.1 == 0.0) && found.iter().any(|it| it.0.length() > 3.0));
    assert!(vectors(&mut rig, now.view(SIZE)).iter().all(|it| it.0 == DVec2::ZERO));
}

#[test]
fn vectors_follow_grass_in_the_wind() {
    let mut world = flat_world(64.0, solid([60, 140, 50]));
    world.set_cover(vec![Cover::new(CoverKind::Grass, "solid").with_density(40.0).with_height(0.6)]).unwrap();
    let (mut rig, view) = (Rig::new(&Gpu::for_test(), world), Shot::new([0.0, 0.1, 0.0], [0.0, 0.6, -1.0]).view(LARGE));
    rig.converge(&[view]);
    let before = vectors(&mut rig, view);
    rig.renderer.set_time(0.25);
    let after = vectors(&mut rig, view);
    // Of the blades against the sky, the share whose place in the last frame had a blade at about that depth.
    let share_found = |trust: f64| {
        let blades = pixel_centres(LARGE).zip(&after).take(320 * 150).filter(|(_, it)| it.0.length() > 4.0);
        let was_there = |(pixel, &(vector, depth)): (DVec2, &(DVec2, f32))| {
            let at = (pixel + vector * trust).clamp(DVec2::ZERO, DVec2::new(319.0, 179.0)).as_uvec2();
            (before[(at.y * 320 + at.x) as usize].1 / depth - 1.0).abs() < 0.2
        };
        assert!(blades.clone().count() > 200);
        blades.clone().filter(|&blade| was_there(blade)).count() as f64 / blades.count() as f64
    };
    assert!(share_found(1.0) > 0.75 && share_found(0.0) < 0.35, "{} against {}", share_found(1.0), share_found(0.0));
}

#[test]
fn a_level_bias_gives_a_small_picture_the_pages_of_the_large_one() {
    let (gpu, shot) = (Gpu::for_test(), Shot::new([0.0, 3.0, 0.0], [0.2, -0.8, -1.0]));
    let fine = |uv: DVec2| (checker(uv * 12.0) + waves(uv)) * DVec3::splat(0.5);
    let rig = || {
        let mut rig = Rig::new(&gpu, flat_world(256.0, plain(2.0, 256, fine)));
        rig.renderer.set_debug_view(DebugView::Albedo);
        rig
    };
    let (mut large, mut small) = (rig(), rig());
    let whole = large.shoot(shot.view([256, 144]));
    // This jitter puts each pixel on the first of the four that it stands for.
    let pixels = pixel_centres(SIZE).map(|pixel| whole.at((2.0 * pixel - 1.0).as_uvec2().into())).collect();
    let (expected, view) = (Picture { size: SIZE, pixels }, shot.view(SIZE).with_jitter([0.25; 2]));
    assert!(psnr(&small.shoot(view), &expected) < 32.0);
    assert!(psnr(&small.shoot(view.with_level_bias(-1.0)), &expected) > 48.0);
    assert!(small.renderer.stats().pages_wanted.abs_diff(large.renderer.stats().pages_wanted) <= 2);

    for bias in [f32::NAN, -4.5, 5.0] {
        assert!(matches!(small.update(&[view.with_level_bias(bias)]), Err(Error::InvalidView { .. })));
    }
}
