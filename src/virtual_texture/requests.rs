//! Step 1: which pages are wanted. Most are named by a prepass some frames ago; the CPU adds those that it can know of.

use std::collections::VecDeque;
use std::sync::Arc;

use farfield_paging::{PageJob, Request};
use farfield_world::Heightfield;

use super::VirtualTexture;
use super::guess::guess_requests;
use super::nearby::Nearby;
use super::request_list::{Readback, RequestList};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::settings::{Settings, Shading};
use crate::shader_interface::{FEATURE_COVER, FEATURE_RELIEF, Variant};
use crate::view::{Role, ViewState};

/// A frame's requests on their way back.
pub(super) struct InFlight {
    pub(super) readback: Readback,
    /// Whether a prepass made them, and not the host's shaders alone.
    pub(super) has_prepass: bool,
    /// What stands in for them after a cut.
    guesses: Vec<Request>,
}

pub(super) struct Requests {
    pub(super) list: RequestList,
    /// One for each frame in flight.
    pub(super) in_flight: Vec<InFlight>,
    /// The number of wanted pages when still views had last been covered.
    wanted_when_covered: Option<u32>,
    /// The requests ahead of need that came with each of the last frames, the newest first.
    ahead: VecDeque<Vec<Request>>,
    /// What relief and cover read.
    nearby: Vec<Request>,
    /// Whether the relief has changed under views that were already covered.
    ground_has_moved: bool,
}

impl Requests {
    pub(super) fn new(gpu: &Arc<Gpu>, settings: &Settings, capacity: u32) -> Result<Self> {
        let list = RequestList::new(gpu, capacity)?;
        let frame = |_| Ok(InFlight { readback: Readback::new(gpu, &list)?, has_prepass: false, guesses: Vec::new() });
        let in_flight = (0..settings.frames_in_flight()).map(frame).collect::<Result<_>>()?;
        let (wanted_when_covered, ahead, nearby, ground_has_moved) = Default::default();
        Ok(Self { list, in_flight, wanted_when_covered, ahead, nearby, ground_has_moved })
    }
}

impl VirtualTexture {
    /// Gives the pager the requests of the frame that last had this slot, which the host has waited for.
    pub(crate) fn read_requests(&mut self, slot: usize, views: &[ViewState], ground: &Heightfield, variant: Variant) {
        let _span = tracing::debug_span!("read requests").entered();
        // Under a still camera requests only add up. If the host's meshes move, what they no longer need has to be
        // forgotten before it crowds the cache.
        let (wanted, slack) = (self.pager.counters().wanted, self.pager.config().tiles() / 16);
        if self.awaits_requests() {
            self.requests.wanted_when_covered = None;
        } else if wanted > *self.requests.wanted_when_covered.get_or_insert(wanted) + slack {
            self.prepass.schedule.restart();
        }

        let (pager, Requests { in_flight, ahead, nearby, .. }) = (&mut self.pager, &mut self.requests);
        let (frame, prefetch_frames) = (&mut in_flight[slot], self.settings.prefetch_frames() as usize);
        frame.has_prepass = false;
        if let Some((feedback, requests)) = frame.readback.take() {
            pager.read_requests(feedback, requests.iter().copied());
            if feedback.replaces {
                // Pages between the two predictions are in neither. Each was ahead once, and is kept until it is due.
                ahead.truncate(prefetch_frames.saturating_sub(1));
                pager.add_requests(feedback.bias, ahead.iter().flatten().copied());
                ahead.push_front(requests.into_iter().filter(|request| request.is_ahead).collect());
            }
        }

        nearby.clear();
        let Some(layout) = self.layout.as_ref().filter(|_| variant.shading == Shading::Virtual) else { return };
        if prefetch_frames > 0 {
            let _span = tracing::debug_span!("guess requests").entered();
            let cuts = views.iter().filter(|state| state.role != Role::Shadow && state.is_cut);
            frame.guesses =
                cuts.flat_map(|state| guess_requests(&state.view, ground, layout, variant.filter)).collect();
            // Each lasts until the requests of its own frame are back.
            pager.add_requests(0, in_flight.iter().flat_map(|frame| &frame.guesses).copied());
        }
        if variant.has(FEATURE_RELIEF | FEATURE_COVER) {
            let _span = tracing::debug_span!("request nearby pages").entered();
            let (bias, readers) = (pager.request_bias(), views.iter());
            for ViewState { view, role, reach, .. } in
                readers.filter(|state| state.is_camera() || state.role == Role::Ahead)
            {
                let (scale, reach) = (reach.texel_scale * 2f64.powi(bias.into()), reach.relief.max(reach.cover));
                Nearby { ground, layout, view, scale, reach, is_ahead: *role == Role::Ahead }.request(nearby);
            }
            pager.add_requests(bias, nearby.iter().copied());
        }
    }

    /// Whether requests are still to be made, or to come back.
    pub(super) fn awaits_requests(&self) -> bool {
        let Requests { in_flight, ground_has_moved, .. } = &self.requests;
        self.prepass.schedule.is_due() || *ground_has_moved || in_flight.iter().any(|frame| frame.has_prepass)
    }

    /// New relief changes what pixels see, so once it has all faded in, still views are covered again.
    pub(super) fn follow_relief(&mut self, variant: Variant) {
        let Requests { nearby, ground_has_moved, .. } = &mut self.requests;
        let is_read = |job: &PageJob| nearby.iter().any(|request| job.page.covers(request.page));
        *ground_has_moved |= variant.has(FEATURE_RELIEF) && self.pager.last_plan().jobs.iter().any(is_read);
        if self.pager.is_at_rest() && std::mem::take(ground_has_moved) {
            self.prepass.schedule.cover_again();
        }
    }
}
