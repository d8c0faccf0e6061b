//! Fills tiles in the background, before a view needs them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};

use farfield_world::{Snapshot, World};

use super::tile::{Recipe, Tile, TileId};

type Filled = (TileId, Box<Tile>);

struct Job {
    is_stopped: AtomicBool,
    /// Locked while a tile is filled.
    ground: Mutex<Option<Snapshot>>,
}

/// One job at a time, on one thread of rayon's pool, so that the others are free for tiles that are needed at once.
#[derive(Default)]
pub(super) struct Worker {
    running: Option<(Arc<Job>, mpsc::Receiver<Filled>)>,
}

impl Worker {
    pub(super) fn is_idle(&self) -> bool {
        self.running.is_none()
    }

    pub(super) fn start(&mut self, tiles: Vec<TileId>, recipe: Recipe, world: &World) {
        let job = Arc::new(Job { is_stopped: AtomicBool::new(false), ground: Mutex::new(Some(world.snapshot())) });
        let (sender, receiver) = mpsc::channel();
        self.running = Some((job.clone(), receiver));
        rayon::spawn(move || {
            let _span = tracing::debug_span!("prefetch height tiles").entered();
            for id in tiles.into_iter().take_while(|_| !job.is_stopped.load(Ordering::Relaxed)) {
                if let Some(ground) = &*job.ground.lock().unwrap_or_else(PoisonError::into_inner) {
                    let mut tile = Tile::new();
                    tile.fill(id, &recipe, ground.heights());
                    // Nobody may be waiting for it any more.
                    _ = sender.send((id, tile));
                }
            }
        });
    }

    /// Hands over the tiles that are done, and waits for none.
    pub(super) fn collect(&mut self, mut keep: impl FnMut(Filled)) {
        while let Some((_, receiver)) = &self.running {
            match receiver.try_recv() {
                Ok(filled) => keep(filled),
                Err(mpsc::TryRecvError::Empty) => return,
                Err(mpsc::TryRecvError::Disconnected) => self.running = None,
            }
        }
    }

    /// Lets go of the world, which an edit would otherwise have to copy. It waits for one tile at most.
    pub(super) fn stop(&mut self, keep: impl FnMut(Filled)) {
        if let Some((job, receiver)) = self.running.take() {
            job.is_stopped.store(true, Ordering::Relaxed);
            job.ground.lock().unwrap_or_else(PoisonError::into_inner).take();
            receiver.try_iter().for_each(keep);
        }
    }
}
