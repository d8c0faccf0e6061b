//! What happens between settled pictures: prefetch, fading in, and jitter.

use farfield::{Filter, View};
use farfield_host::{Gpu, Picture};
use glam::{DVec2, DVec3};

use crate::support::*;

/// The mean share of sharp pixels along `path`, once the renderer has seen the camera move for a while.
fn sharpness_along(gpu: &Gpu, prefetch_frames: u32, path: impl Fn(f64) -> View) -> f64 {
    let settings = settings().with_prefetch_frames(prefetch_frames).with_fade_frames(0).with_page_budget(32);
    let mut host = host(gpu, flat_world(8192.0, solid([90; 3])), settings.with_prepass_divisor(2));
    host.converge(path(0.0)).unwrap();
    (1..8).for_each(|frame| host.update(&[path(frame.into())]).unwrap());
    let mut share_at = |frame: f64| {
        host.update(&[path(frame)]).unwrap();
        host.sharp_share().unwrap()
    };
    (8..24).map(|frame| share_at(frame.into())).sum::<f64>() / 16.0
}

#[test]
fn prefetch_has_pages_ready_for_a_camera_that_moves_or_turns() {
    let gpu = Gpu::for_test();
    let moving = |frame: f64| Shot::above([frame * 2.5, 0.0], 4.0).view(SIZE);
    let turning = |frame: f64| {
        let (sin, cos) = (frame * 0.12).sin_cos();
        View::look_at([0.0, 4.0, 0.0], [8.0 * sin, 0.0, -8.0 * cos], 10.0, SIZE)
    };
    for (name, path) in [("moving", &moving as &dyn Fn(f64) -> View), ("turning", &turning)] {
        let [without, with] = [0, 4].map(|frames| sharpness_along(&gpu, frames, path));
        println!("{name}: {without:.3} sharp without prefetch, {with:.3} with it");
        assert!(without < 0.95 && with > 0.99, "{name}");
    }
}

#[test]
fn new_pages_fade_in_over_the_frames_that_are_asked_for() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([20.0, 20.0], 1.0));
    // Each frame's contrast. The checks are too fine for the pinned levels.
    let contrasts = |fade_frames: u32| {
        // With no prefetch, all pages arrive together, with the first requests.
        let settings = settings().with_prefetch_frames(0).with_fade_frames(fade_frames);
        let settings = settings.with_page_budget(256).with_filter(Filter::Bilinear);
        let mut host = host(&gpu, flat_world(8192.0, plain(1.0 / 32.0, 64, checker)), settings);
        let mut contrast = |_| {
            host.frame(&[shot.view(SIZE)]).unwrap();
            let reds = host.picture().unwrap().pixels.into_iter().map(|pixel| decode(pixel).x);
            (reds.map(|red| (red - 0.425).abs()).sum::<f64>() / f64::from(SIZE[0] * SIZE[1]) * 100.0).round() as i32
        };
        let all: Vec<i32> = (0..16).map(&mut contrast).collect();
        println!("over {fade_frames} frames: {all:?}");
        all
    };
    let sudden = contrasts(0);
    let (blurred, sharp) = (sudden[0], sudden[15]);
    let between = |contrasts: &[i32]| contrasts.iter().filter(|&&it| it != blurred && it != sharp).count();
    assert!(sharp > blurred + 10 && between(&sudden) == 0);
    for frames in [3, 7] {
        let faded = contrasts(frames);
        assert!(faded.is_sorted() && faded[15] == sharp);
        assert_eq!(between(&faded), frames as usize - 1);
    }
}

#[test]
fn jitter_shifts_the_picture_by_so_many_pixels_and_leaves_a_still_camera_still() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([3.0, -5.0], 4.0));
    let color = |position: DVec2| waves(position * 2.0);
    let mut host = host(&gpu, flat_world(512.0, plain(0.5, 256, waves)), settings());
    shoot(&mut host, shot);
    let rendered = host.renderer().stats().pages_rendered;
    for jitter in [[0.5, 0.0], [0.0, 0.5], [-0.4, -0.3], [0.25, -0.5]] {
        host.frame(&[shot.view(SIZE).with_jitter(jitter)]).unwrap();
        let seen_at =
            |centre: DVec2| shot.ground(centre - DVec2::from(jitter.map(f64::from))).map_or(DVec3::ZERO, color);
        let expected = Picture { size: SIZE, pixels: pixel_centres(SIZE).map(seen_at).map(encode).collect() };
        assert_alike(&host.picture().unwrap(), &expected, 4, &format!("jitter of {jitter:?}"));
        assert!(host.renderer().is_settled());
    }
    assert_eq!(host.renderer().stats().pages_rendered, rendered);
    assert_eq!(host.renderer().pass_times().iter().map(|pass| pass.name()).collect::<Vec<_>>(), ["shade"]);
}
