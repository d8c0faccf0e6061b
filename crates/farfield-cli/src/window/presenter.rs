//! Frames in flight: acquiring an image, submitting, and presenting.

use anyhow::{Context, Result};
use ash::vk;
use farfield_host::{Attachment, Commands, Gpu, ImageSemaphores, Owned};

use super::swapchain::{Config, Surface, Swapchain, SwapchainImage};

/// A hidden window may get no image at all, and events still have to be handled.
const ACQUIRE_TIMEOUT_NS: u64 = 250_000_000;

pub(super) struct Presenter {
    swapchain: Option<Swapchain>,
    is_out_of_date: bool,
    /// The next one is first.
    frames: Vec<Frame>,
    config: Config,
    surface: Surface,
    gpu: Gpu,
}

struct Frame {
    commands: Commands,
    acquired: Owned<vk::Semaphore>,
}

/// An acquired image, which must be given to [`Presenter::present`].
pub(super) struct Acquired {
    index: u32,
    pub(super) size: [u32; 2],
}

impl Presenter {
    pub(super) fn new(gpu: &Gpu, surface: Surface, frames_in_flight: u32, vsync: bool) -> Result<Self> {
        let frame =
            |_| Ok(Frame { commands: Commands::new(gpu, c"host frame")?, acquired: gpu.semaphore(c"acquired")? });
        Ok(Self {
            swapchain: None,
            is_out_of_date: false,
            frames: (0..frames_in_flight).map(frame).collect::<Result<_>>()?,
            config: Config { format: surface.format(gpu)?, size: [0; 2], vsync },
            surface,
            gpu: gpu.clone(),
        })
    }

    pub(super) fn format(&self) -> vk::Format {
        self.config.format
    }

    /// Waits for the oldest frame in flight, and gets an image for a window of `size`. `None` means try again later.
    pub(super) fn acquire(&mut self, size: [u32; 2]) -> Result<Option<Acquired>> {
        self.config.size = size;
        if std::mem::take(&mut self.is_out_of_date)
            || self.swapchain.as_ref().is_none_or(|old| old.config != self.config)
        {
            self.swapchain = Swapchain::new(&self.gpu, &self.surface, self.config, self.swapchain.take())?;
        }
        let Some(swapchain) = &self.swapchain else { return Ok(None) };
        let Frame { commands, acquired } = &mut self.frames[0];
        commands.wait()?;
        // SAFETY: the frame that last waited for this semaphore has finished.
        let result = unsafe {
            swapchain.functions.acquire_next_image(swapchain.raw, ACQUIRE_TIMEOUT_NS, acquired.raw(), vk::Fence::null())
        };
        match result {
            Ok((index, is_suboptimal)) => {
                self.is_out_of_date = is_suboptimal;
                Ok(Some(Acquired { index, size: swapchain.depth.attachment().size }))
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.is_out_of_date = true;
                Ok(None)
            }
            Err(cause) => Err(cause).context("cannot get an image from the window"),
        }
    }

    /// Submits what `record` records into the image and a depth buffer, which leaves it ready to present, and presents it.
    pub(super) fn present(
        &mut self,
        image: &Acquired,
        record: impl FnOnce(vk::CommandBuffer, &Attachment, &Attachment) -> Result<()>,
    ) -> Result<()> {
        let swapchain = self.swapchain.as_ref().context("no image was acquired")?;
        let Frame { commands, acquired } = &mut self.frames[0];
        let SwapchainImage { color, drawn } = &swapchain.images[image.index as usize];
        commands.submit(Some(ImageSemaphores { acquired, drawn }), |cmd| {
            record(cmd, color, swapchain.depth.attachment())
        })?;
        self.frames.rotate_left(1);

        let (waits, swapchains, indices) = ([drawn.raw()], [swapchain.raw], [image.index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the image was acquired, and the submission above signals the semaphore.
        match unsafe { swapchain.functions.queue_present(self.gpu.queue(), &info) } {
            Ok(false) => {}
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.is_out_of_date = true,
            Err(cause) => return Err(cause).context("cannot present to the window"),
        }
        Ok(())
    }
}
