//! Decides which tile to load or page to assemble next. No threads, clock or I/O of its own.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::assembly::Assembly;
use super::cache::{TileCache, TileKey};
use super::health::{Health, LOADS_PER_SOURCE, Policy};
use super::page::{PageKey, Status, page_layout};
use crate::{Layout, PageSource, TileError, TileId, TileImage};

/// Pages further down the list than this wait their turn outside the queue.
const WANTED_PAGES: usize = 16_384;
/// Past this many loads in all, only a source with none may start one.
const SHARED_LOADS: usize = 64;
const GATHERING_PER_SOURCE: usize = 2 * LOADS_PER_SOURCE;
const UNREAD_REPORTS: usize = 256;

pub(super) struct Source {
    pages: Arc<dyn PageSource>,
    name: String,
    layout: Layout,
    wraps: bool,
    /// Tells it from earlier sources that had its id.
    serial: u64,
    health: Health,
}

impl Source {
    fn contains(&self, page: PageKey) -> bool {
        page_layout(self.layout.size()).contains(TileId::new(page.level.into(), page.x, page.y))
    }
}

enum Stage {
    Queued {
        not_before: Duration,
    },
    /// Its assembly is in `Queue::gathering`.
    Gathering,
    Assembling,
    Ready(Vec<u8>),
    Failed,
}

struct Page {
    stage: Stage,
    given_up: bool,
    /// The last call of `want` that named it.
    wanted_in: u64,
}

/// A tile that a worker is loading.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Load {
    source: u16,
    serial: u64,
    pub(super) tile: TileId,
    started: Duration,
}

pub(super) enum Job {
    Load(Load, Arc<dyn PageSource>, Layout),
    Assemble { page: PageKey, serial: u64, assembly: Assembly },
}

#[derive(Default)]
pub(super) struct Queue {
    policy: Policy,
    sources: FxHashMap<u16, Source>,
    serials: u64,
    /// Most urgent first.
    order: Vec<PageKey>,
    pages: FxHashMap<PageKey, Page>,
    /// The last call of `want`, and its time.
    round: u64,
    now: Duration,
    /// Pages hold on to their tiles, so that they get finished however small the cache is.
    gathering: FxHashMap<PageKey, Assembly>,
    loads: Vec<Load>,
    cache: TileCache,
    reports: Vec<(u16, String)>,
}

/// What the renderer calls.
impl Queue {
    pub(super) fn new(policy: Policy) -> Self {
        Self { policy, ..Self::default() }
    }

    pub(super) fn add(&mut self, id: u16, pages: Arc<dyn PageSource>, name: String, layout: Layout, wraps: bool) {
        self.serials += 1;
        self.sources.insert(id, Source { pages, name, layout, wraps, serial: self.serials, health: Health::default() });
    }

    pub(super) fn remove(&mut self, id: u16) -> Option<Source> {
        let source = self.sources.remove(&id)?;
        self.pages.retain(|page, _| page.source != id);
        self.gathering.retain(|page, _| page.source != id);
        self.reports.retain(|report| report.0 != id);
        self.cache.remove_source(id);
        Some(source)
    }

    /// Returns whether any page is wanted.
    pub(super) fn want(&mut self, wanted: impl Iterator<Item = PageKey>, now: Duration) -> bool {
        self.round += 1;
        self.now = now;
        self.order.clear();
        let exists = |page: &PageKey| self.sources.get(&page.source).is_some_and(|source| source.contains(*page));
        for key in wanted.filter(exists).take(WANTED_PAGES) {
            let new = Page { stage: Stage::Queued { not_before: Duration::ZERO }, given_up: false, wanted_in: 0 };
            if std::mem::replace(&mut self.pages.entry(key).or_insert(new).wanted_in, self.round) != self.round {
                self.order.push(key);
            }
        }
        self.pages.retain(|_, page| page.wanted_in == self.round);
        self.gathering.retain(|key, _| self.pages.contains_key(key));
        self.give_up_on_overdue_loads();
        !self.order.is_empty()
    }

