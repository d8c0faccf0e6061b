//! Recording and submitting work.

use std::ffi::CStr;

use anyhow::{Context, Result};
use ash::vk;

use crate::device::{Gpu, Owned};

/// The semaphores around work on a swapchain image.
#[derive(Clone, Copy)]
pub struct ImageSemaphores<'a> {
    /// Signalled when the image has been acquired.
    pub acquired: &'a Owned<vk::Semaphore>,
    /// To signal when it may be presented.
    pub drawn: &'a Owned<vk::Semaphore>,
}

/// A command buffer, with the fence that says when it may be recorded again.
pub struct Commands {
    gpu: Gpu,
    pool: Owned<vk::CommandPool>,
    buffer: vk::CommandBuffer,
    fence: Owned<vk::Fence>,
    is_pending: bool,
}

impl Commands {
    /// Creates one.
    pub fn new(gpu: &Gpu, name: &CStr) -> Result<Self> {
        let device = gpu.device();
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(gpu.queue_family());
        // SAFETY: the descriptions are complete, and the objects are new.
        unsafe {
            let pool = gpu.own(name, device.create_command_pool(&pool, None)?, ash::Device::destroy_command_pool);
            let fence = gpu.own(name, device.create_fence(&Default::default(), None)?, ash::Device::destroy_fence);
            let buffer = vk::CommandBufferAllocateInfo::default().command_pool(pool.raw()).command_buffer_count(1);
            let buffer = device.allocate_command_buffers(&buffer)?[0];
            gpu.name(buffer, name);
            Ok(Self { gpu: gpu.clone(), pool, buffer, fence, is_pending: false })
        }
    }

    /// The pool, for libraries that allocate buffers of their own.
    pub fn pool(&self) -> vk::CommandPool {
        self.pool.raw()
    }

    /// Waits until the last submission has finished.
    pub fn wait(&mut self) -> Result<()> {
        if self.is_pending {
            let (device, fences) = (self.gpu.device(), [self.fence.raw()]);
            // SAFETY: the fence was submitted, and is reset only once it has been signalled.
            unsafe {
                device.wait_for_fences(&fences, true, u64::MAX).context("the device did not finish a frame")?;
                device.reset_fences(&fences)?;
            }
            self.is_pending = false;
        }
        Ok(())
    }

    /// Records with `record`, submits, and waits.
    pub fn run<T>(&mut self, record: impl FnOnce(vk::CommandBuffer) -> Result<T>) -> Result<T> {
        let result = self.submit(None, record)?;
        self.wait()?;
        Ok(result)
    }

    /// Records with `record` and submits. If `record` fails, what it recorded is discarded.
    pub fn submit<T>(
        &mut self,
        image: Option<ImageSemaphores<'_>>,
        record: impl FnOnce(vk::CommandBuffer) -> Result<T>,
    ) -> Result<T> {
        self.wait()?;
        let device = self.gpu.device();
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the buffer has finished running.
        unsafe {
            device.reset_command_pool(self.pool(), vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(self.buffer, &begin)?;
        }
        let result = record(self.buffer)?;

        let at = |semaphore: vk::Semaphore, stage: vk::PipelineStageFlags2| {
            vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stage)
        };
        let wait = image.map(|image| at(image.acquired.raw(), vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT));
        let signal = image.map(|image| at(image.drawn.raw(), vk::PipelineStageFlags2::ALL_COMMANDS));
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(self.buffer)];
        let submit = vk::SubmitInfo2::default()
            .wait_semaphore_infos(wait.as_slice())
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(signal.as_slice());
        // SAFETY: the buffer is being recorded, the fence is unsignalled, and only this thread uses the queue.
        unsafe {
            device.end_command_buffer(self.buffer)?;
            device.queue_submit2(self.gpu.queue(), &[submit], self.fence.raw()).context("cannot submit a frame")?;
        }
        self.is_pending = true;
        Ok(result)
    }
}
