//! The engine's allocator. Farfield takes its memory from it too, so that there is one budget and one report.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use ash::vk::{self, MemoryPropertyFlags as Flags};
use farfield::{Allocation, MemoryRequest};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{self as heap, AllocationCreateDesc, AllocationScheme, AllocatorCreateDesc};

use super::Result;

/// A handle to the one allocator. The last clone must go before the device does.
#[derive(Clone)]
pub(super) struct Memory(Arc<Mutex<Heap>>);

struct Heap {
    allocator: heap::Allocator,
    live: HashMap<u64, heap::Allocation>,
    last_key: u64,
}

impl Memory {
    pub(super) fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
    ) -> Result<Self> {
        let allocator = heap::Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: gpu_allocator::AllocationSizes::new(64 << 20, 16 << 20),
        })?;
        Ok(Self(Arc::new(Mutex::new(Heap { allocator, live: HashMap::new(), last_key: 0 }))))
    }

    /// Memory for one object, and where it is mapped, if it is.
    pub(super) fn take(
        &self,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<(Allocation, *mut u8)> {
        let mut heap = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let found = heap.allocator.allocate(&AllocationCreateDesc {
            name,
            requirements,
            location,
            linear,
            allocation_scheme,
        })?;
        heap.last_key += 1;
        let (key, mapped) = (heap.last_key, found.mapped_ptr());
        // SAFETY: the handle is used only to bind within this allocation's range.
        let allocation = Allocation::new(unsafe { found.memory() }, found.offset()).with_mapping(mapped).with_key(key);
        heap.live.insert(key, found);
        Ok((allocation, mapped.map_or(std::ptr::null_mut(), |pointer| pointer.as_ptr().cast())))
    }

    pub(super) fn give_back(&self, allocation: &Allocation) {
        let mut heap = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = heap.live.remove(&allocation.key()) {
            // It fails only for another allocator's memory.
            let _ = heap.allocator.free(found);
        }
    }
}

// SAFETY: gpu-allocator meets the requirements, and keeps both kinds of host memory coherent and mapped.
unsafe impl farfield::Allocator for Memory {
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> std::result::Result<Allocation, String> {
        let location =
            match (request.required.contains(Flags::HOST_VISIBLE), request.preferred.contains(Flags::HOST_CACHED)) {
                (false, _) => MemoryLocation::GpuOnly,
                (true, false) => MemoryLocation::CpuToGpu,
                (true, true) => MemoryLocation::GpuToCpu,
            };
        let taken = self.take(request.name, request.requirements, location, request.linear);
        taken.map(|(allocation, _)| allocation).map_err(|error| error.to_string())
    }

    fn free(&mut self, allocation: Allocation) {
        self.give_back(&allocation);
    }
}
