//! Finds the pages that the views want, and brings the list back a few frames later.

mod guess;
mod nearby;
mod requests;
mod schedule;

use std::collections::VecDeque;
use std::sync::Arc;

use ash::vk;
use farfield_paging::{PageJob, Pager, Request};

use self::guess::guess_requests;
use self::nearby::Nearby;
use self::requests::{Readback, Requests};
use self::schedule::{Part, SECTOR, Schedule, sector_count};
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Raster};
use crate::layers::{DrawJob, Layers, Purpose};
use crate::layout::{FEATURE_COVER, FEATURE_RELIEF};
use crate::pipelines::{Recording, Variant};
use crate::scene::Scene;
use crate::settings::{Settings, Shading};
use crate::target::Target;
use crate::view_state::{Role, ViewState};

/// A frame's requests on their way back.
struct InFlight {
    readback: Readback,
    /// Whether a prepass made them, and not the host's shaders alone.
    has_prepass: bool,
    /// What stands in for them after a cut.
    guesses: Vec<Request>,
}

pub(crate) struct Prepass {
    pub(crate) requests: Requests,
    /// Whether the host has had a sampling set since the requests were last collected.
    pub(crate) host_may_request: bool,
    depth: Image,
    schedule: Schedule,
    /// One for each frame in flight.
    in_flight: Vec<InFlight>,
    /// The number of wanted pages when still views had last been covered.
    wanted_when_covered: Option<u32>,
    divisor: u32,
    prefetch_frames: usize,
    /// The requests ahead of need that came with each of the last frames, the newest first.
    ahead: VecDeque<Vec<Request>>,
    /// What relief and cover read.
    nearby: Vec<Request>,
    /// Whether the relief has changed under views that were already covered.
    ground_has_moved: bool,
}

impl Prepass {
    pub(crate) fn new(gpu: &Arc<Gpu>, settings: &Settings, capacity: u32) -> Result<Self> {
        let requests = Requests::new(gpu, capacity)?;
        let in_flight =
            |_| Ok(InFlight { readback: Readback::new(gpu, &requests)?, has_prepass: false, guesses: Vec::new() });
        let usage = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT;
        Ok(Self {
            in_flight: (0..settings.frames_in_flight()).map(in_flight).collect::<Result<_>>()?,
            requests,
            host_may_request: false,
            depth: Image::new(gpu, ImageDesc::new("prepass depth", gpu.support.depth_format, SECTOR, usage))?,
            schedule: Schedule::default(),
            wanted_when_covered: None,
            divisor: settings.prepass_divisor(),
            prefetch_frames: settings.prefetch_frames() as usize,
            ahead: VecDeque::new(),
            nearby: Vec::new(),
            ground_has_moved: false,
        })
    }

    /// Has the views' requests made anew.
    pub(crate) fn restart(&mut self) {
        self.schedule.restart();
    }

    /// Has still views add to their requests, because a region changed size. Replacing them could lose a sliver that
    /// only a full-size prepass finds, and its megatexture's region would shrink and grow for ever.
    pub(crate) fn cover_again(&mut self) {
        self.schedule.cover_again();
    }

    /// Whether requests are still to be made, or to come back.
    pub(crate) fn is_pending(&self) -> bool {
        self.schedule.is_due() || self.ground_has_moved || self.in_flight.iter().any(|frame| frame.has_prepass)
    }

    /// Gives `pager` the requests of the frame that last had this slot, which the host has waited for.
    pub(crate) fn read_requests(
        &mut self,
        slot: usize,
        pager: &mut Pager,
        views: &[ViewState],
        scene: &Scene,
        variant: Variant,
    ) {
        // Under a still camera requests only add up. If the host's meshes move, what they no longer need has to be
        // forgotten before it crowds the cache.
        let wanted = pager.counters().wanted;
        if self.is_pending() {
            self.wanted_when_covered = None;
        } else if wanted > *self.wanted_when_covered.get_or_insert(wanted) + pager.config().tiles() / 16 {
            self.restart();
        }

        let frame = &mut self.in_flight[slot];
        frame.has_prepass = false;
        if let Some((feedback, requests)) = frame.readback.take() {
            pager.read_requests(feedback, requests.iter().copied());
            if feedback.replaces {
                // Pages between the two predictions are in neither. Each was ahead once, and is kept until it is due.
                self.ahead.truncate(self.prefetch_frames.saturating_sub(1));
                pager.add_requests(feedback.bias, self.ahead.iter().flatten().copied());
                self.ahead.push_front(requests.into_iter().filter(|request| request.is_ahead).collect());
            }
        }

        if let Some(layout) = scene.layout.filter(|_| variant.shading == Shading::Virtual && self.prefetch_frames > 0) {
            let cuts = views.iter().filter(|state| state.role != Role::Shadow && state.is_cut);
            frame.guesses = cuts
                .flat_map(|state| guess_requests(&state.view, scene.world.heights(), &layout, variant.filter))
                .collect();
            // Each lasts until the requests of its own frame are back.
            pager.add_requests(0, self.in_flight.iter().flat_map(|frame| &frame.guesses).copied());
        }
    }

