//! Bad cameras and settings.

use farfield::{DebugView, Error, Settings, Shading, Sun, View};
use farfield_host::{Gpu, Headless};

use crate::edits::editable_world;
use crate::support::*;

#[test]
fn odd_cameras_do_no_harm() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, editable_world(), settings());
    host.renderer_mut().set_debug_view(DebugView::Lit);
    let usual = Shot::new([0.0, 9.0, 0.0], [0.0, -0.3, -1.0]);
    let before = shoot(&mut host, usual);

    let refused = [
        View::look_at([f64::NAN, 0.0, 0.0], [0.0; 3], 60.0, SIZE),
        View::look_at([1e300, 0.0, 0.0], [0.0; 3], 60.0, SIZE),
        View::look_at([1.0; 3], [1.0; 3], 60.0, SIZE),
        View::look_at([1.0; 3], [0.0; 3], 180.0, SIZE),
        View::look_at([1.0; 3], [0.0; 3], 1e-20, SIZE),
        View::look_at([1.0; 3], [0.0; 3], 60.0, [0, 9]),
    ];
    for view in refused {
        let error = host.frame(&[usual.view(SIZE), view]).unwrap_err();
        assert!(matches!(error.downcast_ref(), Some(Error::InvalidView { index: 1, .. })), "{error}");
    }
    let odd = [
        ([0.0, -500.0, 0.0], 60.0),
        ([0.0, 50.0, 0.0], 179.0),
        ([9e11, 9e11, 0.0], 60.0),
        ([3e4, 5.0, 0.0], 0.01),
        ([0.0, 1e7, 0.0], 1.0),
    ];
    for shading in [Shading::Direct, Shading::Virtual] {
        host.renderer_mut().set_shading(shading);
        for (eye, fov) in odd {
            host.renderer_mut().set_sun(Sun::new(f32::NAN, eye[1] as f32));
            host.converge(View::look_at(eye, [0.0; 3], fov, SIZE)).unwrap();
        }
    }
    host.frame(&[]).unwrap();
    host.renderer_mut().set_sun(Sun::default());
    assert_alike(&shoot(&mut host, usual), &before, 1, "after odd cameras");
}

#[test]
fn looking_straight_down_has_north_at_the_top() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(64.0, plain(1.0, 256, waves)), settings());
    host.converge(View::look_at([0.0, 2.0, 0.0], [0.0; 3], 60.0, SIZE)).unwrap();
    let expected = Shot::new([0.0, 2.0, 0.0], [0.0, -1.0, -1e-9]).trace(1, waves);
    assert_alike(&host.picture().unwrap(), &expected, 3, "straight down");
}

#[test]
fn a_bad_setting_is_named() {
    let gpu = Gpu::for_test();
    let cases: [(Settings, &str); 3] = [
        (settings().with_page_budget(0), "page_budget is 0, but must be from 1 to 4096"),
        (settings().with_geometry_error(f32::NAN), "geometry_error is NaN, but must be from 0.25 to 64"),
        (settings().with_cache_tiles(1), "cache_tiles is 1, but must be from 2 to 4096"),
    ];
    for (settings, message) in cases {
        assert_eq!(Headless::new(&gpu, None, settings, SIZE).err().unwrap().to_string(), message);
    }
}

#[test]
fn a_cache_or_heights_too_large_for_the_device_shrink_with_a_warning() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, editable_world(), settings().with_cache_tiles(500).with_shape_size(100));
    shoot(&mut host, Shot::above([0.0; 2], 20.0));
    let (warnings, side) = (host.renderer().warnings().join("\n"), host.renderer().stats().cache_tiles);
    assert!(
        side <= 64
            && warnings.contains(&format!("500 x 500 tiles is too large for this device; using {side} x {side}"))
    );
    assert!(warnings.contains("257 x 201 heights are resampled to 87 x 68"), "{warnings}");
    assert_eq!(host.sharp_share().unwrap(), 1.0);
}
