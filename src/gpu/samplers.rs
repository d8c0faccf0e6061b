use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode as Address};

use super::{Binding, Gpu, Owned};
use crate::error::Result;

pub(crate) const MAX_ANISOTROPY: f32 = 8.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sampler {
    Nearest,
    /// Gives the share of texels that are at least a given depth.
    Comparing,
    Clamped {
        anisotropic: bool,
    },
    Repeating {
        anisotropic: bool,
    },
}

impl Sampler {
    const ALL: [Self; 6] = [
        Self::Nearest,
        Self::Comparing,
        Self::Clamped { anisotropic: false },
        Self::Clamped { anisotropic: true },
        Self::Repeating { anisotropic: false },
        Self::Repeating { anisotropic: true },
    ];

    fn create(self, gpu: &Arc<Gpu>) -> Result<Owned<vk::Sampler>> {
        let (filter, mipmap) = match self {
            Self::Nearest => (vk::Filter::NEAREST, vk::SamplerMipmapMode::NEAREST),
            _ => (vk::Filter::LINEAR, vk::SamplerMipmapMode::LINEAR),
        };
        let address = if matches!(self, Self::Repeating { .. }) { Address::REPEAT } else { Address::CLAMP_TO_EDGE };
        let is_anisotropic =
            matches!(self, Self::Clamped { anisotropic: true } | Self::Repeating { anisotropic: true });
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(filter)
            .min_filter(filter)
            .mipmap_mode(mipmap)
            .address_mode_u(address)
            .address_mode_v(address)
            .address_mode_w(address)
            .anisotropy_enable(gpu.support.anisotropy && !gpu.support.is_lavapipe && is_anisotropic)
            .max_anisotropy(MAX_ANISOTROPY.min(gpu.support.limits.max_sampler_anisotropy))
            .compare_enable(self == Self::Comparing)
            .compare_op(vk::CompareOp::LESS_OR_EQUAL)
            .max_lod(vk::LOD_CLAMP_NONE);
        // SAFETY: anisotropy is asked for only where the feature is enabled, and within its limit.
        gpu.own(&format!("{self:?}").to_lowercase(), unsafe { gpu.device.create_sampler(&info, None) })
    }
}

/// One of each.
pub(crate) struct Samplers(Vec<Owned<vk::Sampler>>);

impl Samplers {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Sampler::ALL.iter().map(|sampler| sampler.create(gpu)).collect::<Result<_>>().map(Self)
    }

    pub(super) fn raw(&self, sampler: Sampler) -> vk::Sampler {
        self.0[Sampler::ALL.iter().take_while(|&&other| other != sampler).count()].raw()
    }

    pub(crate) fn binding(&self, sampler: Sampler) -> Binding {
        Binding::Image(vk::DescriptorImageInfo::default().sampler(self.raw(sampler)))
    }
}
