//! The attachments that last only as long as a rendering.

use anyhow::Result;
use ash::vk;
use farfield::Target;

use crate::device::Gpu;
use crate::memory::Image;
use crate::rendering::DEPTH_FORMAT;
use crate::samples::Samples;

/// What drawing a picture takes besides the picture: depth and, with several samples, the colour that is resolved.
pub struct RenderBuffers {
    pub(crate) depth: Image,
    pub(crate) multisampled: Option<Image>,
    format: vk::Format,
    samples: Samples,
}

impl RenderBuffers {
    /// For pictures of this format and size.
    pub fn new(gpu: &Gpu, format: vk::Format, size: [u32; 2], samples: Samples) -> Result<Self> {
        gpu.adapter().samples(samples.count())?;
        let multisampled = || Image::transient(gpu, c"host colour samples", format, size, samples);
        Ok(Self {
            depth: Image::transient(gpu, c"host depth", DEPTH_FORMAT, size, samples)?,
            multisampled: (samples > Samples::ONE).then(multisampled).transpose()?,
            format,
            samples,
        })
    }

    /// Their width and height.
    pub fn size(&self) -> [u32; 2] {
        self.depth.attachment().size
    }

    /// Their samples a pixel.
    pub fn samples(&self) -> Samples {
        self.samples
    }

    /// A rendering with them, as the renderer wants it described.
    pub fn target(&self) -> Target {
        Target::new(self.format, DEPTH_FORMAT).with_samples(self.samples.flag())
    }
}
