//! Opening a device with the Vulkan features that wgpu does not know of, and knowing it again.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use farfield::ash::{self, vk};
use farfield::{DeviceSupport, Host, Settings};
use wgpu::hal::api::Vulkan;
use wgpu::{hal, wgc};

use crate::error::Error;

/// The one that wgpu itself takes, and presents from.
const QUEUE_FAMILY: u32 = 0;
/// As many as a surface with wgpu's default latency lets a program get ahead.
const FRAMES_IN_FLIGHT: u32 = 3;

/// The devices that were opened here. Vulkan cannot be asked which features a device has enabled.
static OPENED: Mutex<Vec<Weak<wgc::device::Device>>> = Mutex::new(Vec::new());

/// Says whether Farfield can run on an adapter.
pub fn check_adapter(adapter: &wgpu::Adapter) -> Result<(), Error> {
    adapter_support(adapter).map(drop)
}

/// Says whether Farfield can run on a device: whether [`request_device`] opened it.
pub fn check_device(device: &wgpu::Device) -> Result<(), Error> {
    let backend = device.adapter_info().backend;
    let core = device.as_core().filter(|_| backend == wgpu::Backend::Vulkan).ok_or(Error::NotVulkan { backend })?;
    let opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    opened.iter().any(|known| known.as_ptr() == Arc::as_ptr(&core)).then_some(()).ok_or(Error::FeaturesNotEnabled)
}

/// The settings that suit a device, with three frames in flight.
pub fn settings(device: &wgpu::Device) -> Result<Settings, Error> {
    let raw = RawDevice::of(device)?;
    // SAFETY: `request_device` found the instance to be for Vulkan 1.3, and `device` keeps it alive.
    let support = unsafe { DeviceSupport::query(&raw.instance, raw.physical_device) };
    Ok(support.settings().with_frames_in_flight(FRAMES_IN_FLIGHT))
}

/// Does what [`wgpu::Adapter::request_device`] does, and also enables the Vulkan features that Farfield needs.
pub fn request_device(
    adapter: &wgpu::Adapter,
    descriptor: &wgpu::DeviceDescriptor<'_>,
) -> Result<(wgpu::Device, wgpu::Queue), Error> {
    let support = adapter_support(adapter)?;
    // wgpu checks nothing of a device that it is handed.
    let mut checked = descriptor.map_label(|label| label.map(Cow::Borrowed));
    let core = adapter.as_core().ok_or_else(|| not_vulkan(adapter))?;
    core.validate_device_descriptor(&mut checked).map_err(Error::request)?;
    let (required_features, required_limits) = (checked.required_features, checked.required_limits);
    let descriptor = wgpu::DeviceDescriptor { required_features, required_limits, ..descriptor.clone() };

    // SAFETY: the adapter has all that `descriptor` and `support` ask for, and the device is made from it with them.
    let (device, queue) = unsafe {
        let hal = adapter.as_hal::<Vulkan>().ok_or_else(|| not_vulkan(adapter))?;
        adapter.create_device_from_hal(open(&hal, &descriptor, &support)?, &descriptor).map_err(Error::request)?
    };
    let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    opened.retain(|known| known.strong_count() > 0);
    opened.extend(device.as_core().as_ref().map(Arc::downgrade));
    Ok((device, queue))
}

fn not_vulkan(adapter: &wgpu::Adapter) -> Error {
    Error::NotVulkan { backend: adapter.get_info().backend }
}

