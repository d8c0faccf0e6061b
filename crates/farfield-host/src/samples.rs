//! Samples a pixel: what a device offers, and the choice among them.

use std::fmt;

use anyhow::Result;
use ash::vk::SampleCountFlags;
use farfield::Profile;

use crate::adapter::Adapter;
use crate::error::bad_input;

/// A number of samples a pixel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Samples(u32);

impl Samples {
    /// No multisampling.
    pub const ONE: Self = Self(1);
    /// The count that Vulkan requires of every device.
    pub const FOUR: Self = Self(4);

    /// The number.
    pub fn count(self) -> u32 {
        self.0
    }

    /// Each of Vulkan's flags has the value of its count.
    pub fn flag(self) -> SampleCountFlags {
        SampleCountFlags::from_raw(self.0)
    }

    fn all_in(flags: SampleCountFlags) -> impl Iterator<Item = Self> {
        (0..=6).map(|order| Self(1 << order)).filter(move |samples| flags.contains(samples.flag()))
    }

    fn default_in(flags: SampleCountFlags, profile: Profile) -> Self {
        let most = if profile == Profile::Cpu { Self::ONE } else { Self::FOUR };
        Self::all_in(flags).filter(|&samples| samples <= most).max().unwrap_or(Self::ONE)
    }
}

impl fmt::Display for Samples {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Adapter {
    /// `count` samples a pixel, or an error that names the counts that the device has.
    pub fn samples(&self, count: u32) -> Result<Samples> {
        let offered = || Samples::all_in(self.sample_flags());
        offered().find(|samples| samples.0 == count).ok_or_else(|| {
            let counts = offered().map(|samples| samples.to_string()).collect::<Vec<_>>().join(", ");
            bad_input(format!("{} cannot draw {count} samples a pixel. Choose --msaa from: {counts}", self.name))
        })
    }

    /// The samples that suit a kind of device, or as many as this one has.
    pub fn default_samples(&self, profile: Profile) -> Samples {
        Samples::default_in(self.sample_flags(), profile)
    }

    fn sample_flags(&self) -> SampleCountFlags {
        let limits = &self.properties.limits;
        limits.framebuffer_color_sample_counts & limits.framebuffer_depth_sample_counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_falls_back_to_fewer_samples() {
        let default = |flags: u32, profile: Profile| Samples::default_in(SampleCountFlags::from_raw(flags), profile).0;
        assert_eq!([0b1111, 0b1011, 0b1001].map(|flags| default(flags, Profile::Gpu)), [4, 2, 1]);
        assert_eq!(default(0b1111, Profile::Cpu), 1);
    }
}
