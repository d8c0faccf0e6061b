//! What pages hold, and how much work they cost.

use farfield_pyramid::streaming::{PageKey, Policy, Status, root_level};
use farfield_pyramid::{Layout, Procedural, TileImage};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{Gate, Rig, STRIP, Source, page, pattern, row};

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn a_page_holds_its_pixels_and_their_neighbours(
        size in [1..1400u32, 1..900u32],
        tile_size in prop_oneof![9..700u32, Just(254), Just(256)],
        overlap in 0..12u32,
        place in any::<[u16; 3]>(),
    ) {
        let layout = Layout::new(size, tile_size).with_overlap(overlap);
        // With no room for tiles, a page must still get finished.
        let rig = Rig::new(Policy { tile_bytes: 0, ..Policy::default() });
        rig.streamer.add(0, Source::sound(layout), false).unwrap();
        let level = place[0] as u8 % (root_level(size) + 1);
        let extent = layout.level_size(level.into());
        let at = [0, 1].map(|axis| u32::from(place[axis + 1]) % extent[axis].div_ceil(256));
        let texels = rig.fetch(page(level, at[0], at[1]));
        prop_assert_eq!(texels.len(), 264 * 264);
        for (index, texel) in (0..).zip(texels) {
            let pixel = |axis: usize, offset: u32| (at[axis] * 256 + offset).saturating_sub(4).min(extent[axis] - 1);
            assert_eq!(texel, pattern(level.into(), pixel(0, index % 264), pixel(1, index / 264)));
        }
    }
}

#[test]
fn a_wrapping_image_goes_on_at_its_true_width() {
    // A wave with a whole number of periods, on an image that is 250.25 pixels wide at level 2.
    let wave = |x: f64| (128.0 + 60.0 * (x / 1001.0 * std::f64::consts::TAU * 12.0).sin()).round() as u8;
    let rig = Rig::new(Policy::default());
    rig.streamer.add(0, std::sync::Arc::new(Procedural::new([1001, 8], move |[x, _], _| [wave(x); 3])), true).unwrap();
    for (level, column, texels) in [(0, 0, 264), (0, 3, 241), (1, 0, 264), (1, 1, 253), (2, 0, 259)] {
        for (x, texel) in (-4..).zip(&rig.fetch(page(level, column, 0))[..texels]) {
            let expected = wave((f64::from(column as i32 * 256 + x) + 0.5) * f64::from(1 << level));
            assert!(texel[0].abs_diff(expected) <= 2, "level {level}, texel {x}: {} for {expected}", texel[0]);
        }
    }
}

#[test]
fn transparency_is_drawn_over_black_in_linear_light() {
    let source = Source::new(STRIP, |_, image| Ok(TileImage::from_fn(image.size(), |_, _| [255, 0, 255, 128])));
    assert!(Rig::with(&source).fetch(page(0, 0, 0)).iter().all(|&texel| texel == [188, 0, 188, 255]));
}

#[test]
fn pages_share_their_tiles() {
    let source = Source::sound(Layout::new([1024, 1024], 254).with_overlap(1));
    let rig = Rig::with(&source);
    let pages: Vec<PageKey> = (0..16).map(|index| page(0, index % 4, index / 4)).collect();
    rig.run(&pages, 0, || rig.all_are(&pages, Status::Ready));
    assert_eq!((source.loads().len(), source.load_count()), (25, 25));
}

#[test]
fn ready_pages_are_bounded_and_the_most_urgent_come_first() {
    let source = Source::sound(STRIP);
    let rig = Rig::new(Policy { ready_pages: 4, ..Policy::default() });
    rig.streamer.add(0, source, false).unwrap();
    let mut pages = row(300);
    for _ in 0..2 {
        rig.run(&pages, 0, || rig.all_are(&pages[..4], Status::Ready));
        assert!(rig.all_are(&pages[4..], Status::Pending));
        pages.reverse();
    }
}

#[test]
fn pages_no_longer_wanted_are_cancelled() {
    let gate = Gate::default();
    let source = gate.source(STRIP);
    let (rig, pages) = (Rig::with(&source), row(100));
    rig.run(&pages, 0, || source.load_count() == 2);
    rig.streamer.want(pages[99..].iter().copied());
    gate.open();
    rig.fetch(pages[99]);
    assert_eq!(source.load_count(), 3);
    assert!(rig.all_are(&pages, Status::Pending));
}

#[test]
fn a_reused_id_never_shows_the_old_source() {
    let gate = Gate::default();
    let old = gate.source(STRIP);
    let rig = Rig::with(&old);
    rig.run(&row(1), 0, || old.load_count() == 1);
    rig.streamer.remove(0);
    let new = Source::new(STRIP, |_, image| Ok(TileImage::from_fn(image.size(), |_, _| [9, 9, 9, 255])));
    rig.streamer.add(0, new, false).unwrap();
    gate.open();
    rig.run(&row(1), 0, || std::sync::Arc::strong_count(&old) == 1);
    assert!(rig.fetch(page(0, 0, 0)).iter().all(|&texel| texel == [9, 9, 9, 255]));
}

#[test]
fn layouts_past_the_limits_are_refused() {
    let rig = Rig::new(Policy::default());
    let add = |size, tile_size| rig.streamer.add(0, Source::sound(Layout::new(size, tile_size)), false);
    for (size, tile_size) in
        [([0, 5], 256), ([262_145, 5], 256), ([u32::MAX; 2], 256), ([5, 5], 0), ([99_999; 2], 99_999)]
    {
        assert!(add(size, tile_size).is_err());
    }
    add([262_144; 2], 256).unwrap();
    assert_eq!(rig.fetch(page(10, 0, 0)).len(), 264 * 264);
    assert_eq!(rig.streamer.status(page(10, 1, 0)), Status::Failed);
}
