//! Sun, sky and shadows.

mod atmosphere;
mod shadows;
mod sun;

use std::sync::Arc;

use ash::vk;
use glam::Vec3;

use self::atmosphere::Atmosphere;
pub(crate) use self::shadows::Shadows;
pub use self::sun::Sun;
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc};
use crate::layout::{LightData, SKY_MAP_HEIGHT, SKY_MAP_WIDTH};
use crate::pipelines::Recording;

/// The light that falls on the terrain, for a host that wants its own objects to match.
///
/// Colours are linear, and are irradiance over pi: a diffuse surface sends out its albedo times `sun` times the cosine
/// of the sun's angle, plus its albedo times the ambient light.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Lighting {
    /// The sun, after its way through the air.
    pub sun: [f32; 3],
    /// Ambient light on a surface that faces up.
    pub ambient_above: [f32; 3],
    /// Ambient light on an upright surface, averaged over its bearings.
    pub ambient_sideways: [f32; 3],
    /// The sky just above the horizon, which distant things fade into.
    pub horizon: [f32; 3],
    /// What a display target multiplies light by before its tone curve.
    pub exposure: f32,
}

/// The sky map and the light that goes with it, made anew when the sun moves.
pub(crate) struct Sky {
    pub(crate) map: Image,
    made_for: Option<Sun>,
    light: LightData,
}

impl Sky {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
        let desc = ImageDesc::new("sky map", vk::Format::R16G16B16A16_SFLOAT, [SKY_MAP_WIDTH, SKY_MAP_HEIGHT], usage);
        Ok(Self { map: Image::new(gpu, desc)?, made_for: None, light: LightData::default() })
    }

    pub(crate) fn update(&mut self, recording: &mut Recording<'_>, sun: Sun) -> Result<()> {
        if self.made_for.replace(sun) == Some(sun) {
            return Ok(());
        }
        let atmosphere = Atmosphere::new(sun);
        let radiance = atmosphere.sky_map();
        self.light = atmosphere.light(&radiance);
        let halves = |color: &Vec3| color.extend(1.0).to_array().map(|channel| half::f16::from_f32(channel).to_bits());
        recording.pass(c"sky map", |recording| {
            let texels = recording.upload(&radiance.iter().map(halves).collect::<Vec<_>>())?;
            recording.commands.prepare(&[(&self.map, Access::CopyTo)], &[]);
            recording.commands.copy_to_image(texels, &self.map, 0, [0, 0], self.map.desc.size);
            Ok(())
        })
    }

    pub(crate) fn lighting(&self) -> Option<Lighting> {
        let color = Vec3::from_slice;
        self.made_for.map(|_| Lighting {
            sun: color(&self.light.sun).to_array(),
            ambient_above: (color(&self.light.ambient) + color(&self.light.ambient_up)).to_array(),
            ambient_sideways: color(&self.light.ambient).to_array(),
            horizon: color(&self.light.horizon).to_array(),
            exposure: self.light.exposure,
        })
    }

    /// The light for a world whose lowest ground, where the haze is thickest, is at `haze_floor`.
    pub(crate) fn light(&self, haze_floor: f32) -> LightData {
        LightData { haze_floor, ..self.light }
    }
}
