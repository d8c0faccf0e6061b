//! A frame, up to the point where the host's rendering begins.

use ash::vk;
use farfield_paging::{Level, SourceId};

use super::Core;
use super::draw::DrawJob;
use super::paging::Pose;
use super::scene::Imagery;
use super::views::ViewState;
use crate::error::Result;
use crate::gpu::{Access, Raster, Recording};
use crate::layout::FEATURE_IMAGERY;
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
            if !self.paging.is_active {
                self.paging.survey.restart();
                self.paging.indirection.write(recording, &self.pipelines.shaders, &[])?;
                self.describe_views(recording)?;
                self.open_for_drawing(recording);
                return Ok(());
            }
            self.paging.read_requests(self.slot, &self.views, &self.settings);
            self.paging.size_regions(&self.scene, &self.views, &self.settings);
            self.plan();
            self.fill_tiles(recording)?;
            self.open_for_drawing(recording);
            self.prepass(recording)
        })
    }

    /// Catches up with the world's edits, the sun, the cameras and the switches.
    fn follow_changes(&mut self, recording: &mut Recording<'_>, views: &[View]) -> Result<()> {
        let _span = tracing::debug_span!("follow changes").entered();
        let is_replaced = self.scene.follow_replacement(recording, &self.settings, &mut self.warnings)?;
        if is_replaced {
            self.paging.pager.replace_terrain(self.scene.layout);
            recording.frame.retire(std::mem::take(&mut self.views));
        }
        let edits = self.scene.follow_edits(&mut self.paging.pager);
        self.grids.upload_once(recording)?;
        self.paging.requests.clear_once(recording.commands);
        self.scene.upload(recording, &self.pipelines.shaders, &self.samplers, self.sun)?;

        let props_changed = std::mem::take(&mut self.megatextures.is_changed);
        // A freeze gives way when some pixel would otherwise have no page of its own source to show.
        let is_frozen =
            self.paging.frozen && self.paging.pager.counters().resident > 0 && !is_replaced && !props_changed;
        self.paging.is_active = !is_frozen && (self.shading == Shading::Virtual || !self.megatextures.is_empty());
        let mut sees_more = self.prepare_variant(recording)? || props_changed || views.len() != self.views.len();

        if self.views.len() > views.len() {
            recording.frame.retire(self.views.split_off(views.len()));
        }
        for (index, view) in views.iter().enumerate() {
            let is_new = index == self.views.len();
            if is_new {
                self.views.push(ViewState::new(*view));
            }
            let state = &mut self.views[index];
            if state.advance(view) || is_new || edits.heights || props_changed {
                state.props.select(&self.megatextures, view);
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

    /// Fixes the switches and the world's description for this frame. Says whether pixels now want other pages.
    fn prepare_variant(&mut self, recording: &mut Recording<'_>) -> Result<bool> {
        let source = self.megatextures.imagery.map(|imagery| imagery.source);
        let level = self.paging.pager.set_underlay(source);
        let texel = |level: i32| (Level(0).texel_metres() * 2f64.powi(level)) as f32;
        let imagery = source.zip(level).map(|(source, level)| Imagery { source, texel: texel(level) });
        let (material_groups, features) = self.scene.surface_variant();
        let features = features | imagery.map_or(0, |_| FEATURE_IMAGERY);
        let (filter, shading, debug_view) = (self.filter, self.shading, self.debug_view);
        let anisotropic = shading == Shading::Direct && filter == Filter::Anisotropic;
        let world_set = self.scene.world_set(recording, &self.pipelines, &self.samplers, anisotropic, imagery)?;
        let last =
            self.prepared.replace((Variant { filter, shading, debug_view, material_groups, features }, world_set));
        Ok(last.is_some_and(|(last, _)| (last.filter, last.shading) != (filter, shading)))
    }

    /// Step 3.
    fn plan(&mut self) {
        let _span = tracing::debug_span!("plan").entered();
        self.paging.pager.plan(|page| page.source == SourceId::TERRAIN || self.megatextures.is_ready(page));
    }

    /// Step 4. Streamed pages and the indirection go first, because terrain pages may be rendered from imagery.
    fn fill_tiles(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        let sampling_set = self.describe_views(recording)?;
        let Self { paging, pipelines, megatextures, .. } = self;
        let plan = paging.pager.last_plan();
        let (rendered, streamed) =
            plan.jobs.split_at(plan.jobs.partition_point(|job| job.page.source == SourceId::TERRAIN));
        paging.pages.upload(recording, &pipelines.shaders, &paging.caches, streamed, |page| megatextures.take(page))?;
        megatextures.load_waiting(&paging.pager);
        paging.indirection.write(recording, &pipelines.shaders, &plan.fills)?;
        let (Some(layout), Some((variant, world_set))) = (&self.scene.layout, self.prepared) else { return Ok(()) };
        let (sets, indirection) = ([sampling_set, world_set], &paging.indirection.image);
        let scene = PageScene { world: &self.scene.world, layout, sets, indirection, variant, grids: &self.grids };
        paging.pages.render(recording, pipelines, &scene, &paging.caches, rendered)
    }

    /// Makes the new pages and their entries visible to shaders, both at once.
    fn open_for_drawing(&self, recording: &Recording<'_>) {
        let [albedo, normal, material] = self.paging.caches.all(Access::Sampled);
        recording.commands.prepare(&[albedo, normal, material, (&self.paging.indirection.image, Access::Sampled)], &[]);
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
        let job = DrawJob { view: index, target: &target, raster, pixel_scale: placement.scale };
        let drawn = self.draw_scene(recording, job, [Program::Prepass, Program::PropsPrepass], grid);
        commands.end_rendering();
        drawn
    }
}
