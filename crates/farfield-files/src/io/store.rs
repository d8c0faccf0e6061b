//! Files in the [`DiskCache`] that are each read whole and unharmed, or not at all.
//!
//! A file is a series of parts, each a little-endian `u64` length and that many bytes, and then a CRC-32 of it all. The
//! first part is the key. The checksum also finds a write that a power cut spoilt, so nothing waits for the disk.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use super::{DiskCache, open_file, reserve};

const MOST_PARTS: usize = 4096;

/// Appends a part to a file.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> io::Result<()>;

pub(crate) struct Store {
    cache: DiskCache,
    writers: Mutex<Vec<JoinHandle<()>>>,
}

impl Store {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { cache: DiskCache::of_generated(folder), writers: Mutex::default() }
    }

    /// The key with all else that the content depends on.
    fn whole_key(key: &str) -> String {
        let (version, revision) = (env!("CARGO_PKG_VERSION"), farfield_generate::REVISION);
        format!("Farfield {version}, generator {revision}, on {}: {key}", std::env::consts::OS)
    }

    pub(crate) fn read(&self, key: &str) -> Option<Vec<Vec<u8>>> {
        let key = Self::whole_key(key);
        let (mut file, length) = open_file(&self.cache.path(&key)).ok().filter(|it| it.1 <= self.cache.most_bytes)?;
        let (mut left, mut checksum) = (length.checked_sub(4)?, crc32fast::Hasher::new());
        let mut take = |count: u64| {
            left = left.checked_sub(count)?;
            let mut bytes = reserve(count as usize).ok()?;
            (&mut file).take(count).read_to_end(&mut bytes).ok().filter(|&read| read as u64 == count)?;
            checksum.update(&bytes);
            Some(bytes)
        };
        let mut next_part = || take(8).and_then(|length| take(u64::from_le_bytes(length.try_into().ok()?)));
        next_part().filter(|first| first == key.as_bytes())?;
        let (parts, mut stored) = (std::iter::from_fn(next_part).take(MOST_PARTS).collect(), [0; 4]);
        file.read_exact(&mut stored)
            .ok()
            .filter(|()| left == 0 && u32::from_le_bytes(stored) == checksum.finalize())?;
        self.cache.touch(&key);
        Some(parts)
    }

    /// Writes the parts that `fill` gives, on a thread of its own. A failure only costs the next start its time.
    pub(crate) fn write(&self, key: &str, fill: impl FnOnce(Sink<'_>) -> io::Result<()> + Send + 'static) {
        static WRITES: AtomicU32 = AtomicU32::new(0);
        let (key, cache) = (Self::whole_key(key), self.cache.clone());
        let name = format!("part {} {} of {key}", std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed));
        let writer = thread::Builder::new().name("farfield-cache".to_owned()).spawn(move || {
            let temporary = cache.path(&name);
            let written = fs::create_dir_all(&cache.folder).and_then(|()| write_file(&temporary, &key, fill));
            if written.and_then(|()| fs::rename(&temporary, cache.path(&key))).is_err() {
                let _ = fs::remove_file(temporary);
            }
            cache.trim(&key);
        });
        self.writers.lock().unwrap_or_else(PoisonError::into_inner).extend(writer);
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        let writers = self.writers.get_mut().unwrap_or_else(PoisonError::into_inner);
        writers.drain(..).for_each(|writer| drop(writer.join()));
    }
}

fn write_file(path: &Path, key: &str, fill: impl FnOnce(Sink<'_>) -> io::Result<()>) -> io::Result<()> {
    let (mut file, mut checksum) = (BufWriter::new(File::create_new(path)?), crc32fast::Hasher::new());
    let mut add = |part: &[u8]| {
        [&(part.len() as u64).to_le_bytes(), part].into_iter().try_for_each(|bytes| {
            checksum.update(bytes);
            file.write_all(bytes)
        })
    };
    add(key.as_bytes())?;
    fill(&mut add)?;
    file.write_all(&checksum.finalize().to_le_bytes())?;
    file.flush()
}
