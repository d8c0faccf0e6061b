//! Step 5: draws the views with shaders that only request pages, and sends the list on its way back.

use std::sync::Arc;

use ash::vk;

use super::VirtualTexture;
use super::schedule::{Extent, SECTOR, Schedule, sector_count};
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Raster, Recording};
use crate::view::{DrawJob, Pass, Role, Target, ViewState};

pub(crate) struct Prepass {
    /// Whether the host has had a sampling set since the requests were last collected.
    pub(crate) host_may_request: bool,
    pub(crate) schedule: Schedule,
    depth: Image,
}

impl Prepass {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let usage = vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT;
        let depth = Image::new(gpu, ImageDesc::new("prepass depth", gpu.support.depth_format, SECTOR, usage))?;
        Ok(Self { host_may_request: false, schedule: Schedule::default(), depth })
    }
}

impl VirtualTexture {
    /// Has `draw` draw as much of the views as is due.
    pub(crate) fn run_prepass(
        &mut self,
        recording: &mut Recording<'_>,
        views: &[ViewState],
        mut draw: impl FnMut(&mut Recording<'_>, &DrawJob<'_>) -> Result<()>,
    ) -> Result<()> {
        let (Prepass { host_may_request, schedule, depth }, bias) = (&mut self.prepass, self.pager.request_bias());
        let cameras = views.iter().enumerate().filter(|(_, state)| state.role >= Role::Camera);
        let sectors = cameras.clone().map(|(_, state)| sector_count(state.view.size)).max().unwrap_or(0);
        let (extent, divisor) = (schedule.next_extent(sectors, bias), self.settings.prepass_divisor());
        if !std::mem::take(host_may_request) && extent.is_none() {
            return Ok(());
        }
        recording.pass(c"prepass", |recording| {
            let (commands, target) = (recording.commands, &Target::depth_only(depth.desc.format));
            for (view, state) in cameras {
                let Some(placed) = extent.and_then(|extent| extent.place(state.view.size, divisor)) else { continue };
                let ([x, y], [width, height]) = (placed.corner, state.view.size.map(|side| side as f32 * placed.scale));
                let viewport = vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 };
                let raster =
                    Raster { viewport, scissor: Raster::covering([0, 0], placed.used).scissor, ..state.view.raster() };
                commands
                    .prepare(&[(depth, Access::DepthTarget)], &[(&self.requests.list.buffer, Access::FragmentAtomics)]);
                commands.begin_rendering(placed.used, &[], Some((depth, state.view.far_depth())));
                let drawn =
                    draw(recording, &DrawJob { view, pass: Pass::Prepass { scale: placed.scale }, target, raster });
                commands.end_rendering();
                drawn?;
            }
            let frame = &mut self.requests.in_flight[recording.frame.slot];
            let replaces = matches!(extent, Some(Extent::Reduced { adds: false, .. }));
            frame.has_prepass = extent.is_some();
            self.requests.list.collect(commands, &mut frame.readback, replaces, bias);
            Ok(())
        })
    }
}
