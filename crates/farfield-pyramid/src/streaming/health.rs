//! Which tiles of a source fail, when to try them again, and when to stop waiting for the whole source.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::{TileError, TileId};

/// The most loads of one source at a time.
pub(super) const LOADS_PER_SOURCE: usize = 8;
/// The most failed tiles remembered of one source. One that is forgotten is simply tried again.
const REMEMBERED_FAILURES: usize = 16_384;

/// Delays and bounds.
#[derive(Clone, Debug)]
pub struct Policy {
    /// The wait after a tile's first transient error. It doubles with each further one.
    pub first_retry: Duration,
    /// The longest wait between attempts.
    pub slowest_retry: Duration,
    /// A tile or a source that has been failing for this long is given up on.
    pub give_up_after: Duration,
    /// A load that takes this long is waiting, not working, and another thread takes its place.
    pub stalled_after: Duration,
    /// A load that takes this long is given up on, though its result is still used.
    pub overdue_after: Duration,
    /// The most finished pages that wait to be taken.
    pub ready_pages: usize,
    /// The most bytes of tiles kept for later pages, and again of those gathered for unfinished ones.
    pub tile_bytes: usize,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            first_retry: Duration::from_millis(200),
            slowest_retry: Duration::from_secs(20),
            give_up_after: Duration::from_millis(2500),
            stalled_after: Duration::from_millis(50),
            overdue_after: Duration::from_secs(30),
            ready_pages: 128,
            tile_bytes: 64 << 20,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Failure {
    since: Duration,
    attempts: u32,
    /// None if trying again cannot help.
    pub(super) retry_at: Option<Duration>,
    pub(super) given_up: bool,
}

/// Transient errors with no answer in between.
struct Outage {
    since: Duration,
    tiles: usize,
    /// Attempts since the source was found to be down.
    probes: u32,
    next_probe: Option<Duration>,
}

#[derive(Default)]
pub(super) struct Health {
    failures: FxHashMap<TileId, Failure>,
    outage: Option<Outage>,
}

impl Health {
    pub(super) fn failure(&self, tile: TileId) -> Option<Failure> {
        self.failures.get(&tile).copied()
    }

    /// If so many tiles have failed that the rest are not worth waiting for: when to try a single one again.
    pub(super) fn next_probe(&self) -> Option<Duration> {
        self.outage.as_ref()?.next_probe
    }

    pub(super) fn succeeded(&mut self, tile: TileId) {
        self.failures.remove(&tile);
        self.outage = None;
    }

    /// Records an attempt that began at `started`, and returns what is worth reporting.
    pub(super) fn failed(
        &mut self,
        tile: TileId,
        error: &TileError,
        [started, now]: [Duration; 2],
        policy: &Policy,
    ) -> Option<String> {
        let back_off =
            |attempts: u32| policy.first_retry.saturating_mul(1 << attempts.min(16)).min(policy.slowest_retry);
        let was_down = self.next_probe().is_some();
        let failure = self.entry(tile, started);
        let (first_attempt, was_given_up) = (failure.attempts == 0, failure.given_up);
        failure.retry_at = error.is_transient().then(|| now + back_off(failure.attempts));
        failure.attempts = failure.attempts.saturating_add(1);
        let tried_enough = !first_attempt && now.saturating_sub(failure.since) >= policy.give_up_after;
        failure.given_up |= tried_enough || !error.is_transient();
        let report = (failure.given_up && !was_given_up).then(|| format!("{tile}: {error}"));
        if !error.is_transient() {
            // A refusal is an answer: the source is there.
            self.outage = None;
            return report;
        }

        let outage = self.outage.get_or_insert(Outage { since: started, tiles: 0, probes: 0, next_probe: None });
        outage.tiles += usize::from(first_attempt);
        if outage.tiles < LOADS_PER_SOURCE || now.saturating_sub(outage.since) < policy.give_up_after {
            return report;
        }
        outage.next_probe = Some(now + back_off(outage.probes));
        outage.probes += u32::from(was_down);
        (!was_down).then(|| format!("no tile arrives, and it will be tried only now and then; {tile}: {error}"))
    }

    /// Gives up on a load that has not returned. False if that is no news.
    pub(super) fn overdue(&mut self, tile: TileId, started: Duration) -> bool {
        !std::mem::replace(&mut self.entry(tile, started).given_up, true)
    }

    fn entry(&mut self, tile: TileId, since: Duration) -> &mut Failure {
        if self.failures.len() >= REMEMBERED_FAILURES {
            let mut ages: Vec<Duration> = self.failures.values().map(|failure| failure.since).collect();
            let median = *ages.select_nth_unstable(REMEMBERED_FAILURES / 2).1;
            self.failures.retain(|_, failure| failure.since > median);
        }
        self.failures.entry(tile).or_insert(Failure { since, attempts: 0, retry_at: Some(since), given_up: false })
    }
}
