//! Streamed images. They are one more page source for the pager, prepass, indirection texture and caches.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use farfield_paging::{Level, PageId, Pager, SourceId};
use farfield_pyramid::PageSource;
use farfield_pyramid::streaming::{PageKey, Status, Streamer};
use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::shader_interface::{FfMegatexture, pack_region};

/// Names a megatexture for as long as it is in its renderer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Megatexture {
    pub(crate) source: SourceId,
    serial: u64,
}

impl Megatexture {
    /// The number to give to `farfield_megatexture` in a shader, from the next update on. A later megatexture may get
    /// the number of a removed one.
    pub fn shader_index(self) -> u32 {
        self.source.0.into()
    }
}

/// What filtering finds beyond a megatexture's edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edges {
    /// More of the edge itself.
    Clamp,
    /// The left and right edges meet, as on a globe.
    WrapHorizontally,
}

/// A tile that could not be loaded. Its ancestor shows in its place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StreamReport {
    megatexture: Megatexture,
    message: String,
}

impl StreamReport {
    /// Whose tile it is.
    pub fn megatexture(&self) -> Megatexture {
        self.megatexture
    }
}

impl fmt::Display for StreamReport {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

struct Loaded {
    id: Megatexture,
    size: [u32; 2],
    root: PageId,
}

/// A renderer's megatextures, and the threads that load their pages.
pub(crate) struct Megatextures {
    streamer: Streamer,
    loaded: BTreeMap<SourceId, Loaded>,
    added: u64,
    pub(crate) imagery: Option<Megatexture>,
    /// Whether anything that views can see was changed since the last update.
    pub(crate) is_changed: bool,
    /// Wanted pages that failed, and those under them, which cannot be resident without them.
    stuck: FxHashSet<PageId>,
    pub(crate) loading: u32,
}

fn key(page: PageId) -> PageKey {
    PageKey { source: page.source.0, level: page.level.0, x: page.x, y: page.y }
}

impl Megatextures {
    pub(crate) fn new(threads: u32) -> Self {
        let (loaded, stuck) = Default::default();
        let streamer = Streamer::new(threads as usize);
        Self { streamer, loaded, added: 0, imagery: None, is_changed: false, stuck, loading: 0 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.loaded.is_empty()
    }

    pub(crate) fn add(
        &mut self,
        pager: &mut Pager,
        tiles: u32,
        pages: Arc<dyn PageSource>,
        edges: Edges,
    ) -> Result<Megatexture> {
        let too_many = |expected: &str| Error::setting("the number of megatextures", self.loaded.len() + 1, expected);
        let unused = (1..SourceId::COUNT as u16).map(SourceId).find(|source| !self.loaded.contains_key(source));
        let (source, size) = (unused.ok_or_else(|| too_many("at most 4095"))?, pages.layout().size());
        self.streamer.add(source.0, pages, edges == Edges::WrapHorizontally).map_err(|reason| {
            Error::setting("a megatexture's layout", format!("unusable ({reason})"), "within the limits")
        })?;
        let Some(root) = pager.add_source(source, size, tiles) else {
            self.streamer.remove(source.0);
            return Err(too_many(
                "small enough that their pinned pages take at most 3/4 of the cache; raise cache_tiles",
            ));
        };
        self.added += 1;
        let id = Megatexture { source, serial: self.added };
        self.loaded.insert(source, Loaded { id, size, root });
        self.is_changed = true;
        Ok(id)
    }

    /// The image's width and height, or an error if it is not in this renderer.
    pub(crate) fn size(&self, id: Megatexture) -> Result<[u32; 2]> {
        let loaded = self.loaded.get(&id.source).filter(|loaded| loaded.id == id);
        loaded
            .map(|loaded| loaded.size)
            .ok_or_else(|| Error::setting("a megatexture", "unknown or removed", "one of this renderer's"))
    }

    pub(crate) fn remove(&mut self, pager: &mut Pager, id: Megatexture) -> Result<()> {
        self.size(id)?;
        self.loaded.remove(&id.source);
        self.streamer.remove(id.source.0);
        pager.remove_source(id.source);
        self.is_changed = true;
        Ok(())
    }

    pub(crate) fn is_ready(&self, page: PageId) -> bool {
        self.streamer.status(key(page)) == Status::Ready
    }

    pub(crate) fn take(&self, page: PageId) -> Option<Vec<u8>> {
        self.streamer.take(key(page))
    }

    /// Tells the loaders what is wanted now, which cancels what no longer is.
    pub(crate) fn load_waiting(&mut self, pager: &Pager) {
        self.stuck.clear();
        self.loading = 0;
        if self.loaded.is_empty() {
            return;
        }
        let mut wanted = Vec::new();
        // Parents come before their children.
        for page in pager.waiting().filter(|page| page.source != SourceId::TERRAIN) {
            let is_orphan = self.stuck.contains(&page.ancestor(Level(page.level.0 + 1)));
            if is_orphan || self.streamer.status(key(page)) == Status::Failed {
                self.stuck.insert(page);
            } else {
                self.loading += 1;
            }
            wanted.extend((!is_orphan).then(|| key(page)));
        }
        self.streamer.want(wanted.into_iter());
    }

    pub(crate) fn failed(&self) -> u32 {
        self.stuck.len() as u32
    }

    pub(crate) fn take_reports(&self) -> Vec<StreamReport> {
        let report =
            |(source, message)| Some(StreamReport { megatexture: self.loaded.get(&SourceId(source))?.id, message });
        self.streamer.take_reports().into_iter().filter_map(report).collect()
    }

    /// What shaders need to know of each, by its number. One that has no region yet is never drawn, by us.
    pub(crate) fn table(&self, pager: &Pager) -> Vec<FfMegatexture> {
        let count = self.loaded.last_key_value().map_or(1, |(source, _)| usize::from(source.0) + 1);
        let mut table = vec![FfMegatexture::default(); count];
        for (source, Loaded { size, root, .. }) in &self.loaded {
            let Some(image) = pager.image(*root) else { continue };
            let (size, region) = (size.map(|texels| texels as f32), pack_region(image.region.origin, image.finest()));
            table[usize::from(source.0)] = FfMegatexture { size, region, root_level: root.level.0.into() };
        }
        table
    }
}
