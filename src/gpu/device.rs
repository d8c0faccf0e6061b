use std::ffi::CString;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex};

use ash::ext::debug_utils;
use ash::prelude::VkResult;
use ash::vk;

use super::allocator::OwnAllocator;
use super::{Allocator, DeviceSupport, Host};
use crate::error::{Error, Result};

/// The host's device, with what every object needs in order to be made, named and freed.
pub(crate) struct Gpu {
    pub(crate) device: ash::Device,
    pub(crate) support: DeviceSupport,
    pub(super) debug: Option<debug_utils::Device>,
    pub(super) pipeline_cache: vk::PipelineCache,
    pub(super) timestamp_bits: u32,
    pub(super) allocator: Mutex<Box<dyn Allocator>>,
    pub(super) allocated_bytes: AtomicU64,
}

impl Gpu {
    /// # Safety
    /// The host's handles are valid, and stay so until the last object made here is dropped.
    pub(crate) unsafe fn new(mut host: Host) -> Result<Arc<Self>> {
        // SAFETY: the caller vouches for the handles.
        let (support, families) = unsafe {
            let families = host.instance.get_physical_device_queue_family_properties(host.physical_device);
            (DeviceSupport::query(&host.instance, host.physical_device), families)
        };
        if !support.missing().is_empty() {
            return Err(Error::Unsupported { missing: support.missing().join(", ") });
        }
        let family = families
            .get(host.queue_family as usize)
            .filter(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE))
            .ok_or_else(|| Error::setting("queue_family", host.queue_family, "one with graphics and compute"))?;
        let allocator = match host.allocator.take() {
            Some(allocator) => allocator,
            None => Box::new(OwnAllocator::new(&host)?),
        };
        Ok(Arc::new(Self {
            debug: host.debug_utils.then(|| debug_utils::Device::new(&host.instance, &host.device)),
            device: host.device,
            support,
            pipeline_cache: host.pipeline_cache,
            timestamp_bits: family.timestamp_valid_bits,
            allocator: Mutex::new(allocator),
            allocated_bytes: AtomicU64::new(0),
        }))
    }

    /// Takes charge of the result of a `create` call.
    pub(super) fn own<T: Destroy>(self: &Arc<Self>, name: &str, created: VkResult<T>) -> Result<Owned<T>> {
        let handle = created.map_err(Error::trying_to(T::CREATION))?;
        self.name(handle, name);
        Ok(Owned { handle, gpu: self.clone() })
    }

    pub(super) fn name(&self, handle: impl vk::Handle, name: &str) {
        let Some(debug) = &self.debug else { return };
        let name = CString::new(format!("farfield {name}")).unwrap_or_default();
        let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(handle).object_name(&name);
        // SAFETY: the handle is a live one of this device. A name is only a help, so failing to set it is no error.
        let _ = unsafe { debug.set_debug_utils_object_name(&info) };
    }
}

/// A kind of Vulkan object that is destroyed with one call.
pub(crate) trait Destroy: vk::Handle + Copy {
    const CREATION: &'static str;

    /// # Safety
    /// It belongs to `device`, and nothing uses it any more.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroyed_by {
    ($($type:ident: $function:ident, $creation:literal;)*) => {$(
        impl Destroy for vk::$type {
            const CREATION: &'static str = $creation;

            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the trait's contract is Vulkan's.
                unsafe { device.$function(self, None) }
            }
        }
    )*};
}

destroyed_by! {
    Buffer: destroy_buffer, "create a buffer";
    DescriptorPool: destroy_descriptor_pool, "create a descriptor pool";
    DescriptorSetLayout: destroy_descriptor_set_layout, "create a descriptor set layout";
    Image: destroy_image, "create an image";
    ImageView: destroy_image_view, "create an image view";
    Pipeline: destroy_pipeline, "create a pipeline";
    PipelineLayout: destroy_pipeline_layout, "create a pipeline layout";
    QueryPool: destroy_query_pool, "create a query pool";
    Sampler: destroy_sampler, "create a sampler";
    ShaderModule: destroy_shader_module, "create a shader module";
}

/// A Vulkan object that is destroyed when this is dropped.
pub(crate) struct Owned<T: Destroy> {
    handle: T,
    gpu: Arc<Gpu>,
}

impl<T: Destroy> Owned<T> {
    pub(crate) fn raw(&self) -> T {
        self.handle
    }
}

impl<T: Destroy> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: an object that a frame may use is dropped only through `Recording::retire`, or with the renderer.
        unsafe { self.handle.destroy(&self.gpu.device) }
    }
}