fn adapter_support(adapter: &wgpu::Adapter) -> Result<DeviceSupport, Error> {
    let lacks = |missing: String| Error::Unsupported { adapter: adapter.get_info().name, missing };
    // SAFETY: nothing of it is destroyed.
    let hal = unsafe { adapter.as_hal::<Vulkan>() }.ok_or_else(|| not_vulkan(adapter))?;
    let instance = hal.shared_instance();
    if instance.instance_api_version() < vk::API_VERSION_1_3 {
        return Err(lacks("a Vulkan 1.3 loader".into()));
    }
    // SAFETY: wgpu makes its instance for Vulkan 1.3 where the loader has it, and the adapter is of that instance.
    let support = unsafe { DeviceSupport::query(instance.raw_instance(), hal.raw_physical_device()) };
    if support.missing().is_empty() { Ok(support) } else { Err(lacks(support.missing().join(", "))) }
}

/// wgpu's own callback for this cannot add Vulkan 1.0 features, so the device is created here.
///
/// # Safety
/// `adapter` has all that `descriptor` asks for, and `support` is its own.
unsafe fn open(
    adapter: &hal::vulkan::Adapter,
    descriptor: &wgpu::DeviceDescriptor<'_>,
    support: &DeviceSupport,
) -> Result<hal::OpenDevice<Vulkan>, Error> {
    let wgpu::DeviceDescriptor { required_features, required_limits, memory_hints, .. } = descriptor;
    let extensions = adapter.required_device_extensions(*required_features);
    let mut features = adapter.physical_device_features(&extensions, *required_features);
    let core_features = union(features.get_core(), support.features());
    // wgpu chains structures of features that 1.3 took in, and Vulkan forbids the one for all of 1.3 beside them.
    let mut dynamic_rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
    let mut synchronization2 = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);

    let names: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
    let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(QUEUE_FAMILY).queue_priorities(&[1.0])];
    let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&names);
    let info = features
        .add_to_device_create(info)
        .enabled_features(&core_features)
        .push_next(&mut dynamic_rendering)
        .push_next(&mut synchronization2);
    // SAFETY: the caller's promise. The device has all that wgpu would have enabled, and wgpu takes charge of it.
    unsafe {
        let instance = adapter.shared_instance().raw_instance();
        let raw = instance.create_device(adapter.raw_physical_device(), &info, None).map_err(Error::request)?;
        adapter
            .device_from_raw(raw, None, &extensions, *required_features, required_limits, memory_hints, QUEUE_FAMILY, 0)
            .map_err(Error::request)
    }
}

fn union(a: vk::PhysicalDeviceFeatures, b: vk::PhysicalDeviceFeatures) -> vk::PhysicalDeviceFeatures {
    type Flags = [vk::Bool32; size_of::<vk::PhysicalDeviceFeatures>() / size_of::<vk::Bool32>()];
    // SAFETY: the structure is `repr(C)`, and every field of it is a `Bool32`.
    unsafe {
        let [a, b] = [a, b].map(|features| std::mem::transmute::<vk::PhysicalDeviceFeatures, Flags>(features));
        std::mem::transmute::<Flags, vk::PhysicalDeviceFeatures>(std::array::from_fn(|index| a[index] | b[index]))
    }
}

/// The handles of a device that has Farfield's features. They last as long as the wgpu device.
pub(crate) struct RawDevice {
    instance: ash::Instance,
    physical_device: vk::PhysicalDevice,
    pub(crate) device: ash::Device,
    has_debug_utils: bool,
}

impl RawDevice {
    pub(crate) fn of(device: &wgpu::Device) -> Result<Self, Error> {
        check_device(device)?;
        // SAFETY: nothing of it is destroyed.
        let hal = unsafe { device.as_hal::<Vulkan>() }.ok_or(Error::DEVICE_LOST)?;
        Ok(Self {
            instance: hal.shared_instance().raw_instance().clone(),
            physical_device: hal.raw_physical_device(),
            device: hal.raw_device().clone(),
            has_debug_utils: hal.shared_instance().extensions().contains(&ash::ext::debug_utils::NAME),
        })
    }

    pub(crate) fn host(&self) -> Host {
        Host::new(&self.instance, self.physical_device, &self.device, QUEUE_FAMILY)
            .with_debug_utils(self.has_debug_utils)
    }
}
