use ash::vk::MemoryPropertyFlags as Flags;
use gpu_allocator::vulkan::{AllocationCreateDesc, AllocationScheme, AllocatorCreateDesc};
use gpu_allocator::{AllocationSizes, MemoryLocation};
use rustc_hash::FxHashMap;

use super::host::{Allocation, Allocator, Host, MemoryRequest};
use crate::error::{Error, Result};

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
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<Allocation, String> {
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
