//! A device and its queue, and objects that free themselves.

use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};
use ash::vk;
use farfield::{Host, Settings};
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use crate::adapter::{Adapter, CanPresent};
use crate::instance::{self, Instance, Options};
use crate::pipeline_cache::PipelineCache;
use crate::validation::Validation;

/// A device and its one queue, destroyed with the last clone. It stays on its thread, which synchronises the queue.
#[derive(Clone)]
pub struct Gpu(Rc<Inner>);

struct Inner {
    allocator: ManuallyDrop<Arc<Mutex<Allocator>>>,
    pipeline_cache: Option<PipelineCache>,
    device: ash::Device,
    debug_utils: Option<ash::ext::debug_utils::Device>,
    queue: vk::Queue,
    adapter: Adapter,
    instance: Instance,
}

impl Gpu {
    /// The best device that `options` allow, with no window.
    pub fn new(options: &Options) -> Result<Self> {
        Self::on(Instance::new(options, &[])?, options, None)
    }

    /// A device under validation, for one test. `FARFIELD_DEVICE` chooses it as `--device` would.
    ///
    /// # Panics
    ///
    /// With advice if there is no device or layer, and when the last clone is dropped if validation said anything.
    pub fn for_test() -> Self {
        let device = std::env::var("FARFIELD_DEVICE").ok();
        let options = Options { device, validate: true, panic_on_message: true, ..Options::default() };
        Self::new(&options).unwrap_or_else(|error| panic!("{error:#} `scripts/test` installs what the tests need."))
    }

