//! Raw commands on wgpu's queue. This goes through wgpu-core, where a lost device is an error and not a panic.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use farfield::ash::vk;
use wgpu::hal::api::Vulkan;
use wgpu::{ErrorFilter, wgc, wgt};

use crate::error::Error;

/// A place in the order of a queue's work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Submission(pub(crate) u64);

/// A device and its queue, which it keeps alive.
#[derive(Clone)]
pub(crate) struct Submitter {
    core_queue: Arc<wgc::device::queue::Queue>,
    core_device: Arc<wgc::device::Device>,
    device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
}

impl Submitter {
    pub(crate) fn new(device: &wgpu::Device) -> Result<Self, Error> {
        let core_device = device.as_core().ok_or(Error::DEVICE_LOST)?;
        let dropped = || Error::request("its queue has been dropped; keep it for as long as the device");
        let core_queue = core_device.get_queue().ok_or_else(dropped)?;
        Ok(Self { queue: wgpu::Queue::from_core(core_queue.clone()), core_queue, core_device, device: device.clone() })
    }

    pub(crate) fn adapter(&self) -> wgpu::Adapter {
        wgpu::Adapter::from_core(self.core_device.adapter().clone())
    }

    pub(crate) fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    pub(crate) fn check_not_lost(&self) -> Result<(), Error> {
        self.core_device.is_valid().then_some(()).ok_or(Error::DEVICE_LOST)
    }

    /// Has `record` fill a primary command buffer, which it must not end. Raw commands need an encoder to themselves.
    pub(crate) fn record(
        &self,
        label: &str,
        record: impl FnOnce(vk::CommandBuffer) -> Result<(), Error>,
    ) -> Result<wgpu::CommandEncoder, Error> {
        let mut encoder = self.encoder(label);
        // SAFETY: the handle is only recorded into, and the encoder is not touched meanwhile.
        unsafe { encoder.as_hal_mut::<Vulkan, _, _>(|hal| record(hal.ok_or(Error::DEVICE_LOST)?.raw_handle())) }?;
        Ok(encoder)
    }

    /// wgpu runs all of `earlier` and `raw`, or none of them.
    pub(crate) fn submit(
        &self,
        earlier: &[wgpu::CommandBuffer],
        raw: wgpu::CommandEncoder,
    ) -> Result<Submission, Error> {
        let submitted = self.catch_errors(|| {
            let raw = raw.finish();
            let buffers: Vec<_> = earlier.iter().chain([&raw]).filter_map(wgpu::CommandBuffer::as_core).collect();
            self.core_queue.submit(&buffers)
        });
        self.check_not_lost()?;
        submitted.map_err(|reason| Error::Submit { reason })?.map(Submission).ok_or(Error::DEVICE_LOST)
    }

    /// Returns at once if the GPU has got that far.
    pub(crate) fn wait_for(&self, submission: Option<Submission>) -> Result<(), Error> {
        let Some(submission) = submission else { return Ok(()) };
        let wait = wgt::PollType::Wait { submission_index: Some(submission.0), timeout: None };
        self.core_device.poll(wait).map(drop).map_err(|_| Error::DEVICE_LOST)
    }

    /// Keeps the errors of `work` from the host's handler, which by default panics.
    pub(crate) fn catch_errors<T>(&self, work: impl FnOnce() -> T) -> Result<T, String> {
        let filters = [ErrorFilter::Internal, ErrorFilter::OutOfMemory, ErrorFilter::Validation];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let result = work();
        // Every scope is popped, innermost first. Natively their futures are ready at once.
        let errors: Vec<_> = (scopes.into_iter().rev())
            .filter_map(|scope| match pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(error) => error,
                Poll::Pending => None,
            })
            .collect();
        errors.first().map_or(Ok(result), |error| Err(error.to_string()))
    }
}