    pub(super) fn status(&self, key: PageKey) -> Status {
        let Some(source) = self.sources.get(&key.source).filter(|source| source.contains(key)) else {
            return Status::Failed;
        };
        match self.pages.get(&key) {
            Some(Page { stage: Stage::Ready(_), .. }) => Status::Ready,
            Some(Page { given_up: true, .. }) => Status::Failed,
            _ if source.health.next_probe().is_some() || self.is_stuck(source) => Status::Failed,
            _ => Status::Pending,
        }
    }

    pub(super) fn take(&mut self, key: PageKey) -> Option<Vec<u8>> {
        let Stage::Ready(texels) = &mut self.pages.get_mut(&key)?.stage else { return None };
        let texels = std::mem::take(texels);
        self.pages.remove(&key);
        Some(texels)
    }

    pub(super) fn take_reports(&mut self) -> Vec<(u16, String)> {
        std::mem::take(&mut self.reports)
    }

    pub(super) fn stalled_loads(&self, now: Duration) -> usize {
        self.loads.iter().filter(|load| now.saturating_sub(load.started) >= self.policy.stalled_after).count()
    }

    fn is_overdue(&self, load: &Load) -> bool {
        self.now.saturating_sub(load.started) >= self.policy.overdue_after
    }

    /// Whether loads that hang leave no room for another.
    fn is_stuck(&self, source: &Source) -> bool {
        let mut loads = self.loads.iter().filter(|load| load.serial == source.serial).peekable();
        loads.peek().is_some() && loads.all(|load| self.is_overdue(load)) && !self.may_load(source, self.now)
    }

    fn give_up_on_overdue_loads(&mut self) {
        for index in 0..self.loads.len() {
            let load = self.loads[index];
            if self.is_overdue(&load) && self.source_of(load).is_some_and(|s| s.health.overdue(load.tile, load.started))
            {
                let seconds = self.policy.overdue_after.as_secs();
                self.report(load.source, format!("{}: no answer in {seconds} s", load.tile));
                self.requeue_pages_that_need(load);
            }
        }
    }
}

/// What the workers call.
impl Queue {
    pub(super) fn next_job(&mut self, now: Duration) -> Option<Job> {
        let mut finished_ahead = 0;
        // Whether each source may start a load, worked out once.
        let mut may_load = FxHashMap::default();
        for index in 0..self.order.len() {
            let key = self.order[index];
            let (Some(page), Some(source)) = (self.pages.get(&key), self.sources.get(&key.source)) else { continue };
            let may_load = *may_load.entry(key.source).or_insert_with(|| self.may_load(source, now));
            match page.stage {
                Stage::Ready(_) | Stage::Assembling => finished_ahead += 1,
                Stage::Queued { not_before } if not_before <= now && may_load && self.may_gather(key.source) => {
                    self.start_gathering(key, now);
                }
                _ => {}
            }
            if finished_ahead >= self.policy.ready_pages {
                break;
            }
            if let Some(job) = self.job_for(key, may_load, now) {
                return Some(job);
            }
        }
        None
    }

    pub(super) fn loaded(&mut self, load: Load, result: Result<TileImage, TileError>, now: Duration) {
        self.loads.retain(|other| *other != load);
        let policy = self.policy.clone();
        let Some(source) = self.source_of(load) else { return };
        match result {
            Ok(image) => {
                source.health.succeeded(load.tile);
                let image = Arc::new(image);
                for (_, assembly) in self.gathering.iter_mut().filter(|(key, _)| key.source == load.source) {
                    if let Some(index) = assembly.position(load.tile) {
                        assembly.parts[index].image = Some(image.clone());
                    }
                }
                self.cache.insert(TileKey { source: load.source, tile: load.tile }, image, policy.tile_bytes);
            }
            Err(error) => {
                if let Some(report) = source.health.failed(load.tile, &error, [load.started, now], &policy) {
                    self.report(load.source, report);
                }
                self.requeue_pages_that_need(load);
            }
        }
    }

    pub(super) fn assembled(&mut self, key: PageKey, serial: u64, texels: Vec<u8>) {
        if self.sources.get(&key.source).is_none_or(|source| source.serial != serial) {
            return;
        }
        let Some(page) = self.pages.get_mut(&key) else { return };
        page.stage = Stage::Ready(texels);
        page.given_up = false;
        self.gathering.remove(&key);
        // The least urgent pages make room.
        let mut ready = 0;
        for key in &self.order {
            if let Some(page @ Page { stage: Stage::Ready(_), .. }) = self.pages.get_mut(key) {
                ready += 1;
                if ready > self.policy.ready_pages {
                    page.stage = Stage::Queued { not_before: Duration::ZERO };
                }
            }
        }
    }