    /// The best device of `instance` that `options` allow, and that can present to the window if there is one.
    pub fn on(instance: Instance, options: &Options, window: Option<CanPresent>) -> Result<Self> {
        let mut adapters = Adapter::all(&instance, window)?;
        let adapter = adapters.swap_remove(Adapter::choose(&adapters, options.device.as_deref())?);

        let queue = vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family);
        let queues = [queue.queue_priorities(&[1.0])];
        let (features, mut features_13) = (adapter.support.features(), adapter.support.features_13());
        // This host uses both itself, whatever the renderer asks for.
        features_13 = features_13.dynamic_rendering(true).synchronization2(true);
        let extensions = instance::pointers(&adapter.extensions);
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut features_13);
        // SAFETY: the adapter belongs to the instance and lacks none of what is enabled.
        let device = unsafe { instance.raw().create_device(adapter.handle, &info, None) }
            .with_context(|| format!("cannot open {}", adapter.name))?;

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw().clone(),
            device: device.clone(),
            physical_device: adapter.handle,
            debug_settings: Default::default(),
            buffer_device_address: false,
            // Only targets and the overlay live here: the renderer has an allocator of its own.
            allocation_sizes: AllocationSizes::new(32 << 20, 16 << 20),
        });
        if allocator.is_err() {
            // SAFETY: nothing has been made from the device.
            unsafe { device.destroy_device(None) };
        }
        let allocator = ManuallyDrop::new(Arc::new(Mutex::new(allocator?)));
        // SAFETY: the device is new, and `drop` closes the cache.
        let open = |folder: &Path| unsafe { PipelineCache::open(&device, &adapter.properties, folder) }.ok();
        Ok(Self(Rc::new(Inner {
            allocator,
            pipeline_cache: options.pipeline_folder.as_deref().and_then(open),
            // SAFETY: the device was created with this queue.
            queue: unsafe { device.get_device_queue(adapter.queue_family, 0) },
            debug_utils: instance.debug_utils_for(&device),
            device,
            adapter,
            instance,
        })))
    }

    /// The instance.
    pub fn instance(&self) -> &ash::Instance {
        self.0.instance.raw()
    }

    /// The physical device.
    pub fn physical_device(&self) -> vk::PhysicalDevice {
        self.0.adapter.handle
    }

    /// The device.
    pub fn device(&self) -> &ash::Device {
        &self.0.device
    }

    /// The graphics and compute queue.
    pub fn queue(&self) -> vk::Queue {
        self.0.queue
    }

    /// The queue's family.
    pub fn queue_family(&self) -> u32 {
        self.0.adapter.queue_family
    }

    /// The physical device's name, limits and support.
    pub fn adapter(&self) -> &Adapter {
        &self.0.adapter
    }

    /// The host's allocator. Clones of it must be dropped before the last clone of `self`.
    pub fn allocator(&self) -> &Arc<Mutex<Allocator>> {
        &self.0.allocator
    }

    /// The instance's validation messages.
    pub fn validation(&self) -> Validation {
        self.0.instance.validation()
    }

    /// This device as the renderer wants it.
    pub fn host(&self) -> Host {
        Host::new(self.instance(), self.physical_device(), self.device(), self.queue_family())
            .with_debug_utils(self.0.debug_utils.is_some())
            .with_pipeline_cache(self.0.pipeline_cache.as_ref().map_or(vk::PipelineCache::null(), |cache| cache.raw))
    }

    /// The renderer's defaults for this type of device.
    pub fn settings(&self) -> Settings {
        self.0.adapter.support.settings()
    }

    /// Waits for all submitted work. A lost device has none left, so that is no failure here.
    pub fn wait_idle(&self) {
        // SAFETY: only this thread uses the queue.
        let _ = unsafe { self.device().device_wait_idle() };
    }

    /// Names one of this device's objects, and has `destroy` end it when it is dropped.
    ///
    /// # Safety
    ///
    /// This device made `raw`, `destroy` is the function for its type, and nothing else destroys it.
    pub unsafe fn own<T: vk::Handle + Copy>(&self, name: &CStr, raw: T, destroy: Destroy<T>) -> Owned<T> {
        // SAFETY: the caller's promise.
        unsafe { self.name(raw, name) };
        Owned { gpu: self.clone(), raw, destroy }
    }

    /// An unsignalled binary semaphore.
    pub fn semaphore(&self, name: &CStr) -> Result<Owned<vk::Semaphore>> {
        let info = vk::SemaphoreCreateInfo::default();
        // SAFETY: the device is alive, and the semaphore is new.
        Ok(unsafe { self.own(name, self.device().create_semaphore(&info, None)?, ash::Device::destroy_semaphore) })
    }

    /// Puts what `record` records under a label, for RenderDoc.
    ///
    /// # Safety
    ///
    /// `cmd` is of this device and is being recorded.
    pub unsafe fn labelled<T>(&self, cmd: vk::CommandBuffer, name: &CStr, record: impl FnOnce() -> T) -> T {
        let Some(debug_utils) = &self.0.debug_utils else { return record() };
        // SAFETY: the caller's promise.
        unsafe {
            debug_utils.cmd_begin_debug_utils_label(cmd, &vk::DebugUtilsLabelEXT::default().label_name(name));
            let result = record();
            debug_utils.cmd_end_debug_utils_label(cmd);
            result
        }
    }

    /// Names an object, for debuggers and validation messages.
    ///
    /// # Safety
    ///
    /// `object` is of this device, and no other thread uses it.
    pub(crate) unsafe fn name(&self, object: impl vk::Handle, name: &CStr) {
        if let Some(debug_utils) = &self.0.debug_utils {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(name);
            // SAFETY: the caller's promise. A lost name does no harm.
            let _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
        }
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        // SAFETY: every object holds a clone of the `Gpu`, so none is left; the allocator is not used again.
        unsafe {
            let _ = self.device.device_wait_idle();
            self.pipeline_cache.take().into_iter().for_each(|cache| cache.close(&self.device));
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
        }
    }
}

type Destroy<T> = unsafe fn(&ash::Device, T, Option<&vk::AllocationCallbacks<'_>>);

/// A Vulkan object. Dropping it waits for the device, and destroys it.
pub struct Owned<T: Copy> {
    gpu: Gpu,
    raw: T,
    destroy: Destroy<T>,
}

impl<T: Copy> Owned<T> {
    /// Its handle.
    pub fn raw(&self) -> T {
        self.raw
    }
}

impl<T: Copy> Drop for Owned<T> {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        // SAFETY: nothing that is running uses it, and `Gpu::own` was promised the rest.
        unsafe { (self.destroy)(self.gpu.device(), self.raw, None) };
    }
}
