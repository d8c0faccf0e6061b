//! Paging against a simple model of the GPU.

mod model;

use farfield_paging::*;
use model::{Model, camera, config, pixels_of};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Debug, Clone)]
enum Step {
    Move([f64; 3]),
    Teleport([f64; 3]),
    Zoom(f64),
    ToggleSecondView,
    Invalidate(f64),
    Preload(u8),
    Flush,
    ToggleMegatexture(u16),
    Wait,
    GrowCache(u32),
    Withhold(Option<u8>),
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        12 => [-9.0..9.0, -2.0..2.0, -9.0..9.0].prop_map(Step::Move),
        2 => [-300.0..300.0, 0.1..60.0, -300.0..300.0].prop_map(Step::Teleport),
        1 => (0.05..0.6).prop_map(Step::Zoom),
        1 => Just(Step::ToggleSecondView),
        1 => (0.1..100.0).prop_map(Step::Invalidate),
        1 => (0..12u8).prop_map(Step::Preload),
        1 => Just(Step::Flush),
        2 => (1..3u16).prop_map(Step::ToggleMegatexture),
        1 => (1..4u32).prop_map(Step::GrowCache),
        6 => Just(Step::Wait),
        2 => prop::option::of(0..12u8).prop_map(Step::Withhold),
    ]
}

