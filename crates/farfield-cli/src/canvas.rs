//! An offscreen colour and depth target whose picture can be read.

use anyhow::{Result, ensure};
use ash::vk;
use farfield::{Error, Target};

use crate::gpu::{Commands, DEPTH_FORMAT, Gpu, Image, Readback, Use};
use crate::picture::Picture;

/// Somewhere to draw without a window.
pub struct Canvas {
    gpu: Gpu,
    color: Image,
    depth: Image,
    readback: Readback,
    copy: Commands,
    is_drawn: bool,
}

impl Canvas {
    /// A canvas of `R8G8B8A8_SRGB` or `R8G8B8A8_UNORM`.
    pub fn new(gpu: &Gpu, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        ensure!(matches!(format, vk::Format::R8G8B8A8_SRGB | vk::Format::R8G8B8A8_UNORM), "{format:?} is not RGBA8");
        Ok(Self {
            gpu: gpu.clone(),
            color: Image::new(gpu, c"host colour", format, size)?,
            depth: Image::new(gpu, c"host depth", DEPTH_FORMAT, size)?,
            readback: Readback::new(gpu, size[0] as usize * size[1] as usize * 4)?,
            copy: Commands::new(gpu, c"host readback")?,
            is_drawn: false,
        })
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.color.attachment().size
    }

    /// Its colour format.
    pub fn format(&self) -> vk::Format {
        self.color.attachment().format
    }

    /// Clears it, and has `draw` record into it.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, and is submitted before the canvas is read or dropped.
    pub unsafe fn draw(
        &mut self,
        cmd: vk::CommandBuffer,
        draw: impl FnOnce(&Target) -> Result<(), Error>,
    ) -> Result<()> {
        let target = Target::new(self.format(), DEPTH_FORMAT);
        // SAFETY: the caller's promise; the images wait for the device when they are dropped.
        unsafe { self.gpu.render(cmd, self.color.attachment(), self.depth.attachment(), Use::COPY, || draw(&target)) }?;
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
