//! Every kind of target shows the same ground from the same cache.

use ash::vk::{Format, SampleCountFlags as Samples};
use farfield::{DebugView, Error, Sun, Target};
use farfield_host::{Gpu, Picture};
use glam::{DVec3, Vec3};

use crate::canvas::{SIZE, *};
use crate::faulty_device;
use crate::rig::*;
use crate::support::{Shot, assert_alike, decode, difference, encode, flat_world, psnr, solid};

/// Runs `check` on a settled renderer and its plain picture. Whatever it draws, no page may be rendered again.
fn keeping_the_cache(check: impl FnOnce(&mut Rig, &Picture)) {
    let (mut rig, view) = (Rig::new(&Gpu::for_test(), hilly_world()), over_hills().view(SIZE));
    let picture = rig.shoot(view);
    let before = rig.renderer.stats();
    assert!(before.pages_rendered > 5);
    check(&mut rig, &picture);
    rig.renderer.set_debug_view(DebugView::Lit);
    assert_alike(&rig.shoot(view), &picture, 0, "the first target again");
    assert_eq!(rig.renderer.stats().pages_rendered, before.pages_rendered);
}

#[test]
fn formats_render_passes_and_stencil_give_the_same_picture() {
    keeping_the_cache(|rig, expected| {
        let unorm = rig.draw(Setup { colors: &[UNORM], ..PLAIN }, &[0], Target::new(UNORM, DEPTH));
        assert_alike(&unorm.picture(0), expected, 2, "UNORM");

        let bgra = Format::B8G8R8A8_SRGB;
        let mut swapped = rig.draw(Setup { colors: &[bgra], ..PLAIN }, &[0], Target::new(bgra, DEPTH)).picture(0);
        swapped.pixels.iter_mut().for_each(|pixel| pixel.swap(0, 2));
        assert_alike(&swapped, expected, 0, "BGRA");

        for render_pass in [false, true] {
            let setup = Setup { colors: &[SRGB, UNORM], depth: DEPTH_STENCIL, render_pass, ..PLAIN };
            let target = Target::new(SRGB, DEPTH_STENCIL).with_extra_colour(UNORM).with_stencil(DEPTH_STENCIL, Some(7));
            let canvas = rig.draw(setup, &[0], target);
            assert_alike(&canvas.picture(0), expected, 0, &format!("stencil, render pass {render_pass}"));
            assert!(canvas.picture(1).pixels.iter().all(|&pixel| pixel == [0; 4]), "the host's attachment was written");
            let ground: Vec<u8> = canvas.depth().iter().map(|&depth| if depth > 0.0 { 7 } else { 0 }).collect();
            assert!(ground.contains(&0) && ground.contains(&7));
            assert!(canvas.stencil() == ground, "the mark must be on the ground, and not on the sky");
        }

        let bare = rig.draw(PLAIN, &[0], display().with_sky(false));
        for ((found, &with_sky), depth) in bare.picture(0).pixels.into_iter().zip(&expected.pixels).zip(bare.depth()) {
            assert_eq!(found, if depth > 0.0 { with_sky } else { [0; 4] });
        }
    });
}

#[test]
fn msaa_changes_only_the_edges() {
    keeping_the_cache(|rig, expected| {
        let [dynamic, in_render_pass] = [false, true].map(|render_pass| {
            rig.draw(Setup { samples: Samples::TYPE_4, render_pass, ..PLAIN }, &[0], display()).picture(0)
        });
        assert_alike(&in_render_pass, &dynamic, 0, "MSAA in a render pass");
        let changed = dynamic.pixels.iter().zip(&expected.pixels).filter(|(a, b)| difference(**a, **b) > 8).count();
        // The skyline and the ridges below it are a few rows' worth of pixels.
        assert!((SIZE[0] / 4..8 * SIZE[0]).contains(&(changed as u32)), "{changed} pixels changed");
        assert!(psnr(&dynamic, expected) > 30.0, "{} dB", psnr(&dynamic, expected));
    });
}

