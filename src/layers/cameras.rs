//! Each view's `CameraSet`: its matrices, the host's lights in it, and the stamps for shading that has no cache.

use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use farfield_paging::FINEST_PAGE_METRES;
use glam::DMat3;

use super::cascades::Cascades;
use super::interface::Frame;
use crate::error::Result;
use crate::gpu::{Access, Binding, Gpu, Image, ImageDesc, SetLayout};
use crate::layout::{CameraData, CameraSet, FEATURE_COVER, FEATURE_RELIEF};
use crate::light::{LightsInView, ShadowImage};
use crate::pipelines::Recording;
use crate::scene::Scene;
use crate::settings::Shading;
use crate::terrain::{StampBindings, StampLists};
use crate::view::Viewpoint;
use crate::view_state::ViewState;

/// What every layer's draws for one view start from.
pub(super) struct Camera {
    pub(super) sets: [vk::DescriptorSet; 3],
    pub(super) far_depth: f32,
    pub(super) is_submerged: bool,
}

pub(super) struct Cameras {
    pub(super) layout: SetLayout<CameraSet>,
    pub(super) all: Vec<Camera>,
    /// What lit draws need for the host's lights.
    pub(super) light_features: i32,
    pub(super) lights_were_dropped: bool,
    /// One for each view.
    cascades: Vec<Cascades>,
    /// Bound in place of the host's shadow image, and never read. It is made by the first frame.
    no_shadows: Option<Image>,
}

impl Cameras {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (all, light_features, lights_were_dropped, cascades, no_shadows) = Default::default();
        Ok(Self { layout: SetLayout::new(gpu)?, all, light_features, lights_were_dropped, cascades, no_shadows })
    }

    pub(super) fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        let (scene, host_shadows) = (frame.scene, self.host_shadows(recording, frame.scene)?);
        self.light_features = scene.lights.features();
        self.all.clear();
        recording.frame.retire(self.cascades.split_off(frame.views.len().min(self.cascades.len())));
        self.cascades.resize_with(frame.views.len(), Cascades::default);
        let (shading, shapes_geometry) = (frame.variant.shading, frame.variant.has(FEATURE_RELIEF | FEATURE_COVER));
        for (state, cascades) in frame.views.iter().zip(&mut self.cascades) {
            if frame.edits.surface {
                cascades.forget();
            }
            let reads_stamps =
                shading != Shading::Virtual && shapes_geometry || shading == Shading::Direct && state.is_camera();
            let StampBindings { stamp_grids, stamp_lists, stamps } = match reads_stamps {
                true => cascades.update(recording, scene, &state.view, state.anchor)?,
                false => StampLists::default().upload(recording)?,
            };
            let lights = match state.is_prediction() {
                true => LightsInView::default(),
                false => LightsInView::new(&scene.lights, &state.view),
            };
            self.lights_were_dropped |= lights.were_dropped && state.is_camera();
            let camera = recording.binding(&[camera_data(scene, state, &lights)])?;
            let (local_lights, shadow_views) =
                (recording.binding(&lights.lights)?, recording.binding(&lights.shadows)?);
            let set = CameraSet { camera, stamp_grids, stamp_lists, stamps, local_lights, shadow_views, host_shadows };
            self.all.push(Camera {
                sets: [state.sampling_set, scene.set, recording.set(&self.layout, &set)?],
                far_depth: state.view.far_depth(),
                is_submerged: scene.dressing.is_under_sea(&state.view),
            });
        }
        Ok(())
    }

    fn host_shadows(&mut self, recording: &mut Recording<'_>, scene: &Scene) -> Result<Binding> {
        let sampler = recording.shared.samplers.comparing();
        if let Some(ShadowImage { view: image_view, layout: image_layout, .. }) =
            scene.lights.image.filter(|_| scene.lights.has_shadows())
        {
            return Ok(Binding::Image(vk::DescriptorImageInfo { sampler, image_view, image_layout }));
        }
        let image = match &mut self.no_shadows {
            Some(image) => image,
            none => {
                let usage = Usage::DEPTH_STENCIL_ATTACHMENT | Usage::SAMPLED;
                let desc = ImageDesc::new("no shadows", vk::Format::D16_UNORM, [1, 1], usage).array(1);
                none.insert(Image::new(recording.gpu(), desc)?)
            }
        };
        recording.commands.prepare(&[(image, Access::Sampled)], &[]);
        Ok(Binding::sampled(image, sampler))
    }
}

fn camera_data(scene: &Scene, state: &ViewState, lights: &LightsInView) -> CameraData {
    let (shadow_origin, shadow_axes) = scene.terrain.shadows.projection(state.view.eye);
    let rays = if state.view.is_perspective() { state.view.rays() } else { DMat3::IDENTITY };
    let [ray_right, ray_down, ray_centre] = [0, 1, 2].map(|axis| rays.col(axis).as_vec3().extend(0.0).to_array());
    let (clip_from_offset, eye) = (state.view.clip_from_offset(), state.eye());
    let anchor = (state.anchor / FINEST_PAGE_METRES).as_ivec2().to_array();
    let (Viewpoint { eye: viewpoint, focal }, dressing) = (state.view.viewpoint(), &scene.dressing);
    let change = state.last_view.clip_from_offset_at(state.view.eye) - state.view.clip_from_offset;
    CameraData {
        clip_from_offset,
        eye,
        ray_centre,
        ray_right,
        ray_down,
        shadow_axes,
        shadow_origin,
        anchor,
        viewpoint: (viewpoint - state.view.eye).extend(1.0 / focal).as_vec4().to_array(),
        jitter: state.view.jitter,
        grass_reach: dressing.grass_reach(&scene.world, focal) as f32,
        sun_shadows: lights.sun_shadows,
        clip_change: change.as_mat4().to_cols_array_2d(),
        light_columns: lights.strips[0],
        light_rows: lights.strips[1],
    }
}
