//! The physical devices, what each lacks, and the choice among them.

use std::ffi::CStr;

use anyhow::{Result, anyhow, bail};
use ash::vk;
use farfield::DeviceSupport;

use crate::advice;
use crate::error::bad_input;
use crate::instance::Instance;

/// Says whether a queue family of a device can present to the window.
pub type CanPresent<'a> = &'a dyn Fn(vk::PhysicalDevice, u32) -> bool;

/// The types of device, fastest first.
const KINDS: [(vk::PhysicalDeviceType, &str); 5] = [
    (vk::PhysicalDeviceType::DISCRETE_GPU, "discrete GPU"),
    (vk::PhysicalDeviceType::INTEGRATED_GPU, "integrated GPU"),
    (vk::PhysicalDeviceType::VIRTUAL_GPU, "virtual GPU"),
    (vk::PhysicalDeviceType::OTHER, "other"),
    (vk::PhysicalDeviceType::CPU, "CPU"),
];

/// A physical device, and what it supports.
pub struct Adapter {
    /// Its name.
    pub name: String,
    /// Its driver's name and version.
    pub driver: String,
    /// Its type, in words.
    pub kind: &'static str,
    /// Its limits.
    pub properties: vk::PhysicalDeviceProperties,
    /// What the renderer makes of it.
    pub support: DeviceSupport,
    /// All that it would need in order to be used.
    pub lacks: Vec<&'static str>,
    /// Its place in `KINDS`.
    rank: usize,
    pub(crate) handle: vk::PhysicalDevice,
    pub(crate) queue_family: u32,
    pub(crate) extensions: Vec<&'static CStr>,
}

impl Adapter {
    /// Every device, in the loader's order. There is at least one.
    pub fn all(instance: &Instance, window: Option<CanPresent>) -> Result<Vec<Self>> {
        // SAFETY: the instance is alive.
        let handles = unsafe { instance.raw().enumerate_physical_devices() }.unwrap_or_default();
        if handles.is_empty() {
            bail!("no Vulkan device was found. {}", advice::DRIVER);
        }
        Ok(handles.into_iter().map(|handle| Self::examine(instance.raw(), handle, window)).collect())
    }

    /// The index of the best usable device, among those that `wanted` names by number or by a part of the name.
    pub fn choose(adapters: &[Self], wanted: Option<&str>) -> Result<usize> {
        let number = wanted.and_then(|text| text.parse::<usize>().ok()).filter(|&number| number < adapters.len());
        let part = wanted.unwrap_or_default().to_lowercase();
        let is_named = |&index: &usize| match number {
            Some(number) => index == number,
            None => format!("{} {}", adapters[index].name, adapters[index].driver).to_lowercase().contains(&part),
        };
        let rank = |&index: &usize| (!adapters[index].lacks.is_empty(), adapters[index].rank);
        let Some(best) = (0..adapters.len()).filter(is_named).min_by_key(rank) else {
            let names: Vec<&str> = adapters.iter().map(|adapter| adapter.name.as_str()).collect();
            return Err(bad_input(format!("--device {part:?} matches no device. Choose from: {}", names.join("; "))));
        };
        match &adapters[best] {
            adapter if adapter.lacks.is_empty() => Ok(best),
            adapter => Err(anyhow!(
                "{} lacks {}. `farfield devices` lists all devices. {}",
                adapter.name,
                adapter.lacks.join(", "),
                advice::DRIVER
            )),
        }
    }

    fn examine(instance: &ash::Instance, handle: vk::PhysicalDevice, window: Option<CanPresent>) -> Self {
        // SAFETY: `handle` came from this instance, which is Vulkan 1.3.
        let (properties, families, offered, support) = unsafe {
            (
                instance.get_physical_device_properties(handle),
                instance.get_physical_device_queue_family_properties(handle),
                instance.enumerate_device_extension_properties(handle).unwrap_or_default(),
                DeviceSupport::query(instance, handle),
            )
        };
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        if properties.api_version >= vk::API_VERSION_1_2 {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            // SAFETY: as above, and the device knows this structure.
            unsafe { instance.get_physical_device_properties2(handle, &mut chain) };
        }

        let offers = |name: &CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
        let mut lacks = support.missing().to_vec();
        // A device that offers the portability subset must have it enabled.
        let mut extensions = Vec::from_iter(Some(ash::khr::portability_subset::NAME).filter(|name| offers(name)));
        if window.is_some() {
            extensions.push(ash::khr::swapchain::NAME);
            lacks.extend((!offers(ash::khr::swapchain::NAME)).then_some("VK_KHR_swapchain"));
        }
        let queue_family = (0..families.len() as u32).find(|&family| {
            families[family as usize].queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
                && window.is_none_or(|can_present| can_present(handle, family))
        });
        if queue_family.is_none() {
            lacks.push(if window.is_some() { "a queue that can draw to this display" } else { "a graphics queue" });
        }

        let text = |name: Result<&CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
        let rank = KINDS.iter().position(|(kind, _)| *kind == properties.device_type).unwrap_or(KINDS.len() - 1);
        Self {
            name: text(properties.device_name_as_c_str()),
            driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str())),
            kind: KINDS[rank].1,
            rank,
            properties,
            support,
            lacks,
            handle,
            queue_family: queue_family.unwrap_or(0),
            extensions,
        }
    }
}
