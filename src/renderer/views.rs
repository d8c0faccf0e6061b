//! What is kept for each view, and the descriptor sets that are made from it each frame.

use ash::vk;
use farfield_paging::{FINEST_PAGE_METRES, Level, Pager, SUBTEXTURE_LEVEL, SUBTEXTURE_METRES, SourceId, TILE_TEXELS};
use glam::{DVec2, Vec3Swizzles};

use super::Core;
use super::paging::{self, Pose};
use super::scene::Scene;
use crate::error::Result;
use crate::gpu::{Binding, Recording};
use crate::layout::{CameraData, FfView, PropData, pack_region};
use crate::megatextures::VisibleProps;
use crate::settings::{Filter, Shading};
use crate::terrain::{Cascades, Patches, StampLists};
use crate::view::View;

pub(super) struct ViewState {
    pub(super) view: View,
    pub(super) patches: Patches,
    pub(super) props: VisibleProps,
    /// The steps and turns of the last two frames, the newer first.
    motion: [(DVec2, f64); 2],
    pub(super) cascades: Cascades,
    /// The SubTextures around the camera.
    table: Vec<u32>,
    pub(super) sampling_set: vk::DescriptorSet,
    pub(super) draw_set: vk::DescriptorSet,
    /// In the place of `draw_set`, if any prop is in sight.
    pub(super) props_set: vk::DescriptorSet,
}

impl ViewState {
    pub(super) fn new(view: View) -> Self {
        let (patches, motion, cascades, table, sampling_set, draw_set, props, props_set) = Default::default();
        Self { view, patches, motion, cascades, table, sampling_set, draw_set, props, props_set }
    }

    /// Moves to this frame's camera, and says whether it sees anything new.
    pub(super) fn advance(&mut self, view: &View) -> bool {
        self.motion = [Pose::of(view).since(Pose::of(&self.view)), self.motion[0]];
        !std::mem::replace(&mut self.view, *view).sees_the_same_as(view)
    }

    /// The step and turn a frame, unless the camera is still or has just jumped.
    pub(super) fn steady_motion(&self) -> Option<(DVec2, f64)> {
        let [(step, turn), (last_step, last_turn)] = self.motion;
        let step = if step.distance(last_step) <= step.length().min(last_step.length()) { step } else { DVec2::ZERO };
        let turn = if (turn - last_turn).abs() <= turn.abs().min(last_turn.abs()) { turn } else { 0.0 };
        (step != DVec2::ZERO || turn != 0.0).then_some((step, turn))
    }

    /// The corner of the SubTexture under the eye, or of the nearest one. Shaders measure positions from it.
    fn anchor(&self, scene: &Scene) -> DVec2 {
        let half = DVec2::from_array(scene.world.heights().world_size()) / 2.0;
        (self.view.eye.xz().clamp(-half, half) / SUBTEXTURE_METRES).floor() * SUBTEXTURE_METRES
    }

    fn eye_from(&self, anchor: DVec2) -> [f32; 4] {
        [self.view.eye.x - anchor.x, self.view.eye.y, self.view.eye.z - anchor.y, 0.0].map(|c| c as f32)
    }

    fn camera_data(&self, scene: &Scene, anchor: DVec2) -> CameraData {
        let (view, lattice) = (&self.view, &scene.terrain.geometry.lattice);
        let (shadow_origin, shadow_axes) = scene.shadows.projection(view.eye);
        let (lattice_eye, lattice_eye_fraction) = lattice.locate(view.eye.xz());
        let rays = if view.is_perspective() { view.rays() } else { glam::DMat3::IDENTITY };
        let [ray_right, ray_down, ray_centre] = [0, 1, 2].map(|axis| rays.col(axis).as_vec3().extend(0.0).to_array());
        CameraData {
            clip_from_offset: view.clip_from_offset(),
            eye: self.eye_from(anchor),
            ray_centre,
            ray_right,
            ray_down,
            shadow_axes,
            shadow_origin,
            anchor: (anchor / FINEST_PAGE_METRES).as_ivec2().to_array(),
            lattice_eye,
            lattice_eye_fraction,
            lattice_step: lattice.step.as_vec2().to_array(),
            lattice_last: lattice.last,
            detail_centre: (view.viewpoint().eye - view.eye).xz().as_vec2().to_array(),
            clearance: self.patches.clearance,
            unused: 0,
        }
    }

    /// Fills the table with a window of `side` SubTextures from `origin`. Its last row and column stay unbound.
    fn fill_table(&mut self, pager: &Pager, origin: [i32; 2], side: u32, far_level: Level) {
        self.table.clear();
        self.table.resize((side * side) as usize, pack_region([0, 0], far_level));
        for image in
            pager.images().filter(|image| image.top.source == SourceId::TERRAIN && image.top.level == SUBTEXTURE_LEVEL)
        {
            let [x, y] = [image.top.x.wrapping_sub(origin[0] as u32), image.top.y.wrapping_sub(origin[1] as u32)];
            if x < side - 1 && y < side - 1 {
                self.table[(y * side + x) as usize] = pack_region(image.region.origin, image.finest());
            }
        }
    }
}

