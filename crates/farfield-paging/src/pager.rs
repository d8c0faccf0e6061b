use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::PAGE_TEXELS;
use crate::bias::Bias;
use crate::demand::Demand;
use crate::indirection::Writer;
use crate::page::{Level, PageId, SourceId};
use crate::page_table::{FADE_STEPS, Need, PageTable};
use crate::plan::{Budget, Config, Counters, Feedback, Plan, Request, TileMove};
use crate::regions::{Claim, Regions, VirtualImage};
use crate::schedule::{Round, Scheduler};
use crate::source::{PageRect, Source, TerrainLayout};
use crate::subtextures::{Camera, Ground, Sizer};
use crate::underlay::Underlay;

/// Turns cameras and requests into page work. Call [`read_requests`](Self::read_requests),
/// [`size_regions`](Self::size_regions) and [`plan`](Self::plan) once a frame, in that order.
pub struct Pager {
    config: Config,
    terrain: Option<TerrainLayout>,
    sources: BTreeMap<SourceId, Source>,
    /// The source that lies under the terrain.
    underlay: Option<SourceId>,
    demand: Demand,
    bias: Bias,
    sizer: Sizer,
    claims: [Vec<Claim>; 2],
    regions: Regions,
    table: PageTable,
    scheduler: Scheduler,
    preloads: Vec<PageId>,
    plan: Plan,
    counters: Counters,
    fading: bool,
    overflowing: bool,
}

impl Pager {
    /// A pager with empty caches.
    pub fn new(config: Config, terrain: Option<TerrainLayout>) -> Self {
        let tiles = config.tiles() as usize;
        let mut pager = Self {
            config,
            terrain,
            sources: terrain.iter().map(|layout| (SourceId::TERRAIN, layout.source(tiles))).collect(),
            underlay: None,
            demand: Demand::new(4 * tiles),
            bias: Bias::default(),
            sizer: Sizer::default(),
            claims: Default::default(),
            regions: Regions::new(config.indirection_order),
            table: PageTable::new(tiles),
            scheduler: Scheduler::with_capacity(2 * tiles),
            preloads: Vec::new(),
            plan: Plan { jobs: Vec::with_capacity(tiles), fills: Vec::with_capacity(16 * tiles) },
            counters: Counters::default(),
            fading: false,
            overflowing: false,
        };
        pager.reset_demand();
        pager
    }

    /// Step 1: takes the pages that a finished frame asked for.
    pub fn read_requests(&mut self, feedback: Feedback, requests: impl IntoIterator<Item = Request>) {
        if feedback.replaces {
            self.reset_demand();
        }
        self.overflowing = feedback.overflowed;
        if feedback.overflowed {
            self.counters.overflows += 1;
            self.bias.note_overflow(feedback.bias);
        }
        self.demand.request_bias = self.demand.request_bias.max(feedback.bias);
        self.add_requests(feedback.bias, requests);
    }

    /// Adds requests that were made with `bias`, until the next that replace them.
    pub fn add_requests(&mut self, bias: u8, requests: impl IntoIterator<Item = Request>) {
        for request in requests {
            if let Some(source) = self.sources.get(&request.page.source).filter(|source| source.has(request.page)) {
                self.demand.request(source.root.level, request, bias);
            }
        }
    }

    /// The tiles that the views need, at the least bias of which anything is known.
    pub fn tiles_needed(&self) -> u32 {
        self.demand.tiles_by_bias()[usize::from(self.demand.request_bias)]
    }

    /// The pages that never leave the cache.
    pub fn pinned_pages(&self) -> u32 {
        self.sources.values().map(|source| source.pinned_pages().count() as u32).sum()
    }

    /// Moves to caches of `side` tiles a side. Their pages have to be copied as it says, before the next plan's.
    pub fn resize_cache(&mut self, side: u32) -> Vec<TileMove> {
        (self.config.cache_side, self.bias) = (side, Bias::default());
        self.table.resize(self.config.tiles() as usize)
    }

    fn reset_demand(&mut self) {
        self.demand.clear();
        for source in self.sources.values() {
            source.pinned_pages().for_each(|page| self.demand.pin(source.root.level, page));
        }
    }

