//! The threads that do the queue's jobs.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::queue::{Job, Queue};
use crate::{Layout, PageSource, TileError, TileId, TileImage};

/// The most threads that stand in for stalled ones.
const SPARE_THREADS: usize = 512;

pub(super) struct State {
    pub(super) queue: Queue,
    workers: usize,
    closed: bool,
}

pub(super) struct Pool {
    state: Mutex<State>,
    pub(super) work: Condvar,
    threads: usize,
    clock: Box<dyn Fn() -> Duration + Send + Sync>,
}

impl Pool {
    pub(super) fn new(threads: usize, queue: Queue, clock: Box<dyn Fn() -> Duration + Send + Sync>) -> Self {
        Self { state: Mutex::new(State { queue, workers: 0, closed: false }), work: Condvar::new(), threads, clock }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn now(&self) -> Duration {
        (self.clock)()
    }

    pub(super) fn close(&self) {
        let mut state = self.lock();
        state.closed = true;
        let contents = std::mem::take(&mut state.queue);
        drop(state);
        self.work.notify_all();
        drop(contents);
    }

    /// Starts threads until enough of them are not stalled.
    pub(super) fn spawn_workers(self: &Arc<Self>) -> io::Result<()> {
        let mut state = self.lock();
        while state.workers < self.workers_needed(&state) {
            let pool = self.clone();
            std::thread::Builder::new().name("farfield-stream".to_owned()).spawn(move || pool.work())?;
            state.workers += 1;
        }
        Ok(())
    }

    fn workers_needed(&self, state: &State) -> usize {
        self.threads + state.queue.stalled_loads(self.now()).min(SPARE_THREADS)
    }

    fn work(&self) {
        let mut state = self.lock();
        while !state.closed {
            let Some(job) = state.queue.next_job(self.now()) else {
                // A spare thread stays while there is work, since a slow source is likely to stall again.
                if state.workers > self.workers_needed(&state) {
                    break;
                }
                state = self.work.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            drop(state);
            self.work.notify_one();
            match job {
                Job::Load(load, source, layout) => {
                    let result = load_checked(source, layout, load.tile);
                    state = self.lock();
                    state.queue.loaded(load, result, self.now());
                }
                Job::Assemble { page, serial, assembly } => {
                    let texels = assembly.assemble();
                    drop(assembly);
                    state = self.lock();
                    state.queue.assembled(page, serial, texels);
                }
            }
        }
        state.workers -= 1;
    }
}

fn load_checked(source: Arc<dyn PageSource>, layout: Layout, tile: TileId) -> Result<TileImage, TileError> {
    let image = catch_unwind(AssertUnwindSafe(move || source.load(tile))).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        TileError::permanent(format!("the source panicked: {}", text.unwrap_or("no message")))
    })??;
    let (rect, [width, height]) = (layout.tile_rect(tile), image.size());
    if [width, height] != [rect.width, rect.height] {
        let expected = format!("{} x {}", rect.width, rect.height);
        return Err(TileError::permanent(format!("it is {width} x {height} pixels, but the layout says {expected}")));
    }
    Ok(image)
}
