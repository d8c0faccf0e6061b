//! Frames in flight: submitting the paging, acquiring an image, submitting the drawing, and presenting.

use anyhow::{Context, Result};
use ash::vk;
use farfield_host::{Attachment, Commands, Gpu, ImageSemaphores, Owned, RenderBuffers, Samples};

use super::swapchain::{Config, Surface, Swapchain, SwapchainImage};

/// A hidden window may get no image at all, and events still have to be handled.
const ACQUIRE_TIMEOUT_NS: u64 = 250_000_000;

pub(super) struct Presenter {
    swapchain: Option<Swapchain>,
    is_out_of_date: bool,
    /// The latest to be updated is last.
    frames: Vec<Frame>,
    config: Config,
    surface: Surface,
    gpu: Gpu,
}

/// Paging is submitted by itself. Pages are rendered to colour attachments, so in the drawing's submission they would
/// wait for the window's image too.
struct Frame {
    paging: Commands,
    drawing: Commands,
    acquired: Owned<vk::Semaphore>,
}

impl Frame {
    fn new(gpu: &Gpu) -> Result<Self> {
        let (paging, drawing) = (Commands::new(gpu, c"host paging")?, Commands::new(gpu, c"host drawing")?);
        Ok(Self { paging, drawing, acquired: gpu.semaphore(c"acquired")? })
    }
}

impl Presenter {
    pub(super) fn new(
        gpu: &Gpu,
        surface: Surface,
        frames_in_flight: u32,
        samples: Samples,
        vsync: bool,
    ) -> Result<Self> {
        Ok(Self {
            swapchain: None,
            is_out_of_date: false,
            frames: (0..frames_in_flight).map(|_| Frame::new(gpu)).collect::<Result<_>>()?,
            config: Config { format: surface.format(gpu)?, size: [0; 2], samples, vsync },
            surface,
            gpu: gpu.clone(),
        })
    }

    pub(super) fn format(&self) -> vk::Format {
        self.config.format
    }

    pub(super) fn samples(&self) -> Samples {
        self.config.samples
    }

    /// Fits the images to a window of `size`, and returns their size. `None` means try again later.
    pub(super) fn fit(&mut self, size: [u32; 2]) -> Result<Option<[u32; 2]>> {
        self.config.size = size;
        if std::mem::take(&mut self.is_out_of_date)
            || self.swapchain.as_ref().is_none_or(|old| old.config != self.config)
        {
            self.swapchain = Swapchain::new(&self.gpu, &self.surface, self.config, self.swapchain.take())?;
        }
        Ok(self.swapchain.as_ref().map(|swapchain| swapchain.buffers.size()))
    }

    /// Waits for the oldest frame in flight, and begins a new one by submitting what `record` records.
    pub(super) fn update(&mut self, record: impl FnOnce(vk::CommandBuffer) -> Result<()>) -> Result<()> {
        self.frames.rotate_left(1);
        let frame = self.frames.last_mut().context("there are no frames in flight")?;
        frame.drawing.wait()?;
        frame.paging.submit(None, record)
    }

    /// Ends the frame: has `record` draw into an image and leave it ready to present, and presents it.
    /// Returns false if the window had no image to give.
    pub(super) fn present(
        &mut self,
        record: impl FnOnce(vk::CommandBuffer, &Attachment, &RenderBuffers) -> Result<()>,
    ) -> Result<bool> {
        let (Some(swapchain), Some(Frame { drawing, acquired, .. })) = (&self.swapchain, self.frames.last_mut()) else {
            return Ok(false);
        };
        // SAFETY: `update` waited for the drawing that last waited for this semaphore.
        let result = unsafe {
            swapchain.functions.acquire_next_image(swapchain.raw, ACQUIRE_TIMEOUT_NS, acquired.raw(), vk::Fence::null())
        };
        self.is_out_of_date = matches!(result, Ok((_, true)) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR));
        let index = match result {
            Ok((index, _)) => index,
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY | vk::Result::ERROR_OUT_OF_DATE_KHR) => return Ok(false),
            Err(cause) => return Err(cause).context("cannot get an image from the window"),
        };
        let SwapchainImage { color, drawn } = &swapchain.images[index as usize];
        drawing.submit(Some(ImageSemaphores { acquired, drawn }), |cmd| record(cmd, color, &swapchain.buffers))?;

        if self.config.vsync {
            // Under Wayland this holds the next frame back until the display wants one.
            self.surface.window.pre_present_notify();
        }
        let (waits, swapchains, indices) = ([drawn.raw()], [swapchain.raw], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the image was acquired, and the submission above signals the semaphore.
        match unsafe { swapchain.functions.queue_present(self.gpu.queue(), &info) } {
            Ok(false) => {}
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.is_out_of_date = true,
            Err(cause) => return Err(cause).context("cannot present to the window"),
        }
        Ok(true)
    }
}