fn apply(step: Step, model: &mut Model, cameras: &mut Vec<Camera>) {
    let at = [cameras[0].eye[0], cameras[0].eye[2]];
    let around = |radius: f64| model.layout.rect(at.map(|c| c - radius), at.map(|c| c + radius));
    match step {
        Step::Move(by) => {
            cameras[0].eye = [0, 1, 2].map(|axis| cameras[0].eye[axis] + by[axis]);
            if model.pager.images().next().is_some() {
                model.fetch_ahead(&[camera([0, 1, 2].map(|axis| cameras[0].eye[axis] + by[axis]))]);
            }
        }
        Step::Teleport(to) => cameras[0].eye = to,
        Step::Zoom(scale) => cameras[0].scale = scale,
        Step::ToggleSecondView if cameras.len() == 1 => cameras.push(camera([64.0, 1.0, -128.0])),
        Step::ToggleSecondView => cameras.truncate(1),
        Step::Invalidate(radius) => model.pager.invalidate(SourceId::TERRAIN, around(radius), Level(30)),
        Step::Preload(level) => model.pager.preload(around(20.0), Level(level)),
        Step::GrowCache(by) => model.resize_cache(model.pager.config().cache_side + by),
        Step::Wait => {}
        Step::Withhold(level) => model.unready = level.map(Level),
        Step::Flush => model.pager.flush(),
        Step::ToggleMegatexture(id) if model.extra.iter().any(|page| page.source.0 == id) => {
            model.extra.retain(|page| page.source.0 != id);
            model.pager.remove_source(SourceId(id));
            model.restart_requests();
        }
        Step::ToggleMegatexture(id) => {
            let root = model.pager.add_source(SourceId(id), model::MEGATEXTURE_SIZE, model.pager.config().tiles());
            model.extra.extend(root.map(|root| PageId { level: Level(3), x: 2, ..root }));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn entries_stay_right_and_a_still_camera_converges(
        cache_side in 2..14u32, page_budget in 1..20u32, fade_frames in 0..6u32, latency in 1..5usize, sectors in 1..4usize,
        request_capacity in prop::sample::select(vec![12, 40, 4096]),
        (world, indirection_order) in prop::sample::select(vec![(900.0, 5), (900.0, 8), (8192.0, 9), (131_072.0, 11)]),
        steps in prop::collection::vec(step(), 1..40),
    ) {
        let config = Config { cache_side, fade_frames, request_capacity, indirection_order };
        let (mut model, mut cameras) = (Model::new(config, world, latency), vec![camera([0.0, 1.7, 0.0])]);
        (model.sectors, model.budget) = (sectors, Budget::of(page_budget));
        for step in steps {
            apply(step, &mut model, &mut cameras);
            model.frame(&cameras);
            model.check();
        }
        model.unready = None;
        model.settle(&cameras);
        model.check();
        for page in model.visible(&cameras, model.pager.level_bias()) {
            prop_assert_eq!(model.shown(page), page);
        }
        let (counters, bias) = (model.pager.counters(), model.pager.level_bias());
        (0..100).for_each(|_| model.frame(&cameras));
        prop_assert_eq!((model.pager.counters(), model.pager.level_bias(), counters.missing), (counters, bias, 0));
    }
}

fn subtexture_side(model: &Model, at: [f64; 2]) -> u32 {
    let [x, y] = model.layout.to_pages(at).map(|pages| pages as u32);
    let top = PageId { source: SourceId::TERRAIN, level: Level(0), x, y }.ancestor(SUBTEXTURE_LEVEL);
    model.pager.image(top).map_or(0, |image| image.region.side())
}

#[test]
fn a_subtexture_halves_with_each_doubling_of_distance_through_nine_sizes() {
    let mut model = Model::new(Config { indirection_order: 11, ..config(8) }, 131_072.0, 1);
    let sides = (0..10).map(|doublings| {
        model.frame(&[camera([32.0, 0.25 * 1.5 * 2f64.powi(doublings), 32.0])]);
        subtexture_side(&model, [32.0, 32.0])
    });
    assert_eq!(sides.collect::<Vec<_>>(), [256, 128, 64, 32, 16, 8, 4, 2, 1, 0]);
}

#[test]
fn hovering_on_a_threshold_causes_no_work() {
    let mut model = Model::new(config(24), 8192.0, 2);
    let hover = |frame: u32| [camera([32.0, if frame.is_multiple_of(2) { 3.99 } else { 4.01 }, 32.0])];
    (0..60).for_each(|frame| model.frame(&hover(frame)));
    for frame in 0..20 {
        model.frame(&hover(frame));
        assert_eq!((model.fills, model.rendered.len()), (0, 0));
    }
}

#[test]
fn a_resize_by_several_levels_renders_no_page_again() {
    let mut model = Model::new(config(32), 8192.0, 2);
    let (low, high) = ([camera([32.0, 0.3, 32.0])], [camera([32.0, 40.0, 32.0])]);
    model.settle(&low);
    model.settle(&high);
    let before = model.pager.counters();
    model.frame(&low);
    assert!(model.pager.counters().subtexture_resizes > before.subtexture_resizes);
    assert!(model.visible(&low, 0).into_iter().all(|page| model.shown(page) == page));
    model.settle(&low);
    assert_eq!(model.pager.counters().rendered, before.rendered);
}

#[test]
fn in_a_full_indirection_texture_the_far_subtextures_get_less() {
    let sides = |indirection_order: u8| {
        let mut model = Model::new(Config { indirection_order, ..config(24) }, 900.0, 1);
        model.settle(&[Camera { scale: 8.0, ..camera([32.0, 33.0, 32.0]) }]);
        model.check();
        [32.0, 160.0, 288.0].map(|x| subtexture_side(&model, [x, 32.0]))
    };
    let (roomy, full) = (sides(10), sides(7));
    assert_eq!(full[0], roomy[0]);
    assert!(full[2] < roomy[2], "{full:?} against {roomy:?}");
}

#[test]
fn pages_come_in_the_order_of_the_pixels_that_they_sharpen() {
    let (mut model, cameras) = (Model::new(config(32), 8192.0, 1), [camera([0.0, 1.7, 0.0])]);
    model.budget = Budget::of(1);
    let mut pages: Vec<PageId> = Vec::new();
    for _ in 0..400 {
        model.frame(&cameras);
        pages.extend(&model.rendered);
    }
    let (visible, pinned) = (model.visible(&cameras, 0), model.pager.pinned_pages() as usize);
    let benefit =
        |page: &PageId| visible.iter().filter(|seen| page.covers(**seen)).map(|&seen| pixels_of(seen)).sum::<u32>();
    assert!(pages[..pinned].iter().all(|page| page.level.0 >= model.layout.root().level.0 - 2));
    assert!(pages.len() > 100 && pages[pinned..].iter().map(benefit).is_sorted_by(|a, b| a >= b));
}

#[test]
fn pages_ahead_get_only_their_own_budget() {
    let (mut model, here, there) =
        (Model::new(config(32), 8192.0, 1), [camera([0.0, 1.7, 0.0])], [camera([9.0, 1.7, 0.0])]);
    model.sectors = 2;
    model.settle(&here);
    model.fetch_ahead(&there);
    for ahead in [0, 3] {
        model.budget = Budget { pages: 16, ahead };
        model.frame(&here);
        assert_eq!((model.rendered.len(), model.pager.counters().missing), (ahead as usize, 0));
    }
}

#[test]
fn caches_keep_their_newest_pages_through_a_resize() {
    let (mut model, cameras) = (Model::new(config(32), 8192.0, 2), [camera([0.0, 1.7, 0.0])]);
    model.settle(&[camera([700.0, 1.7, 0.0])]);
    model.settle(&cameras);
    let before = model.pager.counters();
    for side in [40, before.wanted.isqrt() + 1] {
        model.resize_cache(side);
        model.frame(&cameras);
        model.check();
        assert!(model.visible(&cameras, 0).into_iter().all(|page| model.shown(page) == page));
    }
    assert!(model.pager.counters().rendered == before.rendered && model.pager.counters().resident < before.resident);
}

#[test]
fn the_bias_falls_again_when_the_view_fits() {
    let mut model = Model::new(config(7), 8192.0, 2);
    model.settle(&[camera([0.0, 0.5, 0.0])]);
    assert!(model.pager.level_bias() > 0);
    model.settle(&[camera([0.0, 900.0, 0.0])]);
    assert_eq!(model.pager.level_bias(), 0);
}

#[test]
fn an_edit_renders_the_pages_that_it_touches_and_no_others() {
    let mut model = Model::new(config(32), 8192.0, 2);
    let cameras = [camera([10.3, 0.2, 10.3])];
    model.settle(&cameras);
    let before = model.pager.counters().rendered;
    model.pager.invalidate(SourceId::TERRAIN, model.layout.rect([10.35; 2], [10.36; 2]), Level(6));
    model.settle(&cameras);
    assert_eq!(model.pager.counters().rendered - before, 7);
}

#[test]
fn requests_that_add_keep_the_earlier_ones_wanted() {
    let wanted = |sectors: usize| {
        let mut model = Model::new(config(32), 8192.0, 2);
        model.sectors = sectors;
        model.settle(&[camera([0.0, 1.7, 0.0])]);
        model.pager.counters().wanted
    };
    assert_eq!(wanted(5), wanted(1));
}

#[test]
fn a_page_that_is_not_ready_holds_up_only_those_under_it() {
    let (mut model, cameras) = (Model::new(config(32), 8192.0, 2), [camera([0.0, 1.7, 0.0])]);
    model.unready = Some(Level(5));
    model.settle(&cameras);
    let visible = model.visible(&cameras, 0);
    assert!(visible.iter().any(|page| page.level < Level(5)) && visible.iter().any(|page| page.level > Level(6)));
    assert!(visible.iter().all(|&page| model.shown(page) == page.ancestor(page.level.max(Level(6)))));
    assert!(model.pager.counters().missing > 0 && model.pager.waiting().all(|page| page.level <= Level(5)));
    model.unready = None;
    model.settle(&cameras);
    assert!(visible.iter().all(|&page| model.shown(page) == page));
}

#[test]
fn a_new_page_fades_in_over_the_frames_that_were_asked_for() {
    let (mut model, cameras) = (Model::new(config(32), 8192.0, 1), [camera([0.0, 1.7, 0.0])]);
    (0..3).for_each(|_| model.frame(&cameras));
    let page = *model.rendered.last().unwrap();
    for frame in 1..=3 {
        assert!((model.fade(page) - f64::from(frame) / 3.0).abs() < 0.1, "{} in frame {frame}", model.fade(page));
        model.frame(&cameras);
    }
}
