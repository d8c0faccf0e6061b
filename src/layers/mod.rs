//! The things that are drawn, one module each, behind one interface. The prepass and shading both draw them all.

mod cascades;
mod cover;
mod interface;
mod props;
mod sky;
mod terrain;

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;
use farfield_paging::FINEST_PAGE_METRES;
use glam::DMat3;

use self::cascades::Cascades;
use self::interface::{Draw, Layer};
pub(crate) use self::interface::{Frame, Purpose};
use crate::error::Result;
use crate::gpu::{DepthUse, Gpu, Raster, SetLayout};
use crate::layout::{CameraData, CameraSet, DrawConstants, FEATURE_COVER, FEATURE_RELIEF, FEATURE_SUBMERGED};
use crate::pipelines::{Graphics, Recording, Shared, Variant};
use crate::scene::Scene;
use crate::settings::Shading;
use crate::stats::Stats;
use crate::target::Target;
use crate::terrain::{StampBindings, StampLists};
use crate::view::Viewpoint;
use crate::view_state::ViewState;

/// For which view the layers are drawn, and where.
pub(crate) struct DrawJob<'a> {
    pub(crate) view: usize,
    pub(crate) purpose: Purpose,
    pub(crate) variant: Variant,
    pub(crate) target: &'a Target,
    pub(crate) raster: Raster,
}

impl DrawJob<'_> {
    fn draws(&self, layer: &dyn Layer) -> impl Iterator<Item = Draw> + use<> {
        let Self { view, purpose, .. } = *self;
        (0..layer.parts().len()).map(move |part| Draw { view, part, purpose })
    }
}

struct Entry {
    label: &'static CStr,
    layer: Box<dyn Layer>,
    pipelines: Graphics,
}

/// What every layer's draws for one view start from.
struct Camera {
    sets: [vk::DescriptorSet; 3],
    far_depth: f32,
    is_submerged: bool,
}

pub(crate) struct Layers {
    entries: Vec<Entry>,
    camera_layout: SetLayout<CameraSet>,
    cameras: Vec<Camera>,
    /// One for each view.
    cascades: Vec<Cascades>,
}

impl Layers {
    pub(crate) fn new(gpu: &Arc<Gpu>, shared: &Shared) -> Result<Self> {
        let camera_layout = SetLayout::new(gpu)?;
        // In drawing order. The sky follows all that is opaque, so that it is shaded only where nothing covers it.
        let layers: [(&CStr, Box<dyn Layer>); _] = [
            (c"globes and panels", Box::new(props::Props::new(gpu, props::Part::Surfaces)?)),
            (c"cover", Box::new(cover::CoverLayer::new(gpu, shared, camera_layout.raw())?)),
            (c"terrain", Box::new(terrain::Terrain::new(gpu)?)),
            (c"sky", Box::new(sky::Sky)),
            (c"atmospheres", Box::new(props::Props::new(gpu, props::Part::Air)?)),
        ];
        let entry = |(label, layer): (&'static CStr, Box<dyn Layer>)| {
            let sets: Vec<_> = [camera_layout.raw()].into_iter().chain(layer.set_layout()).collect();
            Ok(Entry {
                label,
                layer,
                pipelines: Graphics::new(gpu, label.to_str().unwrap_or_default(), shared, &sets)?,
            })
        };
        Ok(Self {
            entries: layers.into_iter().map(entry).collect::<Result<_>>()?,
            camera_layout,
            cameras: Vec::new(),
            cascades: Vec::new(),
        })
    }