impl Core {
    /// Uploads what each view's draws read, and writes its descriptor sets. Returns a sampling set for page rendering,
    /// which has no view and samples only imagery.
    pub(super) fn describe_views(&mut self, recording: &mut Recording<'_>) -> Result<vk::DescriptorSet> {
        let megatextures = recording.binding(self.megatextures.table(&self.paging.pager))?;
        for index in 0..self.views.len() {
            let data = self.locate_view(recording, index);
            self.views[index].sampling_set =
                self.sampling_set_of(recording, data, &self.views[index].table, megatextures)?;
            self.write_draw_sets(recording, index)?;
        }
        match self.views.first() {
            Some(state) => Ok(state.sampling_set),
            None => self.sampling_set_of(recording, self.sampling_data(recording), &[], megatextures),
        }
    }

    fn sampling_data(&self, recording: &Recording<'_>) -> FfView {
        let paging = &self.paging;
        FfView {
            window_side: 1,
            level_bias: paging.pager.level_bias().into(),
            request_bias: paging.pager.request_bias().into(),
            request_capacity: paging.requests.capacity,
            cache_texel: 1.0 / (paging.caches.side * TILE_TEXELS) as f32,
            filtering: self.filter.code(),
            on_lavapipe: recording.gpu().support.is_lavapipe.into(),
            ..FfView::default()
        }
    }

    /// Places a view among the pages, and fills its table of SubTextures.
    fn locate_view(&mut self, recording: &Recording<'_>, index: usize) -> FfView {
        let anchor = self.views[index].anchor(&self.scene);
        let mut data = FfView { eye: self.views[index].eye_from(anchor), ..self.sampling_data(recording) };
        let (state, paging) = (&mut self.views[index], &self.paging);
        if let Some(layout) = &self.scene.layout {
            let radius = if state.view.is_perspective() {
                paging::camera(&state.view, &self.settings).window_radius(layout)
            } else {
                0
            };
            data.anchor = layout.to_pages(anchor.to_array()).map(|pages| pages as i32);
            data.window_origin = data.anchor.map(|pages| (pages >> SUBTEXTURE_LEVEL.0) - radius as i32);
            data.window_side = 2 * radius + 2;
            data.far_origin =
                paging.pager.image(layout.root()).map_or([0; 2], |far| far.region.origin.map(|c| c as i32));
            (data.far_level, data.root_level) = (layout.far_level().0.into(), layout.root().level.0.into());
        }
        state.fill_table(&paging.pager, data.window_origin, data.window_side, Level(data.far_level as u8));
        data
    }

    fn sampling_set_of(
        &self,
        recording: &mut Recording<'_>,
        data: FfView,
        table: &[u32],
        megatextures: Binding,
    ) -> Result<vk::DescriptorSet> {
        let paging = &self.paging;
        let sampler = self.samplers.clamped(self.filter == Filter::Anisotropic);
        let [albedo, normal, material] =
            paging.caches.images.each_ref().map(|cache| Binding::Sampled(cache.view(), sampler));
        let bindings = [
            recording.binding(&[data])?,
            recording.binding(table)?,
            megatextures,
            Binding::Sampled(paging.indirection.image.view(), self.samplers.nearest()),
            albedo,
            normal,
            material,
            Binding::Buffer(paging.requests.statuses.whole()),
            Binding::Buffer(paging.requests.list.whole()),
        ];
        recording.set(&self.pipelines.sampling_set, &bindings)
    }

    fn write_draw_sets(&mut self, recording: &mut Recording<'_>, index: usize) -> Result<()> {
        let state = &mut self.views[index];
        let anchor = state.anchor(&self.scene);
        let [grids, lists, stamps] = match self.shading == Shading::Direct && state.view.follows.is_none() {
            true => state.cascades.update(recording, &self.scene.world, &state.view, anchor)?,
            false => StampLists::default().upload(recording)?,
        };
        let camera = recording.binding(&[state.camera_data(&self.scene, anchor)])?;
        let (patches, heights) =
            (recording.binding(&state.patches.instances)?, recording.binding(&state.patches.heights)?);
        state.draw_set = recording.set(&self.pipelines.draw_set, &[camera, patches, heights, grids, lists, stamps])?;
        if state.props.iter().len() > 0 {
            let (props, space) = recording.reserve::<PropData>(state.props.iter().len())?;
            space.iter_mut().zip(state.props.iter()).for_each(|(slot, (data, _))| *slot = data);
            state.props_set = recording
                .set(&self.pipelines.draw_set, &[camera, Binding::Buffer(props), heights, grids, lists, stamps])?;
        }
        Ok(())
    }
}
