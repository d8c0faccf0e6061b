//! Step 6: the set through which any shader, a host's included, reads the virtual texture. The reading itself is in
//! `shaders/virtual_texture`: `lookup.glsl`, then `sample.glsl`.

use ash::vk;
use farfield_paging::{Camera, Level, SUBTEXTURE_LEVEL, TILE_TEXELS, TerrainLayout, VirtualImage, bits};

use super::VirtualTexture;
use crate::error::Result;
use crate::gpu::{Access, Binding, Recording, Sampler};
use crate::settings::{Filter, Shading};
use crate::shader_interface::{FEATURE_RELIEF, FfView, SamplingSet, Variant, pack_region};
use crate::view::{Role, ViewState};

/// The terrain's share of the set.
pub(crate) struct GroundBindings {
    /// Where the view stands on the heights, the shadows and the relief.
    pub(crate) view: FfView,
    pub(crate) heights: Binding,
    pub(crate) shadows: Binding,
    pub(crate) holes: Binding,
}

impl VirtualTexture {
    /// Makes the new pages and their entries visible to shaders, both at once.
    pub(crate) fn open_for_sampling(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        self.indirection.write(recording, &[])?;
        self.requests.list.clear_once(recording.commands);
        recording.commands.prepare_all(self.caches.images.iter().chain([&self.indirection.image]), Access::Sampled);
        Ok(())
    }

    /// A set for a view, or with none for page rendering, which samples only imagery.
    pub(crate) fn sampling_set(
        &self,
        recording: &mut Recording<'_>,
        state: Option<&ViewState>,
        ground: GroundBindings,
        variant: Variant,
    ) -> Result<vk::DescriptorSet> {
        let mut data = FfView {
            window_side: 1,
            level_bias: self.pager.level_bias().into(),
            request_bias: self.pager.request_bias().into(),
            request_capacity: self.requests.list.capacity,
            cache_texel: 1.0 / (self.caches.side * TILE_TEXELS) as f32,
            filtering: variant.filter as i32,
            on_lavapipe: recording.gpu().support.is_lavapipe.into(),
            has_relief: (variant.shading == Shading::Virtual && variant.has(FEATURE_RELIEF)).into(),
            pixel_scale: state.map_or(1.0, |state| state.view.pixel_scale()),
            ..ground.view
        };
        if let Some((layout, state)) = self.layout.zip(state) {
            self.locate(&mut data, &layout, state, self.camera(state, variant));
        }
        let mut regions = self.subtexture_table(&data);
        regions.extend(bytemuck::cast_slice(&self.megatextures.table(&self.pager)));
        let sampler = Sampler::Clamped { anisotropic: variant.filter == Filter::Anisotropic };
        let set = SamplingSet {
            ff_view: recording.binding(&[data])?,
            ff_regions: recording.binding(&regions)?,
            ff_indirection: Binding::sampled(&self.indirection.image),
            ff_caches: std::array::from_fn(|channel| Binding::sampled(&self.caches.images[channel])),
            ff_cache_sampler: recording.pipelines.samplers.binding(sampler),
            ff_requests: Binding::Buffer(self.requests.list.buffer.whole()),
            ff_heights: ground.heights,
            ff_shadows: ground.shadows,
            ff_holes: ground.holes,
        };
        recording.set(&set)
    }

    /// Places a view among the pages.
    fn locate(&self, data: &mut FfView, layout: &TerrainLayout, state: &ViewState, camera: Camera) {
        data.request_tag = if state.role == Role::Ahead { bits::REQUEST_AHEAD } else { 0 };
        (data.eye, data.anchor) = (state.eye(), layout.to_pages(state.anchor.to_array()).map(|pages| pages as i32));
        let may_bind = camera.window_radius(layout);
        // Only steep ground is bound as far out as it may be, so the table seldom needs to be that large.
        let own = data.anchor.map(|pages| pages as u32 >> SUBTEXTURE_LEVEL.0);
        let distance = |image: &VirtualImage| image.top.x.abs_diff(own[0]).max(image.top.y.abs_diff(own[1]));
        let radius = self.pager.subtextures().map(distance).filter(|&far| far <= may_bind).max().unwrap_or(0);
        (data.window_origin, data.window_side) = (own.map(|c| c as i32 - radius as i32), 2 * radius + 2);
        data.far_origin = self.pager.image(layout.root()).map_or([0; 2], |far| far.region.origin.map(|c| c as i32));
        (data.far_level, data.root_level) = (layout.far_level().0.into(), layout.root().level.0.into());
    }

    /// The SubTextures in a view's window. Its last row and column stay unbound.
    fn subtexture_table(&self, view: &FfView) -> Vec<u32> {
        let (origin, side) = (view.window_origin.map(|c| c as u32), view.window_side);
        let mut table = vec![pack_region([0, 0], Level(view.far_level as u8)); (side * side) as usize];
        for image in self.pager.subtextures() {
            let [x, y] = [image.top.x.wrapping_sub(origin[0]), image.top.y.wrapping_sub(origin[1])];
            if x < side - 1 && y < side - 1 {
                table[(y * side + x) as usize] = pack_region(image.region.origin, image.finest());
            }
        }
        table
    }
}
