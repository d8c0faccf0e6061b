use std::sync::Arc;

use ash::vk::{self, SamplerAddressMode as Address};

use crate::error::Result;
use crate::gpu::{Gpu, Owned, SamplerDesc};
use crate::layout::FF_MAX_ANISOTROPY;

pub(crate) struct Samplers {
    nearest: Owned<vk::Sampler>,
    comparing: Owned<vk::Sampler>,
    /// Each without anisotropy, then with.
    clamped: [Owned<vk::Sampler>; 2],
    repeating: [Owned<vk::Sampler>; 2],
}

impl Samplers {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let linear = |name, address, anisotropy| {
            SamplerDesc { name, filter: vk::Filter::LINEAR, address, anisotropy, compares: false }.create(gpu)
        };
        let nearest = SamplerDesc {
            name: "nearest",
            filter: vk::Filter::NEAREST,
            address: Address::CLAMP_TO_EDGE,
            anisotropy: 1.0,
            compares: false,
        };
        Ok(Self {
            nearest: nearest.create(gpu)?,
            comparing: SamplerDesc { name: "comparing", filter: vk::Filter::LINEAR, compares: true, ..nearest }
                .create(gpu)?,
            clamped: [
                linear("clamped", Address::CLAMP_TO_EDGE, 1.0)?,
                linear("clamped anisotropic", Address::CLAMP_TO_EDGE, FF_MAX_ANISOTROPY)?,
            ],
            repeating: [
                linear("repeating", Address::REPEAT, 1.0)?,
                linear("repeating anisotropic", Address::REPEAT, FF_MAX_ANISOTROPY)?,
            ],
        })
    }

    pub(crate) fn nearest(&self) -> vk::Sampler {
        self.nearest.raw()
    }

    pub(crate) fn comparing(&self) -> vk::Sampler {
        self.comparing.raw()
    }

    pub(crate) fn clamped(&self, anisotropic: bool) -> vk::Sampler {
        self.clamped[usize::from(anisotropic)].raw()
    }

    pub(crate) fn repeating(&self, anisotropic: bool) -> vk::Sampler {
        self.repeating[usize::from(anisotropic)].raw()
    }
}