    /// Step 2: sizes the SubTextures for the cameras, and the megatextures for their requests. `ground_at` describes
    /// the square with a given north-west corner and side. Returns whether any region changed.
    pub fn size_regions(&mut self, cameras: &[Camera], ground_at: impl Fn([f64; 2], f64) -> Ground) -> bool {
        if let Some(underlay) = self.underlay() {
            underlay.extend(&mut self.demand);
        }
        let [claims, previous] = &mut self.claims;
        std::mem::swap(claims, previous);
        claims.clear();
        if let Some(layout) = &self.terrain {
            claims.push(Claim { top: layout.root(), order: layout.root().level.0 - layout.far_level().0 });
            self.sizer.resize(layout, &self.sources[&SourceId::TERRAIN], cameras, ground_at);
        }
        let megatextures = claims.len();
        claims.extend(self.sources.range(SourceId(1)..).map(|(_, source)| Claim { top: source.root, order: 0 }));
        size_megatextures(&mut claims[megatextures..], &self.demand, &self.regions);
        claims.extend(self.sizer.claims());

        let mut changed = false;
        if claims != previous {
            self.regions.assign(claims, |top| {
                changed = true;
                self.counters.subtexture_resizes += u64::from(top.is_subtexture());
            });
        }
        changed
    }

    /// Step 3: keeps what is wanted, chooses missing pages within the budget, and evicts to make room. A page is
    /// chosen only if `is_ready` says that its content can be had in this frame.
    pub fn plan(&mut self, budget: Budget, is_ready: impl FnMut(PageId) -> bool) -> &Plan {
        let underlay = self.underlay();
        let Self { config, demand, table, plan, .. } = self;
        self.fading = table.begin_frame(config.fade_frames);
        let needed = demand.tiles_by_bias();
        self.bias.adjust(&needed, demand.request_bias, config.tiles(), config.request_capacity);
        for &page in &self.preloads {
            demand.add(self.sources[&page.source].root.level, page, Need::Soon, u8::MAX);
        }

        plan.jobs.clear();
        // What the host asked to preload must get through on the slowest device too.
        let budget = if self.preloads.is_empty() { budget } else { Budget::of(budget.pages) };
        self.scheduler.run(Round { config, demand, table, is_ready, jobs: &mut plan.jobs }, budget, self.bias.level());
        self.fading |= plan.jobs.iter().any(|job| table.get(job.tile).fade < FADE_STEPS);
        for (rect, coarsest) in plan.jobs.iter().filter_map(|job| underlay?.shown_in(job.page)) {
            table.invalidate(SourceId::TERRAIN, &rect, coarsest);
            // This frame's terrain pages are rendered after the arrival, and the others are not yet counted as waiting.
            plan.jobs.iter().for_each(|job| table.mark_fresh(job.tile));
            self.fading = true;
        }
        if plan.jobs.len() < budget.pages as usize {
            // With budget to spare, every preload is now resident or has no room.
            self.preloads.clear();
        }

        plan.jobs.sort_unstable_by_key(|job| (job.page.source, Reverse(job.page.level), job.page));
        plan.fills.clear();
        let mut writer = Writer { table, cache_side: config.cache_side, fills: &mut plan.fills };
        self.regions.images_mut().for_each(|image| writer.write(image));
        plan.fills.sort_unstable_by_key(|fill| fill.mip);
        table.mark_written();

        self.counters.rendered += plan.jobs.len() as u64;
        self.counters.wanted = needed[usize::from(self.bias.level())];
        self.counters.missing = self.scheduler.waiting().count() as u32;
        plan
    }

    /// The sizes that it works within.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The last plan.
    pub fn last_plan(&self) -> &Plan {
        &self.plan
    }

    /// The pages that the last plan left missing or out of date, most urgent first.
    pub fn waiting(&self) -> impl Iterator<Item = PageId> {
        self.scheduler.waiting().filter_map(|index| self.demand.pages.get(index)).map(|wanted| wanted.page)
    }

    /// Whether the picture stays as it is unless the requests change or a waiting page arrives.
    pub fn is_at_rest(&self) -> bool {
        !self.fading && !self.overflowing && !self.bias.is_about_to_fall() && self.preloads.is_empty()
    }

    /// How many levels coarser than they want pixels are to be drawn.
    pub fn level_bias(&self) -> u8 {
        self.bias.level()
    }

    /// How many levels coarser than they want pixels are to request.
    pub fn request_bias(&self) -> u8 {
        self.bias.for_requests()
    }

    /// Totals and state.
    pub fn counters(&self) -> Counters {
        Counters { resident: self.table.resident, evicted: self.table.evictions, ..self.counters }
    }

    /// The virtual image whose top page this is.
    pub fn image(&self, top: PageId) -> Option<&VirtualImage> {
        self.regions.get(top)
    }

