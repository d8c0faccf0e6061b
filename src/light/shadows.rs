use std::sync::Arc;

use ash::vk;
use glam::{DVec2, DVec3};

use super::sun::Sun;
use crate::error::Result;
use crate::gpu::{Access, Binding, Gpu, Image, ImageDesc};
use crate::layout::{ShadowSet, ShadowSweep};
use crate::pipelines::{Compute, Recording};
use crate::shaders::shader;

/// The map has no mips, so a larger one would shimmer in the distance.
const MAX_SIDE: u32 = 2049;
/// Wider than the real sun, to hide the map's texels.
const SUN_RADIUS_DEGREES: f32 = 1.2;

/// How much of the sun each point of the terrain sees. It is swept anew when the sun moves or the heights change.
pub(crate) struct Shadows {
    pub(crate) map: Image,
    pass: Compute<ShadowSet>,
    world_size: DVec2,
    sweep: ShadowSweep,
    made_for: Option<Sun>,
}

impl Shadows {
    pub(crate) fn new(gpu: &Arc<Gpu>, samples: [u32; 2], world_size: [f64; 2]) -> Result<Self> {
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::STORAGE;
        let size = samples.map(|side| side.min(MAX_SIDE));
        Ok(Self {
            map: Image::new(gpu, ImageDesc::new("shadow map", vk::Format::R8_UNORM, size, usage))?,
            pass: Compute::new(gpu, shader!("light" / "shadow.comp"))?,
            world_size: DVec2::from_array(world_size),
            sweep: ShadowSweep::default(),
            made_for: None,
        })
    }

    pub(crate) fn invalidate(&mut self) {
        self.made_for = None;
    }

    fn size(&self) -> DVec2 {
        DVec2::from_array(self.map.desc.size.map(f64::from))
    }

    pub(crate) fn update(&mut self, recording: &mut Recording<'_>, heights: &Image, sun: Sun) -> Result<()> {
        if self.made_for.replace(sun) == Some(sun) {
            return Ok(());
        }
        let cell = (self.world_size / (self.size() - 1.0)).as_vec2();
        let towards = glam::Vec2::from_array(sun.bearing()) / cell;
        let along = usize::from(towards.y.abs() > towards.x.abs());
        let (across, shear) = (1 - along, towards[1 - along] / towards[along]);
        let step = cell[along].hypot(shear * cell[across]);
        let drop = |edge: f32| {
            step * (sun.elevation + edge * SUN_RADIUS_DEGREES)
                .clamp(-89.0 + edge / 2.0, 89.0 + edge / 2.0)
                .to_radians()
                .tan()
        };
        let (transposed, backwards) = (along as i32, i32::from(towards[along] > 0.0));
        self.sweep = ShadowSweep {
            drop: [-1.0, 1.0].map(drop),
            shear,
            softness: 0.35 * step,
            transposed,
            backwards,
            unused: [0; 2],
        };

        recording.pass(c"shadows", |recording| {
            recording.commands.prepare(&[(heights, Access::ComputeSampled), (&self.map, Access::ComputeWrite)], &[]);
            self.pass.push(recording, &self.sweep);
            let heights = Binding::sampled(heights, recording.shared.samplers.nearest());
            let set = ShadowSet { heights, shadows: Binding::written(&self.map, 0) };
            self.pass.dispatch(recording, &set, [self.map.desc.size[across].div_ceil(64), 1])
        })
    }

    /// The map's coordinates under `eye`, and their change for a metre of X and a metre of Z.
    pub(crate) fn projection(&self, eye: DVec3) -> ([f32; 2], [f32; 4]) {
        let along = self.sweep.transposed as usize;
        let uv = |position: DVec2| {
            let mut texel = (position / self.world_size + 0.5) * (self.size() - 1.0);
            texel[1 - along] -= texel[along] * f64::from(self.sweep.shear);
            (texel + 0.5) / self.size()
        };
        let [by_x, by_z] = [DVec2::X, DVec2::Y].map(|axis| (uv(axis) - uv(DVec2::ZERO)).as_vec2());
        (uv(DVec2::new(eye.x, eye.z)).as_vec2().to_array(), [by_x.x, by_x.y, by_z.x, by_z.y])
    }
}
