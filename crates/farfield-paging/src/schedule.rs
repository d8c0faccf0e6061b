use std::cmp::Reverse;

use crate::demand::{Demand, Wanted};
use crate::page::{PageId, SourceId};
use crate::page_table::{Need, PageTable};
use crate::plan::{Budget, Config, PageJob};

/// Chooses the pages to render in a frame. The lists hold indices into the demand and are built anew each frame, so a
/// request that went stale is simply not in them.
#[derive(Default)]
pub(crate) struct Scheduler {
    stale: Vec<u32>,
    missing: Vec<u32>,
    ahead: Vec<u32>,
}

/// One frame's inputs and output.
pub(crate) struct Round<'a, Ready> {
    pub(crate) config: &'a Config,
    pub(crate) demand: &'a mut Demand,
    pub(crate) table: &'a mut PageTable,
    pub(crate) is_ready: Ready,
    pub(crate) jobs: &'a mut Vec<PageJob>,
}

impl Scheduler {
    pub(crate) fn with_capacity(pages: usize) -> Self {
        Self { stale: Vec::with_capacity(pages), missing: Vec::with_capacity(pages), ahead: Vec::with_capacity(pages) }
    }

    pub(crate) fn run(&mut self, mut round: Round<'_, impl FnMut(PageId) -> bool>, budget: Budget, bias: u8) {
        self.sort_out(round.demand, round.table, bias);
        let (budget, ahead) = (budget.pages as usize, budget.ahead as usize);
        // Edits and new pages share the budget evenly, so neither can starve the other.
        round.take(&mut self.missing, Need::Now, budget - self.stale.len().min(budget / 2));
        round.take(&mut self.stale, Need::Now, budget);
        round.take(&mut self.missing, Need::Now, budget);
        round.take(&mut self.ahead, Need::Soon, ahead);
    }

    /// Touches the wanted pages that are resident, and lists the rest in the order in which to render them.
    fn sort_out(&mut self, demand: &mut Demand, table: &mut PageTable, bias: u8) {
        demand.find_tiles(table);
        [&mut self.stale, &mut self.missing, &mut self.ahead].into_iter().for_each(Vec::clear);
        for need in [Need::Soon, Need::Now] {
            // Backwards, so that each parent ends up newer than its children.
            for (index, wanted) in demand.pages.iter().enumerate().rev().filter(|(_, w)| w.need(bias) == Some(need)) {
                if let Some(tile) = wanted.tile {
                    table.touch(tile, need);
                }
                match (wanted.tile.map(|tile| table.get(tile).stale), need) {
                    (Some(false), _) => {}
                    (_, Need::Soon) => self.ahead.push(index as u32),
                    (Some(true), Need::Now) => self.stale.push(index as u32),
                    (None, Need::Now) => self.missing.push(index as u32),
                }
            }
        }
        // A parent benefits at least as many pixels as its child, so it comes first, and slivers come last.
        let by_benefit = |&index: &u32| {
            let wanted = &demand.pages[index as usize];
            (Reverse(wanted.benefit), wanted.depth, wanted.page.source != SourceId::TERRAIN, wanted.page)
        };
        self.missing.sort_unstable_by_key(by_benefit);
        self.ahead.sort_unstable_by_key(by_benefit);
        // An edit shows soonest if the pages on screen come before the ancestors that nothing samples.
        self.stale.sort_unstable_by_key(|&index| {
            let wanted = &demand.pages[index as usize];
            (Reverse(wanted.coverage), wanted.page)
        });
    }

    /// The pages that the view still waits for, most urgent first.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = usize> {
        self.missing.iter().chain(&self.stale).map(|&index| index as usize)
    }
}

impl<Ready: FnMut(PageId) -> bool> Round<'_, Ready> {
    /// Turns pages of `list` into jobs until there are `limit`, and leaves the others in it.
    fn take(&mut self, list: &mut Vec<u32>, need: Need, limit: usize) {
        list.retain(|&index| self.jobs.len() >= limit || self.start(index as usize, need).is_none());
    }

    fn start(&mut self, index: usize, need: Need) -> Option<()> {
        let Wanted { page, parent, .. } = self.demand.pages[index];
        // Looked up anew, because a page fetched ahead may have lost its tile to a needed one since.
        let parent = match parent {
            Some(parent) => Some(self.table.find(self.demand.pages[parent as usize].page)?),
            None => None,
        };
        (self.is_ready)(page).then_some(())?;
        let tile = self.table.find(page).or_else(|| self.table.insert(page, parent, need, self.config.fade_frames))?;
        self.table.mark_fresh(tile);
        self.jobs.push(PageJob { page, tile });
        Some(())
    }
}
