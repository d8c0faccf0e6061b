//! Caches that follow the views, and pages by time and after a cut.

use farfield::{Compression, Profile};
use farfield_host::Gpu;

use crate::support::*;

#[test]
fn the_caches_follow_a_resize_and_keep_their_pages() {
    let (gpu, shot) = (Gpu::for_test(), Shot::above([5.0, 7.0], 3.0));
    for compression in [Compression::None, Compression::Bc] {
        let settings = settings().with_compression(compression).with_cache_follows_views(true);
        let mut host = host(&gpu, flat_world(512.0, plain(2.0, 64, waves)), settings);
        let (expected, small) = (shoot(&mut host, shot), host.renderer().stats());
        // It looks at the sky, and so wants no page.
        let large = Shot::new([0.0, 3.0, 0.0], [0.0, 1.0, -0.1]).view([1920, 1080]);
        host.frame(&[shot.view(SIZE), large]).unwrap();
        let grown = host.renderer().stats();
        assert!(grown.cache_tiles > small.cache_tiles + 8 && grown.texturing_bytes > small.texturing_bytes);
        assert_alike(&host.picture().unwrap(), &expected, 1, "as the caches grow");

        (0..40).for_each(|_| host.update(&[shot.view(SIZE)]).unwrap());
        assert_alike(&shoot(&mut host, shot), &expected, 1, "after they shrank");
        let stats = host.renderer().stats();
        assert_eq!((stats.cache_tiles, stats.texturing_bytes), (small.cache_tiles, small.texturing_bytes));
        assert_eq!(stats.pages_rendered, small.pages_rendered);
    }
}

#[test]
fn a_gpus_settings_take_at_most_165_mb_at_1080p_and_450_mb_at_2160p() {
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, flat_world(512.0, solid([9; 3])), gpu.adapter().support.settings_for(Profile::Gpu));
    for (size, tiles, bytes) in [([1920, 1080], 30, 165_000_000), ([3840, 2160], 54, 450_000_000)] {
        host.update(&[Shot::new([0.0, 3.0, 0.0], [0.0, 1.0, -0.1]).view(size)]).unwrap();
        let stats = host.renderer().stats();
        assert!(stats.cache_tiles == tiles && stats.texturing_bytes <= bytes, "{stats:?}");
    }
}

#[test]
#[cfg(feature = "files")]
fn the_built_in_world_with_everything_on_takes_at_most_175_mb_at_1080p() {
    use farfield::world::{OpenOptions, Scene};
    let world = Scene::builtin(&OpenOptions::default().with_dressing(true)).unwrap().take_world().unwrap();
    let has_relief = world.materials().iter().any(|material| material.relief() > 0.0);
    assert!(has_relief && !world.cover().is_empty() && world.has_horizon());
    let gpu = Gpu::for_test();
    let mut host = host(&gpu, world, gpu.adapter().support.settings_for(Profile::Gpu));
    host.update(&[Shot::new([0.0, 3000.0, 0.0], [0.0, 1.0, -0.1]).view([1920, 1080])]).unwrap();
    let stats = host.renderer().stats();
    assert!(stats.cache_tiles == 30 && stats.texturing_bytes <= 175_000_000, "{stats:?}");
}

#[test]
fn with_no_time_to_spare_one_missing_page_is_rendered_a_frame_and_with_plenty_the_count_decides() {
    let (gpu, view) = (Gpu::for_test(), Shot::new([0.0, 1.7, 0.0], [0.0, -0.4, -1.0]).view([1280, 720]));
    // No device renders a page in the first, or needs the second for one.
    for (milliseconds, pages) in [(0.01, 1), (10_000.0, 5)] {
        let settings = settings().with_page_budget(5).with_page_time(Some(milliseconds));
        let mut host = host(&gpu, flat_world(8192.0, plain(2.0, 64, waves)), settings);
        (0..6).for_each(|_| host.update(&[view]).unwrap());
        let before = host.renderer().stats().pages_rendered;
        (0..4).for_each(|_| host.update(&[view]).unwrap());
        assert_eq!(host.renderer().stats().pages_rendered - before, 4 * pages);
    }
}

#[test]
fn the_first_frame_after_a_cut_has_pages_that_no_request_could_have_brought_yet() {
    let gpu = Gpu::for_test();
    let settings = settings().with_page_budget(128).with_fade_frames(0);
    let mut host = host(&gpu, flat_world(8192.0, solid([90; 3])), settings);
    shoot(&mut host, Shot::above([0.0; 2], 2.0));
    host.frame(&[Shot::new([900.0, 2.0, 700.0], [0.2, -0.6, -1.0]).view(SIZE)]).unwrap();
    assert!(host.sharp_share().unwrap() > 0.9);
}
