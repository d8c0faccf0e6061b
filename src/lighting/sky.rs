use std::sync::Arc;

use ash::vk;
use glam::Vec3;

use super::atmosphere::Atmosphere;
use super::sun::{SUN_FRAMES, Sun};
use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Recording};
use crate::shader_interface::{LightData, SKY_MAP_HEIGHT, SKY_MAP_WIDTH};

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

/// The sky map and the light that goes with it, made anew over several frames when the sun moves.
pub(crate) struct Sky {
    pub(crate) map: Image,
    sun: Option<Sun>,
    made_for: Option<Sun>,
    next: Option<NextSky>,
    light: LightData,
}

struct NextSky {
    sun: Sun,
    /// The texels so far.
    radiance: Vec<Vec3>,
}

impl Sky {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let usage = vk::ImageUsageFlags::STORAGE | vk::ImageUsageFlags::TRANSFER_DST;
        let desc = ImageDesc::new("sky map", vk::Format::R16G16B16A16_SFLOAT, [SKY_MAP_WIDTH, SKY_MAP_HEIGHT], usage);
        Ok(Self { map: Image::new(gpu, desc)?, sun: None, made_for: None, next: None, light: LightData::default() })
    }

    pub(crate) fn is_current(&self) -> bool {
        self.made_for == self.sun && self.next.is_none()
    }

    pub(crate) fn update(&mut self, recording: &mut Recording<'_>, sun: Sun) -> Result<()> {
        const TEXELS: u32 = SKY_MAP_WIDTH * SKY_MAP_HEIGHT;
        self.sun = Some(sun);
        if self.is_current() {
            return Ok(());
        }
        let next = self.next.get_or_insert(NextSky { sun, radiance: Vec::new() });
        let (atmosphere, done) = (Atmosphere::new(next.sun), next.radiance.len() as u32);
        let part = TEXELS.div_ceil(self.made_for.map_or(1, |_| SUN_FRAMES));
        next.radiance.extend(atmosphere.sky_map(done..TEXELS.min(done + part)));
        let made = self.next.take_if(|next| next.radiance.len() as u32 == TEXELS);
        self.light =
            Atmosphere::new(sun).with_sun(made.as_ref().map_or(self.light, |made| atmosphere.light(&made.radiance)));
        let Some(NextSky { sun, radiance }) = made else { return Ok(()) };
        self.made_for = Some(sun);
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
