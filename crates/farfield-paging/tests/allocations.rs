//! Paging allocates nothing once its lists have reached their size.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use farfield_paging::*;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: both calls go straight to the system's allocator, and the counter allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_drive_allocates_nothing_in_the_steady_state() {
    let layout = TerrainLayout::new([8192.0; 2]);
    let config = Config { cache_side: 20, fade_frames: 4, request_capacity: 2000, indirection_order: 11 };
    let mut pager = Pager::new(config, Some(layout));
    let mut drive = |frames: std::ops::Range<u32>| {
        for frame in frames {
            let at = [f64::from(frame) * 0.3 - 3000.0, f64::from(frame) * 0.1];
            let request = |index: u32| {
                let (level, ahead) = (Level(2 + index as u8 / 12), f64::from(index % 12));
                let [x, y] = layout.to_pages([
                    at[0] + (ahead / 3.0) * level.page_metres(),
                    at[1] + (ahead % 3.0) * level.page_metres(),
                ]);
                let page =
                    PageId { source: SourceId::TERRAIN, level: Level(0), x: x as u32, y: y as u32 }.ancestor(level);
                Request { page, pixels: index, is_ahead: index % 12 > 8 }
            };
            pager.read_requests(Feedback { replaces: true, bias: 0, overflowed: false }, (0..120).map(request));
            let camera = Camera { eye: [at[0], 2.0, at[1]], scale: 1.4, reach: f64::INFINITY };
            pager.size_regions(&[camera], |_, _| Ground { heights: [0.0; 2], stretch: 1.0 });
            pager.plan(Budget::of(16), |_| true);
        }
        (ALLOCATIONS.get(), pager.counters())
    };
    let (before, after) = (drive(0..5000), drive(5000..9000));
    assert_eq!(after.0, before.0);
    assert!(
        after.1.evicted > before.1.evicted + 1000 && after.1.subtexture_resizes > before.1.subtexture_resizes + 100
    );
}
