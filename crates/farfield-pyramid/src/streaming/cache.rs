//! Decoded tiles, kept because neighbouring pages share them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{TileId, TileImage};

/// What an entry costs besides its pixels, so that tiny tiles are bounded too.
const ENTRY_BYTES: usize = 256;

type Key = (u16, TileId);

/// Drops the least recently used tile first.
#[derive(Default)]
pub(super) struct TileCache {
    tiles: FxHashMap<Key, (u64, Arc<TileImage>)>,
    by_last_use: BTreeMap<u64, Key>,
    uses: u64,
    bytes: usize,
}

impl TileCache {
    pub(super) fn get(&mut self, key: Key) -> Option<Arc<TileImage>> {
        let (last_use, image) = self.tiles.get_mut(&key)?;
        self.by_last_use.remove(last_use);
        self.uses += 1;
        *last_use = self.uses;
        self.by_last_use.insert(self.uses, key);
        Some(image.clone())
    }

    /// Keeps the newest tile even if it alone is larger than `budget`.
    pub(super) fn insert(&mut self, key: Key, image: Arc<TileImage>, budget: usize) {
        self.remove(key);
        self.bytes += image.rgba().len() + ENTRY_BYTES;
        while self.bytes > budget
            && let Some((_, &oldest)) = self.by_last_use.first_key_value()
        {
            self.remove(oldest);
        }
        self.uses += 1;
        self.by_last_use.insert(self.uses, key);
        self.tiles.insert(key, (self.uses, image));
    }

    pub(super) fn remove_source(&mut self, source: u16) {
        let keys: Vec<Key> = self.tiles.keys().filter(|key| key.0 == source).copied().collect();
        keys.into_iter().for_each(|key| self.remove(key));
    }

    fn remove(&mut self, key: Key) {
        if let Some((last_use, image)) = self.tiles.remove(&key) {
            self.by_last_use.remove(&last_use);
            self.bytes -= image.rgba().len() + ENTRY_BYTES;
        }
    }
}
