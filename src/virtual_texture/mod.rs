//! Adaptive virtual texturing. A frame takes six steps, and each has a file:
//!
//! 1. `requests` reads which pages an earlier frame wanted.
//! 2. `sizing` gives each SubTexture a region as large as its distance calls for.
//! 3. `plan` chooses the missing pages to make, and the tiles that they take.
//! 4. `pages` fills those tiles, and points the indirection texture at them.
//! 5. `prepass` draws the views small, to find the pages that they want.
//! 6. `sampling` makes the set through which shading reads the result.
//!
//! The decisions of steps 1 to 3 are in `farfield-paging`. Nothing here knows what a page shows, or what is drawn.

mod caches;
mod guess;
mod indirection;
mod inspector;
mod interface;
mod megatextures;
mod nearby;
mod pages;
mod plan;
mod prepass;
mod request_list;
mod requests;
mod sampling;
mod schedule;
mod sizing;
mod store;

use std::sync::Arc;

use farfield_paging::{CacheSize, Config, INDIRECTION_ORDER, Level, Pager, SUBTEXTURE_METRES, SourceId, TerrainLayout};
use farfield_world::Area;

use self::caches::Caches;
use self::indirection::Indirection;
pub(crate) use self::megatextures::Megatextures;
pub use self::megatextures::{Edges, Megatexture, StreamReport};
pub(crate) use self::pages::PageBatch;
use self::plan::PageBudget;
use self::prepass::Prepass;
use self::requests::Requests;
pub(crate) use self::sampling::GroundBindings;
use self::store::Store;
pub(crate) use self::store::compress_pipeline;
use crate::error::{Result, Warnings};
use crate::gpu::Gpu;
use crate::settings::{Compression, Settings};
use crate::stats::{Region, Stats};

pub(crate) struct VirtualTexture {
    pub(crate) pager: Pager,
    pub(crate) megatextures: Megatextures,
    pub(crate) prepass: Prepass,
    requests: Requests,
    caches: Caches,
    indirection: Indirection,
    store: Store,
    budget: PageBudget,
    /// `None` with no terrain.
    layout: Option<TerrainLayout>,
    /// `None` for caches of a fixed size.
    size: Option<CacheSize>,
    settings: Settings,
    /// The GPU memory of all this.
    bytes: u64,
}

fn level_of(texel: f64) -> Level {
    Level((texel / Level(0).texel_metres()).log2() as u8)
}

impl VirtualTexture {
    pub(crate) fn new(gpu: &Arc<Gpu>, settings: &Settings, warnings: &mut Warnings) -> Result<Self> {
        let bytes_before = gpu.allocated_bytes();
        let compression = if gpu.support.bc { settings.compression() } else { Compression::None };
        if compression != settings.compression() {
            warnings.add("this device has no BC formats, so the caches are uncompressed");
        }
        let (asked, largest) = (settings.cache_tiles(), Caches::largest_side(gpu, compression));
        let size = settings.cache_follows_views().then(|| CacheSize::new(largest));
        let side = size.map_or(asked.min(largest), |size| size.side());
        if size.is_none() && side != asked {
            warnings
                .add(format!("a cache of {asked} x {asked} tiles is too large for this device; using {side} x {side}"));
        }
        let config = Config {
            cache_side: side,
            fade_frames: settings.fade_frames(),
            // Under pressure the prepass asks for a level finer than fits, which is up to four times the cache.
            request_capacity: (5 * size.map_or(side, |size| size.largest()).pow(2)).max(1024),
            indirection_order: INDIRECTION_ORDER,
        };
        Ok(Self {
            pager: Pager::new(config, None),
            megatextures: Megatextures::new(settings.loader_threads()),
            prepass: Prepass::new(gpu)?,
            requests: Requests::new(gpu, settings, config.request_capacity)?,
            caches: Caches::new(gpu, side, compression, false)?,
            indirection: Indirection::new(gpu)?,
            store: Store::new(gpu, compression)?,
            budget: PageBudget::new(gpu, settings),
            layout: None,
            size,
            settings: settings.clone(),
            bytes: gpu.allocated_bytes() - bytes_before,
        })
    }

    pub(crate) fn compression(&self) -> Compression {
        self.caches.compression
    }

    /// Starts afresh with a terrain of this size.
    pub(crate) fn set_terrain(&mut self, world_size: [f64; 2]) {
        self.layout = Some(TerrainLayout::new(world_size));
        self.pager.replace_terrain(self.layout);
    }

    /// Has the terrain's pages over `area` rendered again, of those whose texels are finer than `texel` metres.
    pub(crate) fn invalidate(&mut self, area: Area, texel: f64) {
        if let Some(layout) = self.layout {
            self.pager.invalidate(SourceId::TERRAIN, layout.rect(area.min(), area.max()), level_of(texel));
        }
    }

    pub(crate) fn preload(&mut self, area: Area, texel: f64) {
        if let Some(layout) = self.layout {
            self.pager.preload(layout.rect(area.min(), area.max()), level_of(texel).min(layout.root().level));
        }
    }

    /// Whether every page that the views want has been found, made and faded in, or has failed.
    pub(crate) fn is_settled(&self) -> bool {
        self.pager.is_at_rest()
            && self.pager.counters().missing == self.megatextures.failed()
            && !self.awaits_requests()
    }

    pub(crate) fn count(&self, stats: &mut Stats) {
        let counters = self.pager.counters();
        (stats.pages_rendered, stats.pages_evicted) = (counters.rendered, counters.evicted);
        (stats.subtexture_resizes, stats.request_overflows) = (counters.subtexture_resizes, counters.overflows);
        (stats.pages_resident, stats.pages_wanted) = (counters.resident, counters.wanted);
        (stats.pages_missing, stats.pages_failed) = (counters.missing, self.megatextures.failed());
        (stats.pages_loading, stats.level_bias) = (self.megatextures.loading, self.pager.level_bias().into());
        (stats.cache_tiles, stats.texturing_bytes) = (self.caches.side, self.bytes);
    }

    pub(crate) fn regions(&self) -> impl Iterator<Item = Region> {
        self.pager.images().map(|image| {
            let corner = self.layout.filter(|_| image.top.is_subtexture()).map(|layout| layout.corner(image.top));
            let subtexture = corner.map(|corner| corner.map(|metres| (metres / SUBTEXTURE_METRES) as i32));
            Region { origin: image.region.origin, side: image.region.side(), subtexture }
        })
    }
}
