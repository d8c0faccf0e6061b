//! Turns the tiles of page sources into the renderer's pages, on background threads. Not a stable interface.
//!
//! Each frame the renderer says which pages it wants. The `queue` decides what to do next, a `worker` loads a tile or
//! does a page's `assembly`, tiles are kept in the `cache`, and `health` says when to try again and when to give up.

mod assembly;
mod cache;
mod health;
mod page;
mod queue;
mod worker;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::PageSource;
pub use health::Policy;
pub use page::*;
use queue::Queue;
use worker::Pool;

/// Loads pages in the background. No method waits for a source.
pub struct Streamer {
    pool: Arc<Pool>,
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
        Self { pool: Arc::new(Pool::new(threads.max(1), Queue::new(policy), Box::new(clock))) }
    }

    /// Makes the pages of `pages` available under the id `source`, in place of any that had it.
    pub fn add(&self, source: u16, pages: Arc<dyn PageSource>, wraps_horizontally: bool) -> Result<(), String> {
        let (name, layout) = catch_unwind(AssertUnwindSafe(|| (pages.name(), pages.layout())))
            .map_err(|_| "the page source panicked when asked for its name and layout".to_owned())?;
        layout.check().map_err(|cause| format!("{name}: {cause}"))?;
        self.remove(source);
        self.pool.spawn_workers().map_err(|cause| format!("{name}: cannot start a thread to load it: {cause}"))?;
        self.pool.lock().queue.add(source, pages, name, layout, wraps_horizontally);
        Ok(())
    }

    /// Forgets a source. Whatever it is still loading is discarded.
    pub fn remove(&self, source: u16) {
        let removed = self.pool.lock().queue.remove(source);
        // The host's destructor runs here, outside the lock.
        drop(removed);
    }

    /// Replaces the list of wanted pages, most urgent first, and cancels the rest. Call it every frame, also with an
    /// unchanged list: it is what starts retries and notices loads that hang.
    pub fn want(&self, pages: impl Iterator<Item = PageKey>) {
        let now = self.pool.now();
        let any_wanted = self.pool.lock().queue.want(pages, now);
        if any_wanted {
            // If the system has no more threads to give, those that exist carry on.
            let _ = self.pool.spawn_workers();
            self.pool.work.notify_one();
        }
    }

    /// How far `page` has got. One outside its image has failed.
    pub fn status(&self, page: PageKey) -> Status {
        self.pool.lock().queue.status(page)
    }

    /// A ready page: [`PADDED_SIZE`]² sRGB RGBA texels, opaque, with any transparency drawn over black.
    ///
    /// Past the image's edges the last texel repeats. If the source wraps, the image instead goes on to the left and
    /// right, for as far as filtering can reach.
    pub fn take(&self, page: PageKey) -> Option<Vec<u8>> {
        self.pool.lock().queue.take(page)
    }

    /// What went wrong since the last call, by source. A tile is reported once, when it is given up on.
    pub fn take_reports(&self) -> Vec<(u16, String)> {
        self.pool.lock().queue.take_reports()
    }
}

impl Drop for Streamer {
    /// Threads are not joined, since a source may never return. Each ends after its current job.
    fn drop(&mut self) {
        self.pool.close();
    }
}