#[test]
fn gbuffer_linear_and_depth_targets_hold_what_the_debug_views_show() {
    keeping_the_cache(|rig, _| {
        let depth = rig.draw(PLAIN, &[0], display()).depth();
        let assert_depth =
            |canvas: &Canvas| assert!(canvas.depth() == depth, "a depth prepass needs the very same depths");
        for render_pass in [false, true] {
            assert_depth(&rig.draw(Setup { colors: &[], render_pass, ..PLAIN }, &[0], Target::depth_only(DEPTH)));
        }

        let formats = [SRGB, UNORM, UNORM];
        let gbuffer = rig.draw(Setup { colors: &formats, ..PLAIN }, &[0], Target::gbuffer(formats, DEPTH));
        assert_depth(&gbuffer);
        for (index, view) in [DebugView::Albedo, DebugView::Normal, DebugView::Material].into_iter().enumerate() {
            rig.renderer.set_debug_view(view);
            let shown = rig.draw(PLAIN, &[0], display()).picture(0);
            assert_alike(&gbuffer.picture(index), &shown, 2, &format!("G-buffer {view:?}"));
        }

        rig.renderer.set_debug_view(DebugView::Albedo);
        let linear = rig.draw(Setup { colors: &[FLOAT], ..PLAIN }, &[0], Target::linear(FLOAT, DEPTH));
        let pixels =
            linear.read::<[f32; 4]>(0).iter().map(|light| encode(Vec3::from_slice(light).as_dvec3())).collect();
        assert_alike(&Picture { size: SIZE, pixels }, &gbuffer.picture(0), 2, "linear albedo");
    });
}

#[test]
fn a_linear_target_holds_the_light_that_the_host_is_told_of() {
    let grey = [170; 3];
    let mut rig = Rig::new(&Gpu::for_test(), flat_world(256.0, solid(grey)));
    assert_eq!(rig.renderer.lighting(), None);
    for elevation in [20f32, 55.0] {
        rig.renderer.set_sun(Sun::new(100.0, elevation));
        rig.converge(&[Shot::above([0.0; 2], 8.0).view(SIZE)]);
        let canvas = rig.draw(Setup { colors: &[FLOAT], ..PLAIN }, &[0], Target::linear(FLOAT, DEPTH));
        let found = Vec3::from_slice(&canvas.read::<[f32; 4]>(0)[(SIZE[0] * (SIZE[1] + 1) / 2) as usize]);
        let light = rig.renderer.lighting().unwrap();
        let falling = Vec3::from(light.sun) * elevation.to_radians().sin() + Vec3::from(light.ambient_above);
        let ratio = found.as_dvec3() / (falling.as_dvec3() * decode([170, 170, 170, 255]));
        assert!(ratio.abs_diff_eq(DVec3::ONE, 0.05), "{ratio} times the diffuse light");
    }
}

#[test]
fn a_bad_target_or_view_index_is_refused_and_does_no_harm() {
    keeping_the_cache(|rig, _| {
        let canvas = Canvas::new(&rig.gpu, PLAIN);
        let crowded = (0..8).fold(display(), |target, _| target.with_extra_colour(UNORM));
        let undefined = [Target::new(Format::UNDEFINED, DEPTH), Target::new(SRGB, Format::UNDEFINED)];
        for target in undefined.into_iter().chain([crowded, display().with_depth_bias(f32::NAN, 0.0)]) {
            assert!(matches!(rig.draw_on(&canvas, &[0], target), Err(Error::InvalidTarget { .. })), "{target:?}");
        }
        assert!(matches!(rig.draw_on(&canvas, &[1], display()), Err(Error::InvalidView { index: 1, .. })));
        assert!(matches!(rig.renderer.sampling_set(1), Err(Error::InvalidView { index: 1, .. })));
    });
}

#[test]
fn compatible_targets_share_their_pipelines() {
    let gpu = Gpu::for_test();
    let mut rig = Rig::on(&gpu, faulty_device::host(&gpu, None), hilly_world(), settings()).unwrap();
    rig.converge(&[over_hills().view(SIZE)]);
    let made = || faulty_device::log().calls.iter().filter(|&&call| call == "create_graphics_pipelines").count();
    let mut draw = |mark: u8| {
        let target =
            Target::depth_only(DEPTH_STENCIL).with_render_pass_class(1).with_stencil(DEPTH_STENCIL, Some(mark));
        let setup = Setup { colors: &[], depth: DEPTH_STENCIL, render_pass: true, ..PLAIN };
        rig.draw(setup, &[0], target.with_depth_bias(0.0, -f32::from(mark)))
    };
    let (first, before) = (draw(1), made());
    let second = draw(2);
    assert_eq!(made(), before);
    assert!(second.stencil().contains(&2) && !second.stencil().contains(&1));
    assert!(second.depth().iter().sum::<f32>() < first.depth().iter().sum::<f32>(), "the bias did not change");
}
