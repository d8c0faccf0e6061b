//! Step 3: which missing pages to make in this frame, and which tiles they take.

use farfield_paging::{Budget, PageTime, SourceId};

use super::VirtualTexture;
use crate::gpu::{Gpu, PassTime};
use crate::settings::Settings;
use crate::shader_interface::Variant;

/// The passes whose time counts against a budget of time.
const PAGING_PASSES: [&str; 4] = ["pages", "streamed pages", "compress", "store"];

pub(super) struct PageBudget {
    /// `None` if it is a count alone.
    time: Option<PageTime>,
    /// The pages that each frame in flight makes.
    in_flight: Vec<u32>,
}

impl PageBudget {
    pub(super) fn new(gpu: &Gpu, settings: &Settings) -> Self {
        let time = settings.page_time().map(|time| PageTime::new(time, if gpu.support.is_cpu { 2 } else { 16 }));
        Self { time, in_flight: vec![0; settings.frames_in_flight() as usize] }
    }
}

impl VirtualTexture {
    /// `times` are those of the frame that last had this `slot`.
    pub(crate) fn plan(&mut self, slot: usize, times: &[PassTime], variant: Variant) {
        let _span = tracing::debug_span!("plan").entered();
        let mut budget = Budget::of(self.settings.page_budget());
        if let Some(page_time) = &mut self.budget.time {
            let paging = times.iter().filter(|time| PAGING_PASSES.contains(&time.name()));
            page_time.measure(self.budget.in_flight[slot], paging.map(PassTime::milliseconds).sum());
            budget = page_time.budget(budget.pages);
        }
        let plan = self.pager.plan(budget, |page| page.source == SourceId::TERRAIN || self.megatextures.is_ready(page));
        self.budget.in_flight[slot] = plan.jobs.len() as u32;
        self.follow_relief(variant);
    }
}
