use std::sync::Arc;

use ash::vk;
use farfield_paging::{Camera, Config, INDIRECTION_ORDER, Level, Motion, Pager, TerrainLayout};
use glam::{DVec2, Vec3Swizzles};

use super::scene::Scene;
use super::views::ViewState;
use crate::error::Result;
use crate::gpu::{Gpu, Image, ImageDesc};
use crate::passes::{Caches, Indirection, PagePass, Readback, Requests};
use crate::settings::Settings;
use crate::survey::{SECTOR, Survey};
use crate::view::View;

/// The virtual texture: the pager, and the GPU objects that mirror it.
pub(super) struct Paging {
    pub(super) pager: Pager,
    pub(super) caches: Caches,
    pub(super) indirection: Indirection,
    pub(super) pages: PagePass,
    pub(super) requests: Requests,
    pub(super) prepass_depth: Image,
    /// One for each frame in flight.
    pub(super) in_flight: Vec<InFlight>,
    pub(super) survey: Survey,
    cameras: Vec<Camera>,
    /// Whether the host has had a sampling set since the requests were last collected.
    pub(super) host_may_request: bool,
    /// The number of wanted pages when the last survey was complete.
    wanted_after_survey: Option<u32>,
    pub(super) frozen: bool,
    /// Whether the last update did any paging.
    pub(super) is_active: bool,
    /// The GPU memory of all the above.
    pub(super) bytes: u64,
}

/// A frame's requests on their way back.
pub(super) struct InFlight {
    pub(super) readback: Readback,
    /// Whether a prepass made them, and not the host's shaders alone.
    pub(super) has_prepass: bool,
    /// Where each view stood.
    pub(super) poses: Vec<Pose>,
}

/// A camera on the map.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pose {
    position: DVec2,
    bearing: DVec2,
}

impl Pose {
    pub(super) fn of(view: &View) -> Self {
        Self { position: view.eye.xz(), bearing: view.bearing() }
    }

    /// How far `self` has gone and turned since `earlier`.
    pub(super) fn since(self, earlier: Self) -> (DVec2, f64) {
        (
            self.position - earlier.position,
            earlier.bearing.perp_dot(self.bearing).atan2(earlier.bearing.dot(self.bearing)),
        )
    }
}

impl Paging {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        settings: &Settings,
        layout: Option<TerrainLayout>,
        nearest: vk::Sampler,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let bytes_before = gpu.allocated_bytes();
        let caches = Caches::new(gpu, settings, warnings)?;
        let config = Config {
            cache_side: caches.side,
            page_budget: settings.page_budget(),
            fade_frames: settings.fade_frames(),
            // Under pressure the prepass asks for a level finer than fits, which is up to four times the cache.
            request_capacity: (5 * caches.side * caches.side).max(1024),
            indirection_order: INDIRECTION_ORDER,
        };
        let requests = Requests::new(gpu, config.request_capacity)?;
        let in_flight =
            |_| Ok(InFlight { readback: Readback::new(gpu, &requests)?, has_prepass: false, poses: Vec::new() });
        let depth = ImageDesc::new(
            "prepass depth",
            gpu.support.depth_format,
            SECTOR,
            vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
        );
        Ok(Self {
            pager: Pager::new(config, layout),
            indirection: Indirection::new(gpu)?,
            pages: PagePass::new(gpu, caches.compression, nearest)?,
            caches,
            prepass_depth: Image::new(gpu, depth)?,
            in_flight: (0..settings.frames_in_flight()).map(in_flight).collect::<Result<_>>()?,
            requests,
            survey: Survey::default(),
            cameras: Vec::new(),
            host_may_request: false,
            wanted_after_survey: None,
            frozen: false,
            is_active: false,
            bytes: gpu.allocated_bytes() - bytes_before,
        })
    }

    fn awaits_prepass(&self) -> bool {
        self.survey.is_due() || self.in_flight.iter().any(|frame| frame.has_prepass)
    }

    pub(super) fn is_settled(&self, failed_pages: u32) -> bool {
        !self.is_active
            || (!self.awaits_prepass() && self.pager.is_at_rest() && self.pager.counters().missing == failed_pages)
    }

    /// Step 1. The requests are those of the frame that last had this slot, which the host has waited for.
    pub(super) fn read_requests(&mut self, slot: usize, views: &[ViewState], settings: &Settings) {
        self.forget_outworn_requests();
        let frame = &mut self.in_flight[slot];
        frame.has_prepass = false;
        let Some(feedback) = frame.readback.deliver(&mut self.pager) else { return };
        if !feedback.replaces || settings.prefetch_frames() == 0 {
            return;
        }
        for (state, &then) in views.iter().zip(&frame.poses).filter(|(state, _)| state.view.follows.is_none()) {
            let Some((velocity, turn_rate)) = state.steady_motion() else { continue };
            let (gone, turned) = Pose::of(&state.view).since(then);
            // Where the camera is by now, which the requests know nothing of, and where it is going.
            for frames in [1.0, f64::from(settings.prefetch_frames())] {
                let to = then.position + gone + velocity * frames;
                self.pager.fetch_ahead(Motion {
                    from: then.position.to_array(),
                    to: to.to_array(),
                    turn: turned + turn_rate * frames,
                });
            }
        }
    }

    /// Under a still camera requests only add up. If the host's meshes move, what they no longer need has to be
    /// forgotten before it crowds the cache, and a new survey does that.
    fn forget_outworn_requests(&mut self) {
        let wanted = self.pager.counters().wanted;
        if self.awaits_prepass() {
            self.wanted_after_survey = None;
        } else if wanted > *self.wanted_after_survey.get_or_insert(wanted) + self.caches.side.pow(2) / 16 {
            self.survey.restart();
        }
    }

    /// Step 2.
    pub(super) fn size_regions(&mut self, scene: &Scene, views: &[ViewState], settings: &Settings) {
        self.cameras.clear();
        self.cameras.extend(
            views.iter().filter(|state| state.view.follows.is_none()).map(|state| camera(&state.view, settings)),
        );
        if self.pager.size_regions(&self.cameras, |corner| scene.ground_at(corner)) {
            self.survey.restart();
        }
    }
}

pub(super) fn camera(view: &View, settings: &Settings) -> Camera {
    Camera {
        eye: view.eye(),
        scale: settings.subtexture_scale().unwrap_or_else(|| Level(0).texel_metres() / view.least_pixel_angle()),
        reach: settings.subtexture_reach().unwrap_or(f64::INFINITY),
    }
}
