//! The descriptor sets that are made for each view, each frame.

use ash::vk;
use farfield_paging::{Level, SUBTEXTURE_LEVEL, TILE_TEXELS};

use super::{Core, paging};
use crate::error::Result;
use crate::gpu::{Binding, Recording};
use crate::layout::{FfView, PropData};
use crate::settings::{Filter, Shading};
use crate::terrain::StampLists;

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
            data.anchor = layout.to_pages(anchor.to_array()).map(|pages| pages as i32);
            let may_bind =
                state.view.is_perspective().then(|| paging::camera(&state.view, &self.settings).window_radius(layout));
            // Only steep ground is bound as far out as it may be, so the table seldom needs to be that large.
            let own = data.anchor.map(|pages| pages as u32 >> SUBTEXTURE_LEVEL.0);
            let distances =
                paging.pager.subtextures().map(|image| image.top.x.abs_diff(own[0]).max(image.top.y.abs_diff(own[1])));
            let radius = distances.filter(|&distance| Some(distance) <= may_bind).max().unwrap_or(0);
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
