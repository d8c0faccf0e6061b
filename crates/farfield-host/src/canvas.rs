//! An offscreen colour and depth target whose picture can be read.

use anyhow::{Result, ensure};
use ash::vk;
use farfield::{Error, Target};

use crate::commands::Commands;
use crate::device::Gpu;
use crate::memory::{Image, Readback};
use crate::picture::Picture;
use crate::render_buffers::RenderBuffers;
use crate::rendering::Usage;
use crate::samples::Samples;

const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

/// Somewhere to draw without a window.
pub struct Canvas {
    gpu: Gpu,
    color: Image,
    buffers: RenderBuffers,
    readback: Readback,
    copy: Commands,
    is_drawn: bool,
}

impl Canvas {
    /// An sRGB canvas.
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: Samples) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            color: Image::new(gpu, c"host colour", FORMAT, size)?,
            buffers: RenderBuffers::new(gpu, FORMAT, size, samples)?,
            readback: Readback::new(gpu, size[0] as usize * size[1] as usize * 4)?,
            copy: Commands::new(gpu, c"host readback")?,
            is_drawn: false,
        })
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.color.attachment().size
    }

    /// Its samples a pixel.
    pub fn samples(&self) -> Samples {
        self.buffers.samples()
    }

    /// Clears it, and has `draw` record into it.
    ///
    /// # Safety
    ///
    /// `cmd` is of this device, is being recorded outside any rendering, and is submitted before the canvas is read or
    /// dropped.
    pub unsafe fn draw(
        &mut self,
        cmd: vk::CommandBuffer,
        draw: impl FnOnce(&Target) -> Result<(), Error>,
    ) -> Result<()> {
        let target = self.buffers.target();
        // SAFETY: the caller's promise; the images wait for the device when they are dropped.
        unsafe { self.gpu.render(cmd, self.color.attachment(), &self.buffers, Usage::COPY, || draw(&target)) }?;
        self.is_drawn = true;
        Ok(())
    }

    /// What was drawn last.
    pub fn picture(&mut self) -> Result<Picture> {
        ensure!(self.is_drawn, "nothing has been drawn yet");
        self.copy.run(|cmd| {
            // SAFETY: drawing left the image ready to be copied, and the buffer was made to fit it.
            unsafe { self.readback.copy_from(cmd, self.color.attachment()) };
            Ok(())
        })?;
        Ok(Picture { size: self.size(), pixels: self.readback.bytes()?.as_chunks().0.to_vec() })
    }
}