    /// Every virtual image.
    pub fn images(&self) -> impl Iterator<Item = &VirtualImage> {
        self.regions.images()
    }

    /// The SubTextures that are bound.
    pub fn subtextures(&self) -> impl Iterator<Item = &VirtualImage> {
        self.images().filter(|image| image.top.is_subtexture())
    }

    /// Has the pages of levels up to `coarsest` over `rect` rendered again when they are next wanted.
    pub fn invalidate(&mut self, source: SourceId, rect: PageRect, coarsest: Level) {
        self.table.invalidate(source, &rect, coarsest);
    }

    /// Has the SubTextures sized anew, because the heights changed.
    pub fn forget_ground(&mut self) {
        self.sizer.forget_ground();
    }

    /// Renders the terrain over `rect` with spare budget, at `level` or as near it as a quarter of the cache allows.
    pub fn preload(&mut self, rect: PageRect, level: Level) {
        let Some(terrain) = self.sources.get(&SourceId::TERRAIN) else { return };
        let room = (self.config.tiles() as usize / 4).saturating_sub(self.preloads.len());
        let mut levels = (level.0..=terrain.root.level.0).map(Level);
        if let Some(level) = levels.find(|&level| terrain.pages_in(rect, level).nth(room).is_none()) {
            self.preloads.extend(terrain.pages_in(rect, level));
        }
    }

    /// Empties the caches.
    pub fn flush(&mut self) {
        self.sources.keys().for_each(|&source| self.table.remove_source(source));
    }

    /// Makes a source the one that terrain pages are rendered from. Returns the terrain level whose texels count as
    /// the size of its finest. Its pages must be in the caches before the same plan's terrain pages are rendered.
    pub fn set_underlay(&mut self, source: Option<SourceId>) -> Option<i32> {
        self.underlay = source;
        self.underlay().map(|underlay| underlay.level_offset())
    }

    fn underlay(&self) -> Option<Underlay> {
        Some(Underlay { image: *self.sources.get(&self.underlay?)?, terrain: *self.sources.get(&SourceId::TERRAIN)? })
    }

    /// Starts afresh with another terrain. Requests for the old one that are still on their way do no harm.
    pub fn replace_terrain(&mut self, terrain: Option<TerrainLayout>) {
        self.remove_source(SourceId::TERRAIN);
        self.terrain = terrain;
        self.sources.extend(terrain.map(|layout| (SourceId::TERRAIN, layout.source(self.config.tiles() as usize))));
        self.sizer = Sizer::default();
        self.preloads.clear();
        self.reset_demand();
    }

    /// Adds an image of `size` texels under an unused id, and pins its root page, which it returns. Returns `None` if
    /// pinned pages would then take more than three quarters of `tiles`.
    pub fn add_source(&mut self, id: SourceId, size: [u32; 2], tiles: u32) -> Option<PageId> {
        if (self.pinned_pages() + 1) * 4 > tiles * 3 {
            return None;
        }
        let level = Level(size[0].max(size[1]).div_ceil(PAGE_TEXELS).next_power_of_two().ilog2() as u8);
        let extent = PageRect { min: [0.0; 2], max: size.map(|texels| f64::from(texels) / f64::from(PAGE_TEXELS)) };
        let root = PageId::root(id, level);
        self.sources.insert(id, Source { root, extent, pinned: level });
        self.demand.pin(level, root);
        Some(root)
    }

    /// Removes a source and frees its tiles. All requests are forgotten, so the views must make them again.
    pub fn remove_source(&mut self, id: SourceId) {
        self.sources.remove(&id);
        self.table.remove_source(id);
        self.reset_demand();
    }
}

/// A megatexture's region reaches a little finer than its finest request, so that pixels can ask for more and it grows.
fn size_megatextures(claims: &mut [Claim], demand: &Demand, regions: &Regions) {
    const SPARE_LEVELS: u8 = 2;
    if claims.is_empty() {
        return;
    }
    for wanted in &demand.pages {
        let claim = claims.binary_search_by_key(&wanted.page.source, |claim| claim.top.source);
        if let (Some(level), Ok(index)) = (wanted.requested, claim) {
            claims[index].order = claims[index].order.max(claims[index].top.level.0 - level.0);
        }
    }
    for claim in claims {
        let (depth, held) = (claim.order, regions.get(claim.top).map(|image| image.region.order));
        let fits = |&order: &u8| (depth + 1..=depth + 2 * SPARE_LEVELS).contains(&order);
        claim.order = held.filter(fits).unwrap_or(depth + SPARE_LEVELS).min(claim.top.level.0);
    }
}