    /// Chooses and uploads what each view draws.
    pub(crate) fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        self.cameras.clear();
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
                true => cascades.update(recording, frame.scene, &state.view, state.anchor)?,
                false => StampLists::default().upload(recording)?,
            };
            let camera = recording.binding(&[camera_data(frame.scene, state)])?;
            let set = recording.set(&self.camera_layout, &CameraSet { camera, stamp_grids, stamp_lists, stamps })?;
            self.cameras.push(Camera {
                sets: [state.sampling_set, frame.scene.set, set],
                far_depth: state.view.far_depth(),
                is_submerged: frame.scene.dressing.is_under_sea(&state.view),
            });
        }
        let frame = Frame { sets: &self.cameras.iter().map(|camera| camera.sets).collect::<Vec<_>>(), ..*frame };
        self.entries.iter_mut().try_for_each(|entry| entry.layer.prepare(recording, &frame))
    }

    pub(crate) fn draw(&mut self, recording: &mut Recording<'_>, job: &DrawJob<'_>) -> Result<()> {
        let Camera { sets, far_depth, is_submerged } = self.cameras[job.view];
        let variant = Variant {
            features: job.variant.features | if is_submerged { FEATURE_SUBMERGED } else { 0 },
            ..job.variant
        };
        let constants = DrawConstants { far_depth, pixel_scale: job.purpose.pixel_scale(), ..DrawConstants::default() };
        for Entry { label, layer, pipelines } in &mut self.entries {
            for draw in job.draws(layer.as_ref()).filter(|&draw| layer.is_seen(draw)) {
                let Some(program) = layer.program(draw, variant) else { continue };
                let mut raster = job.raster;
                if layer.is_two_sided(draw) {
                    raster.cull = vk::CullModeFlags::NONE;
                }
                if program.depth == DepthUse::Write {
                    (raster.depth_bias, raster.stencil_mark) = (job.target.depth_bias(), job.target.stencil_mark);
                }
                recording.group(label, |recording| {
                    pipelines.bind(recording, program, job.target, &raster)?;
                    recording.commands.bind_sets(&pipelines.layout, 0, &sets);
                    recording.commands.push(&pipelines.layout, &constants);
                    layer.draw(recording.commands, &pipelines.layout, draw);
                    Ok(())
                })?;
            }
        }
        Ok(())
    }

    /// Creates the pipelines that `job` would use, calling `announce` with each one's name first.
    pub(crate) fn create_pipelines(
        &mut self,
        gpu: &Arc<Gpu>,
        shared: &Shared,
        job: &DrawJob<'_>,
        mut announce: impl FnMut(&str),
    ) -> Result<()> {
        for Entry { label, layer, pipelines } in &mut self.entries {
            for draw in job.draws(layer.as_ref()) {
                let Some(program) = layer.program(draw, job.variant) else { continue };
                announce(format!("{} {}", label.to_string_lossy(), layer.parts()[draw.part]).trim_end());
                pipelines.get(gpu, &shared.shaders, program, job.target)?;
            }
            layer.create_pipeline(gpu, shared, job.variant, &mut announce)?;
        }
        Ok(())
    }

    pub(crate) fn count(&self, stats: &mut Stats) {
        self.entries.iter().for_each(|entry| entry.layer.count(stats));
    }
}

fn camera_data(scene: &Scene, state: &ViewState) -> CameraData {
    let (shadow_origin, shadow_axes) = scene.terrain.shadows.projection(state.view.eye);
    let rays = if state.view.is_perspective() { state.view.rays() } else { DMat3::IDENTITY };
    let [ray_right, ray_down, ray_centre] = [0, 1, 2].map(|axis| rays.col(axis).as_vec3().extend(0.0).to_array());
    let (clip_from_offset, eye) = (state.view.clip_from_offset(), state.eye());
    let anchor = (state.anchor / FINEST_PAGE_METRES).as_ivec2().to_array();
    let (Viewpoint { eye: viewpoint, focal }, dressing) = (state.view.viewpoint(), &scene.dressing);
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
        geometry_scale: dressing.geometry_scale(focal) as f32,
        relief_reach: dressing.relief_reach(focal) as f32,
        unused: 0,
        grass_reach: dressing.grass_reach(&scene.world, focal) as f32,
    }
}
