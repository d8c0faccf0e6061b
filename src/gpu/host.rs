use std::ffi::c_void;
use std::fmt;
use std::ptr::NonNull;

use ash::vk;

/// The Vulkan objects that the host owns and lends to a renderer.
pub struct Host {
    pub(crate) instance: ash::Instance,
    pub(crate) physical_device: vk::PhysicalDevice,
    pub(crate) device: ash::Device,
    pub(crate) queue_family: u32,
    pub(crate) debug_utils: bool,
    pub(crate) pipeline_cache: vk::PipelineCache,
    pub(crate) allocator: Option<Box<dyn Allocator>>,
}

impl Host {
    /// A device that was created with what [`DeviceSupport`](crate::DeviceSupport) lists. Every command buffer given to
    /// the renderer goes to one queue of `queue_family`, which has graphics and compute.
    pub fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        queue_family: u32,
    ) -> Self {
        Self {
            instance: instance.clone(),
            physical_device,
            device: device.clone(),
            queue_family,
            debug_utils: false,
            pipeline_cache: vk::PipelineCache::null(),
            allocator: None,
        }
    }

    /// Says that the instance has `VK_EXT_debug_utils` enabled. Every object then gets a name and every pass a label.
    pub fn with_debug_utils(self, enabled: bool) -> Self {
        Self { debug_utils: enabled, ..self }
    }

    /// Creates pipelines through this cache, which must outlive the renderer.
    pub fn with_pipeline_cache(self, pipeline_cache: vk::PipelineCache) -> Self {
        Self { pipeline_cache, ..self }
    }

    /// Takes all memory from `allocator`. Without one, the renderer keeps a `gpu-allocator` of its own.
    pub fn with_allocator(self, allocator: impl Allocator + 'static) -> Self {
        Self { allocator: Some(Box::new(allocator)), ..self }
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Host").field("device", &self.device.handle()).finish_non_exhaustive()
    }
}

/// A source of device memory.
///
/// # Safety
/// An allocation must meet its request's requirements, have its required flags, and stay valid and exclusive until it
/// is freed. Where the flags include `HOST_VISIBLE` it must stay mapped, at the pointer that it gives.
pub unsafe trait Allocator: Send {
    /// Finds memory for one buffer or image, or says why it cannot.
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<Allocation, String>;

    /// Takes back an allocation, whose buffer or image has been destroyed.
    fn free(&mut self, allocation: Allocation);
}

/// The memory that one buffer or image needs.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MemoryRequest<'a> {
    /// The object's debug name.
    pub name: &'a str,
    /// Its size, alignment and permitted memory types.
    pub requirements: vk::MemoryRequirements,
    /// `DEVICE_LOCAL`, or `HOST_VISIBLE | HOST_COHERENT`.
    pub required: vk::MemoryPropertyFlags,
    /// Flags that make it faster: `HOST_CACHED` for memory that the CPU reads.
    pub preferred: vk::MemoryPropertyFlags,
    /// Whether it is a buffer, as against an image with optimal tiling, for `bufferImageGranularity`.
    pub linear: bool,
}

/// A range of device memory.
#[derive(Debug)]
pub struct Allocation {
    memory: vk::DeviceMemory,
    offset: u64,
    pub(crate) mapped: Option<NonNull<c_void>>,
    key: u64,
}

// SAFETY: the pointer is to mapped device memory, which belongs to no thread, and is written only through `&mut`.
unsafe impl Send for Allocation {}

impl Allocation {
    /// The range that starts `offset` bytes into `memory`.
    pub fn new(memory: vk::DeviceMemory, offset: u64) -> Self {
        Self { memory, offset, mapped: None, key: 0 }
    }

    /// Says where the range's first byte is mapped.
    pub fn with_mapping(self, pointer: Option<NonNull<c_void>>) -> Self {
        Self { mapped: pointer, ..self }
    }

    /// Attaches a number by which the allocator knows it again.
    pub fn with_key(self, key: u64) -> Self {
        Self { key, ..self }
    }

    /// The memory object.
    pub fn memory(&self) -> vk::DeviceMemory {
        self.memory
    }

    /// Where the range starts in it.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The allocator's own number for it.
    pub fn key(&self) -> u64 {
        self.key
    }
}
