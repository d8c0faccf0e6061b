use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

use ash::vk::{self, MemoryPropertyFlags as Flags};

use super::{Allocation, Gpu, MemoryRequest};
use crate::error::{Error, Result};

/// Who reads and writes a piece of memory. What the CPU sees is coherent, of which Vulkan promises a type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Location {
    Device,
    Upload,
    Readback,
}

/// An allocation that is freed when this is dropped.
pub(super) struct Memory {
    /// `None` only while it is dropped.
    allocation: Option<Allocation>,
    pub(super) bytes: u64,
    gpu: Arc<Gpu>,
}

impl Memory {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: Location,
        linear: bool,
    ) -> Result<Self> {
        let (required, preferred) = match location {
            Location::Device => (Flags::DEVICE_LOCAL, Flags::empty()),
            Location::Upload => (Flags::HOST_VISIBLE | Flags::HOST_COHERENT, Flags::empty()),
            Location::Readback => (Flags::HOST_VISIBLE | Flags::HOST_COHERENT, Flags::HOST_CACHED),
        };
        let failure = |reason: String| Error::OutOfMemory { name: name.to_owned(), bytes: requirements.size, reason };
        let request = MemoryRequest { name, requirements, required, preferred, linear };
        let allocation =
            gpu.allocator.lock().unwrap_or_else(PoisonError::into_inner).allocate(&request).map_err(failure)?;
        gpu.allocated_bytes.fetch_add(requirements.size, Ordering::Relaxed);
        let memory = Self { allocation: Some(allocation), bytes: requirements.size, gpu: gpu.clone() };
        if location != Location::Device && memory.mapped().is_none() {
            return Err(failure("the allocator did not map it".to_owned()));
        }
        Ok(memory)
    }

    pub(super) fn place(&self) -> (vk::DeviceMemory, u64) {
        self.allocation.as_ref().map(|allocation| (allocation.memory(), allocation.offset())).unwrap_or_default()
    }

    pub(super) fn mapped(&self) -> Option<*mut u8> {
        Some(self.allocation.as_ref()?.mapped?.as_ptr().cast())
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(allocation) = self.allocation.take() {
            self.gpu.allocator.lock().unwrap_or_else(PoisonError::into_inner).free(allocation);
            self.gpu.allocated_bytes.fetch_sub(self.bytes, Ordering::Relaxed);
        }
    }
}

impl Gpu {
    pub(crate) fn allocated_bytes(&self) -> u64 {
        self.allocated_bytes.load(Ordering::Relaxed)
    }
}
