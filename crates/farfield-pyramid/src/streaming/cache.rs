//! Decoded tiles, kept because neighbouring pages share them.

use std::sync::Arc;

use lru::LruCache;

use crate::{TileId, TileImage};

/// What an entry costs besides its pixels, so that tiny tiles are bounded too.
const ENTRY_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TileKey {
    pub(super) source: u16,
    pub(super) tile: TileId,
}

/// Drops the least recently used tile first.
pub(super) struct TileCache {
    tiles: LruCache<TileKey, Arc<TileImage>>,
    bytes: usize,
}

impl Default for TileCache {
    fn default() -> Self {
        Self { tiles: LruCache::unbounded(), bytes: 0 }
    }
}

impl TileCache {
    pub(super) fn get(&mut self, key: TileKey) -> Option<Arc<TileImage>> {
        self.tiles.get(&key).cloned()
    }

    /// Keeps the newest tile even if it alone is larger than `budget`.
    pub(super) fn insert(&mut self, key: TileKey, image: Arc<TileImage>, budget: usize) {
        self.bytes += cost(&image);
        self.bytes -= self.tiles.put(key, image).map_or(0, |old| cost(&old));
        while self.bytes > budget && self.tiles.len() > 1 {
            self.bytes -= self.tiles.pop_lru().map_or(0, |(_, oldest)| cost(&oldest));
        }
    }

    pub(super) fn remove_source(&mut self, source: u16) {
        let keys: Vec<TileKey> = self.tiles.iter().map(|(key, _)| *key).filter(|key| key.source == source).collect();
        self.bytes -= keys.iter().filter_map(|key| self.tiles.pop(key)).map(|image| cost(&image)).sum::<usize>();
    }
}

fn cost(image: &TileImage) -> usize {
    image.rgba().len() + ENTRY_BYTES
}
