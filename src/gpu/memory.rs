use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

use ash::vk::{self, MemoryPropertyFlags as Flags};
use gpu_allocator::vulkan::{AllocationCreateDesc, AllocationScheme, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};
use rustc_hash::FxHashMap;

use super::Gpu;
use crate::error::{Error, Result};
use crate::host::{Allocation, Allocator, Host, MemoryRequest};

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

/// The allocator for hosts that bring none.
pub(super) struct OwnAllocator {
    inner: gpu_allocator::vulkan::Allocator,
    live: FxHashMap<u64, gpu_allocator::vulkan::Allocation>,
    last_key: u64,
}

impl OwnAllocator {
    pub(super) fn new(host: &Host) -> Result<Self> {
        let inner = gpu_allocator::vulkan::Allocator::new(&AllocatorCreateDesc {
            instance: host.instance.clone(),
            device: host.device.clone(),
            physical_device: host.physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // Small blocks, since this is a guest in the host's memory. Larger objects get blocks of their own.
            allocation_sizes: AllocationSizes::new(16 << 20, 8 << 20),
        });
        let inner = inner.map_err(|error| Error::Unsupported { missing: format!("usable memory ({error})") })?;
        Ok(Self { inner, live: FxHashMap::default(), last_key: 0 })
    }
}

// SAFETY: gpu-allocator meets the requirements, and gives coherent, lastingly mapped memory for both host locations.
unsafe impl Allocator for OwnAllocator {
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> std::result::Result<Allocation, String> {
        let location = match (request.required.contains(Flags::HOST_VISIBLE), request.preferred.is_empty()) {
            (false, _) => MemoryLocation::GpuOnly,
            (true, true) => MemoryLocation::CpuToGpu,
            (true, false) => MemoryLocation::GpuToCpu,
        };
        let MemoryRequest { name, requirements, linear, .. } = *request;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let found = self.inner.allocate(&desc).map_err(|error| error.to_string())?;
        self.last_key += 1;
        // SAFETY: the handle is used only to bind within this allocation's range, and is never freed or mapped by us.
        let memory = unsafe { found.memory() };
        let allocation =
            Allocation::new(memory, found.offset()).with_mapping(found.mapped_ptr()).with_key(self.last_key);
        self.live.insert(self.last_key, found);
        Ok(allocation)
    }

    fn free(&mut self, allocation: Allocation) {
        if let Some(Err(error)) = self.live.remove(&allocation.key()).map(|found| self.inner.free(found)) {
            tracing::error!(%error, "could not free GPU memory");
        }
    }
}
