//! A frame, up to the point where the host's rendering begins.

use ash::vk;

use super::Core;
use super::paging::Pose;
use super::views::ViewState;
use crate::error::Result;
use crate::gpu::{Access, Raster, Recording};
use crate::passes::{Grid, PageScene, Program, Variant};
use crate::settings::{Filter, Shading};
use crate::survey::{self, Look};
use crate::target::Target;
use crate::view::View;

impl Core {
    pub(super) fn update(&mut self, recording: &mut Recording<'_>, views: &[View]) -> Result<()> {
        let _span = tracing::info_span!("farfield update").entered();
        recording.begin_frame(&mut self.pass_times)?;
        recording.group(c"Farfield update", |recording| {
            self.follow_changes(recording, views)?;
            // Frozen or not, the first frame has to give every pixel something to show.
            let is_frozen = self.paging.frozen && self.paging.pager.counters().rendered > 0;
            self.paging.is_active = self.shading == Shading::Virtual && !is_frozen;
            if !self.paging.is_active {
                self.paging.survey.restart();
                return self.open_for_drawing(recording);
            }
            self.paging.read_requests(self.slot, &self.views, &self.settings);
            self.paging.size_regions(&self.scene, &self.views, &self.settings);
            self.plan_and_render_pages(recording)?;
            self.open_for_drawing(recording)?;
            self.prepass(recording)
        })
    }

    /// Catches up with the world's edits, the sun, the cameras and the switches.
    fn follow_changes(&mut self, recording: &mut Recording<'_>, views: &[View]) -> Result<()> {
        let _span = tracing::debug_span!("follow changes").entered();
        if self.scene.follow_replacement(recording, &self.settings, &mut self.warnings)? {
            self.paging.pager.replace_terrain(self.scene.layout);
            self.paging.frozen = false;
            self.views.clear();
        }
        let edits = self.scene.follow_edits(&mut self.paging.pager);
        self.grids.upload_once(recording)?;
        self.paging.requests.clear_once(recording.commands);
        self.scene.upload(recording, &self.pipelines.shaders, &self.samplers, self.sun)?;

        let (material_groups, features) = self.scene.surface_variant();
        let variant = Variant {
            filter: self.filter,
            shading: self.shading,
            debug_view: self.debug_view,
            material_groups,
            features,
        };
        let mut sees_more =
            views.len() != self.views.len() || self.prepared.is_some_and(|(last, _)| last.filter != self.filter);
        let anisotropic_sources = self.shading == Shading::Direct && self.filter == Filter::Anisotropic;
        self.prepared =
            Some((variant, self.scene.world_set(recording, &self.pipelines, &self.samplers, anisotropic_sources)?));

        self.views.truncate(views.len());
        for (index, view) in views.iter().enumerate() {
            let is_new = index == self.views.len();
            if is_new {
                self.views.push(ViewState::new(*view));
            }
            let state = &mut self.views[index];
            if state.advance(view) || is_new || edits.heights {
                sees_more |= view.follows.is_none();
                if self.scene.layout.is_some() {
                    self.scene.terrain.geometry.select(self.scene.world.heights(), view, &mut state.patches);
                }
            }
            if edits.surface {
                state.cascades.forget();
            }
        }
        if sees_more {
            self.paging.survey.restart();
        }
        Ok(())
    }

    /// Steps 3 and 4.
    fn plan_and_render_pages(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        let Self { paging, pipelines, .. } = self;
        let plan = tracing::debug_span!("plan").in_scope(|| paging.pager.plan(|_| true));
        if let (Some(layout), Some((variant, world_set))) = (&self.scene.layout, self.prepared) {
            let scene = PageScene { world: &self.scene.world, layout, world_set, variant, grids: &self.grids };
            paging.pages.render(recording, pipelines, &scene, &paging.caches, &plan.jobs)?;
        }
        paging.indirection.write(recording, &pipelines.shaders, &plan.fills)
    }

    /// Makes the new pages and entries visible to shaders, both at once, and gives each view its descriptor sets.
    fn open_for_drawing(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        self.paging.indirection.write(recording, &self.pipelines.shaders, &[])?;
        let [albedo, normal, material] = self.paging.caches.all(Access::Sampled);
        recording.commands.prepare(&[albedo, normal, material, (&self.paging.indirection.image, Access::Sampled)], &[]);
        self.describe_views(recording)
    }

    /// Step 5: finds the pages that the views want, and sends the list on its way back.
    fn prepass(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        let sectors = self
            .views
            .iter()
            .filter(|state| state.view.follows.is_none())
            .map(|state| survey::sector_count(state.view.size));
        let request_bias = self.paging.pager.request_bias();
        let look = self.paging.survey.next_look(sectors.max().unwrap_or(0), request_bias);
        if !std::mem::take(&mut self.paging.host_may_request) && look.is_none() {
            return Ok(());
        }
        recording.pass(c"prepass", |recording| {
            if let Some(look) = look {
                (0..self.views.len()).try_for_each(|index| self.look_through(recording, index, look))?;
            }
            let frame = &mut self.paging.in_flight[self.slot];
            frame.has_prepass = look.is_some();
            frame.poses.clear();
            frame.poses.extend(self.views.iter().map(|state| Pose::of(&state.view)));
            let replaces = matches!(look, Some(Look::Glimpse { .. }));
            self.paging.requests.collect(recording.commands, &mut frame.readback, replaces, request_bias);
            Ok(())
        })
    }

    fn look_through(&mut self, recording: &mut Recording<'_>, index: usize, look: Look) -> Result<()> {
        let view = self.views[index].view;
        let Some(placement) = look.place(view.size, self.settings.prepass_divisor()).filter(|_| view.follows.is_none())
        else {
            return Ok(());
        };
        let ([x, y], [width, height]) = (placement.corner, view.size.map(|side| side as f32 * placement.scale));
        let raster = Raster {
            viewport: vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 },
            scissor: Raster::covering([0, 0], placement.used).scissor,
            ..view.raster()
        };
        let grid = if placement.scale < 0.5 { Grid::CoarsePatch } else { Grid::Patch };
        let (commands, depth) = (recording.commands, &self.paging.prepass_depth);
        let target = Target::depth_only(depth.desc.format);
        commands.prepare(&[(depth, Access::DepthTarget)], &self.paging.requests.for_shaders());
        commands.begin_rendering(placement.used, &[], Some((depth, view.far_depth())));
        let drawn = self.bind(recording, index, Program::Prepass, &target, &raster, placement.scale);
        if drawn.is_ok() {
            self.grids.draw(commands, grid, self.views[index].patches.instances.len());
        }
        commands.end_rendering();
        drawn
    }
}
