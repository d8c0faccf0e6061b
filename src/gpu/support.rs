use ash::vk;

/// The most that one of our shader stages may ever see. Raising one would shut out devices that a release ran on.
pub(crate) const SAMPLERS: u32 = 16;
pub(crate) const SAMPLED_IMAGES: u32 = 20;
pub(crate) const STORAGE_BUFFERS: u32 = 10;

/// What a physical device offers of the things that Farfield uses.
///
/// Enable [`features`](Self::features) and [`features_13`](Self::features_13), along with your own, when you create the
/// device. No extension is needed.
#[derive(Debug, Clone)]
pub struct DeviceSupport {
    missing: Vec<&'static str>,
    missing_optional: Vec<&'static str>,
    pub(crate) is_cpu: bool,
    pub(crate) is_discrete: bool,
    /// Its sampler takes short cuts that the shaders have to work round: see virtual_texture/sample.glsl.
    pub(crate) is_lavapipe: bool,
    /// Mesa 22 or 23.
    pub(crate) is_older_mesa: bool,
    pub(crate) is_moltenvk: bool,
    pub(crate) bc: bool,
    pub(crate) anisotropy: bool,
    pub(crate) limits: vk::PhysicalDeviceLimits,
    pub(crate) depth_format: vk::Format,
    /// The size of the largest heap of device-local memory.
    pub(crate) heap_bytes: u64,
}

impl DeviceSupport {
    /// Asks a device what it has.
    ///
    /// # Safety
    /// `instance` was created for Vulkan 1.3 or later, and `physical_device` came from it.
    pub unsafe fn query(instance: &ash::Instance, physical_device: vk::PhysicalDevice) -> Self {
        // SAFETY: the caller vouches for both handles, and queries change nothing.
        let (properties, memory, features) = unsafe {
            (
                instance.get_physical_device_properties(physical_device),
                instance.get_physical_device_memory_properties(physical_device),
                instance.get_physical_device_features(physical_device),
            )
        };
        // RenderDoc reports 1.2 for a device whose buffer addresses it cannot replay, yet passes all else of 1.3 on.
        // A driver that really is 1.2 skips this structure.
        let mut features_13 = vk::PhysicalDeviceVulkan13Features::default();
        if properties.api_version >= vk::API_VERSION_1_2 {
            let mut chain = vk::PhysicalDeviceFeatures2::default().push_next(&mut features_13);
            // SAFETY: as above.
            unsafe { instance.get_physical_device_features2(physical_device, &mut chain) };
        }
        let is_13 = features_13.dynamic_rendering != 0 && features_13.synchronization2 != 0;
        let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        if is_13 {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut subgroups).push_next(&mut driver);
            // SAFETY: as above, and both the instance and the device have this version.
            unsafe { instance.get_physical_device_properties2(physical_device, &mut chain) };
        }
        let is_moltenvk = driver.driver_id == vk::DriverId::MOLTENVK;
        let driver = driver.driver_info_as_c_str().unwrap_or_default().to_string_lossy();
        let has_subgroups = subgroups.supported_stages.contains(vk::ShaderStageFlags::FRAGMENT)
            && subgroups
                .supported_operations
                .contains(vk::SubgroupFeatureFlags::VOTE | vk::SubgroupFeatureFlags::ARITHMETIC);
        let format_has = |format: vk::Format, needed: vk::FormatFeatureFlags| {
            // SAFETY: as above.
            let found = unsafe { instance.get_physical_device_format_properties(physical_device, format) };
            found.optimal_tiling_features.contains(needed)
        };
        let absent = |checks: &[(bool, &'static str)]| checks.iter().filter(|(has, _)| !has).map(|c| c.1).collect();
        let (bc, anisotropy) = (features.texture_compression_bc != 0, features.sampler_anisotropy != 0);
        let is_cpu = properties.device_type == vk::PhysicalDeviceType::CPU;
        let limits = properties.limits;
        let heaps =
            memory.memory_heaps_as_slice().iter().filter(|h| h.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
        // Vulkan promises one of the two, and every other format that we use.
        let has_float_depth = format_has(vk::Format::D32_SFLOAT, vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT);
        Self {
            missing: absent(&[
                // Version 1.3 brings dynamic rendering and synchronization2 with it.
                (is_13, "Vulkan 1.3"),
                (features.fragment_stores_and_atomics != 0, "fragmentStoresAndAtomics"),
                (features.shader_storage_image_extended_formats != 0, "shaderStorageImageExtendedFormats"),
                (features.independent_blend != 0, "independentBlend"),
                (has_subgroups, "subgroup votes and arithmetic in fragment shaders"),
                (
                    limits.max_per_stage_descriptor_storage_buffers >= STORAGE_BUFFERS,
                    "10 storage buffers a shader stage",
                ),
                (limits.max_per_stage_descriptor_sampled_images >= SAMPLED_IMAGES, "20 sampled images a shader stage"),
                (limits.max_per_stage_descriptor_samplers >= SAMPLERS, "16 samplers a shader stage"),
            ]),
            missing_optional: absent(&[
                (bc, "textureCompressionBC"),
                (anisotropy, "samplerAnisotropy"),
                (limits.timestamp_compute_and_graphics != 0, "timestamps"),
            ]),
            is_cpu,
            is_discrete: properties.device_type == vk::PhysicalDeviceType::DISCRETE_GPU,
            is_lavapipe: is_cpu && properties.vendor_id == vk::VendorId::MESA.as_raw() as u32,
            is_older_mesa: driver.contains("Mesa 22.") || driver.contains("Mesa 23."),
            is_moltenvk,
            bc,
            anisotropy,
            limits,
            depth_format: if has_float_depth { vk::Format::D32_SFLOAT } else { vk::Format::X8_D24_UNORM_PACK32 },
            heap_bytes: heaps.map(|heap| heap.size).max().unwrap_or(0),
        }
    }

    /// What the device lacks and Farfield cannot do without. It can run if this is empty.
    pub fn missing(&self) -> &[&'static str] {
        &self.missing
    }

    /// What the device lacks and Farfield can do without.
    pub fn missing_optional(&self) -> &[&'static str] {
        &self.missing_optional
    }

    /// The Vulkan 1.0 features to enable.
    pub fn features(&self) -> vk::PhysicalDeviceFeatures {
        vk::PhysicalDeviceFeatures::default()
            .fragment_stores_and_atomics(true)
            .shader_storage_image_extended_formats(true)
            .independent_blend(true)
            .texture_compression_bc(self.bc)
            .sampler_anisotropy(self.anisotropy)
    }

    /// The Vulkan 1.3 features to enable.
    pub fn features_13(&self) -> vk::PhysicalDeviceVulkan13Features<'static> {
        vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true).synchronization2(true)
    }
}
