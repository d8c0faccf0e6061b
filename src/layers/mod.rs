//! The things that are drawn, one module each, behind one interface. The prepass and shading both draw them all.

mod interface;
mod props;
mod sky;
mod terrain;

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;
use farfield_paging::FINEST_PAGE_METRES;
use glam::DMat3;

use self::interface::Layer;
pub(crate) use self::interface::{Frame, Purpose};
use crate::error::Result;
use crate::gpu::{DepthUse, Gpu, Raster, SetLayout};
use crate::layout::{CameraData, CameraSet, DrawConstants};
use crate::pipelines::{Graphics, Recording, Shared, Variant};
use crate::scene::Scene;
use crate::stats::Stats;
use crate::target::Target;
use crate::view_state::ViewState;

/// For which view the layers are drawn, and where.
pub(crate) struct DrawJob<'a> {
    pub(crate) view: usize,
    pub(crate) purpose: Purpose,
    pub(crate) variant: Variant,
    pub(crate) target: &'a Target,
    pub(crate) raster: Raster,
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
}

pub(crate) struct Layers {
    entries: Vec<Entry>,
    camera_layout: SetLayout<CameraSet>,
    cameras: Vec<Camera>,
}

impl Layers {
    pub(crate) fn new(gpu: &Arc<Gpu>, shared: &Shared) -> Result<Self> {
        // In drawing order. The sky follows all that is opaque, so that it is shaded only where nothing covers it.
        let layers: [(&CStr, Box<dyn Layer>); _] = [
            (c"globes and panels", Box::new(props::Props::new(gpu, props::Part::Surfaces)?)),
            (c"terrain", Box::new(terrain::Terrain::new(gpu)?)),
            (c"sky", Box::new(sky::Sky)),
            (c"atmospheres", Box::new(props::Props::new(gpu, props::Part::Air)?)),
        ];
        let camera_layout = SetLayout::new(gpu)?;
        let entry = |(label, layer): (&'static CStr, Box<dyn Layer>)| {
            let sets: Vec<_> = [camera_layout.raw()].into_iter().chain(layer.set_layout()).collect();
            Ok(Entry {
                label,
                layer,
                pipelines: Graphics::new(gpu, label.to_str().unwrap_or_default(), shared, &sets)?,
            })
        };
        Ok(Self { entries: layers.into_iter().map(entry).collect::<Result<_>>()?, camera_layout, cameras: Vec::new() })
    }

    /// Chooses and uploads what each view draws.
    pub(crate) fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        self.cameras.clear();
        for state in frame.views {
            let set = CameraSet { camera: recording.binding(&[camera_data(frame.scene, state)])? };
            let sets = [state.sampling_set, frame.scene.set, recording.set(&self.camera_layout, &set)?];
            self.cameras.push(Camera { sets, far_depth: state.view.far_depth() });
        }
        self.entries.iter_mut().try_for_each(|entry| entry.layer.prepare(recording, frame))
    }

    pub(crate) fn draw(&mut self, recording: &mut Recording<'_>, job: &DrawJob<'_>) -> Result<()> {
        let Camera { sets, far_depth } = self.cameras[job.view];
        let constants = DrawConstants { far_depth, pixel_scale: job.purpose.pixel_scale(), ..DrawConstants::default() };
        for Entry { label, layer, pipelines } in self.entries.iter_mut().filter(|entry| entry.layer.is_seen(job.view)) {
            let Some(program) = layer.program(job.purpose, job.variant) else { continue };
            let mut raster = job.raster;
            if layer.is_two_sided() {
                raster.cull = vk::CullModeFlags::NONE;
            }
            if program.depth == DepthUse::Write {
                (raster.depth_bias, raster.stencil_mark) = (job.target.depth_bias(), job.target.stencil_mark);
            }
            recording.group(label, |recording| {
                pipelines.bind(recording, program, job.target, &raster)?;
                recording.commands.bind_sets(&pipelines.layout, 0, &sets);
                recording.commands.push(&pipelines.layout, &constants);
                layer.draw(recording.commands, &pipelines.layout, job.view, job.purpose);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Creates the pipelines that `job` would use, calling `announce` with each layer's name first.
    pub(crate) fn create_pipelines(
        &mut self,
        gpu: &Arc<Gpu>,
        shared: &Shared,
        job: &DrawJob<'_>,
        mut announce: impl FnMut(&CStr),
    ) -> Result<()> {
        for entry in &mut self.entries {
            let Some(program) = entry.layer.program(job.purpose, job.variant) else { continue };
            announce(entry.label);
            entry.pipelines.get(gpu, &shared.shaders, program, job.target)?;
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
    CameraData { clip_from_offset, eye, ray_centre, ray_right, ray_down, shadow_axes, shadow_origin, anchor }
}