    fn source_of(&mut self, load: Load) -> Option<&mut Source> {
        self.sources.get_mut(&load.source).filter(|source| source.serial == load.serial)
    }

    fn is_loading(&self, source: &Source, tile: TileId) -> bool {
        self.loads.iter().any(|load| load.serial == source.serial && load.tile == tile)
    }

    fn may_load(&self, source: &Source, now: Duration) -> bool {
        let loads = self.loads.iter().filter(|load| load.serial == source.serial).count();
        match source.health.next_probe() {
            Some(next_probe) => loads == 0 && now >= next_probe,
            None => loads == 0 || (loads < LOADS_PER_SOURCE && self.loads.len() < SHARED_LOADS),
        }
    }

    fn may_gather(&self, source: u16) -> bool {
        let pages = self.gathering.keys().filter(|key| key.source == source).count();
        let bytes = || self.gathering.values().map(Assembly::bytes).sum::<usize>();
        pages == 0 || (pages < GATHERING_PER_SOURCE && bytes() < self.policy.tile_bytes)
    }

    /// Moves a queued page on, unless one of its tiles has failed and is not due for another attempt.
    fn start_gathering(&mut self, key: PageKey, now: Duration) {
        let Some(source) = self.sources.get(&key.source) else { return };
        let mut assembly = Assembly::new(source.layout, source.wraps, key);
        let (mut given_up, mut due) = (false, Some(now));
        assembly.parts.retain(|part| {
            let Some(failure) = source.health.failure(part.tile) else { return true };
            if failure.given_up && !part.essential {
                return false;
            }
            given_up |= failure.given_up;
            // A page that waited for a load that hangs would keep others from gathering.
            let hangs = failure.given_up && self.is_loading(source, part.tile);
            let retry_at = if hangs { Some(now + self.policy.first_retry) } else { failure.retry_at };
            due = due.zip(retry_at).map(|(due, retry_at)| due.max(retry_at));
            true
        });
        let Some(page) = self.pages.get_mut(&key) else { return };
        page.given_up = given_up;
        page.stage = match due {
            None => Stage::Failed,
            Some(not_before) if not_before > now => Stage::Queued { not_before },
            Some(_) => {
                for part in &mut assembly.parts {
                    part.image = self.cache.get(TileKey { source: key.source, tile: part.tile });
                }
                self.gathering.insert(key, assembly);
                Stage::Gathering
            }
        };
    }

    fn job_for(&mut self, key: PageKey, may_load: bool, now: Duration) -> Option<Job> {
        let (assembly, source) = (self.gathering.get(&key)?, self.sources.get(&key.source)?);
        let mut missing = assembly.parts.iter().filter(|part| part.image.is_none()).peekable();
        if missing.peek().is_none() {
            self.pages.get_mut(&key)?.stage = Stage::Assembling;
            return Some(Job::Assemble { page: key, serial: source.serial, assembly: self.gathering.remove(&key)? });
        }
        let tile = missing.find(|part| may_load && !self.is_loading(source, part.tile))?.tile;
        let load = Load { source: key.source, serial: source.serial, tile, started: now };
        self.loads.push(load);
        Some(Job::Load(load, source.pages.clone(), source.layout))
    }

    /// Has the pages that waited for a failed load find out what that means for them.
    fn requeue_pages_that_need(&mut self, load: Load) {
        let needs = |key: &PageKey, assembly: &mut Assembly| {
            key.source == load.source && assembly.position(load.tile).is_some()
        };
        for (key, _) in self.gathering.extract_if(needs) {
            if let Some(page) = self.pages.get_mut(&key) {
                page.stage = Stage::Queued { not_before: Duration::ZERO };
            }
        }
    }

    fn report(&mut self, id: u16, message: String) {
        if let Some(source) = self.sources.get(&id).filter(|_| self.reports.len() < UNREAD_REPORTS) {
            self.reports.push((id, format!("{}: {message}", source.name)));
        }
    }
}
