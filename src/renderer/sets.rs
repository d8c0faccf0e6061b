//! Gathers the three descriptor sets that all draws have from the owners of what is in them.

use ash::vk;
use farfield_paging::{FINEST_PAGE_METRES, Level};
use glam::DMat3;

use super::Renderer;
use crate::error::Result;
use crate::gpu::{Access, Binding, Image, Recording, Sampler};
use crate::lighting::LightsInView;
use crate::settings::{Filter, Shading};
use crate::shader_interface::*;
use crate::terrain::{Edits, StampBindings, StampClipmap, StampLists};
use crate::view::{ViewState, Viewpoint};
use crate::virtual_texture::GroundBindings;

/// Wind and ripples repeat after this long, so that shaders never see a large time.
const CLOCK_SECONDS: f64 = 240.0;

impl Renderer {
    /// It also makes the world's images ready for shaders.
    pub(super) fn world_set(&mut self, recording: &mut Recording<'_>) -> Result<WorldSet> {
        let _span = tracing::debug_span!("describe world").entered();
        let (maps, lights, commands) = (&self.terrain.maps, &self.lights, recording.commands);
        let imagery = self.texture.megatextures.imagery.map(|imagery| imagery.source);
        let clock = |seconds: f64| (seconds / CLOCK_SECONDS).rem_euclid(1.0) as f32;
        let world = WorldData {
            light: lights.sky.light(self.terrain.world.heights().range()[0]),
            imagery: imagery.unwrap_or_default().0.into(),
            // The imagery's finest texels count as those of the nearest terrain level.
            imagery_texel: (Level(0).texel_metres() * 2f64.powi(self.texture.pager.set_underlay(imagery).unwrap_or(0)))
                as f32,
            clock: clock(self.time),
            last_clock: clock(self.last_time.replace(self.time).unwrap_or(self.time)),
            ..self.terrain.data()
        };
        let sampled = |image: &Image| {
            commands.prepare_all([image], Access::Sampled);
            Binding::sampled(image)
        };
        commands.prepare_all([maps.heights.for_hosts(), &lights.sky.map], Access::ShaderRead);
        commands.prepare_all([lights.shadows.map()], Access::Sampled);
        // A page's texels are square.
        let anisotropic = self.variant.shading == Shading::Direct && self.variant.filter == Filter::Anisotropic;
        let compressed = self.variant.has(FEATURE_COMPRESSED_MAPS);
        let (materials, decals) = (maps.materials.images(compressed), maps.decals.images(compressed));
        Ok(WorldSet {
            world: recording.binding(&[world])?,
            shape_map: sampled(&maps.shape.overview),
            splat_maps: sampled(&maps.splat.overview),
            material_colors: sampled(&materials[0]),
            material_details: sampled(&materials[1]),
            decal_colors: sampled(&decals[0]),
            decal_details: sampled(&decals[1]),
            decal_heights: sampled(&maps.decals.heights),
            noise_map: sampled(&maps.noise),
            sky_map: Binding::mip(&lights.sky.map, 0),
            clamped: Binding::Fixed,
            repeating: Binding::Fixed,
            material_sampler: recording.pipelines.samplers.binding(Sampler::Repeating { anisotropic }),
            decal_sampler: recording.pipelines.samplers.binding(Sampler::Clamped { anisotropic }),
        })
    }

    /// For a view, or with none for rendering pages.
    pub(super) fn sampling_set_for(
        &self,
        recording: &mut Recording<'_>,
        state: Option<&ViewState>,
    ) -> Result<vk::DescriptorSet> {
        let locate = |state: &ViewState| {
            let (shadow_origin, shadow_axes) = self.lights.shadows.projection(state.view.eye);
            FfView { shadow_origin, shadow_axes, ..self.terrain.locate(state) }
        };
        let ground = GroundBindings {
            view: state.map(locate).unwrap_or_default(),
            heights: Binding::mip(self.terrain.maps.heights.for_hosts(), 0),
            shadows: Binding::sampled(self.lights.shadows.map()),
            holes: self.terrain.maps.holes.binding(),
        };
        self.texture.sampling_set(recording, state, ground, self.variant)
    }

    /// Gives each view its sets.
    pub(super) fn bind_views(&mut self, recording: &mut Recording<'_>, world: &WorldSet, edits: &Edits) -> Result<()> {
        let _span = tracing::debug_span!("bind views").entered();
        let (world, light) = (recording.set(world)?, self.lights.sky.light(self.terrain.world.heights().range()[0]));
        let (host_shadows, shading) = (self.lights.host.shadow_binding(recording)?, self.variant.shading);
        recording.frame.retire(self.stamp_clipmaps.split_off(self.views.len().min(self.stamp_clipmaps.len())));
        self.stamp_clipmaps.iter_mut().filter(|_| edits.surface).for_each(StampClipmap::forget);
        self.stamp_clipmaps.resize_with(self.views.len(), StampClipmap::default);
        for index in 0..self.views.len() {
            let (state, clipmap) = (&self.views[index], &mut self.stamp_clipmaps[index]);
            let reads_stamps = shading != Shading::Virtual && self.variant.has(FEATURE_RELIEF | FEATURE_COVER)
                || shading == Shading::Direct && state.is_camera();
            let StampBindings { stamp_grids, stamp_lists, stamps } = match reads_stamps {
                true => {
                    clipmap.update(recording, &self.terrain.world, &state.view, state.anchor, &mut self.warnings)?
                }
                false => StampLists::default().upload(recording)?,
            };
            let seen = match state.is_prediction() {
                true => LightsInView::default(),
                false => LightsInView::new(&self.lights.host, &state.view),
            };
            if seen.were_dropped && state.is_camera() {
                self.warnings.add("more than 128 lights reach into one view, so the farthest are left out");
            }
            let (camera, lights) = (recording.binding(&[camera_data(state, &seen, &light)])?, seen.upload(recording)?);
            let comparing = Binding::Fixed;
            let camera = CameraSet { camera, stamp_grids, stamp_lists, stamps, lights, host_shadows, comparing };
            self.views[index].sets = [self.sampling_set_for(recording, Some(state))?, world, recording.set(&camera)?];
        }
        Ok(())
    }
}

fn camera_data(
    state @ ViewState { view, last_view, .. }: &ViewState,
    lights: &LightsInView,
    light: &LightData,
) -> CameraData {
    let [gas, haze] =
        light.haze_falloff.map(|falloff| (-((view.eye.y as f32 - light.haze_floor) * falloff).max(-1.0)).exp());
    let rays = if view.is_perspective() { view.rays() } else { DMat3::IDENTITY };
    let [ray_right, ray_down, ray_centre] = [0, 1, 2].map(|axis| rays.col(axis).as_vec3().extend(0.0).to_array());
    let Viewpoint { eye: viewpoint, focal } = view.viewpoint();
    CameraData {
        clip_from_offset: view.clip_from_offset(),
        eye: state.eye(),
        ray_centre,
        ray_right,
        ray_down,
        unused: [0; 2],
        anchor: (state.anchor / FINEST_PAGE_METRES).as_ivec2().to_array(),
        viewpoint: (viewpoint - view.eye).extend(1.0 / focal).as_vec4().to_array(),
        near_air: light.air_extinction.map(|extinction| extinction * gas + light.air_extinction[3] * haze),
        jitter: view.jitter,
        grass_reach: state.reach.grass as f32,
        sun_shadows: lights.sun_shadows,
        clip_change: (last_view.clip_from_offset_at(view.eye) - view.clip_from_offset).as_mat4().to_cols_array_2d(),
        light_columns: lights.strips[0],
        light_rows: lights.strips[1],
    }
}
