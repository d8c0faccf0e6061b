//! Recording and submitting work.

use std::ffi::CStr;

use anyhow::{Context, Result};
use ash::vk;

use super::Gpu;

/// A command buffer, with the fence that says when it may be recorded again.
pub struct Commands {
    gpu: Gpu,
    pool: vk::CommandPool,
    buffer: vk::CommandBuffer,
    fence: vk::Fence,
    is_pending: bool,
}

impl Commands {
    /// Creates one.
    pub fn new(gpu: &Gpu, name: &CStr) -> Result<Self> {
        let (pool, buffer, fence) = Default::default();
        let mut this = Self { gpu: gpu.clone(), pool, buffer, fence, is_pending: false };
        let device = gpu.device();
        let pool = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::TRANSIENT)
            .queue_family_index(gpu.queue_family());
        // SAFETY: the descriptions are complete, and `this` frees whatever was made if a later step fails.
        unsafe {
            this.pool = device.create_command_pool(&pool, None)?;
            let buffer = vk::CommandBufferAllocateInfo::default().command_pool(this.pool).command_buffer_count(1);
            this.buffer = device.allocate_command_buffers(&buffer)?[0];
            this.fence = device.create_fence(&vk::FenceCreateInfo::default(), None)?;
        }
        gpu.name(this.pool, name);
        gpu.name(this.buffer, name);
        gpu.name(this.fence, name);
        Ok(this)
    }

    /// The pool, for libraries that allocate buffers of their own.
    pub fn pool(&self) -> vk::CommandPool {
        self.pool
    }

    /// Waits until the last submission has finished.
    pub fn wait(&mut self) -> Result<()> {
        if self.is_pending {
            let device = self.gpu.device();
            // SAFETY: the fence was submitted, and is reset only once it has been signalled.
            unsafe {
                device.wait_for_fences(&[self.fence], true, u64::MAX).context("the device did not finish a frame")?;
                device.reset_fences(&[self.fence])?;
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

    /// Records with `record` and submits. For a swapchain image, `semaphores` are its acquiring and its presenting one.
    ///
    /// If `record` fails, what it recorded is discarded.
    pub fn submit<T>(
        &mut self,
        semaphores: Option<[&Semaphore; 2]>,
        record: impl FnOnce(vk::CommandBuffer) -> Result<T>,
    ) -> Result<T> {
        self.wait()?;
        let device = self.gpu.device();
        let begin = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: the buffer has finished running.
        unsafe {
            device.reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(self.buffer, &begin)?;
        }
        let result = record(self.buffer)?;

        let at = |index: usize, stage| {
            semaphores.map(|both| vk::SemaphoreSubmitInfo::default().semaphore(both[index].raw()).stage_mask(stage))
        };
        // Paging and the prepass do not touch the image, so they need not wait for it.
        let wait = at(0, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT);
        let signal = at(1, vk::PipelineStageFlags2::ALL_COMMANDS);
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(self.buffer)];
        let submit = vk::SubmitInfo2::default()
            .wait_semaphore_infos(wait.as_slice())
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(signal.as_slice());
        // SAFETY: the buffer is being recorded, the fence is unsignalled, and only this thread uses the queue.
        unsafe {
            device.end_command_buffer(self.buffer)?;
            device.queue_submit2(self.gpu.queue(), &[submit], self.fence).context("cannot submit a frame")?;
        }
        self.is_pending = true;
        Ok(result)
    }
}

impl Drop for Commands {
    fn drop(&mut self) {
        // It fails only on a lost device, where nothing runs any more.
        let _ = self.wait();
        // SAFETY: the work has finished, and null handles are ignored.
        unsafe {
            self.gpu.device().destroy_fence(self.fence, None);
            self.gpu.device().destroy_command_pool(self.pool, None);
        }
    }
}

/// A binary semaphore. Dropping it waits for the device.
pub struct Semaphore {
    gpu: Gpu,
    raw: vk::Semaphore,
}

impl Semaphore {
    /// Creates an unsignalled one.
    pub fn new(gpu: &Gpu, name: &CStr) -> Result<Self> {
        // SAFETY: the device is alive.
        let raw = unsafe { gpu.device().create_semaphore(&vk::SemaphoreCreateInfo::default(), None) }?;
        gpu.name(raw, name);
        Ok(Self { gpu: gpu.clone(), raw })
    }

    /// Its handle.
    pub fn raw(&self) -> vk::Semaphore {
        self.raw
    }
}

impl Drop for Semaphore {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        // SAFETY: nothing that is running uses it.
        unsafe { self.gpu.device().destroy_semaphore(self.raw, None) };
    }
}