    /// Gives `pager` the pages that geometry reads.
    pub(crate) fn request_nearby(&mut self, pager: &mut Pager, views: &[ViewState], scene: &Scene, variant: Variant) {
        self.nearby.clear();
        let is_read = variant.shading == Shading::Virtual && variant.has(FEATURE_RELIEF | FEATURE_COVER);
        let Some(layout) = scene.layout.as_ref().filter(|_| is_read) else { return };
        let (bias, ground) = (pager.request_bias(), scene.world.heights());
        for ViewState { view, role, .. } in views.iter().filter(|state| state.is_camera() || state.role == Role::Ahead)
        {
            let focal = view.viewpoint().focal;
            let scale = scene.dressing.geometry_scale(focal) * 2f64.powi(bias.into());
            let reach = scene.dressing.geometry_reach(&scene.world, focal);
            Nearby { ground, layout, view, scale, reach, is_ahead: *role == Role::Ahead }.request(&mut self.nearby);
        }
        pager.add_requests(bias, self.nearby.iter().copied());
    }

    /// New relief changes what pixels see, so once it has all faded in, still views are covered again.
    pub(crate) fn follow_relief(&mut self, pager: &Pager, variant: Variant) {
        let is_read = |job: &PageJob| self.nearby.iter().any(|request| job.page.covers(request.page));
        self.ground_has_moved |= variant.has(FEATURE_RELIEF) && pager.last_plan().jobs.iter().any(is_read);
        if pager.is_at_rest() && std::mem::take(&mut self.ground_has_moved) {
            self.cover_again();
        }
    }

    /// Draws as much of the views as is due, and sends the requests on their way back.
    pub(crate) fn run(
        &mut self,
        recording: &mut Recording<'_>,
        layers: &mut Layers,
        views: &[ViewState],
        variant: Variant,
        request_bias: u8,
    ) -> Result<()> {
        let cameras = views.iter().enumerate().filter(|(_, state)| state.role >= Role::Camera);
        let sectors = cameras.clone().map(|(_, state)| sector_count(state.view.size)).max().unwrap_or(0);
        let part = self.schedule.next_part(sectors, request_bias);
        if !std::mem::take(&mut self.host_may_request) && part.is_none() {
            return Ok(());
        }
        recording.pass(c"prepass", |recording| {
            let (commands, target) = (recording.commands, &Target::depth_only(self.depth.desc.format));
            for (view, state) in cameras {
                let Some(placed) = part.and_then(|part| part.place(state.view.size, self.divisor)) else { continue };
                let ([x, y], [width, height]) = (placed.corner, state.view.size.map(|side| side as f32 * placed.scale));
                let viewport = vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 };
                let raster =
                    Raster { viewport, scissor: Raster::covering([0, 0], placed.used).scissor, ..state.view.raster() };
                commands.prepare(&[(&self.depth, Access::DepthTarget)], &self.requests.for_shaders());
                commands.begin_rendering(placed.used, &[], Some((&self.depth, state.view.far_depth())));
                let purpose = Purpose::Prepass { scale: placed.scale };
                let drawn = layers.draw(recording, &DrawJob { view, purpose, variant, target, raster });
                commands.end_rendering();
                drawn?;
            }
            let frame = &mut self.in_flight[recording.frame.slot];
            frame.has_prepass = part.is_some();
            self.requests.collect(
                commands,
                &mut frame.readback,
                matches!(part, Some(Part::Reduced { adds: false, .. })),
                request_bias,
            );
            Ok(())
        })
    }
}
