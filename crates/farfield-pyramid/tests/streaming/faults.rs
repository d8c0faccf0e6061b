//! Sources that fail or hang.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use farfield_pyramid::streaming::{PageKey, Policy, Status};
use farfield_pyramid::{Layout, TileError, TileId, TileImage};

use crate::support::{Gate, Rig, STRIP, Source, page, pattern, row};

/// A source that fails with transient errors until the flag is set.
fn recovering() -> (Arc<Source>, Arc<AtomicBool>) {
    let up = Arc::new(AtomicBool::new(false));
    let is_up = up.clone();
    let deliver =
        move |_, image| if is_up.load(Ordering::SeqCst) { Ok(image) } else { Err(TileError::transient("busy")) };
    (Source::new(STRIP, deliver), up)
}

#[test]
fn a_bad_tile_fails_alone_and_is_reported_once() {
    let source = Source::new(STRIP, |tile, image| match tile.column {
        0 => Err(TileError::permanent("gone")),
        1 => panic!("a bug in the host"),
        2 => Ok(TileImage::from_fn([3, 3], |_, _| [0; 4])),
        _ => Ok(image),
    });
    let (rig, pages) = (Rig::with(&source), row(4));
    for _ in 0..2 {
        rig.run(&pages, 0, || rig.all_are(&pages[..3], Status::Failed) && rig.all_are(&pages[3..], Status::Ready));
        rig.streamer.want(std::iter::empty());
        rig.advance(100_000);
    }
    let mut reports = rig.streamer.take_reports();
    reports.sort();
    assert_eq!((reports.len(), source.load_count()), (3, 4));
    for ((_, report), cause) in reports.iter().zip(["gone", "a bug in the host", "3 x 3"]) {
        assert!(report.contains(cause), "{report}");
    }
}

#[test]
fn a_page_does_without_a_tile_that_only_its_border_needs() {
    let deliver = |tile: TileId, image| if tile.column == 1 { Err(TileError::permanent("gone")) } else { Ok(image) };
    let texels = Rig::with(&Source::new(Layout::new([600, 8], 256), deliver)).fetch(page(0, 0, 0));
    assert_eq!(texels[259..264], [pattern(0, 255, 0); 5]);
}

#[test]
fn a_transient_error_is_retried_with_back_off_and_can_heal_after_failing() {
    let (source, up) = recovering();
    let (rig, pages) = (Rig::with(&source), row(1));
    rig.run(&pages, 0, || source.load_count() == 1);
    assert!(rig.all_are(&pages, Status::Pending));
    rig.run(&pages, 20, || rig.all_are(&pages, Status::Failed));
    let quick_attempts = source.load_count();
    assert!((2..=6).contains(&quick_attempts), "{quick_attempts}");

    let mut frames = 0..100;
    rig.run(&pages, 1000, || frames.next().is_none());
    assert!(source.load_count() <= quick_attempts + 9, "{} attempts in 100 s", source.load_count());
    assert!(rig.all_are(&pages, Status::Failed));

    up.store(true, Ordering::SeqCst);
    rig.run(&pages, 1000, || rig.all_are(&pages, Status::Ready));
    assert_eq!(rig.streamer.take_reports().len(), 1);
}

#[test]
fn a_source_that_times_out_is_given_up_on_as_a_whole_and_can_come_back() {
    let (gate, (failing, up)) = (Gate::default(), recovering());
    let slow = gate.source(STRIP);
    let source = Source::new(STRIP, move |tile, _| {
        use farfield_pyramid::PageSource;
        slow.load(tile).and_then(|_| failing.load(tile))
    });
    let (rig, pages) = (Rig::with(&source), row(100));
    rig.run(&pages, 10, || source.load_count() == 8);
    rig.advance(8000);
    gate.open();
    // With the clock stopped, no tile has had a second attempt.
    rig.run(&pages, 0, || rig.all_are(&pages, Status::Failed));
    assert!(rig.streamer.take_reports().iter().any(|(_, report)| report.contains("no tile arrives")));

    up.store(true, Ordering::SeqCst);
    rig.run(&pages, 100, || rig.all_are(&pages, Status::Ready));
}

#[test]
fn sources_that_hang_starve_no_other_and_block_no_drop() {
    let (gate, rig) = (Gate::default(), Rig::new(Policy::default()));
    let pages_of = |source| row(50).into_iter().map(move |page| PageKey { source, ..page });
    for id in 0..20 {
        rig.streamer.add(id, gate.source(STRIP), false).unwrap();
    }
    rig.streamer.add(20, Source::sound(STRIP), false).unwrap();
    let pages: Vec<PageKey> = (0..=20).flat_map(pages_of).collect();
    let (hanging, sound) = pages.split_at(20 * 50);
    rig.run(&pages, 50, || rig.all_are(sound, Status::Ready));
    rig.run(&pages, 1000, || rig.all_are(hanging, Status::Failed));
    assert!(rig.streamer.take_reports().iter().any(|(id, report)| *id == 0 && report.contains("no answer")));
    drop(rig);
    gate.open();
}

#[test]
fn a_tile_that_was_given_up_on_still_counts_when_it_comes() {
    let gate = Gate::default();
    let source = gate.source(STRIP);
    let (rig, pages) = (Rig::with(&source), row(1));
    rig.run(&pages, 1000, || rig.all_are(&pages, Status::Failed));
    gate.open();
    rig.run(&pages, 100, || rig.all_are(&pages, Status::Ready));
    assert_eq!(source.load_count(), 1);
}
