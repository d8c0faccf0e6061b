//! Turns the tiles of page sources into the renderer's pages, on background threads. Not a stable interface.
//!
//! Each frame the renderer says which pages it wants. The `queue` decides what to do next, a `worker` loads a tile or
//! follows a page's `recipe`, tiles are kept in the `cache`, and `health` says when to try again and when to give up.

mod cache;
mod health;
mod queue;
mod recipe;
mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::{Layout, PageSource};
use queue::Queue;
use worker::Shared;

/// Texels a side of a page's content.
pub const PAGE_SIZE: u32 = 256;
/// Texels of neighbouring content on each side of a page.
pub const BORDER: u32 = 4;
/// Texels a side of a page with its border.
pub const PADDED_SIZE: u32 = PAGE_SIZE + 2 * BORDER;

/// The level at which one page holds the whole of an image.
pub fn root_level(size: [u32; 2]) -> u8 {
    size[0].max(size[1]).div_ceil(PAGE_SIZE).next_power_of_two().ilog2() as u8
}

/// The layout whose tiles are exactly pages with their borders.
pub(crate) fn page_layout(size: [u32; 2]) -> Layout {
    Layout::new(size, PAGE_SIZE).with_overlap(BORDER)
}

/// A page of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PageKey {
    /// As given to [`Streamer::add`].
    pub source: u16,
    /// 0 is the finest.
    pub level: u8,
    /// Pages from the left.
    pub x: u32,
    /// Pages from the top.
    pub y: u32,
}

/// How far a page has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// On its way, or not wanted.
    Pending,
    /// [`Streamer::take`] returns it.
    Ready,
    /// Not worth waiting for. While it is wanted it may still become ready.
    Failed,
}

/// Delays and bounds.
#[derive(Clone, Debug)]
pub struct Policy {
    /// The wait after a tile's first transient error. It doubles with each further one.
    pub first_retry: Duration,
    /// The longest wait between attempts.
    pub slowest_retry: Duration,
    /// A tile or a source that has been failing for this long is given up on.
    pub give_up_after: Duration,
    /// A load that takes this long is waiting, not working, and another thread takes its place.
    pub stalled_after: Duration,
    /// A load that takes this long is given up on, though its result is still used.
    pub overdue_after: Duration,
    /// The most finished pages that wait to be taken.
    pub ready_pages: usize,
    /// The most bytes of tiles kept for later pages, and again of those gathered for unfinished ones.
    pub tile_bytes: usize,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            first_retry: Duration::from_millis(200),
            slowest_retry: Duration::from_secs(20),
            give_up_after: Duration::from_millis(2500),
            stalled_after: Duration::from_millis(50),
            overdue_after: Duration::from_secs(30),
            ready_pages: 128,
            tile_bytes: 64 << 20,
        }
    }
}

/// Loads pages in the background. No method waits for a source.
pub struct Streamer {
    shared: Arc<Shared>,
}

impl Streamer {
    /// A streamer that keeps `threads` threads at work, and adds others in place of those that wait for a source.
    /// None starts before the first source is added.
    pub fn new(threads: usize) -> Self {
        let start = Instant::now();
        Self::with_policy(threads, Policy::default(), move || start.elapsed())
    }

    /// The same with other delays and bounds, and a clock that gives the time since any fixed moment.
    pub fn with_policy(threads: usize, policy: Policy, clock: impl Fn() -> Duration + Send + Sync + 'static) -> Self {
        Self { shared: Arc::new(Shared::new(threads.max(1), Queue::new(policy), Box::new(clock))) }
    }

    /// Makes the pages of `pages` available under the id `source`, in place of any that had it.
    pub fn add(&self, source: u16, pages: Arc<dyn PageSource>, wraps_horizontally: bool) -> Result<(), String> {
        let (name, layout) = catch_unwind(AssertUnwindSafe(|| (pages.name(), pages.layout())))
            .map_err(|_| "the page source panicked when asked for its name and layout".to_owned())?;
        layout.check().map_err(|cause| format!("{name}: {cause}"))?;
        self.remove(source);
        self.shared.staff().map_err(|cause| format!("{name}: cannot start a thread to load it: {cause}"))?;
        self.shared.lock().queue.add(source, queue::Source::new(pages, name, layout, wraps_horizontally));
        Ok(())
    }

    /// Forgets a source. Whatever it is still loading is discarded.
    pub fn remove(&self, source: u16) {
        let removed = self.shared.lock().queue.remove(source);
        // The host's destructor runs here, outside the lock.
        drop(removed);
    }

    /// Replaces the list of wanted pages, most urgent first, and cancels the rest. Call it every frame, also with an
    /// unchanged list: it is what starts retries and notices loads that hang.
    pub fn want(&self, pages: impl Iterator<Item = PageKey>) {
        let now = self.shared.now();
        let any_wanted = self.shared.lock().queue.want(pages, now);
        if any_wanted {
            // If the system has no more threads to give, those that exist carry on.
            let _ = self.shared.staff();
            self.shared.wake_one();
        }
    }

    /// How far `page` has got. One outside its image has failed.
    pub fn status(&self, page: PageKey) -> Status {
        self.shared.lock().queue.status(page)
    }

    /// A ready page: [`PADDED_SIZE`]² sRGB RGBA texels, opaque, with any transparency drawn over black.
    ///
    /// Past the image's edges the last texel repeats. If the source wraps, the image instead goes on to the left and
    /// right, for as far as filtering can reach.
    pub fn take(&self, page: PageKey) -> Option<Vec<u8>> {
        self.shared.lock().queue.take(page)
    }

    /// What went wrong since the last call, by source. A tile is reported once, when it is given up on.
    pub fn take_reports(&self) -> Vec<(u16, String)> {
        self.shared.lock().queue.take_reports()
    }
}

impl Drop for Streamer {
    /// Threads are not joined, since a source may never return. Each ends after its current job.
    fn drop(&mut self) {
        self.shared.close();
    }
}
